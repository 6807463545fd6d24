"""A real antenna against the reference, against plain sums and drawing, and against the true optimum of a plan."""

import json
import math

import numpy as np
import pytest
from brute_force import drawn_plan, elevation_level, plan_powers_w, unsteered_gain
from conftest import ROOT
from core.site.test_placement import small_floor, true_optimum
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from samples import floor

import adwpt_cli as api
from adwpt_cli import Scenario
from adwpt_cli.core.link import pattern_levels
from adwpt_cli.core.room.model import RoomModel
from adwpt_cli.core.site.placement.rows import Rows
from adwpt_cli.core.site.placement.setups import Mounts, Setups

REFERENCE = json.loads((ROOT / "tests/data/reference-antenna.json").read_text())
TOLERANCES = REFERENCE["tolerances"]
CASES = {case["name"]: case for case in REFERENCE["cases"]}
ROOMS = [pytest.param(name, marks=[pytest.mark.slow] if "warehouse" in name else []) for name in CASES]
TILTED = Scenario(sigma=7e-4, alpha=2, elevation_width_deg=30, downtilt_deg=25, side_lobe=0.02, max_eirp_w=6)
ROOM = TILTED.replace(floor_m=(12, 7), beacon_count=2, sensor_count=8, beacon_height_m=2, radius_m=4)
widths, tilts = st.floats(1, 360), st.floats(-90, 90)


@pytest.mark.parametrize("name", ROOMS)
def test_the_reference_rooms(name):
    case = CASES[name]
    room = Scenario(**case["inputs"])
    for point in case["points"]:
        result = api.compare_omni(room.replace(radius_m=point["radius_m"]))
        assert result["active_probability"] == approx(point["active_probability"], abs=TOLERANCES["active_probability"])
        assert result["mean_power_w"] == approx(point["mean_power_w"], rel=TOLERANCES["mean_power_w"])
    unsteered = api.mean(room.replace(radius_m=0))
    gain = unsteered["peak_eirp_w"] / unsteered["power_to_set_w"]
    assert gain == approx(case["unsteered_gain"], rel=TOLERANCES["unsteered_gain"])
    power_key, share_key = "omni_at_limit_beacon_power_w", "omni_at_limit_active_probability"
    assert result.values.get(power_key, 0) == approx(case.get(power_key, 0), rel=TOLERANCES["power_w"])
    assert result.values.get(share_key, 0) == approx(case.get(share_key, 0), abs=TOLERANCES["active_probability"])


@pytest.mark.parametrize(
    "name", [name if "corridor" in name else pytest.param(name, marks=pytest.mark.slow) for name in CASES]
)
def test_the_radius_is_as_good_as_a_fine_scan_finds(name):
    room = Scenario(**CASES[name]["inputs"])
    best = api.optimize_active(room)
    assert best["active_probability"] >= CASES[name]["best_active_probability"] - 0.003
    judge = RoomModel(room, seed=5)
    radii_m = np.geomspace(room.beacon_height_m, math.hypot(*room.floor_m), 12 if "corridor" in name else 50)
    shares = [judge.share(radius_m, room.threshold_w).value for radius_m in [0.0, *radii_m.tolist()]]
    assert judge.share(best["radius_m"], room.threshold_w).value >= max(shares) - 0.003


@pytest.mark.parametrize("link", REFERENCE["links"])
def test_the_reference_links(link):
    result = api.site(Scenario(**link["inputs"], radius_m=0), link["sensors_m"], [(0, 0, 0)])
    assert [each["power_w"] for each in result["sensors"]] == approx(link["power_w"], rel=TOLERANCES["power_w"], abs=0)
    assert result["peak_eirp_w"] == approx(link["peak_eirp_w"], rel=TOLERANCES["power_w"])
    assert result["poisson_radius_m"] is None


@settings(max_examples=15)
@given(widths, tilts, st.sampled_from([0, 0.05, 1]))
def test_a_lossless_pattern_radiates_the_power_that_goes_in(width_deg, downtilt_deg, side_lobe):
    beacon = Scenario(sigma=1e-3, elevation_width_deg=width_deg, downtilt_deg=downtilt_deg, side_lobe=side_lobe)
    angles = np.radians(np.arange(-89.9, 90, 0.2))
    on_a_sphere_m = np.column_stack([np.cos(angles), 0 * angles, np.sin(angles)])
    sensors = api.site(beacon.replace(radius_m=0), on_a_sphere_m, [(0, 0, 0)])["sensors"]
    assert np.average([each["power_w"] for each in sensors], weights=np.cos(angles)) == approx(1e-3, rel=2e-3)


