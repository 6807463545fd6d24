"""A saved result, given to every command, stays the same network or says how it does not."""

import json

import pytest
from conftest import ROOT
from pytest import approx
from samples import CLEAN, SURVEY

from adwpt_cli import Scenario, load_scenario
from adwpt_cli.commands.catalogue import COMMANDS
from adwpt_cli.core.scenario import PARAMETERS

OLD = ROOT / "tests/data/format1"
NETWORK = (
    "--frequency 915MHz --sectors 3 --alpha 2.8 --sensor-density 0.1 --beacon-density 0.02 --threshold 60uW --margin 1"
)
OWN = {
    "site": "SENSORS --beacon-grid 6",
    "place": "SENSORS --count 1 --mount-spacing 9",
    "fit": "SURVEY --tx-power 1mW",
    "size": "--target-mean 1mW --solve beacon-density",
    "sweep": "mean --vary rx-gain=1,2",
    "simulate": "--samples 100 --seed 1",
    "ccdf": "--at 1",
}


@pytest.fixture
def run(adwpt, saved):
    files = {"SENSORS": saved(CLEAN, "sensors"), "SURVEY": saved(SURVEY, "survey")}

    def run(command, flags, stdin=""):
        return adwpt(
            command, *(files.get(word, word) for word in f"{OWN.get(command, '')} {flags} --json".split()), stdin=stdin
        )

    return run


@pytest.mark.slow
@pytest.mark.parametrize("writer", COMMANDS)
def test_every_pair_of_commands(run, writer):
    first = run(writer, NETWORK)
    figures = first.document["inputs"] | {
        key: first.result.get(key) for key in ("radius_m", "beacon_density_per_m2") if key in first.result
    }
    for reader, declared in COMMANDS.items():
        second = run(reader, "--scenario -", stdin=first.out)
        taken, codes = second.document["inputs"], set(second.warnings)
        for key in PARAMETERS.keys() - {"radius_m"}:
            if taken[key] != figures[key] and reader != "fit":
                assert "positions_not_used" in codes, (reader, key)
        # A radius that is not taken is null, which tables show as the default.
        assert taken["radius_m"] == (None if declared.seeks_radius else figures["radius_m"]), reader
        assert ("positions_not_used" in codes) == (COMMANDS[writer].has_positions and not declared.has_positions)
        had_densities = not COMMANDS[writer].has_positions and writer != "fit"
        assert ("density_not_used" in codes) == (had_densities and declared.has_positions), reader
        loses_more = writer in ("sweep", "compare-allocations") or (writer, reader) == ("site", "place")
        assert ("saved_figure_not_used" in codes) == (loses_more and reader != writer), reader


@pytest.mark.parametrize("command", ["ccdf --at 1", "compare-omni", "simulate --samples 100"])
def test_a_site_hands_on_its_own_densities_floor_and_heights(adwpt, command):
    outcome = adwpt(f"{command} --json --scenario", OLD / "site.json")
    old, inputs = json.loads((OLD / "site.json").read_text())["result"], outcome.document["inputs"]
    assert [inputs[f"{kind}_density_per_m2"] for kind in ("beacon", "sensor")] == approx(
        [6 / 31.1 / 18.1, 32 / 31.1 / 18.1]
    )
    assert inputs["floor_m"] == approx([31.1, 18.1])
    assert [inputs["beacon_height_m"], inputs["sensor_height_m"]] == approx(
        [3, sum(each["z_m"] for each in old["sensors"]) / 32]
    )
    assert outcome.result["active_probability"] < 0.4
    assert "positions_not_used" in outcome.warnings


def test_python_is_warned_too_and_a_line_of_nodes_has_a_floor(adwpt, saved):
    path = saved(adwpt("site - --json --beacon-grid 5 --alpha 1.5", stdin="x,y\n0,0\n10,0").out)
    with pytest.warns(UserWarning, match="positions are not used"):
        scenario = load_scenario(path)
    assert scenario.replace(radius_m=None) == Scenario(alpha=1.5, floor_m=(10, 1), beacon_density_per_m2=0.2)


