"""Floors, heights, shadowing, side lobes and margins, in the formulas."""

import json
import math

import numpy as np
import pytest
from conftest import REAL
from hypothesis import example, given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy.integrate import dblquad, quad
from scipy.stats import norm, poisson
from strategies import extreme_scenarios, rooms, scenarios

import adwpt_cli as api
from adwpt_cli import NoAnswerError, Scenario
from adwpt_cli.core.model import ACTIVE, POWER, Purpose
from adwpt_cli.core.poisson.distribution import exact_ccdf
from adwpt_cli.core.poisson.model import FieldModel
from adwpt_cli.core.search.best_radius import optimum

ENDLESS = st.none()


def moments(scenario):
    result = api.variance(scenario)
    return np.array([result["mean_power_w"], result["variance_w2"]])


def share(scenario):
    return exact_ccdf(scenario, scenario.radius_m, scenario.threshold_w)


def tolerance(scenario, what):
    return REAL["tolerances"][f"{'floor' if scenario.floor_m else 'endless'}_{what}"]


@pytest.mark.parametrize("case", REAL["points"])
def test_reference_point(case):
    scenario = Scenario(**case["inputs"])
    assert moments(scenario) == approx([case["mean_power_w"], case["variance_w2"]], tolerance(scenario, "moments"), 0)
    assert share(scenario).value == approx(case["active_probability"], abs=tolerance(scenario, "probability"))
    assert share(scenario).error <= (1e-3 if scenario.floor_m else 1e-6)


@pytest.mark.parametrize("case", REAL["optimize_active"])
def test_reference_optimum(case):
    result = api.optimize_active(Scenario(**case["inputs"]))
    assert result["radius_m"] == approx(case["radius_m"], rel=0.01)
    for key in ("active_probability", "omni_active_probability"):
        assert result[key] == approx(case[key], abs=tolerance(result.scenario, "probability"))


@pytest.mark.parametrize("case", REAL["size"])
def test_reference_size(case):
    result = api.size(Scenario(**case["inputs"]), target_active=case["target_active"], solve="beacon-density")
    assert result["beacon_density_per_m2"] == approx(case["beacon_density_per_m2"], rel=REAL["tolerances"]["size"])
    assert result["active_probability"] >= case["target_active"]
    assert result["beacon_count"] == math.ceil(2400 * case["beacon_density_per_m2"])


@given(scenarios(), st.sampled_from(["beacon_height_m", "shadowing_db", "side_lobe", "margin_db"]))
def test_each_term_at_zero_is_the_plain_model_and_tends_to_it(scenario, key):
    zero, tiny = (scenario.replace(**{key: value}) for value in (0, 1e-10))
    assert (moments(zero).tolist(), share(zero)) == (moments(scenario).tolist(), share(scenario))
    assert moments(tiny) == approx(moments(scenario), rel=1e-7, abs=0)
    assert share(tiny).value == approx(share(scenario).value, abs=share(tiny).error + share(scenario).error)


@given(rooms(floor_m=ENDLESS))
def test_the_two_methods_for_shadowing_meet(scenario):
    below, above = (share(scenario.replace(shadowing_db=0.1 / math.log(10) * each)) for each in (1 - 1e-9, 1 + 1e-9))
    assert below.value == approx(above.value, abs=below.error + above.error)


@settings(max_examples=20)
@given(rooms(floor_m=ENDLESS, alpha=st.floats(3, 5)))
def test_a_huge_floor_tends_to_the_endless_field(scenario):
    huge = scenario.replace(floor_m=(1e6, 3e5))
    assert moments(huge) == approx(moments(scenario), rel=1e-3, abs=0)
    assert share(huge).value == approx(share(scenario).value, abs=1e-3)
    transforms = [api.laplace_transform(each, 1 / scenario.threshold_w) for each in (huge, scenario)]
    assert transforms[0] == approx(transforms[1], abs=1e-3)


@given(rooms(shadowing_db=st.just(0)), st.floats(0.1, 20))
def test_shadowing_leaves_the_mean_alone(scenario, shadowing_db):
    plain, shadowed = moments(scenario), moments(scenario.replace(shadowing_db=shadowing_db))
    assert shadowed[0] == plain[0]
    assert shadowed[1] > plain[1]


@given(rooms(margin_db=st.just(0)))
def test_a_margin_is_a_higher_threshold(scenario):
    lossy, strict = scenario.replace(margin_db=10), scenario.replace(threshold_w=10 * scenario.threshold_w)
    assert share(lossy).value == approx(share(strict).value, abs=1e-7)


@given(rooms(side_lobe=st.just(1)))
def test_side_lobes_as_strong_as_the_beam_are_omnidirectional(scenario):
    assert moments(scenario) == approx(moments(scenario.replace(radius_m=0)), rel=1e-8, abs=0)


@pytest.mark.parametrize("shadowing_db", [0.02, 0.5, 8])
def test_at_alpha_4_shadowing_is_a_thinner_field(shadowing_db):
    # With no flat zone, E[X^(2/α)] of the density gives the same law, and at α = 4 that is Lévy's.
    scenario = Scenario(
        alpha=4, sigma=1e6, reference_distance_m=1e-3, radius_m=0, threshold_w=1e-6, shadowing_db=shadowing_db
    )
    density = 0.1 * math.exp(-((shadowing_db * math.log(10) / 10) ** 2) / 8)
    assert share(scenario).value == approx(math.erf(density * math.pi**1.5 / 2), abs=share(scenario).error)


