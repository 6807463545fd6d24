"""The paper's results as properties, and its errata."""

import math

import mpmath
import numpy as np
import paper
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from pytest import approx
from scipy.integrate import quad
from scipy.special import gamma, gammainc
from strategies import log_uniform, scenarios

import adwpt_cli as adwpt
from adwpt_cli import Scenario
from adwpt_cli.core.link import unit_power_w
from adwpt_cli.core.model import ACTIVE, GAMMA_ACTIVE
from adwpt_cli.core.poisson.model import FieldModel
from adwpt_cli.core.scenario import ALLOCATIONS


def figures(scenario):
    return np.array(
        [
            adwpt.mean(scenario)["mean_power_w"],
            adwpt.variance(scenario)["variance_w2"],
            adwpt.laplace_transform(scenario, 1 / adwpt.mean(scenario.replace(radius_m=0))["mean_power_w"]),
        ]
    )


@given(scenarios(sectors=st.integers(1, 12)), log_uniform(1e-3, 10))
def test_proposition_1(scenario, strength):
    s_per_w = strength / unit_power_w(scenario)
    with mpmath.workdps(30):
        expected = float(paper.laplace(scenario, s_per_w))
    assert adwpt.laplace_transform(scenario, s_per_w) == approx(expected, rel=1e-9, abs=1e-300)


@given(scenarios(sectors=st.integers(1, 16), radius_m=log_uniform(1e-7, 100)))
@example(Scenario(sectors=1024, radius_m=30))
@example(Scenario(sectors=1024, radius_m=1e-7))
def test_propositions_2_and_3(scenario):
    with mpmath.workdps(50):
        expected = [float(paper.mean(scenario)), float(paper.variance(scenario))]
    assert figures(scenario)[:2] == approx(expected, rel=1e-9, abs=0)


@given(scenarios(sensor_density_per_m2=log_uniform(0.01, 0.5), radius_m=log_uniform(0.05, 4)))
def test_corollaries_1_and_3_steering_raises_mean_and_variance(scenario):
    assert (figures(scenario)[:2] > figures(scenario.replace(radius_m=0))[:2]).all()


@given(scenarios())
def test_corollary_2_only_near_beacons_gain(scenario):
    result, n = adwpt.mean(scenario), scenario.sectors
    p = math.exp(-scenario.sensor_density_per_m2 * math.pi * scenario.radius_m**2 / n)
    assert result["near_mean_power_w"] / result["omni_near_mean_power_w"] == approx((1 - p**n) / (1 - p), rel=1e-8)
    assert result["far_mean_power_w"] / result["omni_far_mean_power_w"] == approx(1, rel=1e-12)
    assert result["near_mean_power_w"] + result["far_mean_power_w"] == approx(result["mean_power_w"], 1e-14, 0)


@given(scenarios(), st.sampled_from(["beacon_power_w", "beacon_density_per_m2"]), st.floats(1.01, 3))
def test_corollary_4_more_power_or_beacons_wake_more_sensors(scenario, key, factor):
    richer = scenario.replace(**{key: getattr(scenario, key) * factor})
    assert GAMMA_ACTIVE.value(FieldModel(richer), scenario.radius_m) >= GAMMA_ACTIVE.value(
        FieldModel(scenario), scenario.radius_m
    )
    assert (
        ACTIVE.value(FieldModel(richer), scenario.radius_m)
        >= ACTIVE.value(FieldModel(scenario), scenario.radius_m) - 1e-6
    )


@given(scenarios(allocation=st.sampled_from(ALLOCATIONS), reference_distance_m=log_uniform(0.1, 5)))
def test_continuity_at_the_reference_distance(scenario):
    below, above = (scenario.reference_distance_m * (1 + step) for step in (-1e-11, 1e-11))
    assert figures(scenario.replace(radius_m=below)) == approx(figures(scenario.replace(radius_m=above)), 1e-9, 0)
    assert ACTIVE.value(FieldModel(scenario), below) == approx(ACTIVE.value(FieldModel(scenario), above), abs=1e-6)


@pytest.mark.slow
@given(scenarios(allocation=st.sampled_from(["uniform", "robust"])), st.sampled_from([1e-160, 1e-9, 1e9]))
def test_tiny_and_huge_radii_are_omnidirectional(scenario, radius_m):
    omni = scenario.replace(sectors=1)
    assert figures(scenario.replace(radius_m=radius_m)) == approx(figures(omni), rel=1e-9, abs=0)
    assert ACTIVE.value(FieldModel(scenario), radius_m) == approx(ACTIVE.value(FieldModel(omni), 0), abs=1e-6)


def test_greedy_at_a_huge_radius_is_a_thinner_field_of_stronger_beacons():
    greedy = Scenario(allocation="greedy", radius_m=1e9)
    thinned = Scenario(beacon_power_w=4, beacon_density_per_m2=0.025, radius_m=0)
    assert figures(greedy) == approx(figures(thinned), rel=1e-8, abs=0)


@given(scenarios(), log_uniform(0.1, 10))
def test_lengths_scale_with_the_reference_distance(scenario, factor):
    densities = {key: getattr(scenario, key) / factor**2 for key in ("beacon_density_per_m2", "sensor_density_per_m2")}
    scaled = scenario.replace(
        reference_distance_m=factor, radius_m=scenario.radius_m * factor, wavelength_m=0.1 * factor, **densities
    )
    assert figures(scaled) == approx(figures(scenario), rel=1e-10, abs=0)


def test_sigma_is_the_published_minus_41_9842_db_times_gain_and_efficiency():
    assert 10 * math.log10(unit_power_w(Scenario())) == approx(-41.9842, abs=5e-5)
    assert unit_power_w(Scenario(sigma=1e-3, rx_gain=4, efficiency=0.5, beacon_power_w=3)) == approx(6e-3)


