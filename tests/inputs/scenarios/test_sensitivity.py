"""A sensitivity and a load stand for one threshold, in every command and through a saved result."""

import json
import re

import pytest
from conftest import ROOT
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from adwpt_cli import BadInputError, Scenario, load_scenario

DEPOT = ROOT / "examples/depot_sensors.csv"
CURVE = "input (uW),output (uW)\n50,5\n100,20\n1000,500\n"
QUESTIONS = {
    "field": "optimize-active --beacon-density 100/ha",
    "room": "compare-omni --floor 8x6m --beacon-count 2 --sensor-count 10 --radius 3m",
    "site": f"site {DEPOT} --beacon-grid 8m --shadowing 4dB",
    "place": f"place {DEPOT} --count 2 --mount-spacing 8m",
}
# Powers of two, so that each way to the threshold gives the very same number.
SET_BY_THE_SENSITIVITY = f"--sensitivity {2**-14} --load 2mJ/10min --efficiency 30%"
SET_BY_THE_LOAD = f"--sensitivity -20dBm --load {2**-10}J/64s --efficiency 25%"


@pytest.mark.parametrize("stated", [SET_BY_THE_SENSITIVITY, SET_BY_THE_LOAD], ids=["sensitivity", "load"])
@pytest.mark.parametrize("question", QUESTIONS.values(), ids=QUESTIONS)
def test_they_give_the_figures_of_their_threshold_also_when_saved(adwpt, question, stated):
    expected = adwpt(f"{question} --frequency 915MHz --threshold {2**-14} --json").result
    first = adwpt(f"{question} --frequency 915MHz {stated} --json")
    assert 0.02 < expected["active_probability"] < 0.99
    assert first.result == expected
    assert first.document["inputs"]["threshold_w"] == 2**-14
    again = adwpt(f"{question} --json --scenario -", stdin=first.out)
    assert again.document["inputs"]["sensitivity_w"] == first.document["inputs"]["sensitivity_w"]
    assert again.result["active_probability"] == approx(expected["active_probability"], abs=1e-12)


@pytest.mark.parametrize(
    ("typed", "load_w"),
    [
        ("2mJ/10min", 2e-3 / 600),
        ("50uJ/s", 50e-6),
        ("1mWh/day", 3.6 / 86400),
        ("2 mJ every 10 minutes", 2e-3 / 600),
        ("0,5 µJ per 1,5 h", 0.5e-6 / 5400),
        ("1.2J/week", 1.2 / 604800),
        ("3e2 nWs / 100 ms", 3e-6),
    ],
)
def test_a_load_is_an_energy_over_a_time(typed, load_w):
    assert load_scenario(load=typed, sensitivity="-12dBm", efficiency="30%").load_w == approx(load_w, rel=1e-12)


@pytest.mark.parametrize(
    ("flags", "said"),
    [
        ("--load 2mJ", "write it as in 2mJ/10min"),
        ("--load 2mJ/10m", "no time that can be read"),
        ("--load 2mJ/0s", "no time that can be read"),
        ("--load 2MJ/day", "milli or mega"),
        ("--load 1mAh/day", "an energy over a time, as in"),
        ("--threshold 2mJ/10min", "as --load, with its --sensitivity"),
        ("--sensitivity -12dBm --threshold 100uW", "or --threshold, not both"),
        ("--sensitivity -12", "did you mean -12dBm?"),
    ],
)
def test_what_cannot_be_meant_is_refused(adwpt, flags, said):
    assert said in adwpt(f"ccdf {flags}").refusal


def test_a_load_alone_is_refused_with_both_ways_out(adwpt):
    refused = adwpt("ccdf --load 2mJ/10min --efficiency 30%")
    assert "--harvester" in refused.refusal
    mended = adwpt("ccdf --load 2mJ/10min --efficiency 30% --json", *refused.advice("--sensitivity"))
    assert mended.document["inputs"]["threshold_w"] == approx(10**-4.2)


@pytest.mark.parametrize(
    ("flags", "needed_w", "said"),
    [
        ("--load 20uW --sensitivity 60uW", 100e-6, "The load of 20 µW sets that, at 20% efficiency."),
        ("--load 20uW --sensitivity 200uW", 200e-6, "The sensitivity sets that; the load of 20 µW would take only 100"),
        ("--load 1uW", 50e-6, "The sensitivity sets that, taken as the curve's first point"),
    ],
)
def test_with_a_curve_the_higher_level_counts(adwpt, saved, flags, needed_w, said):
    command = f"ccdf --radius 1 --at 1mW --harvester {saved(CURVE)} {flags}"
    assert adwpt(command, "--json").document["inputs"]["threshold_w"] == approx(needed_w)
    assert said in adwpt(command).prose


