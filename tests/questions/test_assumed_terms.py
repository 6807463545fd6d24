"""--as-built in every command, the carrier that a fit keeps, and which share each figure goes with."""

import json
import math
import pickle
import re

import pytest
from conftest import ROOT
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from samples import CLEAN

import adwpt_cli as api
from adwpt_cli.commands.catalogue import COMMANDS
from adwpt_cli.core.as_built import BUILT_KEYS

EXAMPLES = ROOT / "examples"
SURVEY = ROOT / "tests/data/cases/surveys/isotropic.csv"
FIT = f"fit {SURVEY} --tx-power 10dBm"
BANDS = ROOT / "tests/data/cases/surveys/curve_two_bands.csv"
SENSORS = ROOT / "tests/data/format1_release1.2/sensors.csv"
OWN = {
    "site": f"{SENSORS} --beacon-grid 20 --radius 4 --columns z=none",
    "place": f"{SENSORS} --count 1 --mount-spacing 9 --columns z=none",
    "fit": FIT.partition(" ")[2],
    "size": "--target-mean 1mW",
    "sweep": "ccdf --vary shadowing=0,9 --radius 1",
    "simulate": "--samples 100 --seed 1 --radius 1",
    "ccdf": "--at 1 --radius 1",
    "compare-omni": "--radius 1",
    "compare-allocations": "--radius 1",
}
ARGUMENT = {name: OWN[name].split()[0] for name in ("site", "place", "fit", "sweep")}


def terms(outcome):
    return [outcome.document["inputs"][key] for key in BUILT_KEYS]


@pytest.mark.parametrize(
    ("flags", "expected"),
    [
        ("", [None] * 5),
        ("--as-built", [90, 0.1, 3, 0.05, 2]),
        ("--as-built --sectors 6 --shadowing 7", [60, 0.1, 3, 0.05, 3.5]),
        ("--as-built --sensor-spread 0 --range-error 0 --aim-error 9 --beamwidth none", [None, 0.1, 9, 0, 0]),
    ],
)
def test_the_switch_fills_in_what_was_not_given(adwpt, flags, expected):
    outcome = adwpt(f"mean --json --radius 1 {flags}")
    assert (terms(outcome), "as_built" in outcome.out) == (expected, False)


def test_a_file_and_python_have_the_switch_too(adwpt, saved):
    path = saved("as_built = true\nshadowing = 6\naim_error = 1")
    assert terms(adwpt("mean --json --radius 1 --sectors 8 --scenario", path)) == [45, 0.1, 1, 0.05, 3]
    assert api.load_scenario(path) == api.load_scenario(as_built=True, shadowing=6, aim_error=1)
    assert api.load_scenario(path, as_built=False) == api.Scenario(shadowing_db=6, aim_error_deg=1)
    assert "not true or false" in adwpt("mean --scenario -", stdin='as_built = "no"').refusal
    assert "0 to 20 dB" in adwpt("mean --sensor-spread 21dB").refusal


def test_in_python_an_assumed_value_follows_and_a_given_one_stays():
    scenario = pickle.loads(pickle.dumps(api.load_scenario(as_built=True, beamwidth=90)))
    changed = scenario.replace(alpha=4).replace(sectors=8, shadowing_db=10)
    assert (changed.beamwidth_deg, changed.sensor_spread_db) == (90, 5)
    assert scenario.replace(sensor_spread_db=2).replace(shadowing_db=10).sensor_spread_db == 2


@pytest.mark.parametrize("command", COMMANDS)
def test_a_result_reads_back_the_same_without_the_switch(adwpt, command):
    first = adwpt(f"{command} {OWN.get(command, '')} --json --as-built --sectors 3")
    again = adwpt(f"{command} {ARGUMENT.get(command, '')} --json --scenario -", stdin=first.out)
    assert (again.result, terms(again)) == (first.result, terms(first))
    assert again.document["inputs_assumed"] == list(BUILT_KEYS)
    assert "input_not_used" not in first.warnings


@settings(max_examples=10)
@given(st.integers(1, 12), st.floats(0, 12), st.sets(st.sampled_from(["sensor-spread", "aim-error", "beamwidth"])))
def test_any_such_result_reads_back_the_same(adwpt, sectors, shadowing_db, given_flags):
    flags = f"--sectors {sectors} --shadowing {shadowing_db} " + " ".join(f"--{each} 1" for each in given_flags)
    first = adwpt(f"ccdf --json --at 1 --radius 2 --as-built {flags}")
    again = adwpt("ccdf --json --scenario -", stdin=first.out)
    assert (again.result, again.document["inputs"]) == (first.result, first.document["inputs"])


