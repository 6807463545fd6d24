"""Random scenarios for the property tests."""

import math

from hypothesis import strategies as st

from adwpt_cli import Scenario
from adwpt_cli.core.scenario import ALLOCATIONS


def log_uniform(low, high):
    return st.floats(math.log(low), math.log(high)).map(lambda each: min(high, max(low, math.exp(each))))


def scenarios(**overrides):
    """Uniform allocation with no EIRP limit, as in the paper, over the ranges that planners use."""
    inputs = {
        "beacon_power_w": log_uniform(0.1, 30),
        "beacon_density_per_m2": log_uniform(3e-3, 3),
        "sensor_density_per_m2": log_uniform(3e-3, 3),
        "sectors": st.integers(2, 16),
        "alpha": st.floats(2.05, 6),
        "threshold_w": log_uniform(1e-6, 1e-3),
        "radius_m": log_uniform(0.05, 12),
    }
    return st.builds(Scenario, **(inputs | overrides))


def extreme_scenarios(**overrides):
    """The whole range that the limits page says is tested, with Pσ = 0.1 mW."""
    inputs = {
        "beacon_power_w": st.just(1.0),
        "sigma": st.just(1e-4),
        "beacon_density_per_m2": log_uniform(1e-6, 1e3),
        "sensor_density_per_m2": log_uniform(1e-6, 1e3),
        "sectors": st.sampled_from([1, 2, 3, 8, 64, 1024]),
        "alpha": st.sampled_from([2.001, 2.05, 2.5, 3, 4, 8]),
        "allocation": st.sampled_from(ALLOCATIONS),
        "max_eirp_w": st.sampled_from([None, None, 1.0, 4.0]),
        "threshold_w": log_uniform(1e-10, 10) | st.sampled_from([1e-4, 2e-4, 4e-4]),
        "radius_m": log_uniform(1e-3, 1e3),
    }
    return scenarios(**(inputs | overrides))


def counted_rooms(**overrides):
    """Small rooms with evenly spaced beacons, which are quick to draw."""
    inputs = {
        "sigma": st.just(7e-4),
        "floor_m": st.tuples(st.integers(3, 30), st.integers(3, 12)),
        "beacon_count": st.integers(1, 7),
        "sensor_count": st.integers(4, 60),
        "sectors": st.integers(2, 8),
        "alpha": st.sampled_from([1.8, 2.5]),
        "allocation": st.sampled_from(ALLOCATIONS),
        "max_eirp_w": st.sampled_from([None, 2.5]),
        "beacon_height_m": st.sampled_from([None, 2]),
        "shadowing_db": st.sampled_from([0, 4]),
        "sensor_spread_db": st.sampled_from([None, 2]),
        "beamwidth_deg": st.sampled_from([None, 80]),
        "position_error_m": st.sampled_from([None, 0.1]),
        "aim_error_deg": st.sampled_from([None, 3]),
        "range_error": st.sampled_from([None, 0.05]),
    }
    return st.builds(Scenario, **(inputs | overrides))


def rooms(**overrides):
    """Ordinary rooms, with any mix of the real terms."""
    inputs = {
        "sigma": st.just(7e-4),
        "beacon_power_w": st.just(1.0),
        "beacon_density_per_m2": log_uniform(5e-3, 0.2),
        "sensor_density_per_m2": log_uniform(0.01, 1),
        "sectors": st.integers(2, 8),
        "alpha": st.floats(2.2, 4),
        "threshold_w": log_uniform(2e-5, 2e-4),
        "radius_m": log_uniform(1, 9),
        "allocation": st.sampled_from(ALLOCATIONS),
        "max_eirp_w": st.sampled_from([None, 2.5]),
        "floor_m": st.sampled_from([None, (60, 40), (30, 5)]),
        "beacon_height_m": st.sampled_from([None, 0.6, 3]),
        "shadowing_db": st.sampled_from([0, 1, 6]),
        "side_lobe": st.sampled_from([0, 0.05]),
        "margin_db": st.sampled_from([0, 3]),
    }
    return scenarios(**(inputs | overrides))
