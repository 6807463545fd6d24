"""The sensor spread in every engine, against the reference, closed forms, and separately written drawing."""

import math

import numpy as np
import pytest
from benchmarks import measured_floors
from brute_force import drawn_plan
from conftest import REAL_FILES, ROOT, SPREAD, needs_real_files
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from samples import beacon_list, floor
from scipy.integrate import quad
from scipy.special import erf, gammaincc, ndtr
from strategies import rooms

import adwpt_cli as adwpt
from adwpt_cli import NoAnswerError, Scenario
from adwpt_cli.core.poisson.distribution import exact_ccdf
from adwpt_cli.core.site.chances import active_chances, rough_chances
from adwpt_cli.core.site.placement.goals import ChanceGoal
from adwpt_cli.core.site.placement.vital import Vital

TOLERANCES = SPREAD["tolerances"]
NEPERS_A_DB = math.log(10) / 10
ROOM = Scenario(sigma=7e-4, alpha=2, threshold_w=1.2e-4, max_eirp_w=3)
ERRORS = {"beamwidth_deg": 80, "position_error_m": 0.2, "aim_error_deg": 8, "range_error": 0.1}
TERMS = {"alone": {}, "shadowed": {"shadowing_db": 5}, "mildly": {"shadowing_db": 1}, "errors": ERRORS}
spreads_db = st.sampled_from([0.3, 2, 6])


def over_the_spread(figure, spread_db):
    """The mean of figure(Y), by adaptive quadrature."""
    c = spread_db * NEPERS_A_DB
    bell = lambda z: figure(math.exp(c * z - c * c / 2)) * math.exp(-z * z / 2)  # noqa: E731
    return quad(bell, -7, 7, epsabs=1e-9, limit=200)[0] / math.sqrt(math.tau)


def share(scenario):
    return exact_ccdf(scenario, scenario.radius_m, scenario.threshold_w)


def chances(result):
    return [sensor["active_probability"] for sensor in result["sensors"]]


@pytest.mark.parametrize("case", SPREAD["points"])
def test_the_reference_holds_for_fields(case):
    scenario = Scenario(**case["inputs"])
    result = adwpt.variance(scenario)
    for key in ("mean_power_w", "variance_w2"):
        assert result[key] == approx(case[key], rel=TOLERANCES["moments"], abs=0)
    tolerance = TOLERANCES["floor_probability" if scenario.floor_m else "endless_probability"]
    assert share(scenario).value == approx(case["active_probability"], abs=tolerance)


@pytest.mark.parametrize("case", SPREAD["sites"])
def test_the_reference_holds_for_sites(site, case):
    sensors, walls = (case[key] and ROOT / case[key].replace("layouts", "examples") for key in ("sensors", "walls"))
    result = site(Scenario(**case["inputs"]), sensors, case["beacons"], walls)
    assert result["active_probability"] == approx(case["active_probability"], abs=TOLERANCES["site_share"])
    assert result["active_share_low"] == approx(case["active_share_low"], abs=TOLERANCES["site_low_share"])
    assert chances(result) == approx(case["sensor_probabilities"], abs=TOLERANCES["site_sensor"])


@pytest.mark.parametrize("spread_db", [1e-13, 1e-6, 0.02, 1, 2, 4, 9, 20])
@pytest.mark.parametrize("threshold_w", [1e-6, 3e-5, 1e-2])
def test_levys_law_under_a_spread(spread_db, threshold_w):
    """At α = 4, with no flat zone to speak of, P(S ≥ x) = erf(λ π^1.5 √(P σ d0⁴ / x) / 2)."""
    scenario = Scenario(alpha=4, sigma=1e6, reference_distance_m=1e-3, beacon_power_w=100, radius_m=0)
    found = share(scenario.replace(threshold_w=threshold_w, sensor_spread_db=spread_db))
    exact = over_the_spread(lambda own: erf(0.1 * math.pi**1.5 * math.sqrt(1e-4 * own / threshold_w) / 2), spread_db)
    assert abs(found.value - exact) <= found.error <= 1e-6


