"""The site's sweep against brute force in plain Python."""

import math

import numpy as np
import pytest
from brute_force import brute_force
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import adwpt_cli as adwpt
from adwpt_cli import Scenario
from adwpt_cli.core.scenario import ALLOCATIONS
from adwpt_cli.core.site import links, radius_steps
from adwpt_cli.core.site.layout import Layout, Nodes, beacon_grid
from adwpt_cli.questions.site.site import evaluated
from adwpt_cli.report.site_words import radius_digits


def site(scenario, layout, objective="active"):
    return evaluated(scenario, layout, objective)


def nodes(places, rotations=None):
    positions_m = np.array([(*place, 0)[:3] for place in places], dtype=float)
    return Nodes(tuple(map(str, range(len(places)))), positions_m, np.array(rotations or [0.0] * len(places)), True)


def scores(scenario, powers_w):
    active = sum(power_w >= scenario.threshold_w * (1 - 1e-12) for power_w in powers_w)
    return {"active": active, "power": sum(powers_w) / len(powers_w), "worst": min(powers_w)}


@st.composite
def layouts(draw):
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    counts = draw(st.integers(1, 14)), draw(st.integers(1, 4))
    if draw(st.booleans()):
        sensors, beacons = (rng.integers(0, (6, 6, 2), (count, 3)) for count in counts)
        rotations = rng.choice([0.0, 45.0, -90.0], counts[1])
    else:
        sensors, beacons = (rng.uniform(0, (9, 9, 2), (count, 3)) for count in counts)
        rotations = rng.uniform(-360, 360, counts[1])
    return sensors.tolist(), beacons.tolist(), rotations.tolist()


SCENARIOS = st.builds(
    Scenario,
    sigma=st.just(1e-4),
    sectors=st.sampled_from([1, 2, 3, 4, 8, 12]),
    alpha=st.sampled_from([0.5, 1.3, 2]),
    threshold_w=st.sampled_from([1e-5, 5e-5, 1e-4]),
    max_eirp_w=st.sampled_from([None, 2]),
)


@pytest.mark.parametrize("allocation", ALLOCATIONS)
@pytest.mark.parametrize("objective", ["active", "power", "worst"])
@settings(max_examples=25)
@given(layouts(), SCENARIOS)
def test_the_optimum_equals_brute_force_over_every_distance(allocation, objective, layout, scenario):
    scenario = scenario.replace(allocation=allocation)
    sensors, beacons, rotations = layout
    result = site(scenario, Layout(nodes(sensors), nodes(beacons, rotations)), objective)
    radii_m = {0, *(max(math.dist(sensor, beacon), 1e-6) for sensor in sensors for beacon in beacons)}
    every = [scores(scenario, brute_force(scenario, *layout, radius_m)) for radius_m in radii_m]
    best = max(each[objective] for each in every)

    powers_w = brute_force(scenario, *layout, result["radius_m"])
    assert [sensor["power_w"] for sensor in result["sensors"]] == approx(powers_w, rel=1e-12, abs=0)
    assert result["active_count"] == scores(scenario, powers_w)["active"]
    assert scores(scenario, powers_w)[objective] == approx(best, rel=1e-9, abs=0)
    if objective == "active":
        tied_w = max(each["power"] for each in every if each["active"] == best)
        assert result["mean_power_w"] == approx(tied_w, rel=1e-9, abs=0)
    low_m, high_m = result["radius_low_m"], result["radius_high_m"]
    if result["radius_m"] > 0:
        for end_m in (max(low_m, 1e-6), (high_m or 1e3) - 1e-6):
            assert brute_force(scenario, *layout, end_m) == powers_w
        assert high_m is None or result["radius_m"] == (low_m + high_m) / 2


@given(layouts(), SCENARIOS, st.sampled_from(ALLOCATIONS), st.sampled_from([0, 1, 2, 5]))
def test_one_radius_equals_brute_force(layout, scenario, allocation, radius_m):
    scenario = scenario.replace(allocation=allocation, radius_m=radius_m)
    result = site(scenario, Layout(nodes(layout[0]), nodes(*layout[1:])))
    expected_w = brute_force(scenario, *layout, radius_m)
    assert [sensor["power_w"] for sensor in result["sensors"]] == approx(expected_w, rel=1e-12, abs=0)


@pytest.mark.parametrize("origin", [(0.1, 0.7), (439579.3, 4475049.2)])
def test_rounding_decides_no_tie_on_a_grid(origin):
    def powers_w(east, north):
        sensors = [(east + 1.1 * x, north + 1.1 * y) for x in range(9) for y in range(9)]
        layout = Layout(nodes(sensors), nodes([(east + 2.2, north + 3.3), (east + 6.6, north + 5.5)]))
        result = site(Scenario(sectors=8, alpha=2, allocation="robust", radius_m=5.5), layout)
        return [sensor["power_w"] for sensor in result["sensors"]]

    whole = [(x, y, 0) for x in range(9) for y in range(9)]
    scenario = Scenario(sectors=8, alpha=2, allocation="robust", sigma=(0.1 / 4 / math.pi) ** 2)
    expected_w = np.array(brute_force(scenario, whole, [(2, 3, 0), (6, 5, 0)], [0, 0], 5)) / 1.1**2
    away = [index for index, place in enumerate(whole) if place[:2] not in ((2, 3), (6, 5))]
    assert np.array(powers_w(*origin))[away] == approx(expected_w[away], rel=1e-7, abs=0)


