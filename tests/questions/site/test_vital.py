"""Sensors that must work, what a failed beacon costs, and how far people keep away."""

import json

import numpy as np
import pytest
from brute_force import brute_force, drawn_plan, wall_loss_db
from conftest import ROOT
from pytest import approx

import adwpt_cli as adwpt
from adwpt_cli.core.site.placement import matrix

HALL = adwpt.Scenario(sigma=7e-4, alpha=2.2, beacon_height_m=3, sensor_height_m=1)
CROWD = np.random.default_rng(3).uniform(0, 5, (14, 2)).round(2).tolist()
FLAGS = "--sigma 7e-4 --alpha 2.2 --beacon-height 3 --sensor-height 1"


@pytest.fixture
def floor(tmp_path):
    """A crowd, and a freezer far from it."""
    path = tmp_path / "sensors.csv"
    rows = [f"S{index},{x},{y},shelf" for index, (x, y) in enumerate(CROWD)]
    path.write_text("\n".join(["id,x,y,use", *rows, "F1,22,3,Freezer"]))
    return path


@pytest.mark.parametrize(
    "terms",
    [{}, *(pytest.param({"shadowing_db": 4} | more, marks=pytest.mark.slow) for more in ({}, {"range_error": 0.05}))],
    ids=len,
)
def test_a_plan_serves_the_sensor_that_it_would_give_up(floor, terms):
    scenario, aim = HALL.replace(**terms), {"target_active": 0.7, "mount_spacing_m": 2.5}
    assert adwpt.place(scenario, floor, **aim)["sensors"][-1]["active_probability"] < 0.5
    result = adwpt.place(scenario, floor, vital="use=freezer", vital_chance=0.98, **aim)
    assert [each["id"] for each in result["sensors"] if each["vital"]] == ["F1"]
    assert result["vital_least_probability"] >= 0.98
    assert result["active_probability"] >= 0.7
    assert drawn_plan(result, 4000)[:, -1].mean() == approx(result["vital_least_probability"], abs=0.02)
    assert result["beacon_count"] <= result["omni_beacon_count"]


def test_the_grid_beside_a_plan_serves_them_too(floor):
    scenario = HALL.replace(radius_m=0, shadowing_db=2, beacon_power_w=2)
    result = adwpt.place(scenario, floor, target_active=0.3, mount_spacing_m=2.5, vital="use=freezer")
    grid = adwpt.site(scenario, floor, beacon_grid_m=result["grid_spacing_m"], vital="use=freezer")
    assert grid["vital_least_probability"] >= 0.95


@pytest.mark.slow
@pytest.mark.parametrize("terms", [{}, {"shadowing_db": 4}], ids=len)
@pytest.mark.parametrize("columns", [320, 6])
def test_a_vital_sensor_comes_before_the_share(floor, terms, columns, monkeypatch):
    monkeypatch.setattr(matrix, "_LEAST_COLUMNS", columns)
    monkeypatch.setattr(matrix, "_COLUMNS_PER_MOUNT_SHARE", 0)
    result = adwpt.place(HALL.replace(**terms), floor, count=1, mount_spacing_m=2.5, vital="id=F1", vital_chance=0.9)
    assert result["vital_least_probability"] >= 0.9
    assert result["active_probability"] < 0.3


def test_a_chance_out_of_reach_names_the_sensors(adwpt, floor):
    for more, cause in [("--count 1", "count of 1, leaves '"), ("--target-active 50% --mounts -", "serve 'F1'")]:
        outcome = adwpt(f"place {FLAGS} --shadowing 4 --vital all {more}", floor, stdin="x,y\n1,1\n3,3\n")
        assert (outcome.code, outcome.out, outcome.err.count("\n")) == (1, "", 1)
        assert cause in outcome.err


def test_no_plan_promises_certainty(adwpt, floor):
    outcome = adwpt("place --count 2 --vital all --vital-chance 100% --position-error 10cm", floor)
    assert (outcome.code, "highest possible target is 99.9%" in outcome.err) == (1, True)


def test_site_prints_its_result_and_gates_on_them(adwpt, floor):
    command = f"site {FLAGS} --shadowing 4 --radius 0 --beacons -"
    outcome = adwpt(f"{command} --json --vital id=S1 --vital use=freezer", floor, stdin="x,y\n2,2\n")
    result = json.loads(outcome.out)["result"]
    assert (outcome.code, result["vital_chance"]) == (1, 0.95)
    assert result["vital_least_probability"] == result["sensors"][-1]["active_probability"]
    assert "needs a chance of 95%, but 'F1' has " in outcome.err
    passed = adwpt(f"{command} --vital id=S1 --vital-chance 5%", floor, stdin="x,y\n2,2\n")
    assert "Of 1 vital sensor, S1 has the least chance" in passed.prose


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--vital use=oven", "has 'shelf', 'Freezer'"),
        ("--vital room=1", "no single such column"),
        ("--vital freezer", "kind=freezer, or all"),
        ("--vital-chance 90%", "add --vital"),
    ],
)
def test_a_rule_that_takes_no_effect_is_refused(adwpt, floor, flags, words):
    assert words in adwpt(f"site --beacon-grid 9 {flags}", floor).refusal