@pytest.mark.parametrize("spread_db", [0.01, 2, 10])
def test_a_step_of_the_distribution_is_smoothed(spread_db):
    """With α = 20 and few beacons, a sensor gets exactly Pσ from within d0, or a little from just outside."""
    rate = 1e-4 * math.pi
    scenario = Scenario(alpha=20, sigma=1e-4, beacon_density_per_m2=1e-4, radius_m=0, sensor_spread_db=spread_db)
    from_one = over_the_spread(lambda own: rate * own**0.1 * (own >= 1), spread_db)
    found = share(scenario)
    assert (found.value, found.error <= 1e-6) == (approx(from_one, abs=1e-6), True)


@pytest.mark.parametrize("floor_m", [None, (40, 30)])
def test_a_field_that_hardly_varies_is_left_with_the_spread_alone(floor_m):
    flat = {"alpha": 1e-6, "floor_m": floor_m} if floor_m else {"alpha": 2.0001}
    scenario = Scenario(beacon_density_per_m2=1e3, radius_m=0, sensor_spread_db=3, **flat)
    found = share(scenario.replace(threshold_w=adwpt.mean(scenario)["mean_power_w"] / 2))
    c = 3 * NEPERS_A_DB
    assert found.value == approx(ndtr(math.log(2) / c - c / 2), abs=found.error)


@settings(max_examples=8)
@given(rooms())
def test_a_spread_of_zero_equals_none_on_a_field(scenario):
    zero = scenario.replace(sensor_spread_db=0)
    assert adwpt.ccdf(zero, at_w=[1e-4]).values == adwpt.ccdf(scenario, at_w=[1e-4]).values
    assert adwpt.simulate(zero, samples=300, seed=1).values == adwpt.simulate(scenario, samples=300, seed=1).values


@settings(max_examples=15)
@given(rooms(), spreads_db)
def test_the_mean_is_left_alone_and_the_gamma_fit_follows_the_variance(scenario, spread_db):
    spread = scenario.replace(sensor_spread_db=spread_db)
    assert adwpt.mean(spread).values == adwpt.mean(scenario).values
    mean_w, plain_w2 = (adwpt.variance(scenario)[key] for key in ("mean_power_w", "variance_w2"))
    variance_w2 = over_the_spread(lambda own: own**2, spread_db) * (plain_w2 + mean_w**2) - mean_w**2
    assert adwpt.variance(spread)["variance_w2"] == approx(variance_w2, rel=1e-4, abs=0)
    gamma = gammaincc(mean_w**2 / variance_w2, scenario.threshold_w * mean_w / variance_w2)
    assert adwpt.ccdf(spread, method="gamma", at_w=[1])["active_probability"] == approx(gamma, abs=1e-4)


def test_the_radius_for_the_mean_is_left_alone():
    assert adwpt.optimize_power(Scenario(sensor_spread_db=6)).values == adwpt.optimize_power(Scenario()).values


@pytest.mark.parametrize("floor_m", [None, pytest.param((20, 10), marks=pytest.mark.slow)])
def test_the_transform_is_its_mean_over_the_spread(floor_m):
    scenario = Scenario(radius_m=1.5, floor_m=floor_m)
    expected = over_the_spread(lambda own: adwpt.laplace_transform(scenario, 2e4 * own), 5)
    assert adwpt.laplace_transform(scenario.replace(sensor_spread_db=5), 2e4) == approx(expected, rel=1e-6)


@settings(max_examples=8)
@given(rooms(radius_m=st.just(0.0)), spreads_db)
def test_simulate_confirms_the_share(scenario, spread_db):
    """Omnidirectional beacons share no sensors, so the model is exact for them."""
    result = adwpt.simulate(scenario.replace(sensor_spread_db=spread_db), samples=30_000, seed=1)
    slack = 2 * result["active_probability_ci95"]
    assert result["active_probability"] == approx(result["model_active_probability"], abs=slack)