@settings(max_examples=25)
@given(
    st.fixed_dictionaries(
        {
            "elevation_width_deg": widths,
            "downtilt_deg": tilts,
            "sectors": st.integers(1, 6),
            "beamwidth_deg": st.sampled_from([None, 50, 360]),
            "tx_gain": st.sampled_from([None, 0.9]),
            "max_eirp_w": st.sampled_from([None, 0.5, 4]),
            "radius_m": st.sampled_from([0, 3, 20]),
        }
    ),
    st.integers(0, 99),
)
def test_no_link_gets_more_than_the_peak_eirp_gives(inputs, seed):
    sensors_m = np.random.default_rng(seed).uniform(-5, 5, (40, 3))
    result = api.site(TILTED.replace(**inputs), sensors_m, [(0, 0, 0)])
    at_the_peak_w = result["peak_eirp_w"] * 7e-4 / np.maximum(np.linalg.norm(sensors_m, axis=1), 1) ** 2
    assert all(np.array([each["power_w"] for each in result["sensors"]]) <= at_the_peak_w * (1 + 1e-4))
    assert result["peak_eirp_w"] <= (inputs["max_eirp_w"] or math.inf)


@pytest.mark.parametrize(
    "inputs", [{}, {"max_eirp_w": 2}, {"tx_gain": 8, "allocation": "robust"}, {"downtilt_deg": -40}], ids=str
)
def test_a_site_on_paper_is_a_plain_sum(site, inputs):
    sensors, beacons = floor(1)
    beacons[0, 2] = -2  # this one hangs under the sensors
    result = site(TILTED.replace(**inputs), sensors, beacons)
    assert [each["power_w"] for each in result["sensors"]] == approx(plan_powers_w(result.scenario, result), rel=1e-5)


def test_a_site_as_built_takes_the_elevation_from_the_true_positions(site):
    narrow = TILTED.replace(elevation_width_deg=10, position_error_m=0.3, beamwidth_deg=90, threshold_w=5e-5)
    result = site(narrow, *floor(2))
    chances = [each["active_probability"] for each in result["sensors"]]
    assert chances == approx(drawn_plan(result, 8000).mean(axis=0), abs=0.04)


@pytest.mark.parametrize("radius_m", [0, 50])
def test_a_dipole_is_uniform_in_the_plan_at_every_radius(radius_m):
    dipole = Scenario(sigma=1e-3, sectors=1, beamwidth_deg=360, radius_m=radius_m)
    around_m = [(1, 0), (0, 1), (-1, 0)]
    for antenna in ({"elevation_width_deg": 78}, {"tx_gain": 1.3}):
        sensors = api.site(dipole.replace(**antenna), around_m, [(0, 0)])["sensors"]
        assert [each["power_w"] for each in sensors] == approx([1e-3 * antenna.get("tx_gain", 1.6271)] * 3, rel=1e-4)
    room = dipole.replace(floor_m=(4, 4), beacon_count=1, sensor_count=3)
    means_w = [api.mean(room.replace(tx_gain=1, radius_m=each_m))["mean_power_w"] for each_m in (0, radius_m)]
    assert means_w[0] == approx(means_w[1], rel=1e-6)
    assert api.mean(room)["peak_eirp_w"] == approx(1.23 if radius_m else 1, abs=0.01)


@pytest.mark.parametrize(
    ("room", "layouts"),
    [
        (ROOM, 300),
        (ROOM.replace(sensor_height_m=4, downtilt_deg=-35, radius_m=0, side_lobe=0.2), 150),
        pytest.param(ROOM.replace(position_error_m=0.2, beamwidth_deg=90, shadowing_db=3), 300, marks=pytest.mark.slow),
    ],
    ids=["steered", "under the sensors", "as built"],
)
def test_a_room_agrees_with_its_simulation_and_with_drawn_sites(room, layouts, site):
    result, rng = api.compare_omni(room), np.random.default_rng(1)
    simulated = api.simulate(room, samples=50_000, seed=1)
    keys = ("x_m", "y_m", "z_m", "rotation_deg", "charging_radius_m")
    beacons = [[each[key] for key in keys] for each in result["beacons"]]
    level_m = room.sensor_height_m or 0
    sites = [
        site(room, rng.uniform([0, 0, level_m], [*room.floor_m, level_m], (8, 3)), beacons) for _ in range(layouts)
    ]
    for key, own_error in (("active_probability", 0.003), ("mean_power_w", 0.01 * result["mean_power_w"])):
        assert simulated[key] == approx(result[key], abs=simulated[f"{key}_ci95"] + own_error)
        values = [each[key] for each in sites]
        error = np.std(values) / math.sqrt(layouts)
        assert error < 0.03 * result[key]
        assert np.mean(values) == approx(result[key], abs=3 * error + own_error)


