"""The simulation against the formulas. Seeds are fixed, and each tolerance is a multiple of the interval."""

import math
import os
import threading
import tracemalloc

import numpy as np
import pytest
from pytest import approx

import adwpt_cli as adwpt
from adwpt_cli import BadInputError, Scenario
from adwpt_cli.core.scenario import ALLOCATIONS
from adwpt_cli.core.simulation.arena import _sector

FOUR_SIGMA = 4 / 1.96


def assert_agrees(result, key):
    assert abs(result[key] - result[f"model_{key}"]) <= FOUR_SIGMA * result[f"{key}_ci95"]


@pytest.mark.slow
@pytest.mark.parametrize("allocation", ALLOCATIONS)
@pytest.mark.parametrize("limit_w", [None, 2])
@pytest.mark.parametrize("alpha", [2.2, 3])
def test_the_mean_agrees_with_the_formula(allocation, limit_w, alpha):
    scenario = Scenario(allocation=allocation, max_eirp_w=limit_w, alpha=alpha, radius_m=1.8)
    result = adwpt.simulate(scenario, samples=150_000, seed=7)
    assert result["mean_power_w_ci95"] < 0.01 * result["mean_power_w"]
    assert_agrees(result, "mean_power_w")


@pytest.mark.parametrize(
    "inputs",
    [
        {"radius_m": 0, "alpha": 2.2, "threshold_w": 2e-4},
        {"radius_m": 0, "alpha": 2.001, "threshold_w": 0.0398},
        {"radius_m": 0, "alpha": 20, "beacon_density_per_m2": 0.01, "threshold_w": 1e-18},
        {"radius_m": 0, "reference_distance_m": 2.5, "sensor_density_per_m2": 1e-3, "threshold_w": 5e-5},
        # Rare, narrow beams, at a radius so small that beacons hardly share a sensor.
        {"radius_m": 0.25, "sensor_density_per_m2": 8, "sectors": 256, "allocation": "greedy", "threshold_w": 5e-6},
    ],
)
def test_independent_beacons_reproduce_the_whole_model(inputs):
    result = adwpt.simulate(Scenario(**inputs), samples=60_000, seed=3)
    assert 0.05 < result["model_active_probability"] < 0.95
    for key in ("mean_power_w", "variance_w2", "active_probability"):
        assert_agrees(result, key)


@pytest.mark.slow
def test_intervals_cover_the_true_mean_about_95_times_in_100():
    scenario = Scenario(radius_m=1.5, sectors=8, alpha=2.5, max_eirp_w=4)
    results = [adwpt.simulate(scenario, samples=3000, seed=seed, jobs=1) for seed in range(100)]
    scores = np.array(
        [(each["mean_power_w"] - each["model_mean_power_w"]) / each["mean_power_w_ci95"] for each in results]
    )
    assert np.sum(np.abs(scores) <= 1) >= 89
    assert 1.96 * scores.std() == approx(1, abs=0.2)  # nor are they too wide


def test_shared_sensors_raise_the_variance_by_18_percent():
    scenario = Scenario(beacon_density_per_m2=0.5, sensor_density_per_m2=0.05, sectors=8, radius_m=2)
    result = adwpt.simulate(scenario, samples=150_000, seed=1)
    assert result["variance_w2"] / result["model_variance_w2"] == approx(1.18, abs=0.02)


def test_a_reported_seed_repeats_the_result_on_any_number_of_cores():
    first = adwpt.simulate(Scenario(radius_m=1.5), samples=120_001, jobs=1)
    assert first["samples"] == 120_001
    assert adwpt.simulate(first.scenario, samples=120_001, jobs=3, seed=first["seed"]) == first
    assert (
        adwpt.simulate(first.scenario, samples=120_001, seed=first["seed"] + 1)["mean_power_w"] != first["mean_power_w"]
    )


