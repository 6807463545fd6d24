"""Installed beacons that may change, and the list from which people hang them."""

import csv
import io
import itertools
import json
from dataclasses import replace

import numpy as np
import pytest
from brute_force import brute_force
from conftest import ROOT
from pytest import approx
from samples import beacon_list

import adwpt_cli as adwpt
from adwpt_cli.core.site.placement import plan
from adwpt_cli.core.site.placement.vital import Verdict, Vital

FLAGS = "--sigma 7e-4 --alpha 2.2 --threshold 100uW --beacon-height 0 --sensor-height 0"
SCENARIO = adwpt.Scenario(sigma=7e-4, alpha=2.2, beacon_height_m=0, sensor_height_m=0)
PAIRS = [[x + dx, y] for x in (0, 40, 80) for dx, y in ((3.9, 1.0), (3.9, -1.2))]
"""Three rooms, each with two sensors that only one beam from (x, 0) serves."""
SOUND, ASKEW, BLIND = (0, 0, 0, -45, 5.123), (40, 0, 0, 0, 5), (80, 0, 0, -45, 1)


@pytest.fixture
def place(adwpt, tmp_path):
    def run(flags, beacons, sensors=PAIRS):
        path = tmp_path / "sensors.csv"
        path.write_text("x,y\n" + "".join(f"{x},{y}\n" for x, y in sensors))
        text = beacons if isinstance(beacons, str) else beacon_list(beacons)
        return adwpt(f"place {FLAGS} --mount-spacing 3 --beacons - {flags}", path, stdin=text)

    return run


def changes(result):
    return [each["change"] for each in result["beacons"]]


@pytest.mark.parametrize(
    ("flags", "expected"),
    [
        ("--target-active 100%", ["none", "none", "none", "new", "new"]),
        ("--target-active 100% --adjust radius", None),
        ("--target-active 100% --adjust aim", ["none", "aim", "radius"]),
        ("--count 3 --adjust aim", ["none", "aim", "radius"]),
        ("--target-active 80% --adjust aim", ["none", "radius", "radius"]),
        ("--target-active 30% --adjust aim", ["none", "none", "none"]),
    ],
)
def test_it_buys_as_few_as_it_can_and_then_changes_as_few(place, flags, expected):
    result = place(f"{flags} --json", [SOUND, ASKEW, BLIND]).result
    assert changes(result) == (expected or ["none", "none", "radius", "new"])
    for row, (*_, rotation_deg, radius_m) in zip(result["beacons"], (SOUND, ASKEW, BLIND), strict=False):
        assert (row["rotation_deg"] != rotation_deg) == (row["change"] == "aim")
        assert row["change"] == "aim" or (row["charging_radius_m"] != radius_m) == (row["change"] == "radius")


def test_a_repair_takes_no_plan_that_the_accurate_method_finds_a_hair_short(place, monkeypatch):
    accurate = plan.verdict_of

    def short_unless_turned(task, setups):
        verdict = accurate(task, setups)
        return verdict if setups.rotations_deg[1] else replace(verdict, chances=np.full(6, 0.8 - 1e-6))

    monkeypatch.setattr(plan, "verdict_of", short_unless_turned)
    result = place("--target-active 80% --adjust aim --json", [SOUND, ASKEW, BLIND]).result
    assert changes(result) == ["none", "aim", "radius"]


def test_of_two_plans_the_one_that_serves_its_vital_sensor_better_wins_and_then_the_larger_share():
    rising = [[0.2, 1, 1], [0.8, 0.5, 0.5], [0.95, 0.1, 0.1], [0.9, 0.2, 0.2]]
    ranks = [Verdict(np.array(chances), Vital(np.array([0]), 0.9)).rank for chances in rising]
    assert all(low < high for low, high in itertools.pairwise(ranks))


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4))
def test_no_fewer_changes_of_radius_would_do(place, seed):
    rng = np.random.default_rng(seed)
    sensors = rng.uniform(0, [16, 6], (10, 2)).round(2).tolist()
    beacons = [(x, 3, 0, 10, 0.2) for x in (1, 8, 15)]

    def active(radii_m):
        places = [each[:3] for each in beacons]
        powers_w = brute_force(SCENARIO, [[*each, 0] for each in sensors], places, [10] * 3, list(radii_m))
        return sum(power_w >= SCENARIO.threshold_w for power_w in powers_w)

    choices = [[0.2, *(np.hypot(x - each[0], y - 3) + 1e-4 for x, y in sensors)] for each in beacons]
    designs = {(active(each), each.count(0.2)) for each in itertools.product(*choices)}
    for wanted in (max(designs)[0], active([0.2] * 3) + 1):
        result = place(f"--target-active {wanted / 10} --adjust radius --json", beacons, sensors).result
        most_kept = max(kept for count, kept in designs if count >= wanted)
        assert (result["new_beacon_count"], changes(result).count("none")) == (0, most_kept)