@pytest.mark.parametrize(
    "command", ["ccdf --radius 1 --at 1mW", f"site {DEPOT} --beacon-grid 8m"], ids=["ccdf", "site"]
)
@pytest.mark.parametrize(
    ("flags", "said"),
    [
        (SET_BY_THE_SENSITIVITY, "needs 61.0 µW (-12.1 dBm) of RF. The sensitivity sets that"),
        (SET_BY_THE_LOAD, "needs 61.0 µW (-12.1 dBm) of RF. The load of 15.3 µW sets that, at 25% efficiency"),
        ("--threshold 3.3uW --efficiency 30%", "needs 11.0 µW (-19.6 dBm) of RF. The load sets that"),
    ],
)
def test_the_table_gives_the_rf_level_and_what_sets_it(adwpt, command, flags, said):
    assert said in adwpt(f"{command} {flags}").prose


def test_a_threshold_that_is_rf_needs_no_such_line(adwpt):
    assert "of RF" not in adwpt("ccdf --radius 1 --at 1mW --threshold -12dBm").prose


@pytest.mark.parametrize(
    ("file", "flags", "threshold_w", "efficiency"),
    [
        ('threshold = "1uW"', "--sensitivity 60uW", 60e-6, 1),
        ('threshold = "1uW"\nefficiency = "25%"', "--sensitivity 60uW --load 20uW", 80e-6, 0.25),
        ('sensitivity = "60uW"\nload = "20uW"\nefficiency = "25%"', "--efficiency 10%", 200e-6, 0.1),
        ('sensitivity = "60uW"\nload = "20uW"\nefficiency = "25%"', "--threshold 70uW", 70e-6, 1),
        ('harvester = "curve.csv"\nload = "20uW"', "--sensitivity 60uW", 100e-6, 1),
        ('harvester = "curve.csv"\nload = "20uW"', "--sensitivity 60uW --efficiency 25%", 80e-6, 0.25),
        ('harvester = "curve.csv"\nload = "20uW"\nsensitivity = "1mW"', "--sensitivity none", 100e-6, 1),
    ],
)
def test_a_flag_replaces_what_a_file_or_a_result_says(adwpt, saved, file, flags, threshold_w, efficiency):
    saved(CURVE, "curve.csv")
    path = saved(file, "scenario.toml")
    for text in (
        file.replace("curve.csv", str(path.with_name("curve.csv"))),
        adwpt(f"mean --json --scenario {path}").out,
    ):
        inputs = adwpt(f"mean --json --scenario - {flags}", stdin=text).document["inputs"]
        assert inputs["threshold_w"] == approx(threshold_w)
        assert inputs["efficiency"] == efficiency


def test_an_edited_threshold_does_not_pass_unseen(adwpt):
    document = adwpt("mean --json --sensitivity -12dBm").document
    document["inputs"]["threshold_w"] = 1e-3
    assert "not both" in adwpt("mean --scenario -", stdin=json.dumps(document)).refusal


def test_a_sweep_finds_where_the_load_takes_over(adwpt):
    rows = adwpt(
        "sweep ccdf --radius 1 --sensitivity 100uW --efficiency 50% --vary load=1mJ/min,3mJ/min,6mJ/min --json"
    )
    shares = [adwpt(f"ccdf --radius 1 --at 1 --threshold {each} --json").result for each in ("100uW", "100uW", "200uW")]
    assert [row["active_probability"] for row in rows.result["rows"]] == approx(
        [each["active_probability"] for each in shares]
    )


def test_a_sweep_gives_each_rows_level_and_what_sets_it(adwpt, saved):
    table = adwpt(f"sweep ccdf --radius 1 --harvester {saved(CURVE)} --vary load=1uW,20uW,1W").prose
    assert re.findall(r"% ([\d.]+ µW, \w+)", table) == ["50.0 µW, sensitivity", "100 µW, load"]
    assert "RF needed" not in adwpt("sweep ccdf --radius 1 --vary threshold=1uW,2uW").prose


def test_a_load_that_may_matter_asks_for_its_efficiency(adwpt):
    command = "ccdf --radius 1 --at 1mW --sensitivity 60uW --json --load"
    warned = adwpt(command, "30uW")
    assert warned.warnings == ["efficiency_assumed"]
    assert adwpt(command, "30uW", *warned.advice("--efficiency")).warnings == []
    assert adwpt(command, "3uW").warnings == []


def test_an_efficiency_with_no_load_is_not_used(adwpt):
    assert adwpt("ccdf --radius 1 --at 1mW --sensitivity 60uW --efficiency 30% --json").warnings == ["input_not_used"]


POWERS_W = st.floats(1e-9, 1e-2)


@given(POWERS_W, POWERS_W, st.floats(0.01, 1), POWERS_W)
def test_a_changed_copy_follows_its_new_inputs(sensitivity_w, load_w, efficiency, threshold_w):
    alone = Scenario(threshold_w=threshold_w).replace(sensitivity_w=sensitivity_w)
    loaded = alone.replace(load_w=load_w).replace(efficiency=efficiency)
    assert alone.threshold_w == sensitivity_w
    assert alone.replace(sensitivity_w=None) == Scenario()
    assert loaded.threshold_w == max(sensitivity_w, load_w / efficiency)
    assert loaded.replace(threshold_w=threshold_w) == Scenario(threshold_w=threshold_w)


def test_python_refuses_two_thresholds():
    with pytest.raises(BadInputError, match="not both"):
        Scenario(sensitivity_w=1e-5, threshold_w=1e-3)
