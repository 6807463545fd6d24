"""The optimizers against dense scans, and sizing against the optimizers."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from strategies import extreme_scenarios, scenarios

import adwpt_cli as adwpt
from adwpt_cli import NoAnswerError, Scenario
from adwpt_cli.core.model import ACTIVE, GAMMA_ACTIVE, POWER, Purpose
from adwpt_cli.core.poisson.model import FieldModel
from adwpt_cli.core.scenario import ALLOCATIONS
from adwpt_cli.core.search.best_radius import optimum


def assert_unbeaten(scenario, objective, count):
    best = optimum(FieldModel(scenario), objective)
    one_sensor_m = scenario.sensor_density_per_m2**-0.5
    radii_m = np.geomspace(0.02 * min(1, one_sensor_m), 300 * max(1, one_sensor_m), count)
    radii_m = [*radii_m.tolist(), *((best.radius_m or 1) * np.linspace(0.8, 1.2, 24)).tolist()]
    rival_m = max(radii_m, key=lambda radius_m: objective.value(FieldModel(scenario), radius_m, Purpose.SCAN))
    assert objective.value(FieldModel(scenario), rival_m) - best.value <= 1e-6 * objective.gain_unit(best.omni_value)


@settings(max_examples=20)
@given(extreme_scenarios(threshold_w=st.floats(1e-6, 1e-3)), st.sampled_from([POWER, GAMMA_ACTIVE]))
def test_no_radius_beats_the_closed_form_optimizers(scenario, objective):
    assert_unbeaten(scenario, objective, 400)


@pytest.mark.slow
@settings(max_examples=12)
@given(scenarios(allocation=st.sampled_from(ALLOCATIONS)))
def test_no_radius_beats_the_exact_optimizer(scenario):
    assert_unbeaten(scenario, ACTIVE, 200)


def test_a_peak_far_past_saturation_is_found():
    inputs = {"sensor_density_per_m2": 695, "sectors": 256, "alpha": 3.7, "allocation": "robust", "max_eirp_w": 2}
    scenario = Scenario(sigma=1e-4, beacon_density_per_m2=0.1156, **inputs)
    assert (
        optimum(FieldModel(scenario), ACTIVE).value
        >= ACTIVE.value(FieldModel(scenario), 25) - 1e-6
        > ACTIVE.value(FieldModel(scenario), 0)
    )


@settings(max_examples=8)
@given(extreme_scenarios(beacon_density_per_m2=st.sampled_from([1e-6, 0.1, 1e3]), threshold_w=st.floats(1e-9, 0.1)))
def test_every_valid_scenario_gets_finite_figures(scenario):
    for question in (adwpt.optimize_active, adwpt.optimize_power, adwpt.compare_omni):
        assert all(math.isfinite(value) for value in question(scenario).values.values() if isinstance(value, float))


@pytest.mark.parametrize("allocation", ALLOCATIONS)
@pytest.mark.parametrize(("question", "objective"), [(adwpt.optimize_active, ACTIVE), (adwpt.optimize_power, POWER)])
def test_the_good_range_ends_where_95_percent_of_the_gain_is_left(question, objective, allocation):
    scenario = Scenario(allocation=allocation)
    result = question(scenario)
    omni, best = result[f"omni_{objective.key}"], result[objective.key]
    assert result["radius_low_m"] < result["radius_m"] < result["radius_high_m"]
    for key in ("radius_low_m", "radius_high_m"):
        assert (objective.value(FieldModel(scenario), result[key]) - omni) / (best - omni) == approx(0.95, abs=1e-5)


@pytest.mark.parametrize("inputs", [{"sectors": 1}, {"max_eirp_w": 1}])
def test_beams_that_cannot_gain_give_radius_zero(inputs):
    for question in (adwpt.optimize_active, adwpt.optimize_power):
        result = question(Scenario(**inputs))
        assert (result["radius_m"], result["peak_eirp_w"], result["regime"]) == (0, 1, "low")
        assert [each.code for each in result.warnings] == ["negligible_gain"]


@pytest.mark.parametrize("method", ["exact", "gamma"])
def test_omnidirectional_beacons_match_at_the_stated_powers(method):
    result = adwpt.compare_omni(Scenario(max_eirp_w=2), method=method)
    omni = Scenario(radius_m=0, beacon_power_w=result["omni_power_for_same_active_w"])
    assert adwpt.ccdf(omni, method=method, points=2)["active_probability"] == approx(result["active_probability"])
    omni = omni.replace(beacon_power_w=result["omni_power_for_same_mean_w"])
    assert adwpt.mean(omni)["mean_power_w"] == approx(result["mean_power_w"], rel=1e-12, abs=0)


def test_allocations_rank_as_in_figure_8():
    for objective, key, order in (
        ("power", "mean_power_w", ["uniform", "robust", "greedy"]),
        ("active", "active_probability", ["greedy", "uniform", "robust"]),
    ):
        result = adwpt.compare_allocations(Scenario(), objective=objective)
        assert [row["allocation"] for row in sorted(result["rows"], key=lambda row: row[key])] == order
        assert result["best_allocation"] == order[-1]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("inputs", "target", "key"),
    [
        ({"max_eirp_w": 4}, {"target_active": 0.55}, "beacon_power_w"),
        ({"allocation": "greedy", "sectors": 16}, {"target_active": 0.1}, "beacon_power_w"),
        ({"max_eirp_w": 3}, {"target_mean_w": 1.5e-4}, "beacon_power_w"),
        ({"allocation": "robust"}, {"target_active": 0.99}, "beacon_density_per_m2"),
        ({}, {"target_mean_w": 1e-2}, "beacon_density_per_m2"),
    ],
)
def test_a_size_meets_its_target_and_a_little_less_does_not(inputs, target, key):
    scenario, (goal,) = Scenario(**inputs), target.values()
    objective = ACTIVE if "target_active" in target else POWER
    result = adwpt.size(scenario, **target, solve="beacon-power" if key == "beacon_power_w" else "beacon-density")
    assert goal <= result[objective.key] <= goal * (1 + 1e-6)
    assert optimum(FieldModel(scenario.replace(**{key: result[key] * (1 - 1e-4)})), objective).value < goal
    assert objective.value(FieldModel(scenario.replace(**{key: result[f"omni_{key}"]})), 0) == approx(goal, rel=1e-6)


def test_a_size_at_a_held_radius():
    result = adwpt.size(Scenario(radius_m=1.5), target_mean_w=2 * 0.00011080576505433855)
    assert (result["beacon_power_w"], result["radius_m"]) == (approx(2, rel=1e-8), 1.5)


def test_an_unreachable_target_says_the_best_that_can_be_had():
    best = ACTIVE.value(FieldModel(Scenario(beacon_power_w=4)), 0)
    with pytest.raises(NoAnswerError, match=f"{best:.6f}.*4 W, the EIRP limit"):
        adwpt.size(Scenario(max_eirp_w=4), target_active=0.9)
    with pytest.raises(NoAnswerError, match=r"99\.9999%"):
        adwpt.size(Scenario(), target_active=1)
