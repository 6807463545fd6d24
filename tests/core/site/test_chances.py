"""A site with shadowing, against random draws and closed forms."""

import math

import numpy as np
import pytest
from conftest import REAL, REAL_FILES, needs_real_files
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy.stats import norm

import adwpt_cli as adwpt
from adwpt_cli import Scenario
from adwpt_cli.core.arrays import no_progress
from adwpt_cli.core.scenario import ALLOCATIONS
from adwpt_cli.core.site import links, radius_steps
from adwpt_cli.core.site.chances import active_chances
from adwpt_cli.core.site.layout import Layout, Nodes


@pytest.mark.parametrize("spread", [1e-9, 0.1, 0.36, 1, 4.6])
def test_one_link_is_log_normal(spread):
    powers = np.append(np.exp(spread * np.linspace(-6, 6, 61) + spread**2 / 2), [1e-200, 1e200])
    expected = norm.cdf(np.log(powers) / spread - spread / 2)
    assert active_chances(powers[None], spread) == approx(expected, abs=2e-3)
    assert active_chances(np.zeros((3, 1)), spread) == [0]


@pytest.mark.slow
@settings(max_examples=25)
@given(st.sampled_from([0.5, 1.5, 1.6, 4, 8, 20]), st.sampled_from([2, 5, 40, 300]), st.sampled_from([0, 0.7, 2]))
def test_sums_agree_with_random_draws(shadowing_db, count, falloff):
    spread, shape = shadowing_db * math.log(10) / 10, np.arange(1.0, count + 1) ** -falloff
    normals = np.random.default_rng(1).standard_normal((60_000, count), dtype=np.float32)
    sums = np.exp(spread * normals - spread**2 / 2) @ shape
    shares = np.array([0.02, 0.2, 0.5, 0.8, 0.98])
    assert active_chances(shape[:, None] / np.quantile(sums, 1 - shares), spread) == approx(shares, abs=0.007)


@pytest.fixture
def floor():
    rng = np.random.default_rng(2)
    return rng.uniform(0, 16, (25, 2)), rng.uniform(0, 16, (5, 2))


@pytest.mark.slow
@pytest.mark.parametrize("allocation", ALLOCATIONS)
@pytest.mark.parametrize("rounds", [200, 12])
def test_no_radius_has_a_better_expected_share(floor, monkeypatch, allocation, rounds):
    monkeypatch.setattr(radius_steps, "_MAX_ROUNDS", rounds)
    scenario = Scenario(sigma=7e-4, alpha=2, shadowing_db=9, side_lobe=0.05, allocation=allocation, threshold_w=6e-5)
    result = adwpt.site(scenario, *floor)
    radii_m = np.sort(np.hypot(*(floor[0][:, None] - floor[1]).T).ravel())[:60] + 1e-6
    best = max(adwpt.site(scenario.replace(radius_m=each_m), *floor)["active_probability"] for each_m in radii_m)
    assert result["active_probability"] >= best - 0.003
    assert result["active_probability"] == approx(np.mean([each["active_probability"] for each in result["sensors"]]))
    assert adwpt.site(scenario, *floor) == result


def test_a_scan_and_a_site_too_large_to_hold_come_to_the_same_share(floor, monkeypatch):
    scenario = Scenario(sigma=7e-4, alpha=2, shadowing_db=4, allocation="robust")
    swept = adwpt.site(scenario, *floor)["active_probability"]
    monkeypatch.setattr(links, "HELD_PAIRS", 50)
    assert adwpt.site(scenario, *floor)["active_probability"] == approx(swept, abs=1e-9)
    monkeypatch.setattr(radius_steps, "MAX_EXACT_WORK", 0)
    assert adwpt.site(scenario, *floor)["active_probability"] == approx(swept, abs=0.003)


def test_side_lobes_then_the_limit_then_the_margin():
    scenario = Scenario(sigma=1e-3, alpha=2, side_lobe=0.1, max_eirp_w=3, margin_db=10, radius_m=3)
    result = adwpt.site(scenario, [(2, 0), (-4, 0)], [(0, 0)])
    assert [each["power_w"] for each in result["sensors"]] == approx([1e-4 * 3 / 4, 1e-4 * 0.4 / 1.3 / 16])
    assert [(each["sector"], each["gain"]) for each in result["beacons"][0]["lit_sectors"]] == [(0, 3)]


def test_the_count_goes_by_mean_power_and_the_share_by_chance(floor):
    plain, shadowed = (adwpt.site(Scenario(sigma=7e-4, alpha=2, radius_m=3, shadowing_db=db), *floor) for db in (0, 6))
    assert shadowed["active_count"] == plain["active_count"] == round(25 * plain["active_probability"])
    assert shadowed["active_probability"] != approx(plain["active_probability"], abs=0.01)


@needs_real_files
@pytest.mark.parametrize("case", REAL["site"])
def test_reference_site(case):
    scenario, expected = Scenario(**case["inputs"]), case["at_radius"]
    files = [REAL_FILES / "layouts" / case[key] for key in ("sensors", "beacons")]
    found = adwpt.site(scenario.replace(radius_m=expected["radius_m"]), *files)
    assert found["active_probability"] == approx(expected["active_probability"], abs=0.003)
    assert [each["active_probability"] for each in found["sensors"][:8]] == approx(expected["first_sensors"], abs=0.01)
    assert adwpt.site(scenario, *files)["active_probability"] == approx(case["best_active_probability"], abs=0.003)


def test_the_scan_and_the_sweep_have_one_guide(floor):
    sensors, beacons = (
        Nodes(("",) * len(each), np.pad(each, ((0, 0), (0, 1))), np.zeros(len(each)), False) for each in floor
    )
    site = links.Links(Layout(sensors, beacons), Scenario(sigma=7e-4, alpha=2, shadowing_db=4, allocation="robust"))
    swept, scanned = (
        radius_steps._swept(site, no_progress),
        radius_steps._scanned(site, "active", radius_steps.paper_scores, 48, no_progress),
    )
    steps = np.searchsorted(swept.radii_m, scanned.radii_m + 1e-9, "right") - 1
    assert scanned.of("active") == approx(swept.of("active")[steps], rel=1e-9)
