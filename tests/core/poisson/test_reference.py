"""The values of an independent implementation, in data/reference.json."""

import json

import pytest
from conftest import ROOT
from pytest import approx

import adwpt_cli as adwpt

REFERENCE = json.loads((ROOT / "tests/data/reference.json").read_text())


def relative(value, tolerance):
    return approx(value, rel=tolerance, abs=0)


@pytest.mark.parametrize("case", REFERENCE["points"])
def test_point(case):
    scenario = adwpt.Scenario(**case["inputs"])
    shares = adwpt.ccdf(scenario, points=2)
    assert adwpt.mean(scenario)["mean_power_w"] == relative(case["mean_power_w"], 1e-9)
    assert adwpt.variance(scenario)["variance_w2"] == relative(case["variance_w2"], 1e-9)
    transform = adwpt.laplace_transform(scenario, 1 / scenario.threshold_w)
    assert transform == relative(case["laplace_at_one_over_threshold"], 1e-9)
    assert shares["gamma_active_probability"] == approx(case["gamma_active_probability"], abs=1e-9)
    assert abs(shares["active_probability"] - case["active_probability"]) <= shares["error_estimate"] <= 1e-6


@pytest.mark.parametrize("case", REFERENCE["optimize_power"])
def test_optimize_power(case):
    result = adwpt.optimize_power(adwpt.Scenario(**case["inputs"]))
    assert result["radius_m"] == relative(case["radius_m"], 1e-4)
    for key in ("mean_power_w", "omni_mean_power_w"):
        assert result[key] == relative(case[key], 1e-9)


@pytest.mark.parametrize("case", REFERENCE["optimize_active"])
def test_optimize_active(case):
    result = adwpt.optimize_active(adwpt.Scenario(**case["inputs"]))
    for key in ("radius_m", "gamma_radius_m"):
        assert result[key] == relative(case[key], 0.01)
    for key in ("active_probability", "omni_active_probability"):
        assert result[key] == approx(case[key], abs=2e-6)


@pytest.mark.parametrize("case", REFERENCE["size"])
def test_size(case):
    key, solve = ("beacon_power_w", "beacon-power")
    if key not in case:
        key, solve = ("beacon_density_per_m2", "beacon-density")
    result = adwpt.size(adwpt.Scenario(**case["inputs"]), target_active=case["target_active"], solve=solve)
    assert result[key] == relative(case[key], 1e-4)
    assert result[f"omni_{key}"] == relative(case[f"omni_{key}"], 1e-4)