def test_the_table_shows_the_work_first(place):
    prose = place("--target-active 100% --adjust aim", [SOUND, ASKEW, BLIND]).prose
    work = "Of the beacons, 3 are installed and 0 are new. Of the installed ones, turn 1 and set the radius of 1."
    assert prose.partition(". ")[2].startswith(work)
    assert prose.index(" aim ") < prose.index(" none ")


def test_a_new_id_is_above_all_in_use(place, tmp_path):
    installed = "id,x,y,rotation,charging radius\nB1,0,0,-45,5\nB7,40,0,-45,5\n"
    assert [each["id"] for each in place("--count 3 --json", installed).result["beacons"]] == ["B1", "B7", "B8"]
    saved = tmp_path / "plan.json"
    saved.write_text(place("--count 3 --json", installed).out)
    assert place(f"--scenario {saved} --json", installed).result["beacons"][-1]["id"] == "B9"


def test_what_cannot_take_effect_is_said(adwpt, place):
    assert "--beacons FILE" in adwpt("place - --count 1 --adjust aim", stdin="x,y\n0,0\n").refusal
    assert "--radius best" in place("--count 1 --adjust radius --radius 2", [SOUND]).refusal
    assert "give --adjust radius" in place("--count 1 --radius best", [SOUND]).err
    assert "give --adjust" not in place("--count 1 --radius best --adjust radius", [SOUND]).err


def test_the_list_is_ready_for_an_installer(adwpt, place, tmp_path):
    text = place("--target-active 100% --beacon-power 1.1W --format csv", [SOUND]).out
    rows = list(csv.DictReader(io.StringIO(text)))
    assert list(rows[0])[-6:-4] == ["installed", "lit_bearings_deg"]
    assert list(rows[0].items())[-2:] == [("beacon_power_w", "1.1"), ("sector_0_bearing_deg", "90.0")]
    assert [len(row["charging_radius_m"].partition(".")[2]) <= 2 for row in rows] == [False, True, True]
    check = f"site {FLAGS} --beacons - {tmp_path / 'sensors.csv'}"
    assert "lists beacons of '1.1' W" in adwpt(check, stdin=text).err
    again = adwpt(f"{check} --beacon-power 1.1W --json", stdin=text)
    assert (again.result["active_count"], "input_not_used" in again.warnings) == (6, False)


def test_a_radius_keeps_the_digits_that_its_beams_need(adwpt, tmp_path):
    (beacons := tmp_path / "beacons.csv").write_text("x,y\n0,0\n")
    for other_m, expected in [(-4.0083, "4.005"), (-4.3, "4.15")]:
        command = f"site - {FLAGS} --beacons {beacons} --rows beacons"
        (row,) = csv.DictReader(io.StringIO(adwpt(command, stdin=f"x,y\n4.002,0\n{other_m},0\n").out))
        assert row["charging_radius_m"] == expected


@pytest.mark.slow
def test_a_scrambled_plan_is_repaired_with_nothing_bought(adwpt, tmp_path):
    room, examples = tmp_path / "room.json", ROOT / "examples"
    survey = ("fit --json --tx-power 10dBm", examples / "survey.csv", "--scenario", examples / "warehouse.toml")
    room.write_text(adwpt(*survey).out)
    floor = (examples / "racks.csv", "--scenario", room, "--outline", examples / "racks_outline.csv")
    text = adwpt("place --json --target-active 90%", *floor).out
    untouched = adwpt("place --json --target-active 90% --adjust aim --beacons -", *floor, stdin=text).result
    before, rng = json.loads(text)["result"], np.random.default_rng(5)
    assert (set(changes(untouched)), untouched["active_probability"]) == ({"none"}, before["active_probability"])
    scrambled = beacon_list(
        (row["x_m"], row["y_m"], row["z_m"], rng.uniform(0, 360), row["charging_radius_m"] * 2 / 3)
        for row in before["beacons"]
    )
    repaired = adwpt("place --json --target-active 89% --adjust aim --beacons -", *floor, stdin=scrambled).result
    assert repaired["new_beacon_count"] == 0
    assert repaired["active_probability"] == approx(before["active_probability"], abs=0.02)
