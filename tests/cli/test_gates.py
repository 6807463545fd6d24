"""A gate never passes on less than its plan was made with, and what may be misread is said first."""

import csv
import io
import pickle
import sys

import pytest
from conftest import MISREAD

import adwpt_cli as api
from adwpt_cli.cli.main import main
from adwpt_cli.commands.catalogue import COMMANDS

SENSORS, BEACONS, WALLS = (MISREAD / f"walls/{name}.csv" for name in ("s", "b", "grid_wall"))
ROOM = "--alpha 2 --radius 0 --threshold 1uW --margin 1"
FORGOTTEN = "saved_figure_not_used"


@pytest.fixture
def plan(adwpt, saved):
    command = (f"site --json {ROOM} --wall-loss 10", SENSORS, "--beacons", BEACONS, "--walls", WALLS)
    return saved(adwpt(*command).out, "plan.json")


@pytest.mark.parametrize("command", ["site", "place --count 1"])
@pytest.mark.parametrize("is_scenario", [True, False])
def test_a_gate_needs_the_walls_or_the_word_none(adwpt, plan, command, is_scenario):
    given = (
        f"{command} --json {ROOM}",
        SENSORS,
        *(["--scenario", plan, "--beacons", BEACONS] if is_scenario else ["--beacons", plan]),
    )
    assert adwpt(*given).warnings.count(FORGOTTEN) == 1
    for gate in ("--fail-under=50%", "--vital=all"):
        assert "plan.json: it was made with --walls" in adwpt(*given, gate).refusal
        assert FORGOTTEN not in adwpt(*given, gate, "--walls", "none").warnings
        assert adwpt(*given, gate, "--walls", WALLS, "--wall-loss", "10").code == 1


def test_a_saved_vital_rule_is_a_gate_too(adwpt, saved):
    command = (f"site --json {ROOM}", SENSORS, "--beacons", BEACONS)
    walls = ("--walls", saved("x1,y1,x2,y2,type\n500,0,500,800,brick"), "--wall-kind=brick=1", "--units=walls:cm")
    again = (*command, "--scenario", saved(adwpt(*command, *walls, "--vital", "id=S4").out, "plan.json"))
    assert "--vital could pass" in adwpt(*again).refusal
    assert [adwpt(*again, flag).code for flag in ("--walls=none", "--vital=none")] == [0, 0]


@pytest.mark.parametrize(("above", "code"), [(0, 0), (1e-9, 1)])
def test_fail_under_allows_rounding_and_no_more(adwpt, above, code):
    command = "ccdf --json --radius 2 --at 0.1mW"
    share = adwpt(command).result["active_probability"]
    assert adwpt(command, "--fail-under", share + above).code == code


def test_a_sure_sensor_meets_a_vital_chance_of_100_percent(adwpt):
    outcome = adwpt(f"site --json {ROOM} --vital all --vital-chance 100%", SENSORS, "--beacons", BEACONS)
    assert outcome.result["vital_least_probability"] == 1


def codes(result):
    return [warning.code for warning in result.warnings]


def test_in_python_a_scenario_remembers_its_walls(plan):
    room = api.Scenario(wall_loss_db=6, floor_m=(30, 20), radius_m=0)
    survey, walls = MISREAD / "surveys/behind.csv", MISREAD / "surveys/onewall.csv"
    fitted = api.fit(survey, tx_power_w=1e-3, walls=walls, scenario=room).scenario
    with pytest.warns(UserWarning, match="positions"):
        loaded = api.load_scenario(plan)
    planned = api.place(room, SENSORS, count=1, mounts=BEACONS, walls=WALLS).scenario
    for scenario in (fitted, fitted.replace(sectors=8), pickle.loads(pickle.dumps(fitted)), loaded, planned):
        warned = [
            FORGOTTEN in codes(api.site(scenario, SENSORS, BEACONS, walls=each)) for each in (None, WALLS, "none")
        ]
        assert warned == [True, False, False]
    assert all(FORGOTTEN in codes(each) for each in (api.mean(fitted), api.sweep(fitted, "mean", {"sectors": [2]})))
    assert fitted == api.Scenario(**vars(fitted))
    without = api.fit(survey, tx_power_w=1e-3, scenario=fitted).scenario
    assert FORGOTTEN not in codes(api.site(without, SENSORS, BEACONS))
    twice = [api.site(each, SENSORS, BEACONS, walls=WALLS) for each in (without, without.replace(alpha=2))]
    assert ["walls_counted_twice" in codes(each) for each in twice] == [True, False]


