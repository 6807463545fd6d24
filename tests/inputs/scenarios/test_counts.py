"""A count and its density are one setting: in flags, in files, in saved results and in Python."""

import json
import pickle

import pytest
from conftest import ROOT
from pytest import approx

import adwpt_cli as api
from adwpt_cli import BadInputError, Scenario

ROOM = "--floor 8x5 --beacon-count 2 --sensor-count 10 --radius 0"
KEYS = ("beacon_count", "beacon_density_per_m2", "sensor_count", "sensor_density_per_m2")
DEPOT = (ROOT / "examples/depot_sensors.csv", "--beacon-grid", "9", "--radius", "0")


def amounts(inputs):
    return [inputs[key] for key in KEYS]


@pytest.mark.parametrize(
    ("flags", "expected"),
    [
        ("", [2, 0.05, 10, 0.25]),
        ("--floor 10x10", [2, 0.02, 10, 0.1]),
        ("--beacon-count 4", [4, 0.1, 10, 0.25]),
        ("--beacon-density 0.3", [None, 0.3, 10, 0.25]),
        ("--sensor-density 0.31", [2, 0.05, 12, 0.3]),
        ("--sensor-density 0.32", [2, 0.05, 13, 0.325]),
        ("--sensor-density 1e-6", [2, 0.05, 1, 0.025]),
        ("--beacon-density 0.3 --sensor-density 0.31 --floor endless", [None, 0.3, None, 0.31]),
    ],
)
@pytest.mark.parametrize("source", ["saved", "its inputs alone", "toml"])
def test_a_flag_replaces_either_form_in_a_file(adwpt, source, flags, expected):
    saved = adwpt(f"mean --json {ROOM}")
    text = {
        "saved": saved.out,
        "its inputs alone": json.dumps(saved.document["inputs"]),
        "toml": 'floor = "8x5m"\nbeacon-count = 2\nsensor_count = "10"\nradius = 0',
    }[source]
    assert amounts(adwpt(f"mean --json --scenario - {flags}", stdin=text).document["inputs"]) == approx(expected)


def test_beside_a_beacon_density_a_sensor_count_is_only_its_density(adwpt):
    field = "ccdf --json --at 1 --floor 8x5 --beacon-density 0.6 --radius 2"
    assert adwpt(f"{field} --sensor-count 10").result == adwpt(f"{field} --sensor-density 10/40m2").result


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--floor 8x5 --beacon-count 2.5", "'2.5' is not a whole number"),
        ("--floor 8x5 --beacon-count 0", "from 1 to 5,000"),
        ("--floor 8x5 --beacon-count 5001", "from 1 to 5,000"),
        ("--floor 8x5 --sensor-count 1000001", "from 1 to 1,000,000"),
        ("--beacon-count 2", "beacon-count 2 needs the room's size; add it, as in --floor"),
        ("--sensor-count 9", "sensor-count 9 needs the room's size"),
        ("--floor 8x5 --beacon-count 2 --beacon-density 0.05", "beacon-count and beacon-density are one setting"),
        ("--floor 8x5 --sensor-count 2 --sensor-density 0.2", "sensor-count and sensor-density are one setting"),
        ("--floor 8x5 --beacon-count 501 --sensor-count 1e5", "limit of 50,000,000 pairs"),
        ("--floor 8x5 --beacon-count 2000 --sectors 1024", "2,000,000 sectors in all"),
        ("--floor 40x25 --beacon-count 2 --sensor-density 2000", "makes 2,000,000 sensors"),
        ("--floor 0.1x0.1 --sensor-count 1e6", "sensor-density of 1e+08 /m2 on this floor is out of range"),
        ("--beacons sites.csv", "use `adwpt site` for files"),
    ],
)
def test_a_bad_count_gets_one_line(adwpt, flags, words):
    assert words in adwpt(f"optimize-active {flags}").refusal


@pytest.mark.parametrize(("beacons", "sensors"), [(2000, 10_000), (200, 100_000)])
def test_the_rooms_that_users_bring_are_within_the_limits(beacons, sensors):
    assert Scenario(floor_m=(300, 200), beacon_count=beacons, sensor_count=sensors).sensor_count == sensors