def test_simulate_confirms_a_steered_field_and_asks_for_more_samples():
    result = adwpt.simulate(Scenario(radius_m=1.5, sensor_spread_db=3), seed=1)
    assert result["active_probability"] == approx(result["model_active_probability"], abs=0.006)
    for key in ("mean_power_w", "variance_w2"):
        assert result[key] == approx(result[f"model_{key}"], rel=0.06, abs=0)
    few = [adwpt.simulate(Scenario(radius_m=1, sensor_spread_db=each), samples=999, seed=1) for each in (None, 6)]
    assert [[warning.code for warning in each.warnings] for each in few] == [[], ["too_few_samples"]]


@pytest.mark.parametrize("shadowing_db", [0.3, 4, 12])
@pytest.mark.parametrize("spread_db", [0.05, 2, 6, 20])
@pytest.mark.parametrize("links", [1, 12])
def test_a_sensors_chance_against_drawn_sums(shadowing_db, spread_db, links):
    rng, s, c = np.random.default_rng(1), shadowing_db * NEPERS_A_DB, spread_db * NEPERS_A_DB
    means = rng.lognormal(0, 1, links)
    sums = rng.lognormal(-s * s / 2, s, (150_000, links)) @ means
    scales = np.exp(c * c / 2 + np.linspace(-2.5, 2.5, 7) * math.hypot(c, np.log(sums).std())) / np.median(sums)
    drawn = [ndtr(np.log(scale * sums) / c - c / 2).mean() for scale in scales]
    assert active_chances(np.outer(means, scales), s, c) == approx(drawn, abs=0.004)


def test_the_guides_gain_the_spreads_log_variance():
    totals, c = np.array([[0.8, 1.5, 3.0], [0.1, 0.3, 0.5]]), 0.7
    log_variances = np.log1p(totals[1] / totals[0] ** 2) + c * c
    expected = ndtr((np.log(totals[0]) - log_variances / 2) / np.sqrt(log_variances))
    assert rough_chances(*totals, c) == approx(expected)
    assert ChanceGoal(3, Vital(), c).values(totals, None) == approx(expected, abs=0.012)


@settings(max_examples=8)
@given(st.sampled_from(list(TERMS)), spreads_db, st.integers(0, 99))
def test_separately_written_drawing_confirms_a_sites_share(site, terms, spread_db, seed):
    result = site(ROOM.replace(sensor_spread_db=spread_db, **TERMS[terms]), *floor(seed))
    active = drawn_plan(result, 12_000)
    assert result["active_probability"] == approx(active.mean(), abs=0.003)
    assert chances(result) == approx(active.mean(axis=0), abs=0.04)
    assert np.mean(active.mean(axis=1) >= result["active_share_low"]) >= 0.935
    assert np.mean(active.mean(axis=1) > result["active_share_low"]) <= 0.965


@pytest.mark.parametrize("terms", TERMS.values(), ids=TERMS)
def test_on_a_site_zero_equals_none_and_the_powers_stay_those_on_paper(site, terms):
    none, zero, some = (site(ROOM.replace(sensor_spread_db=each, **terms), *floor(3)) for each in (None, 0, 3))
    built = {"as_built_active_probability": None}  # which assumes a spread only in place of none
    assert zero.values | built == none.values | built
    assert [each | {"active_probability": 0} for each in some["sensors"]] == [
        each | {"active_probability": 0} for each in none["sensors"]
    ]


@pytest.mark.parametrize("terms", [{}, ERRORS], ids=["alone", "errors"])
def test_the_share_without_a_beacon_counts_the_spread(site, terms):
    scenario, (sensors, beacons) = ROOM.replace(sensor_spread_db=3, **terms), floor(5)
    left = site(scenario, sensors, beacons[1:])["active_probability"]
    assert site(scenario, sensors, beacons)["beacons"][0]["share_without"] == approx(left, abs=0.005 if terms else 1e-9)