def test_fit_assumes_the_spread_from_the_shadowing_that_it_found(adwpt):
    fitted = adwpt(f"{FIT} --json --as-built --shadowing 10")
    assert terms(fitted)[-1] == fitted.result["shadowing_db"] / 2 > 2
    room = api.fit(SURVEY, scenario=api.load_scenario(EXAMPLES / "warehouse.toml", elevation_width="none")).scenario
    assert room.sensor_spread_db == terms(fitted)[-1]
    assert terms(adwpt(f"{FIT} --json --as-built --sensor-spread 2"))[-1] == 2
    assert "the sensor spread is assumed to be 2.09 dB" in adwpt(f"{FIT} --as-built").prose


def test_a_sweep_assumes_it_from_each_rows(adwpt):
    single = [
        adwpt(f"ccdf {OWN['ccdf']} --json --shadowing {db} --sensor-spread {own}") for db, own in ((0, 2), (9, 4.5))
    ]
    swept = api.sweep(api.load_scenario(as_built=True, radius=1), "ccdf", {"shadowing": [0, 9]})
    for rows in (adwpt(f"sweep {OWN['sweep']} --json --as-built").result["rows"], swept["rows"]):
        assert [row["active_probability"] for row in rows] == [each.result["active_probability"] for each in single]
    assert "sensor-spread 2 dB" not in adwpt(f"sweep {OWN['sweep']} --as-built").prose


def test_tables_mark_the_assumed_values_that_they_use(adwpt):
    def marked(outcome):
        return re.findall(r"^([\w-]+) .* assumed$", outcome.out, re.MULTILINE)

    saved = adwpt("mean --json --radius 1 --as-built --aim-error 3").out
    for command, expected in (("mean", []), ("ccdf --at 1", ["sensor-spread"])):
        assert marked(adwpt(f"{command} --scenario -", stdin=saved)) == expected
    assert "spread" not in adwpt("mean --as-built").out
    on_site = adwpt(f"site {OWN['site']} --scenario -", stdin=saved)
    assert marked(on_site) == ["beamwidth", "position-error", "range-error", "sensor-spread"]


def test_a_saved_value_stays_under_other_inputs_until_the_switch_is_given_again(adwpt):
    saved, command = adwpt("mean --json --radius 1 --as-built").out, "ccdf --json --at 1 --scenario - --shadowing 8"
    kept, anew = (adwpt(f"{command} {more}", stdin=saved) for more in ("--sectors 8", "--as-built"))
    assert terms(kept) == [90, 0.1, 3, 0.05, 2]
    assert kept.warnings == ["assumed_value_kept"]
    assert terms(anew)[-1] == 4
    assert anew.warnings == []
    edited = json.loads(saved)
    edited["inputs"]["sensor_spread_db"] = 1.25
    assert terms(adwpt(f"{command} --as-built", stdin=json.dumps(edited)))[-1] == 1.25


def test_size_gives_the_share_as_built_and_advice_that_works(adwpt):
    command = "size --target-active 70% --radius 2.3"
    outcome, table = adwpt(command, "--json"), adwpt(command).prose
    built = adwpt("ccdf --json --at 1 --as-built --scenario -", stdin=outcome.out).result["active_probability"]
    assert outcome.result["as_built_active_probability"] == built < 0.68
    assert re.match(rf"For 70% of sensors active on paper, .*? m; as built, they keep {built:.1%}\.", table)
    assert (outcome.warnings, outcome.err.endswith("add --as-built\n")) == (["fragile_design"], True)
    followed = adwpt(f"{command} --json --as-built")
    assert (followed.warnings, followed.result["as_built_active_probability"]) == ([], approx(0.7))
    assert "as_built_active_probability" not in adwpt("size --json --target-mean 1mW").result


def test_a_range_error_that_was_typed_as_none_is_advised_by_its_own_flag(adwpt, saved):
    link = "--sigma 1e-3 --alpha 2 --threshold 50uW --margin 1 --radius 4.3"
    files = (saved("x,y\n3,3\n3.05,2.9", "sensors"), "--beacons", saved("x,y\n0,0", "beacons"))
    command = (f"site --json {link} --as-built --range-error none", *files)
    fragile = adwpt(*command)
    assert fragile.warnings == ["fragile_design"]
    assert adwpt(*command, *fragile.advice("--range-error")).warnings == []


def test_the_share_as_built_keeps_its_column_in_a_sweep(adwpt):
    command = "sweep size --format csv --radius 2 --target-active 50% --solve beacon-density --vary max-eirp=none,4"
    released = ",warnings,omni_at_limit_beacon_density_per_m2,as_built_active_probability,omni_at_limit_beacon_power_w,"
    assert released in adwpt(command).out