def test_a_saved_count_that_no_longer_fits_its_density_is_refused(adwpt):
    document = adwpt(f"mean --json {ROOM}").document
    document["inputs"]["beacon_density_per_m2"] = 0.5
    assert "are one setting" in adwpt("mean --scenario -", stdin=json.dumps(document)).refusal


def test_counts_under_their_short_names_get_the_spelling_that_works(adwpt):
    refused = adwpt("mean --beacons 20 --sensors=2000")
    advice = [word for flag in ("--beacon-count", "--sensor-count", "--floor") for word in refused.advice(flag)]
    inputs = adwpt("mean --json --radius 0 --beacon-height 3", *advice).document["inputs"]
    assert (inputs["beacon_count"], inputs["sensor_count"]) == (20, 2000)
    assert "did you mean sensor_count?" in adwpt("mean --scenario -", stdin="sensors = 20").refusal


@pytest.mark.parametrize(("area", "area_m2"), [("2ha", 20_000), ("2400 m²", 2400), ("900 sq ft", 83.61)])
def test_an_area_gets_the_sides_of_a_square(adwpt, area, area_m2):
    sides = adwpt("mean --floor", area).advice("as in --floor")[1]
    width_m, depth_m = adwpt("mean --json --radius 0 --floor", sides).document["inputs"]["floor_m"]
    assert width_m * depth_m == approx(area_m2, rel=1e-3)


def test_a_count_typed_as_a_density_with_no_floor_gets_a_floor_too(adwpt):
    advice = adwpt("mean --json --beacon-density 12").err.partition("write ")[2].partition(";")[0]
    assert len(adwpt(f"mean --json --radius 0 --beacon-height 3 {advice}").result["beacons"]) == 12


@pytest.mark.parametrize("command", ["site", "place --count 1"])
def test_positions_take_the_place_of_counts(adwpt, command):
    files = DEPOT if command == "site" else (DEPOT[0], "--radius", "0", "--mount-spacing", "9")
    plain, counted = (adwpt(f"{command} --json {flags}", *files) for flags in ("", "--beacon-count 3 --sensor-count 9"))
    assert counted.result == plain.result
    assert set(counted.warnings) - set(plain.warnings) == {"density_not_used"}


def test_a_site_made_from_a_rooms_scenario_hands_on_a_random_field(adwpt, saved):
    site = adwpt("site --json --scenario", saved(adwpt(f"mean --json {ROOM}").out), *DEPOT)
    inputs = adwpt("mean --json --scenario -", stdin=site.out).document["inputs"]
    assert inputs["beacon_count"] is None
    assert inputs["sensor_density_per_m2"] * inputs["floor_m"][0] * inputs["floor_m"][1] == approx(32)


def test_a_changed_copy_keeps_the_form_that_was_given():
    room = Scenario(floor_m=(8, 5), beacon_count=2, sensor_density_per_m2=0.31)
    assert amounts(vars(room.replace(floor_m=(10, 10)))) == approx([2, 0.02, 31, 0.31])
    assert amounts(vars(room.replace(beacon_density_per_m2=0.3))) == approx([None, 0.3, None, 0.31])
    assert amounts(vars(room.replace(beacon_count=None))) == approx([None, 0.05, None, 0.31])
    assert amounts(vars(room.replace(sensor_count=4))) == approx([2, 0.05, 4, 0.1])
    assert Scenario(floor_m=(8, 5), beacon_density_per_m2=0.3).replace(beacon_count=2).beacon_density_per_m2 == 0.05


def test_a_room_is_made_again_from_its_own_inputs():
    room = api.load_scenario(floor="8x5m", beacon_count=2, sensor_count=10)
    assert Scenario(**vars(room)) == room
    assert pickle.loads(pickle.dumps(room)) == room
    with pytest.raises(BadInputError, match="one setting"):
        room.replace(beacon_count=3, beacon_density_per_m2=0.3)
