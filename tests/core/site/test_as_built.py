"""Soft beams and errors of installation, against the reference, the formulas, and separately written drawing."""

import numpy as np
import pytest
from brute_force import drawn_plan, pattern
from conftest import BUILT, ROOT
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from samples import floor

import adwpt_cli as adwpt
from adwpt_cli import Scenario
from adwpt_cli.core.antenna import antenna_of, quick_directions
from adwpt_cli.core.as_built import ERROR_KEYS
from adwpt_cli.core.scenario import ALLOCATIONS
from adwpt_cli.core.site import shares
from adwpt_cli.questions.site import figures

ROOM = Scenario(sigma=7e-4, alpha=2, threshold_w=1.2e-4)
ERRORS = {"position_error_m": 0.3, "aim_error_deg": 12, "range_error": 0.2}
antennas = st.builds(
    ROOM.replace,
    sectors=st.integers(1, 9),
    allocation=st.sampled_from(ALLOCATIONS),
    side_lobe=st.sampled_from([0, 0.01, 0.3, 1]),
    beamwidth_deg=st.floats(8, 360),
    max_eirp_w=st.sampled_from([None, 1, 1.7, 4]),
)


def column(result, key):
    return [sensor[key] for sensor in result["sensors"]]


@pytest.mark.slow
@pytest.mark.parametrize("case", BUILT["sites"], ids=lambda case: case["name"])
def test_the_reference_holds(site, case):
    sensors, walls = (case[key] and ROOT / case[key].replace("layouts", "examples") for key in ("sensors", "walls"))
    result = site(Scenario(**case["inputs"]), sensors, case["beacons"], walls)
    if "power_w" in case:
        assert column(result, "power_w") == approx(case["power_w"], rel=case["power_tolerance"])
    else:
        assert result["active_probability"] == approx(case["active_probability"], abs=0.003)
        assert result["active_share_low"] == approx(case["active_share_low"], abs=0.015)
        misses = np.subtract(column(result, "active_probability"), case["sensor_probabilities"])
        assert np.sqrt(np.mean(misses**2)) < 0.01


@given(antennas, st.lists(st.integers(0, 3), min_size=9, max_size=9))
def test_a_beams_mean_gain_is_one_without_a_limit_and_never_passes_one(scenario, counts):
    antenna, sectors = antenna_of(scenario), scenario.sectors
    levels = antenna.levels(np.array(counts[:sectors]))
    gains = antenna.gains(levels, (np.arange(7200) + 0.5) * sectors / 7200)
    assert gains.mean() == approx(1, abs=1e-4) if scenario.max_eirp_w is None else gains.mean() <= 1 + 1e-4
    assert gains.max() <= (scenario.max_eirp_w or np.inf)
    assert antenna.peak_gain(levels[None]) == approx(gains.max(), rel=2e-3)


def test_a_sensor_straight_under_a_beacon_is_in_the_middle_of_sector_zero(site):
    scenario = ROOM.replace(beamwidth_deg=70)
    result = site(scenario, [(3, 4, 0)], [(3, 4, 2, 200, 5)])
    assert result["peak_eirp_w"] == approx(pattern(scenario, 0))
    assert result["min_power_w"] == approx(7e-4 / 4 * pattern(scenario, 0))
    assert result["beacons"][0]["lit_sectors"][0]["gain"] == approx(pattern(scenario, 0))


@pytest.mark.slow
@settings(max_examples=12)
@given(antennas, st.sampled_from(ERROR_KEYS), st.booleans(), st.integers(0, 99))
def test_an_error_at_zero_is_the_model_without_it(site, scenario, key, has_others, seed):
    scenario = scenario.replace(**(ERRORS if has_others else {}))
    without, zero = (site(scenario.replace(**{key: value}), *floor(seed)) for value in (None, 0))
    assert (zero["sensors"], zero["active_share_low"]) == (without["sensors"], without["active_share_low"])


@pytest.mark.slow
@settings(max_examples=12)
@given(antennas, st.sampled_from(ERROR_KEYS), st.sampled_from([0, 4]), st.booleans(), st.integers(0, 99))
def test_drawing_with_a_vanishing_error_gives_the_computed_share(site, scenario, key, shadowing_db, is_flat, seed):
    scenario = scenario.replace(shadowing_db=shadowing_db, **({"beamwidth_deg": None} if is_flat else {}))
    computed, drawn = (site(scenario.replace(**{key: value}), *floor(seed)) for value in (None, 1e-9))
    assert (computed["installation_count"], drawn["installation_count"] >= 2500) == (None, True)
    assert drawn["active_probability"] == approx(computed["active_probability"], abs=0.003 if shadowing_db else 1e-12)
    assert column(drawn, "power_w") == column(computed, "power_w")


