"""Plans against a separate sum, and against the true optimum."""

import math
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from brute_force import brute_force, drawn_plan, plan_powers_w
from conftest import REAL_FILES, ROOT, needs_real_files
from pytest import approx
from scipy.optimize import Bounds, LinearConstraint, milp

import adwpt_cli as adwpt
from adwpt_cli import NoAnswerError, Scenario
from adwpt_cli.core.arrays import no_progress
from adwpt_cli.core.scenario import ALLOCATIONS
from adwpt_cli.core.site.placement import matrix
from adwpt_cli.core.site.placement.counts import Counts, Found
from adwpt_cli.core.site.placement.goals import ChanceGoal
from adwpt_cli.core.site.placement.greedy import Greedy
from adwpt_cli.core.site.placement.vital import Verdict, Vital

ROOM = Scenario(sigma=7e-4, alpha=2, threshold_w=1e-4)
BUILT_TERMS = {"beamwidth_deg": 90, "position_error_m": 0.1, "aim_error_deg": 3, "range_error": 0.05}


def small_floor(seed, sensors=10, mounts=7):
    rng = np.random.default_rng(seed)
    return [
        np.column_stack([rng.uniform(0, 14, (n, 2)), np.full(n, z)]).round(2) for n, z in ((sensors, 0), (mounts, 2))
    ]


def active_count(result):
    return sum(each_w >= result.scenario.threshold_w for each_w in plan_powers_w(result.scenario, result.values))


