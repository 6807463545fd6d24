"""What `place` says beside its plan, and that its advice can be followed."""

import re
from dataclasses import replace

import numpy as np
import pytest
from conftest import ROOT
from pytest import approx
from samples import CLEAN
from scipy.spatial.distance import pdist

from adwpt_cli.core.site.placement import comparison, grid

PLANS = ROOT / "tests/data/cases/plans"
RADIO = f"--scenario {PLANS / 'radio.toml'}"
ON_MOUNTS = f"place {RADIO} {PLANS / 'sensors.csv'} --mounts {PLANS / 'mounts.csv'} --beacon-height 3m"
BUILT = "--beamwidth 90° --position-error 10cm --aim-error 3deg --range-error 5%"


@pytest.mark.slow
def test_a_target_and_a_count_agree(adwpt):
    command = (
        f"place --json {RADIO} {PLANS / 'sensors.csv'} --mount-spacing 2m --beacon-height 3m --max-eirp 1W --margin 1"
    )
    for target, count, active in (("80%", 8, 20), ("75%", 7, 18)):
        for aim in (f"--target-active {target}", f"--count {count}"):
            result = adwpt(f"{command} {aim}").result
            assert (result["beacon_count"], result["active_count"]) == (count, active)


@pytest.mark.slow
def test_the_count_that_is_found_is_used_in_full(adwpt):
    result = adwpt(ON_MOUNTS, "--json", "--target-active", "90%").result
    assert (result["beacon_count"], result["active_probability"]) == (5, 1)


@pytest.mark.slow
@pytest.mark.parametrize(("flags", "least_m"), [("", 0.5), ("--min-spacing 2.5m", 2.5)])
def test_new_beacons_keep_their_distance(adwpt, saved, flags, least_m):
    command = f"place --json {RADIO} {PLANS / 'sensors_heights.csv'} --beacon-height 6m --max-eirp 4W --margin 3dB"
    installed = saved("x,y,z\n14.24,4.86,6")
    result = adwpt(f"{command} --count 10 --mount-spacing 0.4 {flags} --beacons", installed).result
    assert pdist([(each["x_m"], each["y_m"]) for each in result["beacons"]]).min() >= least_m


def test_listed_mounts_keep_a_distance_only_if_asked(adwpt, saved):
    command = ("place - --json --count 2 --mounts", saved("x,y\n0,0\n0.2,0"))
    assert adwpt(*command, stdin=CLEAN).result["beacon_count"] == 2
    crowded = adwpt(*command, "--min-spacing", "30cm", stdin=CLEAN)
    assert (crowded.code, "only 1 of 2 beacons found room 0.3 m apart" in crowded.err) == (1, True)


@pytest.mark.slow
def test_every_design_is_shown_with_its_total_power(adwpt):
    command = f"{ON_MOUNTS} --target-active 90% --max-eirp 4W"
    result, table = adwpt(command, "--json").result, adwpt(command)
    strong = adwpt(command, "--json", "--beacon-power", "4W", "--radius", "0").result["beacon_count"]
    assert result["omni_at_limit_beacon_count"] == strong < result["beacon_count"]
    assert f"at the EIRP limit {strong} 4 W {4 * strong} W" in table.prose
    assert f"This plan {result['beacon_count']} 1 W {result['beacon_count']} W" in table.prose
    assert f"on paper, and {result['as_built_active_probability']:.1%} as built" in table.prose
    assert adwpt(ON_MOUNTS, "--json", "--count", "3").result["omni_at_limit_beacon_count"] is None


def test_a_comparison_never_reports_more_than_was_seen_to_suffice(adwpt, monkeypatch):
    def poor_when_omnidirectional(task, progress):
        return planned(replace(task, wanted=None, count=20) if task.mounts.holds_radius.all() else task, progress)

    planned = comparison.planned
    monkeypatch.setattr(comparison, "planned", poor_when_omnidirectional)
    result = adwpt(ON_MOUNTS, "--json", "--target-active", "90%", "--max-eirp", "4W").result
    assert result["omni_at_limit_active_probability"] >= 0.9
    assert (result["omni_beacon_count"], result["omni_at_limit_beacon_count"]) == (20, result["beacon_count"])


@pytest.mark.slow
def test_the_grid_is_given_up_past_its_work(adwpt, monkeypatch):
    assert adwpt(ON_MOUNTS, "--json", "--count", "4").result["grid_beacon_count"]
    monkeypatch.setattr(grid, "_MOST_WORK", 1e5)
    result = adwpt(ON_MOUNTS, "--json", "--count", "4").result
    assert (result["grid_beacon_count"], result["grid_spacing_m"]) == (None, None)


