"""The exact CCDF against other methods, each where it works."""

import math

import mpmath
import numpy as np
import paper
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from strategies import extreme_scenarios, scenarios

import adwpt_cli as adwpt
from adwpt_cli import Scenario
from adwpt_cli.core.counts import DENSITY_KEYS
from adwpt_cli.core.poisson.distribution import exact_ccdf
from adwpt_cli.core.poisson.effort import Effort
from adwpt_cli.core.poisson.field import field_of
from adwpt_cli.core.scenario import ALLOCATIONS


def share(scenario):
    return exact_ccdf(scenario, scenario.radius_m, scenario.threshold_w)


def bracket(scenario, cells=2**15):
    """Sure bounds on the share: contributions rounded down, and up, to a lattice, and summed by FFT.

    Those under one cell are dropped, or replaced by a Bernstein bound on their sum that fails once in 1e9.
    """
    field = field_of(scenario, scenario.radius_m)
    cell, delta = scenario.threshold_w / field.unit_power_w / cells, 2 / scenario.alpha
    edges, above, small_mean = cell * np.arange(1, cells + 1), np.zeros(cells), 0.0
    for gains, inner, outer in ((field.gains.near, 0, field.near_area), (field.gains.far, field.near_area, np.inf)):
        for gain, weight in zip(gains.values, gains.weights * field.beacons_per_area, strict=True):
            reach = np.where(gain >= edges * (1 - 1e-12), (gain / edges) ** delta, 0)
            above += weight * (np.clip(reach, inner, outer) - inner)
            small_mean += weight * gain * max(reach[0], 1) ** (1 - 1 / delta) / (1 / delta - 1) * (1 + (gain < cell))
    small_cells = small_mean / cell + math.sqrt(42 * small_mean / cell) + 14

    def reaches(shift, needed_cells):
        tilt = np.exp(-25 * np.arange(4 * cells) / (4 * cells))
        rates = np.zeros(4 * cells)
        rates[1 + shift : cells + shift] = -np.diff(above)
        masses = np.fft.irfft(np.exp(np.fft.rfft(rates * tilt) - above[0])) / tilt
        return 1 - masses[: max(0, math.floor(needed_cells))].sum()

    return reaches(0, cells) - 1e-8, reaches(1, cells - small_cells) + 1e-8


@pytest.mark.slow
@pytest.mark.parametrize(
    "inputs",
    [
        {"radius_m": 0.7, "beacon_power_w": 10},
        {"radius_m": 3, "sectors": 2, "beacon_density_per_m2": 0.004, "threshold_w": 2e-7},
        {"radius_m": 2, "sectors": 3, "alpha": 2.4, "beacon_density_per_m2": 1, "threshold_w": 2e-3},
    ],
)
def test_against_de_hoog_away_from_kinks(inputs):
    scenario = Scenario(**inputs)
    with mpmath.workdps(25):
        assert share(scenario).value == approx(paper.de_hoog_ccdf(scenario), abs=1e-7)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("alpha", "density"), [(2.001, 1e3), (2.001, 3), (2.05, 30), (2.3, 226), (3, 387), (3, 1e3), (8, 300)]
)
@pytest.mark.parametrize("deviations", [-1.5, 0.4])
def test_dense_fields_against_a_fourier_sine_series(alpha, density, deviations):
    field = Scenario(alpha=alpha, beacon_density_per_m2=density, sectors=2, radius_m=1.3)
    with mpmath.workdps(25):
        deviation_w = paper.variance(field) ** 0.5
        threshold_w = float(paper.mean(field) + deviations * deviation_w)
        step = mpmath.pi / (9 * deviation_w)  # Gil-Pelaez's integral by the midpoint rule
        terms = (
            (paper.laplace(field, -1j * k * step) * mpmath.expj(-k * step * threshold_w)).imag / k
            for k in np.arange(0.5, 26).tolist()
        )
        expected = float(0.5 + sum(terms) / mpmath.pi)
    found = share(field.replace(threshold_w=threshold_w))
    assert abs(found.value - expected) <= found.error <= 1e-6


def test_rare_strong_beams_in_a_dense_field_make_a_comb():
    """Against sampling. Smoothing over the comb would be off by 3e-3, twice the tolerance."""
    inputs = {"beacon_density_per_m2": 492.3642733, "sensor_density_per_m2": 0.00521412, "sectors": 256, "alpha": 8}
    scenario = Scenario(sigma=1e-4, allocation="greedy", radius_m=0.5792922827, threshold_w=13.35896453, **inputs)
    field, rng = field_of(scenario, scenario.radius_m), np.random.default_rng(1)
    total = np.zeros(2_000_000)
    for gains, inner, outer in ((field.gains.near, 0, field.near_area), (field.gains.far, field.near_area, 1)):
        for gain, weight in zip(gains.values, gains.weights, strict=True):
            total += gain * rng.poisson(field.beacons_per_area * weight * (outer - inner), len(total))
    (beam, _), (beam_rate, even_rate) = field.gains.far.values, field.gains.far.weights * field.beacons_per_area
    total += rng.normal(even_rate / 3, math.sqrt(even_rate / 7), len(total))  # ∫ u^-4 and ∫ u^-8 past d0
    hit = rng.integers(len(total), size=rng.poisson(beam_rate * 20 * len(total)))
    np.add.at(total, hit, beam * rng.uniform(1, 21, len(hit)) ** -4)
    assert share(scenario).value == approx(
        np.mean(total >= scenario.threshold_w / 1e-4), abs=4 * 0.5 / math.sqrt(len(total))
    )