@pytest.mark.slow
@settings(max_examples=12)
@given(
    antennas,
    st.sets(st.sampled_from(ERROR_KEYS), min_size=1),
    st.sampled_from([0, 5]),
    st.booleans(),
    st.integers(0, 99),
)
def test_separately_written_drawing_confirms_the_share(site, scenario, keys, shadowing_db, is_flat, seed):
    terms = {key: ERRORS[key] for key in keys} | ({"beamwidth_deg": None} if is_flat else {})
    result = site(scenario.replace(shadowing_db=shadowing_db, **terms), *floor(seed))
    active = drawn_plan(result, 20_000)
    assert result["active_probability"] == approx(active.mean(), abs=0.003)
    assert column(result, "active_probability") == approx(active.mean(axis=0), abs=0.04)
    assert np.mean(active.mean(axis=1) >= result["active_share_low"]) >= 0.935
    assert np.mean(active.mean(axis=1) > result["active_share_low"]) <= 0.965


def test_the_low_share_counts_shadowing_and_is_null_where_nothing_is_random(site):
    assert site(ROOM, *floor(1))["active_share_low"] is None
    result = site(ROOM.replace(shadowing_db=6), *floor(1, sensors=200))
    assert result["active_share_low"] == approx(np.quantile(drawn_plan(result, 4000).mean(axis=1), 0.05), abs=0.015)


@pytest.mark.slow
def test_the_share_as_built_fills_in_only_the_terms_that_are_unset(site):
    assumed = {"beamwidth_deg": 60, "position_error_m": 0.1, "aim_error_deg": 3, "range_error": 0.05}
    assumed["sensor_spread_db"] = 2
    for typed in ({}, {"range_error": 0, "aim_error_deg": 20}, {"sensor_spread_db": 0}, assumed):
        scenario = ROOM.replace(sectors=6, **typed)
        built = site(scenario.replace(**assumed | typed), *floor(2))
        assert site(scenario, *floor(2))["as_built_active_probability"] == built["active_probability"]
    assert adwpt.site(ROOM, floor(2)[0], beacon_grid_m=6)["as_built_active_probability"] is None


def test_a_large_site_draws_less_says_so_and_leaves_out_the_side_figures(site, monkeypatch):
    monkeypatch.setattr(shares, "_MOST_WORK", 100 * 25 * 4)
    monkeypatch.setattr(figures, "MAX_SIDE_LINKS", 99)
    result = site(ROOM.replace(**ERRORS), *floor(3))
    (message,) = (each.message for each in result.warnings if each.code == "accuracy_not_reached")
    assert (result["installation_count"], "100 times" in message, "up to 0.05" in message) == (100, True, True)
    shadowed = site(ROOM.replace(shadowing_db=4), *floor(3))
    assert (shadowed["active_share_low"], shadowed["as_built_active_probability"]) == (None, None)


@pytest.mark.slow
@pytest.mark.parametrize("allocation", ALLOCATIONS)
@pytest.mark.parametrize("terms", [{}, ERRORS | {"range_error": 0.05}], ids=["soft", "with errors"])
def test_no_common_radius_beats_the_one_found(allocation, terms):
    scenario, (sensors, beacons) = ROOM.replace(allocation=allocation, beamwidth_deg=80, **terms), floor(4, 40)
    best = adwpt.site(scenario, sensors, beacons[:, :3])
    radii_m = np.linspace(1.5, 5, 8 if terms else 60)
    others = [adwpt.site(scenario.replace(radius_m=each), sensors, beacons[:, :3]) for each in radii_m]
    assert best["active_probability"] >= max(each["active_probability"] for each in others) - 0.003 * bool(terms)
    assert best["active_probability"] > best["omni_active_probability"]
    assert (best["exact"], "scanned_not_exact" in [each.code for each in best.warnings]) == (not terms, False)
    assert (
        adwpt.site(scenario.replace(radius_m=best["radius_m"]), sensors, beacons[:, :3])["sensors"] == best["sensors"]
    )


def test_quick_directions_agree_with_arctan2():
    east, north = np.random.default_rng(1).normal(size=(2, 10_000)).astype(np.float32)
    assert 360 * quick_directions(east, north) == approx(np.degrees(np.arctan2(north, east)), abs=0.001)


def test_a_limit_cuts_a_beams_peak_and_so_lowers_its_flanks_too(site):
    scenario = adwpt.Scenario(sigma=1e-3, alpha=2, beamwidth_deg=90, side_lobe=0.05, max_eirp_w=2)
    off_deg = np.array([0, 20, 45, 90, 180])
    sensors = [(1.5, 1.5, 0), *((5 * np.cos(angle), 5 * np.sin(angle), 0) for angle in np.radians(45 + off_deg))]
    powers_w = [each["power_w"] for each in site(scenario, sensors, [(0, 0, 0, 0, 3)])["sensors"][1:]]
    assert powers_w == approx(1e-3 / 25 * 2 * pattern(scenario, off_deg) / pattern(scenario, 0), rel=1e-4)