def test_a_spread_takes_fewer_installations_for_the_same_accuracy(site):
    sensors, beacons = floor(6, 500, 25)
    result = site(ROOM.replace(sensor_spread_db=3, threshold_w=6e-4, **ERRORS), sensors, beacons)
    assert 500 <= result["installation_count"] < 2500
    assert "accuracy_not_reached" not in [each.code for each in result.warnings]


@pytest.mark.parametrize("terms", [{}, {"shadowing_db": 4}, ERRORS], ids=["alone", "shadowed", "errors"])
def test_no_common_radius_beats_the_one_found_under_a_spread(terms):
    scenario, (sensors, beacons) = ROOM.replace(sensor_spread_db=5, **terms), floor(4, 12, 3)
    best = adwpt.site(scenario, sensors, beacons[:, :3])["active_probability"]
    radii_m = np.linspace(1.5, 6, 4 if terms else 12)
    others = [adwpt.site(scenario.replace(radius_m=each), sensors, beacons[:, :3]) for each in radii_m]
    assert best >= max(each["active_probability"] for each in others) - (0.003 if terms else 1e-12)


@pytest.mark.parametrize("terms", [{}, pytest.param(ERRORS | {"shadowing_db": 4}, marks=pytest.mark.slow)])
def test_a_plan_and_its_comparisons_count_the_spread(terms):
    sensors, mounts = floor(7, 12, 30)
    aim, plain = {"mounts": mounts[:, :3], "target_active": 0.85}, ROOM.replace(**terms)
    without, plan = (adwpt.place(plain.replace(sensor_spread_db=each), sensors, **aim) for each in (None, 3))
    assert 0.85 <= plan["active_probability"] == approx(drawn_plan(plan, 20_000).mean(), abs=0.003)
    for way in ("", "omni_", "omni_at_limit_", "grid_"):
        assert plan[f"{way}beacon_count"] > without[f"{way}beacon_count"], way


def test_a_repair_gives_vital_sensors_their_chance_under_a_spread(tmp_path):
    (installed := tmp_path / "installed.csv").write_text(beacon_list(floor(8, beacons=2)[1]))
    sensors, mounts = floor(8, 8, 25)
    aim = {"target_active": 0.5, "vital": "all", "vital_chance": 0.9, "adjust": "radius"}
    plan = adwpt.place(ROOM.replace(sensor_spread_db=2), sensors, mounts=mounts[:, :3], beacons=installed, **aim)
    assert plan["vital_least_probability"] >= 0.9
    assert chances(plan) == approx(drawn_plan(plan, 20_000).mean(axis=0), abs=0.01)


def test_certainty_is_out_of_reach_under_a_spread():
    with pytest.raises(NoAnswerError, match=r"highest possible target is 99\.9%"):
        adwpt.place(ROOM.replace(sensor_spread_db=1), [(0, 0)], target_active=1)


def kept_share(paths, count, choices):
    """Without the spread, and with the assumed one."""
    cases = [measured_floors.kept_cases(*measured_floors.fitted(path), count, choices) for path in paths]
    return np.vstack(cases).mean(axis=0)


def test_the_promise_holds_on_an_invented_floor_only_with_the_spread(tmp_path):
    rng, rows = np.random.default_rng(1), ["spot,anchor,distance (m),RSSI (dBm)"]
    for anchor, own_db in enumerate(rng.normal(0, 2, 60)):
        for distance_m in rng.uniform(4, 15, 40):
            rows.append(f"0,{anchor},{distance_m:.4f},{own_db - 40 - 20 * math.log10(distance_m) + rng.normal(0, 3)}")
    (path := tmp_path / "links.csv").write_text("\n".join(rows))
    without, assumed = kept_share([path], 30, 2)
    assert without < 0.8 < 0.88 < assumed


@needs_real_files
@pytest.mark.slow
@pytest.mark.parametrize("count", measured_floors.BEACON_COUNTS)
def test_the_promise_holds_on_measured_floors(count):
    paths = sorted((REAL_FILES / "surveys").glob("*_links.csv"))
    without, assumed = kept_share(paths, count, 20)
    assert (len(paths), assumed >= 0.9, without < assumed) == (4, True, True)
