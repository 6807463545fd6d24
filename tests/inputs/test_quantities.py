import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from adwpt_cli import BadInputError
from adwpt_cli.inputs.quantities import parse_quantity
from adwpt_cli.inputs.scenarios.settings import TYPED_PARAMETERS
from adwpt_cli.inputs.scenarios.vary import parse_axes

BY_NAME = {each.name: each for each in TYPED_PARAMETERS.values()}


def parsed(name, text):
    return parse_quantity(BY_NAME[name], text, f"--{name}")


@pytest.mark.parametrize(
    ("name", "value", "spellings"),
    [
        (
            "beacon-power",
            1,
            ["1", "1W", " 1 w ", "30dBm", "30 DBM", "0dBW", "1000mW", "1 000 mw", "1e3mW", "+1.", "１Ｗ"],
        ),
        ("beacon-power", 0.5, ["0,5", "0,500 W", ".5W", "500mW", "5E-1"]),
        ("beacon-power", 1234.5, ["1,234.5", "1.234,5", "1 234,5", "1'234.5 W", "1,2345kW"]),
        ("threshold", 1e-4, ["-10dBm", "−10 dBm", "–10dBm", "- 10 dBm", "100uW", "100 µW", "100\u202fμW", "0.1\xa0mW"]),
        ("beacon-density", 0.1, ["0.1/m2", "0,1 /m²", "1000/ha", "1e5/km2", "0.1 per m^2", "0.1 m^-2", "0.1 m⁻²"]),
        ("radius", 1.5, ["150cm", "1,5 M", "1500 mm", "1.5 metres", "\u200b1.5m"]),
        ("reference-distance", 0.9144, ["3ft", "36 in", "1yd"]),
        ("frequency", 915e6, ["915MHz", "915 mhz", "0,915GHz", "915e6"]),
        ("efficiency", 0.55, ["55%", "55 %", "0.55"]),
        ("sigma", 1e-4, ["-40dB", "1e-4"]),
        ("sectors", 8, ["8", "8.0", 8, 8.0]),
        ("allocation", "greedy", ["Greedy", " GREEDY "]),
        ("max-eirp", None, ["none", "None"]),
    ],
)
def test_spellings(name, value, spellings):
    assert [parsed(name, text) for text in spellings] == [value] * len(spellings)


def test_decibels_of_gain():
    assert parsed("rx-gain", "6dBi") == approx(3.981071706)


@pytest.mark.parametrize(
    ("name", "text", "advice"),
    [
        ("beacon-power", "1,000", "write 1000 or 1.000"),
        ("beacon-power", "5MW", "write 5mW"),
        ("beacon-power", "30dB", "write 30dBm"),
        ("beacon-power", "3m", "use W, kW"),
        ("threshold", "-10", "did you mean -10dBm?"),
        ("threshold", -10, "did you mean -10dBm?"),
        ("threshold", "0", "did you mean 0dBm?"),
        ("frequency", "915", "did you mean 915MHz?"),
        ("frequency", "2.4", "did you mean 2.4GHz?"),
        ("sigma", "-41.98", "did you mean -41.98dB?"),
        ("efficiency", "55", "did you mean 55%?"),
        ("efficiency", "101%", "out of range"),
        ("wavelength", "915MHz", "--frequency"),
        ("sectors", "2.5", "whole number"),
        ("sectors", "1025", "1 to 1,024"),
        ("sectors", True, "not a number"),
        ("sectors", 10**400, "out of range"),
        ("alpha", "3m", "takes no unit"),
        ("alpha", float("nan"), "out of range"),
        ("radius", "-1", "out of range"),
        ("radius", "1 5", "not a finite number"),
        ("radius", "10²", "unit"),
        ("beacon-density", "0", "out of range"),
        ("allocation", "fair", "uniform, greedy, robust"),
        *(("beacon-power", text, "not a finite number") for text in ("nan", "inf", "", "W", "1.2.3")),
        *(("beacon-power", text, "out of range") for text in ("1e999", "1e-99", "99999dBm", "-1W")),
    ],
)
def test_refusals_name_the_flag_and_the_fix(name, text, advice):
    with pytest.raises(BadInputError, match=f"^--{name} ") as refusal:
        parsed(name, text)
    assert advice in str(refusal.value)


@pytest.mark.parametrize(
    ("spec", "key", "values"),
    [
        ("radius=0:30cm:4", "radius_m", [0, 0.1, 0.2, 0.3]),
        ("beacon_power=10mW:1W:3:log", "beacon_power_w", [0.01, 0.1, 1]),
        ("Threshold=-20dBm:0dBm:3", "threshold_w", [1e-5, 1e-4, 1e-3]),
        ("sectors=2:16:4:log", "sectors", [2, 4, 8, 16]),
        ("radius_m=2:1:2", "radius_m", [2, 1]),
        ("max-eirp=4W, none", "max_eirp_w", [4, None]),
        ("allocation=greedy,robust", "allocation", ["greedy", "robust"]),
    ],
)
def test_varied_values(spec, key, values):
    assert {key: axis.values for key, axis in parse_axes([spec]).items()} == {key: values}


NUMBER_LIKE = st.lists(
    st.sampled_from([*"0159.,eE-+ _'%/:²µ−\0", "dBm", "mW", "m", "ha", "nan", "1e308", "9" * 40, "log"]), max_size=9
).map("".join)


@pytest.mark.slow
@settings(max_examples=600)
@given(st.sampled_from(list(BY_NAME)), NUMBER_LIKE | st.text() | st.floats() | st.integers())
def test_any_input_gives_a_value_in_range_or_one_line(name, given):
    try:
        value = parsed(name, given)
        message = None
    except BadInputError as error:
        value, message = None, str(error)
    assert message is None or message.isprintable()
    assert not isinstance(value, int | float) or BY_NAME[name].low <= value <= BY_NAME[name].high
