"""A list reads back as the plan that it is, whatever coordinates its files had."""

import csv
import io
import json
import re

import numpy as np
import pyproj
import pytest
from conftest import ROOT
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

PLANS = ROOT / "tests/data/cases/plans"
RADIO = f"--scenario {PLANS / 'radio.toml'}"
TO_DEGREES = pyproj.Proj(proj="aeqd", ellps="WGS84", lon_0=11.9, lat_0=60)
TO_MAP = pyproj.Transformer.from_crs(4326, 25832, always_xy=True)
LOCAL, ON_EARTH = ("metres", "feet", "bare mm"), ("degrees", "map")
BOTH = ("metres and degrees", "feet and degrees")
OWN_BOTH = ("map and degrees",)


def written(form, places_m, turn_deg):
    """`places_m` are a drawing's, whose +y lies `turn_deg` west of north."""
    true_m = (places_m @ [1, 1j]) * np.exp(1j * np.radians(turn_deg))
    degrees = np.column_stack(TO_DEGREES(true_m.real.tolist(), true_m.imag.tolist(), inverse=True))
    on_map = np.column_stack(TO_MAP.transform(*degrees.T.tolist()))
    if form == "map":
        features = [{"geometry": {"type": "Point", "coordinates": each}} for each in on_map.tolist()]
        return json.dumps({"features": features, "crs": {"properties": {"name": "EPSG:25832"}}})
    parts = {
        "metres": ("x (m),y (m)", places_m),
        "feet": ("x (ft),y (ft)", places_m / 0.3048),
        "bare mm": ("x,y", 1000 * places_m),
        "degrees": ("lon,lat", degrees),
        "map": ("easting (m),northing (m)", on_map),
    }
    headings, columns = zip(*(parts[part] for part in form.split(" and ")), strict=True)
    return "\n".join([",".join(headings), *(",".join(map(repr, row)) for row in np.hstack(columns).tolist())])


@st.composite
def mixes(draw):
    """Files can be laid over each other if all are local, or all are on the Earth."""
    forms = draw(st.sampled_from([(*LOCAL, *BOTH), (*ON_EARTH, *BOTH, *OWN_BOTH)]))
    return [draw(st.sampled_from(forms)) for _ in range(3)]


def assert_reads_back(adwpt, command, check):
    plan = adwpt(*command, "--json")
    for text in (plan.out, adwpt(*command, "--format", "csv").out):
        again = adwpt(*check, "--json", "--beacons", "-", stdin=text).result
        assert [each["power_w"] for each in again["sensors"]] == approx(
            [each["power_w"] for each in plan.result["sensors"]], rel=1e-6, abs=0
        )
    return plan


@pytest.mark.slow
@settings(max_examples=25)
@given(mixes(), st.sampled_from([0, 40, -115]), st.integers(0, 99))
def test_in_every_mix_of_coordinates(adwpt, saved, forms, turn_deg, seed):
    rng = np.random.default_rng(seed)
    sensors, mounts, installed = (
        saved(written(form, rng.uniform(0, 12, (count, 2)), turn_deg), name)
        for form, count, name in zip(forms, (5, 2, 1), "smi", strict=True)
    )
    flags = f"{RADIO} --threshold 1uW --radius 5 --units mm"
    command = (f"place {flags} --count 3", sensors, "--mounts", mounts, "--beacons", installed)
    assert_reads_back(adwpt, command, (f"site {flags}", sensors))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("sensors", "flags", "shared_flags"),
    [
        ("sensors_both.csv", f"--mounts {PLANS / 'mounts_degrees.csv'}", ""),
        ("sensors.csv", "--mount-spacing 2m", "--beacon-height 8ft"),
        ("sensors.csv", f"--mounts {PLANS / 'mounts_swapped.csv'}", "--columns x=3,y=2"),
    ],
    ids=["degrees", "feet", "swapped"],
)
def test_with_the_flags_that_made_it(adwpt, sensors, flags, shared_flags):
    given = f"{RADIO} {PLANS / sensors} {shared_flags}"
    assert_reads_back(adwpt, [f"place {given} {flags} --target-active 80%"], [f"site {given}"])


@pytest.mark.slow
def test_with_its_own_saved_options(adwpt, saved):
    files = f"{PLANS / 'sensors.csv'} --mounts {PLANS / 'mounts_swapped.csv'} --beacon-columns x=3,y=2"
    command = [f"place {RADIO} {files} --count 2"]
    assert_reads_back(
        adwpt, command, ("site", PLANS / "sensors.csv", "--scenario", saved(adwpt(*command, "--json").out))
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    ("turn_deg", "note"), [(40, "40° west of north; for a compass, subtract 40°"), (-25, "25° east")]
)
def test_bearings_say_what_they_count_from(adwpt, turn_deg, note):
    sensors = written("metres and degrees", np.array([(0, 0), (20, 0), (0, 15.0)]), turn_deg)
    outcome = adwpt("site - --beacon-grid 99 --rows beacons", stdin=sensors)
    assert note in outcome.err
    assert (
        "40° west"
        in adwpt(f"place {RADIO} {PLANS / 'sensors_both.csv'} --mounts {PLANS / 'mounts.csv'} --count 1").prose
    )


def test_degrees_that_do_not_fit_their_metres_are_not_handed_on(adwpt):
    sensors = written("metres and degrees", np.array([(0, 0), (20, 0), (0, 15.0), (9, 9)]), 0)
    for text, has_degrees in ((sensors, True), (re.sub(r"\n9\.0,9\.0", "\n19.0,14.0", sensors), False)):
        (row,) = csv.DictReader(io.StringIO(adwpt("site - --beacon-grid 99 --rows beacons", stdin=text).out))
        assert ("lat_deg" in row) == has_degrees


@pytest.mark.parametrize("lacking", ["9,9,,", ",,60.0001,11.9"])
def test_a_row_may_lack_one_of_two_frames(adwpt, saved, lacking):
    rows = [f"{x},{y},{60 + y / 111_412},{11.9 + x / 55_800}" for x, y in ((0, 0), (30, 0), (0, 40), (30, 40))]
    sensors, beacons = ("\n".join(["x,y,lat,lon", *some, lacking]) for some in (rows, rows[:1]))
    outcome = adwpt("site - --json --radius 0 --skip-unplaced --beacons", saved(beacons), stdin=sensors)
    assert [each["x_m"] for each in outcome.result["sensors"][:4]] == [0, 30, 0, 30]
    assert outcome.result["beacons"][0]["lat_deg"] == approx(60, abs=1e-6)
    assert "coordinates_disagree" not in outcome.warnings