def test_defaults_are_still_marked_after_a_pipe(adwpt):
    table = adwpt("size --target-mean 1mW --scenario -", stdin=adwpt("mean --json --sectors 8").out).prose
    assert "(2000 /ha) default sectors 8 alpha 3 default" in table
    assert "allocation uniform default" in table


@pytest.mark.parametrize("old", [True, False])
def test_a_saved_grid_over_more_sensors_warns_and_can_be_kept(adwpt, saved, old):
    replayed = adwpt("site --json --scenario", OLD / "site.json", OLD / "sensors.csv")
    path = OLD / "site.json" if old else saved(replayed.out)
    command, more = ("site - --json --scenario", path), (OLD / "sensors.csv").read_text() + "new,60,20,1\n"
    laid, kept = adwpt(*command, stdin=more), adwpt(*command, "--beacons", path, stdin=more)
    assert ["beacons_differ_from_saved" in each.warnings for each in (replayed, laid, kept)] == [False, True, False]
    # The share without a beacon counts the new sensor too.
    now, before = ([row | {"share_without": None} for row in each.result["beacons"]] for each in (kept, replayed))
    assert (laid.result["beacon_count"], now) == (10, before)
    assert kept.result["radius_m"] == replayed.result["radius_m"]


def test_a_plan_hands_on_how_its_files_were_read(adwpt, saved):
    sensors = saved("floor,x,y\n1,0,0\n2,2000,0\n2,5000,3000", "sensors")
    plan = adwpt("place --json --frequency 915MHz --count 1 --mount-spacing 1 --units mm --where floor=2", sensors)
    command = ("site --json", sensors, "--scenario", saved(plan.out), "--beacons", saved(plan.out))
    assert adwpt(*command).result["sensors"] == plan.result["sensors"]
    assert adwpt(*command, "--where", "all").result["sensor_count"] == 3


def test_a_typed_radius_over_own_radii_comes_back(adwpt, saved):
    command = ("site --json", saved(CLEAN, "s"), "--beacons", saved("x,y,charging radius\n0,0,3", "b"))
    first = adwpt(*command, "--radius", "20")
    assert adwpt(*command, "--scenario", "-", stdin=first.out).result == first.result


def test_a_scanned_site_comes_back_as_scanned(adwpt, saved, monkeypatch):
    monkeypatch.setattr("adwpt_cli.core.site.radius_steps.MAX_EXACT_WORK", 0)
    first = adwpt("site --json --beacon-grid 5 --allocation greedy --frequency 915MHz", saved(CLEAN))
    again, typed = (
        adwpt(f"site --json --scenario - {more}", saved(CLEAN), stdin=first.out) for more in ("", "--radius 1")
    )
    assert (again.result, again.result["exact"], typed.result["exact"]) == (first.result, False, True)
    assert "scanned_not_exact" in again.warnings


def test_a_sweep_of_size_takes_the_target_of_size_and_the_reverse(adwpt):
    sized = adwpt("size --json --target-active 60% --solve beacon-density")
    swept = adwpt("sweep size --json --scenario - --vary sectors=4", stdin=sized.out)
    assert swept.result["rows"][0].items() >= sized.result.items()
    assert adwpt("size --json --scenario -", stdin=swept.out).result == sized.result
    other = adwpt("sweep size --json --scenario - --vary target-mean=1mW", stdin=sized.out).result["rows"][0]
    assert other["target_active"] is None


def test_a_sweep_under_a_low_limit_feeds_back_to_itself(adwpt):
    first = adwpt("sweep size --json --target-active 1% --vary max-eirp=0.5,4")
    assert adwpt("sweep size --json --scenario -", stdin=first.out).result == first.result


@pytest.mark.parametrize(
    ("writer", "reader", "advice"),
    [
        ("compare-allocations", "mean", "--allocation robust --radius 1.5"),
        ("sweep mean --vary sectors=2,8", "sweep mean --vary alpha=3", "varied inputs ('sectors')"),
        ("sweep mean --vary sectors=2,8", "mean --sectors 8", None),
        ("optimize-active --method gamma", "ccdf --at 1", "--method 'gamma'"),
        ("mean --radius 2", "optimize-power", "radius of 2 m"),
        ("fit - --tx-power 1mW", "mean --frequency 1GHz", "fitted sigma"),
    ],
)
def test_what_is_dropped_is_named(adwpt, writer, reader, advice):
    outcome = adwpt(f"{reader} --json --scenario -", stdin=adwpt(f"{writer} --json", stdin=SURVEY).out)
    assert ("saved_figure_not_used" in outcome.warnings) == bool(advice)
    assert (advice or "") in outcome.err


