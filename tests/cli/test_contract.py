"""What programs and saved files rely on: the schema, the fixtures, and results that read back."""

import json
from importlib.resources import files

import pytest
from conftest import ROOT
from jsonschema import Draft202012Validator
from pytest import approx

from adwpt_cli.commands.catalogue import COMMANDS
from adwpt_cli.core.counts import DENSITY_KEYS
from adwpt_cli.core.scenario import HEIGHT_KEYS

SAVED, SAVED_1_1 = ROOT / "tests/data/format1", ROOT / "tests/data/format1_release1.1"
SCHEMA = json.loads(files("adwpt_cli").joinpath("result.schema.json").read_text())
ARGUMENTS = {
    "sweep": ["size"],
    "site": [SAVED / "sensors.csv"],
    "place": [SAVED / "sensors.csv"],
    "fit": [SAVED_1_1 / "survey.csv"],
}


def closed(schema):
    """The schema with no room for keys that it does not list. Users get the open one, since keys may be added."""
    if not isinstance(schema, dict):
        return schema
    strict = {key: closed(value) for key, value in schema.items()}
    return (
        {"additionalProperties": False} | strict
        if schema.get("type") == "object" and "properties" in schema
        else strict
    )


def leaves(value, path=()):
    if not isinstance(value, dict | list):
        return {path: value}
    members = value.items() if isinstance(value, dict) else enumerate(value)
    return {place: leaf for key, each in members for place, leaf in leaves(each, (*path, key)).items()}


def replay(adwpt, command, text):
    return adwpt(command, *ARGUMENTS.get(command, ()), "--json", "--scenario", "-", stdin=text)


def test_the_schema_is_valid_and_can_fail():
    Draft202012Validator.check_schema(SCHEMA)
    document = json.loads((SAVED / "ccdf.json").read_text())
    document["result"]["curve"][0]["probability"] = 1.5
    assert not Draft202012Validator(SCHEMA).is_valid(document)


FIXTURES = [*sorted(SAVED.glob("*.json")), *sorted(SAVED_1_1.glob("*.json"))]


def test_every_command_has_a_saved_result():
    assert {path.stem for path in FIXTURES} == set(COMMANDS)