def true_optimum(scenario, sensors, mounts, wanted):
    """Over every whole degree and every radius. The variables are the rows, then whether each sensor is active."""
    rows = sorted(
        {
            (index, tuple(brute_force(scenario, sensors, [mount], [rotation], radius_m)))
            for index, mount in enumerate(mounts)
            for rotation in range(360 // scenario.sectors)
            for radius_m in (0, *(math.dist(mount, sensor) for sensor in sensors))
        }
    )
    powers = np.minimum(np.array([row for _, row in rows]).T / scenario.threshold_w, 1)
    holders = np.arange(len(mounts))[:, None] == [index for index, _ in rows]
    is_row = np.arange(len(rows) + len(sensors)) < len(rows)
    constraints = [
        LinearConstraint(np.hstack([powers, -np.eye(len(sensors))]), 0, np.inf),
        LinearConstraint(np.hstack([holders, np.zeros((len(mounts), len(sensors)))]), 0, 1),
        LinearConstraint(1.0 * ~is_row, wanted, np.inf),
    ]
    found = milp(1.0 * is_row, constraints=constraints, integrality=np.ones(len(is_row)), bounds=Bounds(0, 1))
    return round(found.fun) if found.success else None


@pytest.mark.slow
def test_small_floors_get_the_true_optimum():
    excesses = []
    for seed in range(20):
        scenario = ROOM.replace(
            allocation=("uniform", "greedy")[seed % 4 == 3], sectors=(4, 6)[seed % 2], threshold_w=7e-5
        )
        sensors, mounts = small_floor(seed)
        result = adwpt.place(scenario, sensors, mounts=mounts, target_active=0.9)
        assert active_count(result) >= 9
        excesses.append(result["beacon_count"] - true_optimum(scenario, sensors.tolist(), mounts.tolist(), 9))
    assert set(excesses) <= {0, 1}
    assert sum(excesses) <= 2


@pytest.mark.parametrize("allocation", ALLOCATIONS)
def test_a_plan_can_be_built_and_a_separate_sum_confirms_it(allocation):
    scenario = ROOM.replace(allocation=allocation, side_lobe=0.05, max_eirp_w=3, beacon_height_m=2)
    result = adwpt.place(scenario, small_floor(1, 40)[0], target_active=0.8, mount_spacing_m=1.777)
    powers_w = plan_powers_w(scenario, result.values)
    assert [each["power_w"] for each in result["sensors"]] == approx(powers_w, rel=1e-12, abs=0)
    assert result["active_count"] == active_count(result) >= 32
    assert result["beacon_count"] <= min(result["omni_beacon_count"], result["grid_beacon_count"])
    sensors = [(each["x_m"], each["y_m"], 0) for each in result["sensors"]]
    for beacon in result["beacons"]:
        place = [beacon[key] for key in ("x_m", "y_m", "z_m")]
        assert (np.round(place, 2).tolist(), beacon["rotation_deg"] % 1) == (place, 0)
        if radius_m := beacon["charging_radius_m"]:
            steps_m = sorted(math.dist(place, sensor) for sensor in sensors)
            rows = [brute_force(scenario, sensors, [place], [beacon["rotation_deg"]], each_m) for each_m in steps_m]
            low = high = np.searchsorted(steps_m, radius_m) - 1
            while low and rows[low - 1] == rows[high]:
                low -= 1
            high = next((index for index in range(high, len(rows)) if rows[index] != rows[low]), None)
            middle_m = 1.05 * steps_m[low] if high is None else (steps_m[low] + steps_m[high]) / 2
            is_narrow = high is not None and steps_m[high] - steps_m[low] < 0.01
            assert radius_m in [round(middle_m, decimals) for decimals in range(2, 7 if is_narrow else 3)]


def test_the_grid_that_is_named_meets_the_target():
    scenario, sensors = ROOM.replace(beacon_height_m=2), small_floor(2, 30)[0]
    result = adwpt.place(scenario, sensors, target_active=0.9, mount_spacing_m=3)
    grid = adwpt.site(scenario, sensors, beacon_grid_m=result["grid_spacing_m"])
    assert (grid["beacon_count"], grid["active_count"] >= 27) == (result["grid_beacon_count"], True)
    wider = [
        adwpt.site(scenario, sensors, beacon_grid_m=each_m) for each_m in np.arange(result["grid_spacing_m"], 16, 0.5)
    ]
    assert {each["active_count"] >= 27 for each in wider if each["beacon_count"] < grid["beacon_count"]} == {False}


@pytest.mark.slow
def test_with_shadowing_random_draws_confirm_the_share():
    scenario, (sensors, mounts) = ROOM.replace(shadowing_db=6), small_floor(3, 20, 30)
    result = adwpt.place(scenario, sensors, mounts=mounts, target_active=0.8)
    rows_w = np.array([plan_powers_w(scenario, result.values | {"beacons": [each]}) for each in result["beacons"]])
    spread = 0.6 * math.log(10)
    factors = np.exp(spread * np.random.default_rng(1).standard_normal((20_000, *rows_w.shape)) - spread**2 / 2)
    assert np.mean((factors * rows_w).sum(axis=1) >= 1e-4) == approx(result["active_probability"], abs=0.003)
    assert result["active_probability"] >= 0.8
    fewer = adwpt.place(scenario, sensors, mounts=mounts, count=result["beacon_count"] - 1)
    assert 0.7 < fewer["active_probability"] < 0.8


@pytest.mark.slow
def test_a_count_gets_the_share_that_needs_it():
    sensors, mounts = small_floor(4, 16, 12)
    fewest = adwpt.place(ROOM, sensors, mounts=mounts, target_active=0.75)
    best = adwpt.place(ROOM, sensors, mounts=mounts, count=fewest["beacon_count"])
    assert (best["beacon_count"], best["active_count"] >= 12) == (fewest["beacon_count"], True)
    assert len({each["id"] for each in best["beacons"]}) == best["beacon_count"]
    assert adwpt.place(ROOM, sensors, mounts=mounts, target_active=0.75) == fewest


@pytest.mark.slow
def test_a_count_is_as_good_as_the_target_that_needed_it():
    verdicts = []
    for seed in range(50):
        terms = [{}, {"shadowing_db": 4}, {"max_eirp_w": 1.5}, BUILT_TERMS, {"allocation": "robust"}][seed % 5]
        scenario, (sensors, mounts) = ROOM.replace(**terms), small_floor(100 + seed, 12 + seed % 20, 40)
        fewest = adwpt.place(scenario, sensors, mounts=mounts, target_active=(0.7, 0.8, 0.9)[seed % 3])
        best = adwpt.place(scenario, sensors, mounts=mounts, count=fewest["beacon_count"])
        verdicts.append(best["active_probability"] >= fewest["active_probability"])
    assert sum(verdicts) >= 48


@pytest.mark.slow
@pytest.mark.parametrize(
    "terms",
    [
        {"allocation": "uniform"},
        {"allocation": "greedy", "beamwidth_deg": None},
        {"allocation": "robust", "shadowing_db": 3},
    ],
)
def test_a_plan_for_errors_holds_and_beats_one_made_on_paper(terms):
    scenario, (sensors, mounts) = ROOM.replace(max_eirp_w=3, **BUILT_TERMS | terms), small_floor(7, 30, 70)
    plan = adwpt.place(scenario, sensors, mounts=mounts, count=5)
    assert plan["active_probability"] == approx(drawn_plan(plan, 20_000).mean(), abs=0.003)
    on_paper = adwpt.place(scenario.replace(**dict.fromkeys(BUILT_TERMS)), sensors, mounts=mounts, count=5)
    assert plan["active_probability"] > drawn_plan(replace(on_paper, scenario=scenario), 4000).mean() + 0.02


def test_a_held_radius_serves_all():
    result = adwpt.place(
        ROOM.replace(radius_m=4), small_floor(5)[0], mounts=small_floor(5, 1, 15)[1], target_active=0.7
    )
    assert {result["radius_m"], *(each["charging_radius_m"] for each in result["beacons"])} == {4}
    assert active_count(result) >= 7


@pytest.mark.slow
def test_a_floor_too_large_for_whole_rows_is_still_served(monkeypatch):
    scenario, sensors = ROOM.replace(beacon_height_m=2, alpha=2.5), small_floor(6, 90)[0] * 2
    whole = adwpt.place(scenario, sensors, target_active=0.9, mount_spacing_m=3)
    monkeypatch.setattr(matrix, "_LEAST_COLUMNS", 40)
    monkeypatch.setattr(matrix, "_COLUMNS_PER_MOUNT_SHARE", 1)
    cut = adwpt.place(scenario, sensors, target_active=0.9, mount_spacing_m=3)
    assert active_count(cut) >= 81
    assert cut["beacon_count"] <= 1.1 * whole["beacon_count"]


@pytest.mark.slow
def test_scattered_sensors_get_mounts_near_them_only():
    result = adwpt.place(ROOM, [(0, 0), (3000, 40), (900, 2500)], target_active=1)
    assert (result["beacon_count"], result["grid_beacon_count"]) == (3, None)


@pytest.mark.parametrize("shadowing_db", [0, 4])
def test_a_target_out_of_reach_names_the_sensors(shadowing_db):
    with pytest.raises(NoAnswerError, match="no mount can serve '3';"):
        adwpt.place(
            ROOM.replace(shadowing_db=shadowing_db), [(0, 1), (1, 0), (90, 0)], mounts=[(0, 0)], target_active=0.9
        )


def test_mounts_that_cannot_serve_all_at_once_say_what_they_can():
    with pytest.raises(
        NoAnswerError, match=r"the best found is 50\.0%, with a beacon count of 1, and it leaves short '2'"
    ):
        adwpt.place(ROOM, [(5, 0), (-5.1, 0)], mounts=[(0, 0)], target_active=1)


RACKS = Scenario(alpha=2.5, threshold_w=63e-6, beacon_height_m=5, max_eirp_w=4)
LAB = Scenario(alpha=2, sectors=8, beacon_height_m=2)


@needs_real_files
@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "scenario", "is_shadowed", "most"),
    [
        ("racks.csv", RACKS, False, 57),
        ("racks.csv", RACKS, True, 88),
        ("intel_mote_locs.txt", LAB, False, 12),
        ("intel_mote_locs.txt", LAB, True, 20),
    ],
)
def test_no_more_beacons_than_the_plain_methods(name, scenario, is_shadowed, most):
    terms = {"shadowing_db": 4, "side_lobe": 0.05} if is_shadowed else {}
    scenario = scenario.replace(sigma=(0.3276 / 4 / math.pi) ** 2, **terms)
    result = adwpt.place(scenario, REAL_FILES / "layouts" / name, target_active=0.9)
    assert result["beacon_count"] <= most
    assert result["active_probability"] >= 0.9
    rows_w = np.array([plan_powers_w(scenario, result.values | {"beacons": [each]}) for each in result["beacons"]])
    spread, rng = scenario.shadowing_db * math.log(10) / 10, np.random.default_rng(1)
    sums_w = [
        np.sum(rows_w * np.exp(spread * rng.standard_normal(rows_w.shape) - spread**2 / 2), axis=0) for _ in range(3000)
    ]
    assert np.mean(np.array(sums_w) >= scenario.threshold_w) == approx(
        result["active_probability"], abs=0.003 * is_shadowed + 1e-9
    )