@pytest.fixture
def floor():
    rng = np.random.default_rng(5)
    return Layout(nodes(rng.uniform(0, 25, (120, 2))), nodes(rng.uniform(0, 25, (30, 2))))


def test_a_site_too_large_to_hold_gives_the_same_answer(floor, monkeypatch):
    scenario = Scenario(alpha=2, allocation="robust")
    held = site(scenario, floor)
    monkeypatch.setattr(links, "HELD_PAIRS", 1000)
    assert site(scenario, floor).values == held.values


@pytest.mark.parametrize("allocation", ["greedy", "robust"])
def test_past_the_stated_size_a_scan_comes_close_and_says_so(floor, monkeypatch, allocation):
    scenario = Scenario(alpha=2, allocation=allocation)
    swept = site(scenario, floor, "power")
    monkeypatch.setattr(radius_steps, "MAX_EXACT_WORK", 0)
    scanned = site(scenario, floor, "power")
    assert (swept["exact"], scanned["exact"]) == (True, False)
    assert [each.code for each in scanned.warnings][-1:] == ["scanned_not_exact"]
    assert 0.99 * swept["mean_power_w"] < scanned["mean_power_w"] <= swept["mean_power_w"]


def test_the_poisson_radius_is_tried_on_the_site(floor):
    result = site(Scenario(), floor)
    field = Scenario(beacon_density_per_m2=30 / floor.area_m2, sensor_density_per_m2=120 / floor.area_m2)
    assert result["poisson_radius_m"] == adwpt.optimize_active(field)["radius_m"]
    assert result["poisson_active_count"] == site(Scenario(radius_m=result["poisson_radius_m"]), floor)["active_count"]
    assert site(Scenario(alpha=2), floor)["poisson_radius_m"] is None


def test_the_shown_radius_falls_inside_a_narrow_interval():
    interval = {"radius_low_m": 2.41596, "radius_m": 2.416, "radius_high_m": 2.41604}
    assert radius_digits(interval) == 6


def test_a_grid_is_centred_on_the_sensors():
    grid = beacon_grid(nodes([(0, 0), (20, 7)]), 10, 3)
    assert grid.positions_m.tolist() == [[5, 3.5, 3], [15, 3.5, 3]]
    assert beacon_grid(nodes([(0, 0), (7, 20)]), 10, None).positions_m.tolist() == [[3.5, 5, 0], [3.5, 15, 0]]
    with pytest.raises(adwpt.BadInputError, match="wider than 1 m"):
        beacon_grid(nodes([(0, 0), (400, 400)]), 1, None)


def test_too_many_sectors_in_all_are_refused():
    with pytest.raises(adwpt.BadInputError, match="2,000,000 sectors in all"):
        adwpt.site(Scenario(sectors=1024, radius_m=1), [(0, 0)], [(index, 0) for index in range(1954)])


@settings(max_examples=25)
@given(layouts(), SCENARIOS, st.sampled_from(["active", "power"]))
def test_the_sturdy_radius_has_the_best_worst_case_within_5_percent(layout, scenario, objective):
    sensors, beacons, rotations = layout
    steps_m = sorted({0, *(max(math.dist(sensor, beacon), 1e-7) for sensor in sensors for beacon in beacons)})
    values = [scores(scenario, brute_force(scenario, *layout, each_m))[objective] for each_m in steps_m]

    def worst(radius_m):
        first, last = np.searchsorted(steps_m, [0.95 * radius_m, 1.05 * radius_m], "right")
        return min(values[first - 1 : last])

    sturdy_m = site(scenario, Layout(nodes(sensors), nodes(beacons, rotations)), objective)["sturdy_radius_m"]
    assert worst(sturdy_m) == approx(max(worst(each_m / 0.95 * (1 + 1e-9)) for each_m in steps_m), rel=1e-9, abs=0)


def test_where_steering_only_hurts_the_sturdy_radius_is_zero():
    result = adwpt.site(Scenario(sigma=1e-3, alpha=2), [(2, 0), (-3, 0)], [(0, 0)], objective="worst")
    assert result["radius_m"] > 3
    one_sided = adwpt.site(Scenario(sigma=1e-3, alpha=2, max_eirp_w=1), [(2, 0), (-3, 0)], [(0, 0)], objective="worst")
    assert (one_sided["radius_m"], one_sided["sturdy_radius_m"]) == (0, 0)


@pytest.mark.parametrize(("allocation", "work"), [("uniform", 30 * 120 * 4), ("robust", 30 * 120 * 124)])
def test_a_given_radius_gets_a_sturdy_one_up_to_the_stated_size(floor, monkeypatch, allocation, work):
    found = []
    for limit in (work, work - 1):
        monkeypatch.setattr("adwpt_cli.questions.site.site.MAX_SIDE_WORK", limit)
        found.append(site(Scenario(alpha=2, radius_m=1, allocation=allocation), floor)["sturdy_radius_m"])
    assert (found[0] > 0, found[1]) == (True, None)