@pytest.mark.slow
@pytest.mark.parametrize("density", [1e-6, 1e-5, 1e-4, 1e-3])
@pytest.mark.parametrize("alpha", [3, 4, 8])
def test_a_threshold_on_the_kink_is_right_or_warns(alpha, density):
    """One beacon inside d0 gives just the threshold; all else that reaches it is of second order."""
    scenario = Scenario(sigma=1e-4, alpha=alpha, beacon_density_per_m2=density, radius_m=0)
    result, (low, high) = adwpt.ccdf(scenario, at_w=[1e-4]), bracket(scenario)
    assert low >= -math.expm1(-math.pi * density) - 2e-8
    assert low - result["error_estimate"] <= result["active_probability"] <= high + result["error_estimate"]
    assert (result["error_estimate"] > 1e-6) == ("accuracy_not_reached" in [each.code for each in result.warnings])


@pytest.mark.slow
@settings(max_examples=25)
@given(
    scenarios(
        sigma=st.just(1e-4),
        beacon_power_w=st.just(1.0),
        beacon_density_per_m2=st.sampled_from([1e-5, 1e-3, 0.03]),
        sensor_density_per_m2=st.just(0.05),
        sectors=st.integers(2, 6),
        radius_m=st.floats(0.3, 2.5),
        alpha=st.floats(3, 6),
        allocation=st.sampled_from(ALLOCATIONS),
        threshold_w=st.sampled_from([1e-5, 0.9999e-4, 1e-4, 1.001e-4, 1.5e-4, 2e-4, 4e-4]),
    )
)
def test_sparse_fields_lie_within_sure_bounds(scenario):
    found, (low, high) = share(scenario), bracket(scenario, 2**13)
    assert low - found.error <= found.value <= high + found.error


@pytest.mark.parametrize(
    "inputs",
    [
        # Pairs of beacons make a comb of steps around the threshold, finer than the first lattices.
        {
            "beacon_density_per_m2": 0.002036755,
            "sensor_density_per_m2": 0.355835688,
            "sectors": 64,
            "alpha": 4,
            "threshold_w": 2e-4 * 64 / 61,
            "radius_m": 13.6677236,
        },
        # Two full beams give just the threshold.
        {"beacon_density_per_m2": 0.003, "sectors": 8, "threshold_w": 16e-4, "radius_m": 0.45, "alpha": 4},
    ],
)
def test_steps_made_by_two_beacons_count_in_the_error(inputs):
    scenario = Scenario(sigma=1e-4, **inputs)
    found, (low, high) = share(scenario), bracket(scenario, 2**18)
    assert high - low < 3e-7
    assert low - found.error <= found.value <= high + found.error


@pytest.mark.parametrize(
    "values",
    [
        # Atoms that join the lattice in the last pass, so that two passes err alike.
        (387.2586628, 0.05123211695, 3, 3.0, "greedy", None, 0.4046476881, 0.3991489159),
        (225.7105177, 8.520384756e-05, 64, 2.3, "robust", 7.3, 1.664619709, 308.2900698),
        # Merged robust gains, cut by an EIRP limit.
        (0.1049386586, 7.037049699e-4, 4, 8.0, "robust", 1.0, 2.561026953e-05, 415.3798609),
    ],
)
def test_the_estimate_covers_the_distance_to_a_much_finer_lattice(values):
    keys = (*DENSITY_KEYS, "sectors", "alpha", "allocation", "max_eirp_w", "threshold_w", "radius_m")
    scenario = Scenario(sigma=1e-4, **dict(zip(keys, values, strict=True)))
    unending = Effort(relative_aim=-1, max_cells=2**16, max_detail=1024)
    finest = exact_ccdf(scenario, scenario.radius_m, scenario.threshold_w, unending)
    assert abs(share(scenario).value - finest.value) <= share(scenario).error <= 1e-6


@settings(max_examples=60)
@given(extreme_scenarios())
def test_the_whole_range_obeys_cantellis_bounds(scenario):
    found, moments = share(scenario), adwpt.variance(scenario)
    excess = (scenario.threshold_w - moments["mean_power_w"]) / moments["std_power_w"]
    far_side = found.value if excess > 0 else 1 - found.value
    assert 0 <= far_side <= 1 / (1 + excess**2) + found.error


def test_the_curve_falls_spans_the_distribution_and_holds_the_threshold():
    result = adwpt.ccdf(Scenario(radius_m=2))
    curve = {point["power_w"]: point["probability"] for point in result["curve"]}
    shares = [curve[power_w] for power_w in sorted(curve)]
    assert len(curve) == 41
    assert shares == sorted(shares, reverse=True)
    assert shares[0] > 0.99 > 0.01 > shares[-1]
    assert curve[1e-4] == result["active_probability"]