@pytest.mark.slow
@pytest.mark.parametrize(("room", "most"), [("fitted", 56), ("fitted, with no spread", 41), ("benchmark", 91)])
def test_the_racks_as_built_need_no_more_than_a_plain_search(room, most):
    scenario = RACKS.replace(wavelength_m=0.3276, shadowing_db=4, side_lobe=0.05, **BUILT_TERMS)
    if room != "benchmark":
        unset = {} if room == "fitted" else {"sensor_spread": "none"}
        warehouse = adwpt.load_scenario(ROOT / "examples/warehouse.toml", elevation_width="none", **unset)
        scenario = adwpt.fit(
            ROOT / "tests/data/cases/surveys/isotropic.csv", tx_power_w=0.01, scenario=warehouse
        ).scenario
    result = adwpt.place(scenario, ROOT / "examples/racks.csv", target_active=0.9)
    assert (result["beacon_count"] <= most, result["active_probability"] >= 0.9) == (True, True)
    assert drawn_plan(result, 2000).mean() == approx(result["active_probability"], abs=0.003)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_with_errors_and_no_shadowing_a_plain_search_is_beaten(seed):
    cells = ROOT / "tests/data/cases/plans/cells"
    scenario = adwpt.load_scenario(f"{cells}.toml")
    plain = adwpt.site(scenario, f"{cells}.csv", f"{cells}_18.csv")["active_probability"]
    plan = adwpt.place(scenario, f"{cells}.csv", count=18, seed=seed)
    assert plan["active_probability"] >= plain >= 0.942
    assert drawn_plan(plan, 1500).mean() == approx(plan["active_probability"], abs=0.003)


