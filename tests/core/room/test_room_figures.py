"""A room's figures against the reference, against `site`, against closed forms, and against their stated errors."""

import math

import numpy as np
import pytest
from conftest import COUNTED
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy.stats import norm
from strategies import counted_rooms

import adwpt_cli as api
from adwpt_cli import Scenario
from adwpt_cli.core.antenna import antenna_of
from adwpt_cli.core.room import rounds
from adwpt_cli.core.room.draws import Draws
from adwpt_cli.core.room.installations import Installations
from adwpt_cli.core.room.model import RoomModel

CASES = {case["name"]: case for case in COUNTED["cases"]}
COLD_ROOM = Scenario(**CASES["cold room"]["inputs"])
ONE_BEACON = Scenario(floor_m=(10, 10), beacon_count=1, sensor_count=20, sigma=1e-3, alpha=2, radius_m=0)
"""Its sensors are active within √10 m."""


@pytest.mark.parametrize(
    ("name", "point"),
    [pytest.param(name, point, id=f"{name}, {point['radius_m']}") for name in CASES for point in CASES[name]["points"]],
)
def test_the_reference_figures(name, point):
    result = api.compare_omni(Scenario(**CASES[name]["inputs"], radius_m=point["radius_m"]))
    for key, tolerance in COUNTED["tolerances"].items():
        absolute, relative = (tolerance, 0) if key.endswith("probability") else (0, tolerance)
        assert result[key] == approx(point[key], abs=absolute, rel=relative), key
    assert result["beacon_rows"] == CASES[name]["beacon_rows"]
    assert 0 < result["error_estimate"] <= 0.003
    assert result["near_mean_power_w"] + result["far_mean_power_w"] == approx(result["mean_power_w"])
    assert "accuracy_not_reached" not in [each.code for each in result.warnings]


@pytest.mark.parametrize("name", CASES)
def test_the_chosen_radius_is_as_good_as_the_references_best(name):
    room = Scenario(**CASES[name]["inputs"])
    result = api.optimize_active(room)
    assert result["active_probability"] >= CASES[name]["best_active_probability"] - 0.003
    assert (result["radius_m"] == 0) == (name == "shop")
    assert result["radius_low_m"] <= result["radius_m"] <= (result["radius_high_m"] or math.inf)


def assert_no_radius_is_better(room, count):
    """On draws that neither the search nor the report has seen."""
    chosen_m = api.optimize_active(room)["radius_m"]
    rivals_m = [*np.geomspace(0.3, 1.2 * math.hypot(*room.floor_m), count), *chosen_m * np.linspace(0.9, 1.1, 6)]
    judge = RoomModel(room, seed=5)
    shares = [judge.share(float(each_m), room.threshold_w).value for each_m in rivals_m]
    assert judge.share(chosen_m, room.threshold_w).value >= max(shares) - 0.003


def test_a_cusp_between_the_scanned_radii_is_found():
    # One beam wakes a sensor out to 2.83 m. A larger radius only splits the beam, and a smaller one misses sensors.
    assert_no_radius_is_better(ONE_BEACON.replace(floor_m=(6, 6), sensor_count=2, threshold_w=5e-4), 6)


@pytest.mark.slow
@pytest.mark.parametrize("name", CASES)
def test_no_radius_beats_the_chosen_one_in_the_reference_rooms(name):
    assert_no_radius_is_better(Scenario(**CASES[name]["inputs"]), 24)


def test_among_crowded_sensors_the_best_radius_may_lie_under_the_beacons_height():
    crowded = COLD_ROOM.replace(sensor_count=3000, floor_m=(6, 4), range_error=0.1, threshold_w=5e-4)
    result = api.optimize_active(crowded)
    assert 0 < result["radius_m"] < 2
    assert result["peak_eirp_w"] > crowded.beacon_power_w


SURE = Scenario(floor_m=(6, 9), beacon_count=3, sensor_count=12, sigma=7e-4, alpha=2, beacon_height_m=2, radius_m=4)
"""Nothing is random here but the sensors' places, so `site` is quick."""
CROWDED = SURE.replace(sensor_count=600, radius_m=2.02, beamwidth_deg=150, max_eirp_w=1.3, threshold_w=1.6e-4)


