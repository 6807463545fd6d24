"""A harvester's curve, from its file to the threshold."""

import json

import pytest
from conftest import REAL, REAL_FILES, needs_real_files
from pytest import approx
from samples import CURVE, as_bytes, workbook

import adwpt_cli as api

COMMAND = "ccdf --json --radius 1 --at 1 --harvester -"
BANDS = "frequency_mhz,level_dbm,efficiency\n868,-10,10\n868,0,10\n915,-10,20\n915,0,50\n"


def threshold_w(outcome):
    return outcome.document["inputs"]["threshold_w"]


@pytest.mark.parametrize(("load", "expected_w"), [("10uW", 55e-6), ("20uW", 1e-4), ("260uW", 550e-6), ("500uW", 1e-3)])
def test_the_threshold_is_the_least_input_that_gives_the_load(adwpt, load, expected_w):
    assert threshold_w(adwpt(COMMAND, "--load", load, stdin=CURVE)) == approx(expected_w)


def test_below_the_first_point_there_is_no_output_and_above_the_curve_no_answer(adwpt):
    assert threshold_w(adwpt(COMMAND, "--load", "1nW", stdin=CURVE.replace("-20,-0.5\n", ""))) == approx(1e-4)
    outcome = adwpt(COMMAND, "--load", "501uW", stdin=CURVE)
    assert (outcome.code, "0.0005 W at most" in outcome.err) == (1, True)


def test_a_dip_in_the_curve_is_bridged():
    scenario = api.Scenario(harvester=[(3, 1.5), (1, 0.5), (2, 0.1)], load_w=1)
    assert scenario.threshold_w == 2.5


SAME_CURVE = {
    "no header, unsorted": "0, 50\n-20, -0.5\n-10, 20\n",
    "semicolons": CURVE.replace(",", ";").replace(".", ",").encode("utf-8-sig"),
    "watts in and out": "Pin (mW),Pout (µW)\n0.01,0\n0.1,20\n1,500",
    "dBm out": "RF input [dBm],DC output [dBm]\n-10,-16.9897\n0,-3.0103",
    "fractions": "P_in_dBm,eta\n-10,0.2\n0,0.5",
    "watts, no header": "1e-4 2e-5\n1e-3 5e-4",
    "units in the cells": "Input power,Efficiency\n100 uW,20%\n1 mW,50%",
    "fenced, with a row of units": "```csv\ninput (dBm),efficiency\n-,%\n-10,20\n0,50\n```",
    "voltage too": "Vout (V),Pin (dBm),PCE (%)\n1,-10,20\n2,0,50",
    "json": json.dumps([{"input_dbm": -10, "efficiency_pct": 20}, {"input_dbm": 0, "efficiency_pct": 50}]),
    "xlsx": as_bytes(workbook(Curve=[["Input (dBm)", "Efficiency"], [-10, 20], [0, 50]])),
}


@pytest.mark.parametrize("name", SAME_CURVE)
def test_reads_like_the_clean_curve(adwpt, name):
    outcome = adwpt(COMMAND, "--load", "260uW", stdin=SAME_CURVE[name])
    assert threshold_w(outcome) == approx(550e-6)
    assert ("unit_assumed" in outcome.warnings) == (name in ("fractions", "watts, no header"))


@pytest.mark.parametrize(
    ("flags", "expected_w", "is_off"),
    [
        ("--frequency 915MHz", 1e-4, False),
        ("--wavelength 34cm", 2e-4, False),
        ("--frequency 2.4GHz", 1e-4, True),
        ("--sigma -30dB --harvester-frequency 868MHz", 2e-4, False),
    ],
)
def test_the_nearest_frequency_is_taken_and_said(adwpt, flags, expected_w, is_off):
    outcome = adwpt(f"{COMMAND} --load 20uW {flags}", stdin=BANDS)
    assert (threshold_w(outcome), "harvester_frequency_differs" in outcome.warnings) == (approx(expected_w), is_off)
    assert f"2 points at {915 if expected_w == 1e-4 else 868} MHz" in outcome.err