@pytest.mark.parametrize("file", FIXTURES, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_a_saved_result_still_opens_and_gives_its_numbers(adwpt, file):
    command, text = file.stem, file.read_text()
    saved, fresh = json.loads(text), replay(adwpt, command, text)
    Draft202012Validator(SCHEMA).validate(saved)
    Draft202012Validator(closed(SCHEMA)).validate(fresh.document)
    found = leaves(fresh.result)
    # These follow the method, the wording, or numpy's random streams, which are all free to change.
    free = {"error_estimate", "reason", "notes"}
    if command == "simulate":
        free = {key for key in saved["result"] if not key.startswith(("model_", "radius", "s"))}
    if command == "place":  # a better search may find another plan; the saved one has its own test
        saved["result"] = {key: saved["result"][key] for key in ("sensor_file", "sensor_count", "beacon_count")}
    for path, value in leaves(saved["result"]).items():
        assert path in found
        if not free & set(path):
            # A peak is flat, so its place has half the digits of its height.
            assert found[path] == (approx(value, rel=1e-4, abs=0) if isinstance(value, float) else value), path
    inputs = adwpt("mean --json --scenario -", stdin=text).document["inputs"]
    # A floor plan hands on the densities, floor and heights of its positions.
    replaced = {
        *saved["result"],
        *((*DENSITY_KEYS, *HEIGHT_KEYS, "floor_m") if COMMANDS[command].has_positions else ()),
    }
    assert all(inputs[key] == value for key, value in saved["inputs"].items() if key not in replaced)


@pytest.mark.parametrize("beacons", ["place.json", "place.csv"])
def test_a_saved_plan_still_gives_its_figures(adwpt, beacons):
    plan = json.loads((SAVED_1_1 / "place.json").read_text())["result"]
    command = ("site --json", SAVED / "sensors.csv", "--scenario", SAVED_1_1 / "place.json")
    result = adwpt(*command, "--beacons", SAVED_1_1 / beacons).result
    assert [each["power_w"] for each in result["sensors"]] == approx(
        [each["power_w"] for each in plan["sensors"]], 1e-9, 0
    )
    assert result["active_probability"] == approx(plan["active_probability"], abs=0.003)


SAVED_1_2 = ROOT / "tests/data/format1_release1.2"
BUILDING = ("--walls", SAVED_1_2 / "walls.csv", "--outline", SAVED_1_2 / "outline.csv")


@pytest.mark.parametrize(
    ("name", "beacons"), [("place.json", "place.json"), ("place.json", "place.csv"), ("site.json", "installed.csv")]
)
def test_a_saved_plan_as_built_still_gives_its_figures(adwpt, name, beacons):
    saved = json.loads((SAVED_1_2 / name).read_text())
    Draft202012Validator(SCHEMA).validate(saved)
    files = (SAVED_1_2 / "sensors.csv", *BUILDING, "--scenario", SAVED_1_2 / name, "--beacons", SAVED_1_2 / beacons)
    fresh = adwpt("site --json", *files).document
    Draft202012Validator(closed(SCHEMA)).validate(fresh)
    assert fresh["inputs"].items() >= saved["inputs"].items()
    keys = ("sensors", "groups", "active_probability", "active_share_low", "vital_least_probability", "keep_out_m")
    expected, found = (leaves({key: each["result"][key] for key in keys}) for each in (saved, fresh))
    for path, value in expected.items():
        assert found[path] == (approx(value, rel=1e-3) if isinstance(value, float) else value), path
    assert fresh["result"]["outline_file"]["count"] == 4
    assert [each["share_without"] for each in fresh["result"]["beacons"]] == approx(
        [each["share_without"] for each in saved["result"]["beacons"]], abs=1e-3
    )


@pytest.mark.slow
def test_a_saved_repair_runs_again_with_its_options(adwpt):
    saved = json.loads((SAVED_1_2 / "place.json").read_text())
    files = (SAVED_1_2 / "sensors.csv", *BUILDING, "--beacons", SAVED_1_2 / "installed.csv")
    fresh = adwpt("place --json", *files, "--scenario", SAVED_1_2 / "place.json").document
    Draft202012Validator(closed(SCHEMA)).validate(fresh)
    assert fresh["options"].items() >= saved["options"].items()
    assert fresh["result"]["vital_least_probability"] >= saved["options"]["vital_chance"]


def test_a_saved_fit_with_walls_and_its_scenario_still_open(adwpt):
    saved = json.loads((SAVED_1_2 / "fit.json").read_text())
    Draft202012Validator(SCHEMA).validate(saved)
    files = (SAVED_1_2 / "survey.csv", "--walls", SAVED_1_2 / "walls.csv", "--scenario", SAVED_1_2 / "fit.json")
    fresh, keys = adwpt("fit --json", *files).result, ("alpha", "sigma", "wall_loss_db", "advised_margin_db")
    assert [fresh[key] for key in keys] == approx([saved["result"][key] for key in keys], rel=1e-6)
    inputs = adwpt("mean --json --radius 1 --floor 9x9 --scenario", SAVED_1_2 / "scenario.toml").document["inputs"]
    planned = json.loads((SAVED_1_2 / "place.json").read_text())["inputs"]
    assert inputs.items() >= (planned | {"radius_m": 1, "floor_m": [9, 9]}).items()


SAVED_1_3 = ROOT / "tests/data/format1_release1.3"
STOREY = ("sensors.csv", "--walls", "walls.csv")
REPLAYS_1_3 = {
    "fit": ("fit", "survey.csv"),
    "size": ("size",),
    "optimize-active": ("optimize-active",),
    "simulate": ("simulate",),
    "sweep": ("sweep", "ccdf"),
    "place": ("site", *STOREY, "--beacons", "place.json"),
    "place.csv": ("site", *STOREY, "--beacons", "place.csv"),
    "site": ("site", "sensors.csv", "--walls", "none", "--beacons", "place.json"),
}


@pytest.mark.parametrize("name", REPLAYS_1_3)
def test_a_saved_result_with_a_sensor_spread_still_gives_its_figures(adwpt, monkeypatch, name):
    monkeypatch.chdir(SAVED_1_3)
    path = SAVED_1_3 / f"{name.removesuffix('.csv')}.json"
    saved, fresh = json.loads(path.read_text()), adwpt(*REPLAYS_1_3[name], "--json", "--scenario", path).document
    Draft202012Validator(SCHEMA).validate(saved)
    Draft202012Validator(closed(SCHEMA)).validate(fresh)
    assert saved["inputs"]["sensor_spread_db"]
    assert fresh.get("inputs_assumed") == saved.get("inputs_assumed")
    figures = saved["result"]
    if saved["command"] == "place":
        keys = ("sensors", "wall_file", "active_probability", "active_share_low", "as_built_active_probability")
        figures = {key: figures[key] for key in keys}
    if saved["command"] == "simulate":  # numpy's random streams are free to change
        figures = {key: value for key, value in figures.items() if key.startswith("model_")}
    inputs = {key: value for key, value in saved["inputs"].items() if key not in saved["result"]}
    found = leaves({"inputs": fresh["inputs"], "result": fresh["result"]})
    for place, value in leaves({"inputs": inputs, "result": figures}).items():
        if not {"error_estimate", "notes"} & set(place):
            assert found[place] == (approx(value, rel=1e-3) if isinstance(value, float) else value), place


def test_the_saved_scenario_as_built_still_opens(adwpt):
    planned = json.loads((SAVED_1_3 / "place.json").read_text())["inputs"]
    inputs = adwpt("mean --json --radius 1 --floor 9x9 --scenario", SAVED_1_3 / "scenario.toml").document["inputs"]
    assert inputs.items() >= (planned | {"radius_m": 1, "floor_m": [9, 9]}).items()


SAVED_1_4 = ROOT / "tests/data/format1_release1.4"
ROOM_ERRORS = {
    "active_probability": {"abs": 0.003},
    "omni_active_probability": {"abs": 0.003},
    "wall_active_probability": {"abs": 0.02},
    "mean_power_w": {"rel": 0.01},
    "omni_mean_power_w": {"rel": 0.01},
    "peak_eirp_w": {"rel": 1e-9},
}


def assert_same_room_figures(found, saved):
    """Within the errors that docs/room.md states, since a later release may draw the room anew."""
    keys = saved.keys() & ROOM_ERRORS.keys()
    assert len(keys) >= 3
    for key in keys:
        assert found[key] == approx(saved[key], **ROOM_ERRORS[key]), key


@pytest.mark.parametrize("name", ["optimize-active", "size", "ccdf", "mean"])
def test_a_saved_room_with_a_sensitivity_still_gives_its_figures(adwpt, name):
    path = SAVED_1_4 / f"{name}.json"
    saved = json.loads(path.read_text())
    Draft202012Validator(SCHEMA).validate(saved)
    fresh = adwpt("compare-omni --json --scenario", path).document
    Draft202012Validator(closed(SCHEMA)).validate(fresh)
    assert_same_room_figures(fresh["result"], saved["result"])
    assert leaves(fresh["result"]["beacons"]) == approx(leaves(saved["result"]["beacons"]))
    assert fresh.get("assumed_values") == saved.get("assumed_values")
    for key in ("sensitivity_w", "load_w", "efficiency", "threshold_w", "harvester", "sensor_count"):
        assert fresh["inputs"][key] == saved["inputs"][key], key


def test_a_saved_sweep_of_rooms_still_gives_its_rows(adwpt):
    path = SAVED_1_4 / "sweep.json"
    fresh = adwpt("sweep ccdf --json --scenario", path).result
    for found, saved in zip(fresh["rows"], json.loads(path.read_text())["result"]["rows"], strict=True):
        assert_same_room_figures(found, saved)


def test_a_saved_rooms_beacons_still_give_a_site_its_figures(adwpt):
    saved = json.loads((SAVED_1_4 / "site.json").read_text())["result"]
    files = ("--scenario", SAVED_1_4 / "site.json", "--beacons", SAVED_1_4 / "optimize-active.json")
    fresh = adwpt("site --json", SAVED_1_4 / "sensors.csv", *files).result
    for key in ("power_w", "active_probability"):
        expected = [each[key] for each in saved["sensors"]]
        assert [each[key] for each in fresh["sensors"]] == approx(expected, rel=1e-3), key


def test_the_saved_scenario_with_counts_and_a_sensitivity_still_opens(adwpt):
    saved = json.loads((SAVED_1_4 / "optimize-active.json").read_text())["inputs"]
    inputs = adwpt("mean --json --radius 0 --scenario", SAVED_1_4 / "scenario.toml").document["inputs"]
    assert inputs.items() >= (saved | {"radius_m": 0}).items()


def test_the_saved_room_still_opens(adwpt):
    saved = json.loads((SAVED_1_1 / "compare-omni.json").read_text())["inputs"]
    inputs = adwpt("mean --json --radius 5.5 --scenario", SAVED_1_1 / "scenario.toml").document["inputs"]
    assert leaves(inputs).items() >= leaves(saved).items()


def test_the_saved_scenario_still_opens(adwpt):
    saved = json.loads((SAVED / "optimize-active.json").read_text())
    inputs = adwpt("optimize-active --json --scenario", SAVED / "scenario.toml").document["inputs"]
    assert inputs.items() >= saved["inputs"].items()


@pytest.mark.slow
@pytest.mark.parametrize(
    "command",
    [
        "mean --sigma -40dB",
        "variance --frequency 2.4GHz",
        "ccdf --points 3 --at 1mW --allocation robust",
        "optimize-power --sectors 1",
        "optimize-active --method gamma",
        "compare-omni --threshold 1W",
        "compare-allocations --objective power",
        "size --target-active 60% --max-eirp 4W",
        "size --target-mean 1mW --radius 2 --solve beacon-density",
        "simulate --samples 1000",
        "place --count 3 --seed 5 --mount-spacing 6 --frequency 915MHz --beacon-height 3 --max-eirp 4",
        "fit --tx-power 1W --columns distance=2,power=3",
        "compare-omni --floor 20x9 --max-eirp 4 --shadowing 3 --side-lobe 0.1 --margin 1 --beacon-height 1",
        "size --target-mean 1mW --solve beacon-density --floor 9x9 --max-eirp 2",
        "sweep --target-mean 1mW --vary sectors=2,4 --vary max-eirp=2,none",
        "site --beacon-grid 8 --beacon-height 3 --frequency 915MHz",
        "site --beacon-grid 99 --objective worst --alpha 2 --columns z=none",
    ],
)
def test_any_result_fed_back_gives_the_same_numbers(adwpt, command):
    name, *flags = command.split()
    first = adwpt(name, *ARGUMENTS.get(name, ()), *flags, "--json")
    Draft202012Validator(closed(SCHEMA)).validate(first.document)
    assert replay(adwpt, name, first.out).result == first.result