@pytest.mark.parametrize(
    ("room", "layouts"),
    [
        pytest.param(SURE.replace(allocation="greedy", threshold_w=2e-4), 400, id="greedy, along y"),
        pytest.param(CROWDED, 400, id="wide beams under a limit, with sensors that only steer", marks=pytest.mark.slow),
        pytest.param(
            COLD_ROOM.replace(radius_m=3.05, sensor_height_m=-0.5), 300, id="as built", marks=pytest.mark.slow
        ),
    ],
)
def test_a_room_is_a_site_averaged_over_its_sensors(room, layouts, site):
    result, rng = api.compare_omni(room), np.random.default_rng(1)
    keys = ("x_m", "y_m", "z_m", "rotation_deg", "charging_radius_m")
    beacons = [[each[key] for key in keys] for each in result["beacons"]]
    found = {"active_probability": [], "mean_power_w": []}
    for _ in range(layouts):
        sensors_m = rng.uniform(0, [*room.floor_m, 0], (room.sensor_count, 3))
        sensors_m[:, 2] = room.sensor_height_m or 0
        on_site = site(room, sensors_m, beacons)
        for key, values in found.items():
            values.append(on_site[key])
    for key, values in found.items():
        error = np.std(values) / math.sqrt(layouts)
        assert error < 0.02 * result[key]
        assert result[key] == approx(np.mean(values), abs=3 * error + 0.005 * result[key]), key


def test_one_beacon_has_closed_forms():
    result = api.compare_omni(ONE_BEACON.replace(radius_m=4, sectors=1))
    # With α = 2, a disc of radius r holds π (1 + 2 ln r) of the flat zone's power.
    assert result["active_probability"] == approx(math.pi * 10 / 100, abs=0.003)
    assert result["wall_active_probability"] == 0
    assert result["omni_near_mean_power_w"] == approx(1e-3 * math.pi * (1 + 2 * math.log(4)) / 100, rel=0.015)
    assert result["omni_power_for_same_active_w"] == approx(1, rel=0.01)


def test_shadowing_and_the_sensor_spread_in_a_flat_zone_are_one_log_normal():
    room = ONE_BEACON.replace(floor_m=(1, 1), shadowing_db=4, sensor_spread_db=3, threshold_w=5e-4)
    result, spread = api.compare_omni(room), 5 * math.log(10) / 10
    assert result["active_probability"] == approx(norm.sf(math.log(0.5) / spread + spread / 2), abs=0.003)
    assert result["mean_power_w"] == approx(1e-3)
    assert result["variance_w2"] == approx(1e-6 * math.expm1(spread**2), rel=1e-5)
    transform = norm.expect(lambda normal: np.exp(-np.exp(spread * normal - spread**2 / 2)), lb=-8, ub=8)
    assert api.laplace_transform(room, 1e3) == approx(transform, abs=0.003)


def test_a_path_gain_too_small_for_single_precision_still_counts():
    result = api.mean(ONE_BEACON.replace(floor_m=(1, 1), beacon_height_m=1000, alpha=20))
    assert result["mean_power_w"] == approx(1e-63, rel=1e-4, abs=0)


@settings(max_examples=8)
@given(counted_rooms(radius_m=st.floats(2.2, 9)))
def test_swapping_width_and_depth_changes_no_figure_beyond_its_error(room):
    first, second = (api.compare_omni(each) for each in (room, room.replace(floor_m=room.floor_m[::-1])))
    assume(room.allocation != "greedy" or first["beacon_rows"] == first["beacon_rows"][::-1])  # see the next test
    assert first["active_probability"] == approx(second["active_probability"], abs=0.003)
    assert first["wall_active_probability"] == approx(second["wall_active_probability"], abs=0.02)
    assert first["mean_power_w"] == approx(second["mean_power_w"], rel=0.01)
    assert first["variance_w2"] == approx(second["variance_w2"], rel=0.05)


@pytest.mark.parametrize("floor_m", [(9, 10), (10, 9)])
def test_greedy_ties_go_to_the_lowest_sector_so_uneven_rows_differ_from_their_mirror_image(floor_m):
    room = SURE.replace(floor_m=floor_m, sensor_count=3, allocation="greedy", radius_m=20, threshold_w=3e-4)
    result, mirrored = (api.ccdf(room.replace(floor_m=each), at_w=[1]) for each in (floor_m, floor_m[::-1]))
    beacons_m = np.array([[(each["x_m"], each["y_m"])] for each in result["beacons"]])
    east_m, north_m = np.moveaxis(np.random.default_rng(0).uniform(0, floor_m, (80_000, 1, 3, 2)) - beacons_m, -1, 0)
    sector = (np.degrees(np.arctan2(north_m, east_m)) - result["beacons"][0]["rotation_deg"]) % 360 // 90
    lit = (sector[..., None] == np.arange(4)).sum(axis=2).argmax(axis=-1)
    powers_w = (4 * 7e-4 * (sector == lit[..., None]) / (east_m**2 + north_m**2 + 4)).sum(axis=1)
    assert result["active_probability"] == approx(np.mean(powers_w >= 3e-4), abs=0.005)
    assert abs(result["active_probability"] - mirrored["active_probability"]) > 0.01