@pytest.mark.parametrize(("power_w", "sign", "regime"), [(1, 1, "low"), (3, -1, "medium"), (10, -1, "high")])
def test_erratum_algorithm_2_has_its_signs_reversed(power_w, sign, regime):
    scenario = Scenario(beacon_power_w=power_w)
    for objective in (ACTIVE, GAMMA_ACTIVE):
        assert np.sign(objective.value(FieldModel(scenario), 0.1) - objective.value(FieldModel(scenario), 0)) == sign
    assert adwpt.optimize_active(scenario)["regime"] == regime


def test_erratum_the_printed_derivative_adds_where_it_should_subtract():
    def slope(curve):
        return (curve(1.2 + 1e-5) - curve(1.2 - 1e-5)) / 2e-5

    def moment(order):
        return lambda radius_m: figures(Scenario(radius_m=radius_m))[order - 1]

    mean, variance, d_mean, d_variance = moment(1)(1.2), moment(2)(1.2), slope(moment(1)), slope(moment(2))
    k, x = mean**2 / variance, 1e-4 * mean / variance
    part, whole = (quad(lambda t: t ** (k - 1) * math.exp(-t) * math.log(t), 0, end)[0] for end in (x, math.inf))

    def derivative(sign):
        d_x = 1e-4 * (d_mean * variance + sign * mean * d_variance) / variance**2
        d_k = (2 * mean * d_mean * variance + sign * mean**2 * d_variance) / variance**2
        return (-(x ** (k - 1)) * math.exp(-x) * d_x - d_k * part + gammainc(k, x) * d_k * whole) / gamma(k)

    true = slope(lambda radius_m: GAMMA_ACTIVE.value(FieldModel(Scenario()), radius_m))
    assert derivative(-1) == approx(true, rel=1e-5)
    assert derivative(+1) != approx(true, rel=0.1)


def test_erratum_the_gamma_curve_can_have_two_maxima():
    scenario = Scenario(
        beacon_density_per_m2=0.0022, sensor_density_per_m2=0.079, sectors=16, alpha=3.7, threshold_w=1.2e-6
    )
    values = np.array([GAMMA_ACTIVE.value(FieldModel(scenario), radius_m) for radius_m in np.geomspace(0.1, 25, 400)])
    assert np.sum((values[1:-1] > values[:-2]) & (values[1:-1] > values[2:])) == 2


def test_erratum_case_3_still_gains_a_little():
    result = adwpt.optimize_active(Scenario(beacon_power_w=10))
    assert result["radius_m"] == approx(4.55, abs=0.01)
    assert result["active_probability"] - result["omni_active_probability"] == approx(0.0002, abs=5e-5)
    assert [each.code for each in result.warnings] == ["negligible_gain"]


def test_erratum_the_gamma_ccdf_rises_with_the_variance_far_above_the_mean():
    # Half as many beacons of twice the power: the same mean, and twice the variance.
    even = Scenario(radius_m=0)
    uneven = even.replace(beacon_power_w=2, beacon_density_per_m2=0.05)
    assert figures(uneven)[:2] == approx(figures(even)[:2] * [1, 2], rel=1e-12, abs=0)
    powers_w = figures(even)[0] * np.array([0.5, 5])
    (low, high), (uneven_low, uneven_high) = (
        [point["probability"] for point in adwpt.ccdf(each, method="gamma", at_w=powers_w)["curve"]]
        for each in (even, uneven)
    )
    assert uneven_low < low
    assert uneven_high > high


@pytest.mark.parametrize(
    ("density", "radius_m", "regime"), [(0.2, 1.328, "low"), (0.8, 0.994, "medium"), (1.6, 0.703, "high")]
)
def test_erratum_the_medium_case_is_not_exactly_at_one_metre(density, radius_m, regime):
    result = adwpt.optimize_power(Scenario(sensor_density_per_m2=density))
    assert (result["radius_m"], result["regime"]) == (approx(radius_m, abs=5e-4), regime)


def test_erratum_the_two_integrals_of_appendix_a_add():
    z, rho, alpha = 1.7, 2.0, 3.0
    inner, outer = (
        quad(lambda r: 2 * r * -math.expm1(-z * max(r, 1) ** -alpha), *ends)[0] for ends in ((0, 1), (1, rho))
    )
    lower_gammas = gamma(1 - 2 / alpha) * gammainc(1 - 2 / alpha, np.array([z, z * rho**-alpha]))
    lemma_3 = rho**2 * -math.expm1(-z * rho**-alpha) + z ** (2 / alpha) * (lower_gammas[0] - lower_gammas[1])
    assert inner + outer == approx(lemma_3, rel=1e-9)
    beyond = quad(lambda r: 2 * r * -math.expm1(-z * r**-alpha), rho, math.inf)[0]
    scenario = Scenario(sectors=1, sigma=1, alpha=alpha, radius_m=rho)
    exponent = -math.log(adwpt.laplace_transform(scenario, z)) / (math.pi * scenario.beacon_density_per_m2)
    assert exponent - beyond == approx(inner + outer, rel=1e-7)


def test_erratum_the_gamma_radius_loses_four_fifths_of_the_gain():
    scenario = Scenario(beacon_power_w=30, beacon_density_per_m2=0.01)
    best = adwpt.optimize_active(scenario)
    omni = best["omni_active_probability"]
    kept = (ACTIVE.value(FieldModel(scenario), best["gamma_radius_m"]) - omni) / (best["active_probability"] - omni)
    assert kept == approx(0.2, abs=0.03)
