"""Tables and pictures set the designs that a planner can buy side by side, each once, in a narrow terminal too."""

import csv
import io
import re

import pytest
from conftest import ROOT
from pytest import approx

ROOM = "--floor 12x3m --beacon-count 2 --sensor-count 6 --frequency 915MHz --alpha 2 --shadowing 4 --threshold 300uW"
SIX = ["optimize-active", "optimize-power", "compare-omni", "ccdf --at 1mW", "mean", "variance"]
SITE = f"{ROOT / 'examples/depot_sensors.csv'} --frequency 915MHz"


def first_word(command):
    return command.split()[0]


def first_sentence(outcome):
    return re.split(r"\. [A-Z]", outcome.prose)[0]


@pytest.mark.parametrize("flags", ["", ROOM], ids=["field", "room"])
@pytest.mark.parametrize("command", SIX, ids=first_word)
def test_the_design_at_the_limit_has_a_column_with_the_figures_of_stronger_beacons(adwpt, command, flags):
    result = adwpt(f"{command} {flags} --max-eirp 4W --json").result
    strong = adwpt(f"compare-omni {flags} --beacon-power 4W --json --radius {result['radius_m']}").result
    at_limit = {key.replace("at_limit_", ""): value for key, value in result.items() if "at_limit" in key}
    assert at_limit.pop("omni_beacon_power_w") == 4
    assert at_limit
    assert at_limit == approx({key: strong[key] for key in at_limit}, rel=1e-9)
    assert "Omnidirectional Steered Omnidirectional at the limit" in adwpt(f"{command} {flags} --max-eirp 4W").prose


@pytest.mark.parametrize("method", ["exact", "gamma"])
def test_a_curve_has_that_design_in_its_last_column(adwpt, method):
    command = f"ccdf --radius 2 --at 1mW --method {method} --format csv"
    (row,) = csv.DictReader(io.StringIO(adwpt(f"{command} --max-eirp 4W").out))
    (strong,) = csv.DictReader(io.StringIO(adwpt(f"{command} --beacon-power 4W").out))
    assert list(row) == [*strong, "omni_at_limit_probability"]
    assert float(row["omni_at_limit_probability"]) == approx(float(strong["omni_probability"]))


@pytest.mark.parametrize(
    "command",
    [*SIX[:4], "compare-allocations", "sweep ccdf --vary radius=1,2", f"site {SITE} --beacon-grid 8m"],
    ids=first_word,
)
def test_that_design_is_a_line_in_each_picture(adwpt, tmp_path, command):
    pytest.importorskip("matplotlib")
    assert adwpt(f"{command} --max-eirp 4W --plot {tmp_path / 'a.svg'}").code == 0
    assert "Omnidirectional at the EIRP limit" in (tmp_path / "a.svg").read_text()


@pytest.mark.parametrize(
    ("flags", "opening"),
    [
        ("", "Omnidirectional beacons at the EIRP limit do best: at 4 W each they keep 74.6%"),
        ("--objective power", "Omnidirectional beacons at the EIRP limit do best: at 4 W each they give a mean"),
        ("--threshold 1uW --radius 1", "Omnidirectional beacons of 1 W do as well as any"),
        (
            "--floor 2x2m --beacon-count 1 --sensor-count 1 --threshold 70uW",
            "Steered beacons do best for their power: at 1 W each they keep 100.0%",
        ),
    ],
)
def test_the_first_sentence_weighs_all_three(adwpt, flags, opening):
    sentence = first_sentence(adwpt(f"compare-omni --max-eirp 4W --max-power 4W {flags}"))
    assert sentence.startswith(opening)
    assert len(re.findall(r"%|dBm", sentence)) == 3


@pytest.mark.parametrize(
    "command",
    [*SIX, "compare-allocations", "size --target-active 50%", f"site {SITE} --beacon-grid 8m"],
    ids=first_word,
)
def test_at_a_radius_of_0_no_design_stands_beside_itself(adwpt, command):
    table = adwpt(f"{command} --sectors 1")
    assert "against" not in first_sentence(table)
    assert not re.search(r"Steered|1\.00 times|\nuniform ", table.out)


@pytest.mark.parametrize("command", SIX[:4], ids=first_word)
@pytest.mark.parametrize("flags", ["--floor 5x4m --beacon-density 0.5/m2", ROOM], ids=["floor", "room"])
def test_the_papers_words_are_for_its_endless_field(adwpt, command, flags):
    assert re.search("regime|Gamma", adwpt(command).out)
    assert not re.search("regime|Gamma", adwpt(f"{command} {flags}").out)


def test_the_gamma_method_and_the_json_keep_them(adwpt):
    table = adwpt(f"optimize-active {ROOM} --method gamma").prose
    assert "regime" in table
    assert "Gamma fit" in table
    assert adwpt(f"optimize-active {ROOM} --json").result.keys() >= {"regime", "gamma_active_probability"}


OTHERS = [
    "compare-allocations",
    "size --target-active 50% --solve beacon-density",
    "simulate --samples 2000 --seed 1 --jobs 1",
    "sweep compare-omni --radius 2 --vary beacon-power=1W,2W --vary sectors=4,8",
    f"site {SITE} --beacon-grid 8m",
    f"place {SITE} --count 2 --mount-spacing 8m --beacon-height 3m",
    f"fit {ROOT / 'examples/survey.csv'} --tx-power 10dBm",
]


@pytest.mark.parametrize("command", [*SIX, *OTHERS], ids=first_word)
def test_tables_and_charts_fit_60_columns_and_keep_their_figures(adwpt, monkeypatch, command):
    command += " --max-eirp 4W --sensitivity -12dBm"
    wide = adwpt(command).out
    monkeypatch.setenv("COLUMNS", "60")
    narrow = adwpt(command).out
    assert max(map(len, narrow.split("\n"))) <= 60

    def figures(text):
        return set(re.findall(r"\d[\d.]*", re.sub(r"\([^()]*(dBm|/ha)\)|.*[┤└].*", "", text)))

    assert figures(narrow) == figures(wide)


def test_a_narrow_peak_has_no_range_from_a_radius_to_itself(adwpt):
    shop = "--floor 40x25m --beacon-count 20 --sensor-count 2000 --beacon-height 2m --alpha 2 --as-built"
    table = adwpt(f"optimize-power {shop}")
    assert "Only a radius very near it" in table.prose