def test_a_floor_inside_the_flat_zone_counts_its_beacons():
    scenario = Scenario(floor_m=(3, 2), reference_distance_m=5, sigma=3e-5, beacon_density_per_m2=0.5, radius_m=0)
    assert share(scenario).value == approx(poisson.sf(3, 3), abs=share(scenario).error)
    assert moments(scenario) == approx([3 * 3e-5, 3 * 9e-10], rel=1e-9, abs=0)


def test_a_threshold_on_a_floors_step_warns():
    scenario = Scenario(floor_m=(3, 2), reference_distance_m=5, sigma=1e-4, radius_m=0)
    assert "accuracy_not_reached" in [each.code for each in api.ccdf(scenario, at_w=[1e-4]).warnings]


def test_a_floors_mean_is_the_integral_over_the_offsets_between_two_places():
    scenario = Scenario(floor_m=(30, 8), beacon_height_m=4, sensor_height_m=1.5, alpha=1.3, sigma=1e-4, radius_m=0)
    integral = dblquad(lambda y, x: 4 * (30 - x) * (8 - y) * (x * x + y * y + 2.5**2) ** -0.65, 0, 30, 0, 8)[0]
    assert moments(scenario)[0] == approx(0.1 * 1e-4 * integral / 240, rel=1e-5, abs=0)


def test_the_transform_with_height_and_shadowing_is_campbells_integral():
    scenario, spread = Scenario(beacon_height_m=0.5, shadowing_db=5, sigma=1, radius_m=0, alpha=4), math.log(10) / 2

    def of_link(z):
        factor = math.exp(spread * z - spread**2 / 2)
        beyond = quad(lambda u: -math.expm1(-factor / u**2), 1, math.inf)[0]
        return norm.pdf(z) * (0.75 * -math.expm1(-factor) + beyond)

    assert api.laplace_transform(scenario, 1) == approx(math.exp(-0.1 * math.pi * quad(of_link, -8, 8)[0]), rel=1e-8)


@pytest.mark.slow
@settings(max_examples=10)
@given(rooms(radius_m=st.none(), allocation=st.sampled_from(["uniform", "greedy"])), st.sampled_from([ACTIVE, POWER]))
@example(Scenario(beacon_height_m=10, sensor_density_per_m2=30, beacon_density_per_m2=0.002, threshold_w=3e-7), ACTIVE)
@example(Scenario(beacon_height_m=10, sensor_density_per_m2=30, floor_m=(9, 9), alpha=2), POWER)
def test_no_radius_on_a_dense_scan_beats_the_optimizer(scenario, objective):
    best, gap_m = optimum(FieldModel(scenario), objective), scenario.beacon_height_m or 0
    scanned = max(
        objective.value(FieldModel(scenario), gap_m + each_m, Purpose.REFINE) for each_m in np.geomspace(1e-4, 60, 130)
    )
    slack = 1e-3 if scenario.floor_m and objective == ACTIVE else 2e-6
    assert scanned <= best.value + slack * objective.gain_unit(best.omni_value)


def test_the_best_radius_can_lie_just_above_the_ceiling(adwpt):
    command = "optimize-power --beacon-height 10 --sensor-density 30"
    result = adwpt(command, "--json").result
    assert 10 < result["radius_low_m"] < result["radius_m"] < result["radius_high_m"] < 10.01
    assert f"radius is {result['radius_m']:.4f} m" in adwpt(command).prose
    assert adwpt("mean --json --beacon-height 10 --radius 10").result["peak_eirp_w"] == 1


ANY_MIX = extreme_scenarios(
    floor_m=st.sampled_from([None, (0.1, 0.1), (1e6, 0.1), (1e6, 1e6), (40, 25)]),
    beacon_height_m=st.sampled_from([None, 1e-9, 1, 30, -1e4]),
    shadowing_db=st.sampled_from([0, 1e-6, 0.05, 4, 20]),
    side_lobe=st.sampled_from([0, 1e-300, 0.05, 1]),
    margin_db=st.sampled_from([0, 100]),
)


@pytest.mark.slow
@settings(max_examples=25)
@given(ANY_MIX, st.sampled_from([1e-6, 1, 20]))
def test_any_mix_of_terms_gives_finite_figures(scenario, alpha):
    scenario = scenario.replace(alpha=alpha) if scenario.floor_m else scenario
    result = api.ccdf(scenario, at_w=[1e-4])
    json.dumps([result.values, api.variance(scenario).values], allow_nan=False)
    assert 0 <= result["active_probability"] <= 1
    assert 0 <= api.laplace_transform(scenario.replace(allocation="uniform"), 1e4) <= 1


def test_sizing_the_power_on_a_sparse_floor_is_bounded_by_the_chance_of_no_beacon():
    with pytest.raises(NoAnswerError, match=r"the best is 63\.2"):
        api.size(Scenario(floor_m=(5, 2), alpha=2, radius_m=0), target_active=0.7)