@pytest.mark.parametrize(
    ("text", "flags", "advice"),
    [
        (CURVE, "", "--load 50uW"),
        (CURVE, "--load 1uW --threshold 1mW", "or --threshold, not both"),
        (CURVE, "--load 1uW --efficiency 50%", "or --efficiency, not both"),
        (BANDS, "--load 1uW --sigma -30dB", "--harvester-frequency"),
        (CURVE.replace("50", "150"), "--load 1uW", "line 4, column 'efficiency (%)': '150' is more than the input"),
        (CURVE.replace("50", ""), "--load 1uW", "the value is missing"),
        ("1,20\n2,50", "--load 1uW", "could be dBm or milliwatts"),
        ("-10,-17\n10,7", "--load 1uW", "output=2 (dBm)"),
        ("Pin (dBm),Vout (V)\n-10,1\n0,2", "--load 1uW", "--harvester-columns"),
        ("input (dBm),efficiency\n0,50", "--load 1uW", "2 to 10,000"),
    ],
    ids=lambda value: value[-20:],
)
def test_unclear_curves_are_refused(adwpt, text, flags, advice):
    assert advice in adwpt(f"{COMMAND} {flags}", stdin=text).refusal


@pytest.mark.parametrize(
    ("text", "columns"),
    [("0.1,20\n1,50", "input=1 (mW),efficiency=2"), ("-10,-16.9897\n0,-3.0103", "input=1,output=2 (dBm)")],
)
def test_the_advice_on_units_works(adwpt, text, columns):
    assert threshold_w(adwpt(COMMAND, "--load", "260uW", "--harvester-columns", columns, stdin=text)) == approx(550e-6)


def test_a_path_counts_from_the_scenario_file_and_a_saved_result_needs_no_file(adwpt, saved):
    curve, scenario = saved(CURVE, "curve.csv"), saved('harvester = "curve.csv"\nload = "20 uW"\nradius = 1', "s.toml")
    said = "needs 100 µW (-10.0 dBm) of RF. The load of 20 µW sets that, at 20% efficiency"
    assert said in adwpt("ccdf --scenario", scenario).prose
    first = adwpt("ccdf --json --at 1 --scenario", scenario)
    assert api.load_scenario(scenario) == api.Scenario(**first.document["inputs"])
    curve.unlink()
    assert adwpt("ccdf --json --scenario -", stdin=first.out).out == first.out
    assert threshold_w(adwpt("mean --json --scenario - --load 260uW", stdin=first.out)) == approx(550e-6)
    replaced = adwpt("mean --json --scenario - --threshold 1mW", stdin=first.out).document["inputs"]
    assert (replaced["threshold_w"], replaced["harvester"]) == (1e-3, None)
    edited = first.document | {"inputs": first.document["inputs"] | {"threshold_w": 1}}
    assert "or --threshold, not both" in adwpt("mean --scenario -", stdin=json.dumps(edited)).refusal


def test_a_sweep_of_loads_has_a_row_for_one_out_of_reach(adwpt):
    failed, answered = adwpt("sweep ccdf --json --radius 1 --harvester - --vary load=1mW,20uW", stdin=CURVE).result[
        "rows"
    ]
    assert list(failed) == list(answered)
    assert (failed["active_probability"], "whole curve" in failed["reason"]) == (None, True)
    assert answered["active_probability"] == approx(adwpt("ccdf --json --radius 1 --at 1").result["active_probability"])


@needs_real_files
@pytest.mark.parametrize("case", [*REAL["harvester"], REAL["harvester"][0] | {"file": "P2110B_digitised.csv"}])
def test_reference_curve(case):
    path = REAL_FILES / "harvesters" / case["file"]
    scenario = api.load_scenario(harvester=path, frequency=case["frequency_hz"], load=case["load_w"])
    assert scenario.threshold_w == approx(case["threshold_w"], rel=REAL["tolerances"]["harvester"])
