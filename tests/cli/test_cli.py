"""What the commands print, in this process."""

import csv
import io
import sys

import pytest
from pytest import approx

import adwpt_cli as api

COMMANDS = [
    "mean",
    "variance",
    "ccdf",
    "optimize-power",
    "optimize-active",
    "compare-omni",
    "compare-allocations",
    "size --target-active 60%",
    "simulate --samples 2000 --seed 1",
    "sweep ccdf --vary radius=1,2 --vary beacon-power=1,3",
]


def test_the_main_job(adwpt):
    outcome = adwpt("optimize-active")
    assert outcome.prose.startswith("The best radius is 1.49 m: 40.1% of sensors are active, against 16.1% omni")
    assert "111 µW (-9.5 dBm)" in outcome.out
    assert "◆" in outcome.out.split("40.1% ┤")[1].split("\n")[0]
    assert outcome.err == ""


@pytest.mark.parametrize("command", COMMANDS)
@pytest.mark.parametrize("flags", ["", "--sectors 1 --sigma -123.4dB --threshold 1.234e-13 --allocation robust"])
def test_tables_fit_80_columns_with_no_colour_in_a_pipe(adwpt, monkeypatch, command, flags):
    monkeypatch.setenv("FORCE_COLOR", "1")
    monkeypatch.setenv("COLUMNS", "30")
    outcome = adwpt(f"{command} {flags}")
    assert "peak eirp" in outcome.prose.lower()
    assert max(map(len, outcome.out.split("\n"))) <= 80
    assert not {"\x1b", "…", "\xa0"} & set(outcome.out)


@pytest.mark.parametrize("command", COMMANDS)
def test_csv_has_the_numbers_of_the_json(adwpt, command):
    result = adwpt(f"{command} --json").result
    expected = result.get("rows") or result.get("curve") or [result]
    rows = list(csv.DictReader(io.StringIO(adwpt(f"{command} --format csv").out)))
    for row, values in zip(rows, expected, strict=True):
        numbers = {key: value for key, value in values.items() if isinstance(value, float)}
        assert {key: float(row[key]) for key in numbers} == numbers != {}


def test_a_chosen_radius_is_said_to_be_chosen(adwpt):
    assert "best one for mean power" in adwpt("variance").prose
    assert "best one for active sensors" in adwpt("ccdf").prose
    assert "best one" not in adwpt("mean --radius 2").prose


def test_the_gamma_method_gives_the_papers_answer(adwpt):
    result = adwpt("ccdf --json --method gamma --beacon-power 10 --radius 1 --at 1mW --at -10dBm").result
    assert (result["active_probability"], result["exact_active_probability"]) == approx((0.8326781, 0.9696054))
    assert [point["power_w"] for point in result["curve"]] == [1e-3, 1e-4]
    assert result["curve"][1]["probability"] == result["active_probability"]


@pytest.mark.parametrize(("flags", "eirp_w"), [("", 40), ("--max-eirp 25W", 25), ("--radius 0", 10)])
def test_peak_eirp(adwpt, flags, eirp_w):
    assert adwpt(f"mean --json --beacon-power 10 {flags}").result["peak_eirp_w"] == eirp_w


@pytest.mark.parametrize(
    ("command", "codes"),
    [
        ("optimize-active", []),
        ("optimize-active --beacon-power 10", ["negligible_gain"]),
        ("compare-omni --beacon-power 3 --radius 1", ["negligible_gain"]),
        ("ccdf --radius 1 --threshold 0.1", ["threshold_out_of_reach"]),
        ("ccdf --method gamma --beacon-power 10 --radius 1", ["gamma_far_from_exact"]),
        ("mean --frequency 13.56MHz --sensor-density 0.01", ["receives_more_than_sent"]),
        ("mean --frequency 915MHz --sensor-density 500/m2 --radius 0", ["harvests_more_than_sent"]),
        ("ccdf --sigma -40dB --beacon-density 1e-5 --alpha 6 --radius 0 --at 0.1mW", ["accuracy_not_reached"]),
    ],
)
def test_warnings(adwpt, command, codes):
    outcome = adwpt(f"{command} --json")
    assert outcome.warnings == codes
    assert outcome.err.count("Warning: ") == len(codes)


@pytest.mark.parametrize(
    ("command", "advice"),
    [
        ("mean --alpha 2", "only above 2"),
        ("mean --alpha 0", "above 2"),
        ("simulate --alpha 1.5 --radius 1", "only above 2"),
        ("mean --wavelength 10cm --frequency 1GHz", "one setting"),
        ("mean --sigma -40dB --wavelength 10cm", "one setting"),
        ("mean --beacon-power 10 --max-eirp 4", "below beacon-power 10 W"),
        ("mean --json --format csv", "keep one"),
        ("mean --beacon-pwer 1", "--beacon-power"),
        ("mean --sectors", "requires an argument"),
        ("optimise", "No such command"),
        ("optimize-active --radius 2", "finds the radius itself"),
        ("ccdf --points 10001", "2 to 10,000"),
        ("ccdf --plot curve.jpg", ".png, .svg or .pdf"),
        ("ccdf --plot no/such/folder.png", "folder that exists"),
        ("size", "exactly one target"),
        ("size --target-active 90", "did you mean 90%?"),
        ("size --target-active 0.5 --target-mean 1mW", "exactly one target"),
        ("simulate --jobs 0", "1 to 256"),
        ("simulate --seed -1", "out of range"),
        ("site sensors.csv", "--beacons FILE or --beacon-grid"),
        ("site sensors.csv --beacon-grid 5 --columns east", "ROLE=COLUMN"),
    ],
)
def test_bad_input_exits_2_with_one_line(adwpt, command, advice):
    assert advice in adwpt(command).refusal


def test_an_unreachable_target_exits_1(adwpt):
    outcome = adwpt("size --target-active 90% --max-eirp 4W --json")
    assert (outcome.code, outcome.out) == (1, "")
    assert "the best is 74.65%" in outcome.err


def test_sizing_the_power_works_under_a_limit_below_the_default(adwpt):
    assert adwpt("size --json --target-active 0.5% --max-eirp 500mW").result["peak_eirp_w"] <= 0.5


def test_a_least_amount_is_rounded_up_in_the_sentence(adwpt):
    assert "it takes 2.843 W" in adwpt("size --target-active 60%").prose  # 2.84211 W


@pytest.mark.parametrize(
    ("command", "module", "extra"),
    [("ccdf --plot curve.png", "matplotlib", "plot"), ("site - --beacon-grid 9", "pyproj", "site")],
)
def test_a_missing_extra_says_how_to_install_it(adwpt, monkeypatch, command, module, extra):
    monkeypatch.setitem(sys.modules, module, None)
    assert f'pip install ".[{extra}]"' in adwpt(command, stdin="lat,lon\n48,8").refusal


@pytest.mark.parametrize(
    "call",
    [
        lambda: api.Scenario(sectors=2.5),
        lambda: api.Scenario(alpha=float("nan")),
        lambda: api.Scenario(beacon_power_w=None),
        lambda: api.Scenario(sigma=1e-4, wavelength_m=0.1),
        lambda: api.ccdf(api.Scenario(), method="talbot"),
        lambda: api.compare_omni(api.Scenario(), objective="worst"),
        lambda: api.laplace_transform(api.Scenario(), -1),
    ],
)
def test_the_api_checks_its_input_too(call):
    with pytest.raises(api.BadInputError):
        call()