def test_a_damaged_site_is_refused(adwpt):
    assert "no readable result.beacons" in adwpt("mean --scenario -", stdin='{"command": "site", "inputs": {}}').refusal


def test_a_site_past_the_ranges_of_a_scenario_still_opens(adwpt):
    vast = adwpt("site - --json --beacon-grid 1e7 --radius 1", stdin="x,y,z\n0,0,20000\n3e6,2e6,20000")
    inputs = adwpt("mean --json --scenario -", stdin=vast.out).document["inputs"]
    assert (inputs["floor_m"], inputs["sensor_height_m"]) == ([1e6, 1e6], 1e4)


def test_a_saved_curve_under_another_carrier_warns_until_its_file_is_given_again(adwpt, saved):
    curve = ROOT / "tests/data/cases/surveys/curve_two_bands.csv"
    path = saved(adwpt("mean --json --frequency 915MHz --load 40uW --harvester", curve).out)
    near, far, again = (
        adwpt("mean --json --scenario", path, "--frequency", *flags)
        for flags in (["920MHz"], ["2450MHz"], ["2450MHz", "--harvester", curve])
    )
    assert ["harvester_frequency_differs" in each.warnings for each in (near, far, again)] == [False, True, False]
    assert again.document["inputs"]["threshold_w"] == approx(293e-6, abs=5e-7)
    with pytest.warns(UserWarning, match="chosen at 915 MHz"):
        load_scenario(path, frequency="2450MHz")


def test_a_fitted_law_stays_the_same_under_another_reference_distance(adwpt):
    fitted = adwpt("fit - --json --tx-power 10dBm", stdin=SURVEY).out
    command = "site --json --scenario - --beacon-grid 9 --beacon-height 5 --radius 0"
    first, second = (
        adwpt(f"{command} {flags}", OLD / "sensors.csv", stdin=fitted) for flags in ("", "--reference-distance 50cm")
    )
    assert second.result["mean_power_w"] == approx(first.result["mean_power_w"], rel=1e-12)
    assert ["saved_figure_not_used" in each.warnings for each in (first, second)] == [False, True]


@pytest.mark.slow
def test_a_saved_plan_names_the_files_that_it_does_not_keep(adwpt, saved):
    sensors, files = saved(CLEAN, "s"), ("--mounts", saved("x,y\n1,1\n9,0", "m"), "--beacons", saved("x,y\n5,5", "b"))
    plan = adwpt("place --json --count 2", sensors, *files).out
    bare, whole = (adwpt("place --json --scenario -", sensors, *more, stdin=plan) for more in (files[:2], files))
    assert ("made with --beacons" in bare.err, "made with --mounts" in bare.err) == (True, False)
    assert "made with --mounts" in adwpt("place --json --count 1 --scenario -", sensors, stdin=plan).err
    assert "saved_figure_not_used" not in whole.warnings


def test_a_value_that_was_set_is_not_marked_as_a_default_after_a_pipe(adwpt, saved):
    fitted = adwpt("fit - --json --scenario", saved('beacon_power = "1 W"\nfloor = "9x9"'), stdin=SURVEY).out
    table = adwpt("mean --scenario -", stdin=adwpt("mean --json --scenario -", stdin=fitted).out).prose
    assert ("1 W (30.0 dBm) beacon-density" in table, "sectors 4 default" in table) == (True, True)


@pytest.mark.parametrize(("writer", "edited"), [("size", None), ("size", "resize"), ("site", " Site.")])
def test_an_edited_command_name_loses_no_figure(adwpt, writer, edited):
    document = json.loads((OLD / f"{writer}.json").read_text())
    as_saved, as_edited = (
        adwpt("mean --json --scenario -", stdin=json.dumps(document | {"command": name})) for name in (writer, edited)
    )
    assert as_edited.document == as_saved.document