@pytest.fixture
def plan(saved):
    beacons = saved("x,y,charging radius\n2,3,3\n10,0,6", "beacons")
    link = "--sigma 7e-4 --alpha 2 --shadowing 3 --threshold 50uW --max-eirp 4W --vital all --vital-chance 1%"
    return f"{saved(CLEAN, 'sensors')} {link} --beacons {beacons} --group-by id"


@pytest.mark.parametrize("command", ["site", "place --count 2 --mount-spacing 9"])
def test_the_headline_and_the_map_hold_both_shares_and_all_others_say_which(adwpt, plan, tmp_path, command):
    result, table = adwpt(f"{command} {plan} --json").result, adwpt(f"{command} {plan} --plot", tmp_path / "map.svg")
    both = "{active_probability:.1%} of 3 sensors active on paper, and {as_built_active_probability:.1%} as built"
    assert table.prose.startswith(f"2 beacons keep an expected {both.format(**result)}. ")
    assert both.format(**result) in (tmp_path / "map.svg").read_text()
    lead, *blocks = table.out.partition("\nRead ")[0].split("\n\n")
    for text in (*" ".join(lead.split()).split(". "), *blocks):
        assert "%" not in text or "on paper" in text, text
    assert max(map(len, table.out.split("\n"))) <= 80
    assert "active on paper" in adwpt(f"{command} {plan} --fail-under 100%").err.rpartition("Failed")[2]


def test_a_plan_as_built_has_one_share(adwpt, plan):
    paper, built = adwpt(f"site {plan} --json"), adwpt(f"site {plan} --json --as-built --margin 0")
    assert paper.result["as_built_active_probability"] == built.result["active_probability"]
    assert "add --as-built" in paper.err
    table = adwpt(f"site {plan} --as-built")
    assert ("sensors active as built, against" in table.prose, "paper" in table.out + table.err) == (True, False)


def keep_out_m(level_w_per_m2):
    return approx(math.sqrt(2.56 / (4 * math.pi * level_w_per_m2)))


@pytest.mark.parametrize(
    ("carrier", "level_w_per_m2"), [("--frequency 915MHz", 4.575), ("--wavelength 10cm", 10), ("", 2)]
)
def test_a_fit_keeps_a_carrier_that_was_given(adwpt, carrier, level_w_per_m2):
    fitted = adwpt(f"{FIT} --json {carrier}")
    refitted = adwpt(f"{FIT} --json --scenario -", stdin=fitted.out)
    site = adwpt(f"site --json {OWN['site']} --radius 0 --scenario -", stdin=refitted.out)
    assert (site.result["keep_out_m"], site.document["inputs"]["wavelength_m"]) == (keep_out_m(level_w_per_m2), None)
    assert site.document["inputs"]["sigma"] == fitted.result["sigma"]


def test_the_kept_carrier_picks_a_harvesters_curve(adwpt):
    def threshold_w(flags, stdin=""):
        outcome = adwpt(f"mean --json --radius 1 --floor 19x19 --load 40uW {flags} --harvester", BANDS, stdin=stdin)
        assert not outcome.warnings
        return outcome.document["inputs"]["threshold_w"]

    assert threshold_w("--frequency 915MHz") != (expected_w := threshold_w("--frequency 2450MHz"))
    assert threshold_w("--scenario -", adwpt(f"{FIT} --json --frequency 2450MHz").out) == expected_w
    assert threshold_w("--scenario - --sigma -30dB", 'frequency = "2450 MHz"') == expected_w
    printed = re.search(r"--alpha.*", adwpt(f"{FIT} --frequency 2450MHz").out)[0]
    assert threshold_w(printed) == expected_w


def test_programs_that_put_a_wavelength_in_place_of_a_fitted_sigma_still_work(adwpt):
    saved = adwpt(f"{FIT} --json --frequency 915MHz --as-built").document
    saved["inputs"] |= {"sigma": None, "wavelength_m": 0.2}
    inputs = adwpt("mean --json --radius 1 --scenario -", stdin=json.dumps(saved)).document["inputs"]
    scenario = api.Scenario(**saved["inputs"])
    assert (inputs["wavelength_m"], inputs["carrier_hz"]) == (scenario.wavelength_m, scenario.carrier_hz) == (0.2, None)
    assert api.Scenario(carrier_hz=299_792_458).wavelength_m == 1
    built = api.load_scenario(as_built=True)
    assert api.Scenario(**vars(built)) == built


def test_a_carrier_goes_with_a_sigma_only(adwpt):
    assert "give --frequency" in adwpt("mean --carrier 915MHz").refusal
    inputs = adwpt("mean --json --frequency 1GHz --scenario -", stdin="sigma = 1e-4\ncarrier = 9e8").document["inputs"]
    assert (inputs["sigma"], inputs["carrier_hz"]) == (None, None)
    assert api.Scenario(sigma=1e-4, carrier_hz=9e8).replace(wavelength_m=1).carrier_hz is None