@pytest.mark.parametrize("form", ["table", "json", "csv"])
def test_strict_fails_after_the_result_on_any_warning(adwpt, form):
    for command in ("mean --beamwidth 60", "compare-omni --sectors 1", "sweep mean --vary alpha=2.1,4"):
        lenient, strict = (adwpt(f"{command} --format {form} {flag}") for flag in ("", "--strict"))
        assert lenient.code == 0
        assert strict.code == 1
        assert strict.out == lenient.out
        assert strict.err.splitlines()[-1].startswith("Failed: --strict allows no warning")
    assert adwpt(f"mean --strict --format {form}").code == 0


def test_every_command_has_strict(adwpt):
    assert all("--strict" in adwpt(f"{name} --help").out for name in COMMANDS)


def test_what_may_be_misread_comes_before_the_answer(monkeypatch):
    screen = io.TextIOWrapper(io.BytesIO(), encoding="utf-8")
    monkeypatch.setattr(sys, "stdout", screen)
    monkeypatch.setattr(sys, "stderr", screen)
    main(["place", str(MISREAD / "positions/number_on_floor.csv"), "--count=1", "--mount-spacing=9", "--sigma=0.01"])
    lines = screen.buffer.getvalue().decode().splitlines()
    assert "'floorId' has several values" in lines[0]
    assert "add --as-built" in lines[-1]


@pytest.mark.parametrize(("bearing_deg", "is_warned"), [(0, False), (360.3, False), (-0.4, False), (30, True)])
def test_a_bearing_that_was_changed_without_its_rotation(adwpt, saved, bearing_deg, is_warned):
    command = (f"site {ROOM} --radius 3", SENSORS, "--beacons", "-")
    (row,) = csv.DictReader(io.StringIO(adwpt(*command, "--rows=beacons", stdin="x,y,rotation\n2,4,45").out))
    row["sector_0_bearing_deg"] = str(bearing_deg)

    def check():
        return adwpt(*command, "--json", stdin=f"{','.join(row)}\n{','.join(row.values())}")

    assert ("bearing_not_used" in check().warnings) == is_warned
    assert ("'1' to 15" in check().err) == is_warned
    row["rotation_deg"] = "15"
    assert ("bearing_not_used" in check().warnings) != is_warned


STRICT = "optimize-active --max-eirp 4W --strict"


def test_strict_names_the_flag_that_allows_a_warning(adwpt):
    failed = adwpt(STRICT)
    assert failed.code == 1
    assert adwpt(STRICT, "--json", *failed.advice("--allow")).warnings == ["omni_at_limit_does_better"]


def test_an_allowed_warning_is_still_shown_and_allows_no_other(adwpt):
    command = f"{STRICT} --alpha 2.1 --threshold 1mW --allow endless_field"
    failed = adwpt(command)
    assert failed.code == 1
    assert "Warning: beacons past 50 m" in failed.err
    assert "the result has omni_at_limit_does_better;" in failed.err
    assert adwpt(command, "--allow", "omni_at_limit_does_better").code == 0
    assert adwpt(f"{command},Omni-at-limit-does-better").code == 0


def test_a_higher_mean_at_the_limit_warns_however_small_the_powers(adwpt):
    outcome = adwpt("compare-omni --json --objective power --max-eirp 4W")
    assert outcome.result["omni_at_limit_mean_power_w"] < 1e-3
    assert outcome.warnings == ["omni_at_limit_does_better"]


def test_an_unknown_code_is_refused(adwpt):
    assert "did you mean omni_at_limit_does_better?" in adwpt(f"{STRICT} --allow omni_at_limit").refusal
    assert "'all' is no warning's code" in adwpt(f"{STRICT} --allow all").refusal