@pytest.mark.slow
def test_a_built_plan_reads_back_with_the_same_share(adwpt):
    plan = adwpt(f"{ON_MOUNTS} --json --target-active 80% --shadowing 3 {BUILT}")
    again = adwpt(f"site --json {PLANS / 'sensors.csv'} {RADIO} --shadowing 3 {BUILT} --beacons -", stdin=plan.out)
    for key in ("active_probability", "active_share_low", "sensors"):
        assert again.result[key] == plan.result[key]
    assert [plan.document["inputs"][key] for key in ("beamwidth_deg", "position_error_m", "range_error")] == [
        90,
        0.1,
        0.05,
    ]
    assert plan.result["active_share_low"] < 0.8 <= plan.result["active_probability"]


@pytest.mark.slow
@pytest.mark.parametrize(
    "command",
    [
        f"{ON_MOUNTS} --target-active 80%",
        f"{ON_MOUNTS} --target-active 80% --margin 3dB",
        f"{ON_MOUNTS} --target-active 80% --shadowing 2 --range-error 0",
        f"site {RADIO} {PLANS / 'sensors.csv'} --beacon-grid 5 --beacon-height 3",
    ],
    ids=["bare", "margin", "set by hand", "site"],
)
def test_following_the_advice_ends_the_warning(adwpt, command):
    (message,) = (
        each["message"] for each in adwpt(command, "--json").document["warnings"] if each["code"] == "fragile_design"
    )
    flags = message.rpartition(" add ")[2]
    assert not set(re.findall(r"--\S+", flags)) & set(command.split())
    assert "fragile_design" not in adwpt(f"{command} --json {flags}").warnings


def test_a_margin_is_a_reserve_against_a_radius_that_is_off(adwpt, saved):
    command = ("site - --json --sigma 7e-4 --alpha 2 --radius 2.05 --beacons", saved("x,y\n0,0"), "--threshold")
    # Out of range, the sensor loses its beam's 6 dB.
    for margin_db, warns in ((5, True), (6.1, False)):
        outcome = adwpt(*command, 6.99e-4 / 10 ** (margin_db / 10), "--margin", margin_db, stdin="x,y\n2,0")
        assert (outcome.result["active_count"], "fragile_design" in outcome.warnings) == (1, warns)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("command", "code"),
    [
        (f"{ON_MOUNTS} --count 2 --max-eirp 4W", "omni_at_limit_does_better"),
        (
            f"site {RADIO} {PLANS / 'sensors.csv'} --beacon-grid 9 --beacon-height 3 --max-eirp 4W",
            "omni_at_limit_does_better",
        ),
        ("compare-omni --max-eirp 4W", "omni_at_limit_does_better"),
        ("size --target-active 60% --solve beacon-density --max-eirp 4W", "omni_at_limit_does_better"),
        ("optimize-active --sectors 1", "negligible_gain"),
    ],
    ids=["place", "site", "compare-omni", "size", "optimize-active"],
)
def test_a_table_is_not_repeated_as_a_warning(adwpt, command, code):
    (message,) = (each["message"] for each in adwpt(command, "--json").document["warnings"] if each["code"] == code)
    assert (message in adwpt(command).err, message in adwpt(command, "--format", "csv").err) == (False, True)


@pytest.mark.parametrize("flags", ["mean --aim-error 0.1rad", "sweep mean --vary aim-error=0.1rad,0.2rad"])
def test_other_commands_hand_the_terms_on_and_say_so_if_typed(adwpt, flags):
    outcome = adwpt(flags, "--json")
    assert (outcome.warnings, "--aim-error" in outcome.err) == (["input_not_used"], True)
    again = adwpt("mean --json --scenario -", stdin=adwpt("mean --json --aim-error 0.1rad").out)
    assert (again.warnings, again.document["inputs"]["aim_error_deg"]) == ([], approx(np.degrees(0.1)))
    assert again.result == adwpt("mean --json").result


@pytest.mark.slow
def test_a_typed_radius_overrides_those_of_the_installed_beacons(adwpt, saved):
    command = (f"{ON_MOUNTS} --json --count 2 --beacons", saved("x,y,charging radius\n1,1,3.5"))
    radii_m = [adwpt(*command, *flags).result["beacons"][0]["charging_radius_m"] for flags in ([], ["--radius=6"])]
    assert radii_m == [3.5, 6]


@pytest.mark.slow
def test_a_held_radius_is_kept_by_the_plan_and_the_grid_though_omnidirectional_does_better(adwpt):
    flags = "--json --beacon-height 3m --max-eirp 1W --radius 3.3 --threshold 30uW"
    result = adwpt(f"{ON_MOUNTS} {flags} --target-active 90%").result
    assert {each["charging_radius_m"] for each in result["beacons"]} == {3.3}
    assert result["omni_beacon_count"] < result["beacon_count"]
    grid = adwpt(f"site {RADIO} {PLANS / 'sensors.csv'} {flags} --beacon-grid {result['grid_spacing_m']}").result
    assert grid["active_probability"] >= 0.9