def test_the_guide_adds_no_reserve_that_errors_do_not_call_for():
    # A sum of 1.15 thresholds with a deviation of 5% is all but sure.
    assert ChanceGoal(1, Vital(), 0.0).values(np.array([[1.15], [0.003]]), None)[0] > 0.95


@pytest.mark.parametrize("steepness", [1.1, 2, 3.8])
def test_the_least_count_takes_few_runs_however_steeply_the_share_rises(monkeypatch, steepness):
    goal, runs = ChanceGoal(1, Vital(), 0.0), []

    def strongest(count, progress):
        runs.append(count)
        return Found((0,) * count, Verdict(np.full(1000, 1 - 0.1 ** ((count / 150.5) ** steepness)), Vital()), goal)

    floor = SimpleNamespace(moments=(0, 0), sensor_count=1, mount_count=999, installed_count=0, sensor_spread=0)
    floor.changes = np.zeros(1)
    search = Counts(floor, goal, None, 0, 1)
    monkeypatch.setattr(Greedy, "reaching", lambda *_: (0,) * 140)
    monkeypatch.setattr(search, "strongest", strongest)
    assert len(search.fewest(900, no_progress).picks) == 151
    assert len(runs) <= 4


def test_a_beacon_that_needs_no_beam_gets_radius_zero_and_a_close_one_its_middle():
    assert (
        adwpt.place(ROOM.replace(sectors=1), [(1, 0)], mounts=[(0, 0)], count=1)["beacons"][0]["charging_radius_m"] == 0
    )
    close = adwpt.place(ROOM.replace(threshold_w=2e-3), [(0.2, 0.1), (-0.6, 0)], mounts=[(0, 0)], target_active=0.5)
    assert close["beacons"][0]["charging_radius_m"] == round((0.05**0.5 + 0.6) / 2, 2)