@pytest.mark.parametrize("allocation", ["uniform", "greedy", "robust"])
def test_many_radii_at_once_give_what_each_gives_alone(allocation):
    installations = Installations(COLD_ROOM.replace(allocation=allocation, sectors=12), 1)
    radii_m = np.array([0, 2.1, 2.5, 4, 20])
    together = installations.received(0, radii_m).powers
    for index in range(len(radii_m)):
        alone = installations.received(0, radii_m[index, None]).powers[:, 0]
        np.testing.assert_allclose(together[:, index], alone, rtol=1e-4, atol=1e-9)


@pytest.mark.parametrize("inputs", [{}, {"side_lobe": 0.05, "max_eirp_w": 1.2, "beamwidth_deg": 200}])
def test_the_matrix_product_gives_the_antennas_gains(inputs):
    antenna, rng = antenna_of(Scenario(**{"beamwidth_deg": 70, "sectors": 5} | inputs)), np.random.default_rng(0)
    levels, facing = antenna.levels(rng.poisson(0.5, (3, 2, 6, 5))), rng.uniform(0, 5, (2, 6, 9))
    assert antenna.gains_at_radii(levels, facing) == approx(antenna.gains(levels, facing), abs=1e-11)


def test_the_share_moves_smoothly_with_the_radius():
    rows = api.sweep(COLD_ROOM, "ccdf", {"radius": "3:3.1:8"})["rows"]
    # Fresh draws at each radius would scatter these by 0.003.
    assert np.abs(np.diff([row["active_probability"] for row in rows], 2)).max() < 0.0008


def covered_of_200(estimates):
    """Their own mean stands for the true share, since it errs 14 times less than each."""
    true = np.mean([share for share, _ in estimates])
    return sum(abs(share - true) <= error for share, error in estimates)


LINKED = ONE_BEACON.replace(allocation="greedy", sensor_count=4, threshold_w=2e-4, radius_m=9)
"""Its sensors share one beam, so they are far from independent."""


@pytest.mark.parametrize(
    "room",
    [
        LINKED,
        pytest.param(COLD_ROOM.replace(radius_m=3.05), marks=pytest.mark.slow),
        pytest.param(COLD_ROOM.replace(radius_m=2.1, sensor_count=200), marks=pytest.mark.slow),
    ],
    ids=["one beam", "cold room", "several rounds"],
)
def test_the_stated_error_covers_the_true_share_19_times_in_20(room):
    shares = [RoomModel(room, seed).share(room.radius_m, room.threshold_w) for seed in range(200)]
    assert max(each.error for each in shares) <= 0.003
    assert 182 <= covered_of_200([(each.value, each.error) for each in shares]) <= 197


@pytest.mark.slow
def test_so_does_a_simulations():
    results = [api.simulate(COLD_ROOM.replace(radius_m=3.05), samples=5000, seed=seed) for seed in range(200)]
    assert (
        182
        <= covered_of_200([(each["active_probability"], each["active_probability_ci95"]) for each in results])
        <= 197
    )


def test_sensors_that_share_their_luck_are_drawn_for_longer():
    room = ONE_BEACON.replace(
        beacon_height_m=2, position_error_m=0.5, sensor_count=32, floor_m=(3, 3), threshold_w=2e-4
    )
    assert api.ccdf(room, at_w=[1])["error_estimate"] <= 0.003
    assert Draws(room, 0.0, 0).powers.size > 4 * rounds.ROUND_SENSORS


def test_a_figure_does_not_depend_on_what_was_drawn_before():
    vast = ONE_BEACON.replace(floor_m=(60, 60))
    fresh, used = Draws(vast, 0.0, 0), Draws(vast, 0.0, 0)
    assert used.mean_error <= 0.01
    assert used.share(0.01) == fresh.share(0.01)


@pytest.mark.parametrize(
    ("inputs", "cause"),
    [
        ({"floor_m": (300, 300), "alpha": 4}, "the mean power is good to"),
        ({"floor_m": (900, 900), "beacon_height_m": 300, "threshold_w": 2.5e-9}, "the share by the walls"),
        ({"beacon_height_m": 9, "position_error_m": 1, "threshold_w": 1.03e-5}, "a probability is good to"),
    ],
)
def test_a_room_that_needs_more_draws_than_it_gets_warns(monkeypatch, inputs, cause):
    monkeypatch.setattr(rounds, "_MOST_ROUNDS", 1)
    warnings = api.compare_omni(ONE_BEACON.replace(**inputs)).warnings
    assert any(each.code == "accuracy_not_reached" and each.message.startswith(cause) for each in warnings)