def test_memory_does_not_grow_with_the_samples():
    def peak_bytes(samples):
        tracemalloc.reset_peak()
        peaks = []

        def after_batch(share):
            peaks.append(tracemalloc.get_traced_memory()[1])
            tracemalloc.reset_peak()

        adwpt.simulate(Scenario(radius_m=1.5), samples=samples, seed=1, jobs=1, progress=after_batch)
        return max(peaks[1:])

    tracemalloc.start()
    try:
        assert peak_bytes(600_000) < 1.2 * peak_bytes(120_000)
    finally:
        tracemalloc.stop()


def test_the_quick_bearing_agrees_with_arctan2():
    rng = np.random.default_rng(0)
    east, north = (rng.normal(size=(2, 100_000)) * 1e8).astype(np.float32)
    rotations = rng.random(100_000, dtype=np.float32)
    place = (np.arctan2(north.astype(float), east) / math.tau + rotations) % 1 * 1024
    is_clear = np.abs(place - place.round()) > 0.003
    assert (_sector(east, north, rotations, 1024) == np.floor(place))[is_clear].all()


def test_shadowing_and_the_sensor_spread_both_call_for_more_samples():
    scenario = Scenario(radius_m=1, shadowing_db=5, sensor_spread_db=5)
    (warning,) = adwpt.simulate(scenario, samples=2000, seed=1, jobs=1).warnings
    mean_square_factor = math.exp(2 * (0.5 * math.log(10)) ** 2)
    within_1_m = scenario.beacon_density_per_m2 * math.pi
    assert warning.code == "too_few_samples"
    assert f"--samples {math.ceil(100 * mean_square_factor / within_1_m)} or more" in warning.message


def test_too_few_samples_warn_and_too_large_a_field_is_refused():
    sparse = adwpt.simulate(Scenario(beacon_density_per_m2=0.005, radius_m=2), samples=1000, seed=1)
    assert [each.code for each in sparse.warnings] == ["too_few_samples"]
    with pytest.raises(BadInputError, match="past the limit"):
        adwpt.simulate(Scenario(radius_m=5000))


@pytest.mark.parametrize(
    "term",
    [
        {"beacon_height_m": 2, "sensor_height_m": 0.5, "threshold_w": 3e-5},
        {"beacon_height_m": 40, "alpha": 2.5, "threshold_w": 1.26e-5},
        {"shadowing_db": 4, "alpha": 2.3},
        {"margin_db": 3, "threshold_w": 3e-5},
        {"floor_m": (25, 6), "alpha": 1.5},
        {"floor_m": (12, 9), "alpha": 2, "beacon_height_m": 3, "shadowing_db": 5, "threshold_w": 2e-5},
    ],
)
def test_each_term_agrees_with_the_formulas(term):
    result = adwpt.simulate(Scenario(radius_m=0, **term), samples=80_000, seed=3)
    assert 0.05 < result["model_active_probability"] < 0.95
    for key in ("mean_power_w", "variance_w2", "active_probability"):
        assert_agrees(result, key)


@pytest.mark.parametrize("allocation", ALLOCATIONS)
def test_steered_beams_with_every_endless_term_agree_on_the_mean(allocation):
    terms = {"beacon_height_m": 1.5, "side_lobe": 0.2, "shadowing_db": 3, "max_eirp_w": 2.2}
    result = adwpt.simulate(Scenario(allocation=allocation, radius_m=2.2, **terms), samples=200_000, seed=7)
    assert result["mean_power_w_ci95"] < 0.01 * result["mean_power_w"]
    assert_agrees(result, "mean_power_w")


def test_real_walls_turn_the_beams_inward():
    scenario = Scenario(floor_m=(8, 6), alpha=2, radius_m=4, sensor_density_per_m2=2, beacon_density_per_m2=3)
    result = adwpt.simulate(scenario, samples=40_000, seed=1)
    assert result["mean_power_w"] > result["model_mean_power_w"] + 4 * result["mean_power_w_ci95"]


def test_no_more_threads_than_cores_are_started():
    counts, before = [], threading.active_count()
    adwpt.simulate(
        Scenario(radius_m=1.5),
        samples=800_000,
        seed=1,
        jobs=256,
        progress=lambda _: counts.append(threading.active_count()),
    )
    assert max(counts) - before <= os.cpu_count()