def test_a_saved_result_keeps_its_vital_sensors(adwpt, floor, tmp_path):
    saved = tmp_path / "plan.json"
    saved.write_text(adwpt(f"place {FLAGS} --count 2 --mount-spacing 4 --vital use=freezer --json", floor).out)
    for sensors in (floor, saved):
        again = adwpt("site --json", sensors, "--scenario", saved, "--beacons", saved).result
        assert [each["id"] for each in again["sensors"] if each["vital"]] == ["F1"]
    cleared = adwpt("site --json --vital none", floor, "--scenario", saved, "--beacons", saved).result
    assert cleared["vital_least_probability"] is None


@pytest.mark.slow
def test_the_office_serves_its_vital_sensors_with_fewer_beacons_than_all():
    sensors, walls, outline = (ROOT / f"examples/office_{name}.csv" for name in ("sensors", "walls", "outline"))
    scenario = adwpt.load_scenario(ROOT / "examples/office.toml")
    some, every = (
        adwpt.place(scenario, sensors, target_active=0.9, walls=walls, outline=outline, vital=rule, vital_chance=0.97)
        for rule in ("vital=yes", "all")
    )
    assert some["beacon_count"] < every["beacon_count"]
    rows = np.genfromtxt(walls, delimiter=",", skip_header=1, usecols=(0, 1, 2, 3, 5, 6), filling_values=np.inf)
    beacons, places = ([[row[f"{axis}_m"] for axis in "xyz"] for row in some[kind]] for kind in ("beacons", "sensors"))
    losses_db = np.array([[wall_loss_db(rows.tolist(), beacon, sensor) for sensor in places] for beacon in beacons])
    drawn = drawn_plan(some, 10_000, link_gains=10 ** (-losses_db / 10)).mean(axis=0)
    pairs = [
        (row["active_probability"], chance) for row, chance in zip(some["sensors"], drawn, strict=True) if row["vital"]
    ]
    assert len(pairs) == 8
    assert all(stated >= 0.97 and abs(stated - chance) <= 0.02 for stated, chance in pairs)


BEACONS = [[0.5, 1], [4, 4.5], [9, 0]]


def test_the_share_without_a_beacon_equals_a_plain_sum():
    scenario = HALL.replace(radius_m=3.0)
    result = adwpt.site(scenario, CROWD, BEACONS)
    for index, row in enumerate(result["beacons"]):
        others = [[*each, 3] for each in BEACONS[:index] + BEACONS[index + 1 :]]
        powers_w = brute_force(scenario, [[*each, 1] for each in CROWD], others, [0, 0], [3.0, 3.0])
        assert row["share_without"] == approx(np.mean(np.array(powers_w) >= scenario.threshold_w))
    assert len({row["share_without"] for row in result["beacons"]}) > 1


@pytest.mark.slow
@pytest.mark.parametrize("terms", [{"shadowing_db": 5}, {"position_error_m": 0.3, "beamwidth_deg": 90}], ids=len)
def test_the_share_without_a_beacon_equals_the_site_without_it(terms):
    scenario = HALL.replace(radius_m=3.0, **terms)
    for index, row in enumerate(adwpt.site(scenario, CROWD, BEACONS)["beacons"]):
        without = adwpt.site(scenario, CROWD, BEACONS[:index] + BEACONS[index + 1 :])
        assert row["share_without"] == approx(without["active_probability"], abs=0.005)


def test_the_table_names_the_costliest_beacon(adwpt, floor):
    outcome = adwpt(f"site {FLAGS} --radius 0 --beacons -", floor, stdin="id,x,y\ncold,22,3\nhall,2,2\n")
    assert "Losing beacon hall costs most: it leaves 6.7% active." in outcome.prose


@pytest.mark.parametrize(
    ("carrier", "expected_m", "words"),
    [
        ("--frequency 915MHz", 0.422, "0.43 m away (one beam with ground reflection, ICNIRP's 4.5"),
        ("--frequency 2450MHz", 0.2855, "10 W/m²"),
        ("--frequency 169MHz", 0.6383, "2 W/m²"),
        ("--sigma -32dB", 0.6383, "2 W/m²"),
    ],
)
def test_people_keep_out_of_the_strongest_beam(adwpt, carrier, expected_m, words):
    command = f"site - --beacon-grid 9 --radius 5 {carrier}"
    result = adwpt(command, "--json", stdin="x,y\n0,0\n").result
    assert (result["peak_eirp_w"], result["keep_out_m"]) == (4, approx(expected_m, abs=5e-4))
    assert words in adwpt(command, stdin="x,y\n0,0\n").prose