@pytest.mark.parametrize("seed", [0, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(1, 12))])
def test_a_small_plan_is_the_true_optimum(seed):
    antennas = [(30, 25), (78, 0), (40, 60), (12, 20)]
    width_deg, downtilt_deg = antennas[seed % 4]
    scenario = TILTED.replace(elevation_width_deg=width_deg, downtilt_deg=downtilt_deg, sectors=8, threshold_w=6e-5)
    sensors, mounts = small_floor(seed, sensors=8, mounts=8)
    fewest = true_optimum(scenario, sensors.tolist(), mounts.tolist(), 6)
    if fewest is None:
        with pytest.raises(api.NoAnswerError, match="change --downtilt"):
            api.place(scenario, sensors, mounts=mounts, target_active=0.75)
        return
    result = api.place(scenario, sensors, mounts=mounts, target_active=0.75)
    assert sum(each_w >= 6e-5 for each_w in plan_powers_w(scenario, result)) >= 6
    assert result["beacon_count"] == fewest


def test_a_lattice_reaches_as_far_to_the_side_as_the_antenna_points():
    high_bay = TILTED.replace(elevation_width_deg=15, sectors=1, beacon_height_m=7, threshold_w=1e-5)
    result = api.place(high_bay, [(0, 0), (0.5, 0.2)], target_active=1, mount_spacing_m=1)
    (beacon,) = result["beacons"]
    assert math.hypot(beacon["x_m"], beacon["y_m"]) > 9


def test_a_lattice_is_fine_enough_for_a_narrow_cone():
    spot = TILTED.replace(elevation_width_deg=4, downtilt_deg=90, sectors=1, beacon_height_m=3, threshold_w=3e-4)
    sensors = [(0, 0), (13.3, 41.7), (60, 60)]
    assert api.place(spot.replace(radius_m=0), sensors, count=3)["active_count"] == 3


def test_the_search_knows_what_errors_do_to_a_link_in_a_narrow_lobe():
    narrow = TILTED.replace(elevation_width_deg=8, downtilt_deg=30, position_error_m=0.2, max_eirp_w=None)
    sensors_m, zero = np.array([[5.2, 0, -3], [4.4, 0, -3]]), np.zeros(1)
    rows = Rows(narrow, sensors_m, Mounts(np.zeros((1, 3)), 0, zero > 0, zero, zero > 0, zero, 0))
    sight = rows.sight(slice(1))
    means, variances = rows.moments(Setups(np.zeros(1, int), zero, zero), sight, sight)[:, 0]
    apart_m = sensors_m + np.random.default_rng(0).normal(0, 0.2 * math.sqrt(2), (40_000, 2, 3))
    distances_m = np.linalg.norm(apart_m, axis=2)
    drawn = 7 * unsteered_gain(narrow) * elevation_level(narrow, -apart_m[..., 2], distances_m) / distances_m**2
    assert means == approx(drawn.mean(axis=0), rel=0.05)
    assert variances == approx(drawn.var(axis=0), rel=0.2)


def test_a_link_of_no_length_is_level():
    assert pattern_levels(TILTED, np.zeros(1), np.zeros(1)) == approx(10 ** (-1.2 * (25 / 30) ** 2))


@pytest.mark.parametrize("bearing_deg", [20, 135, 250])
def test_place_aims_a_fixed_panel(bearing_deg):
    panel = TILTED.replace(sectors=1, beamwidth_deg=60, radius_m=1000, threshold_w=1.4e-4)
    bearings = np.radians(bearing_deg + np.array([-10, 0, 10]))
    sensors = np.column_stack([4 * np.sin(bearings), 4 * np.cos(bearings), np.zeros(3)])
    result = api.place(panel, sensors, mounts=[(0, 0, 2)], target_active=1)
    assert result["beacons"][0]["sector_0_bearing_deg"] == approx(bearing_deg, abs=15)
