"""What `place` and `site` hand over: the installer's list, the gate, and the warning of a knife edge."""

import csv
import io
import re

import pyproj
import pytest
from pytest import approx
from samples import CLEAN, LAT_LON

LINK = "--sigma 7e-4 --alpha 2"
FEET = "id,x (ft),y (ft)\nA,0,0\nB,30,5\nC,12,28\nD,40,33\n"
DEGREES = "id,lat,lon\nA,48,7.8\nB,48.00005,7.80011\nC,48.00011,7.80002\n"
FIGURES = ("beacon_count", "active_count", "active_probability", "mean_power_w", "min_power_w", "peak_eirp_w")


def rows(outcome):
    assert outcome.code == 0, outcome.err
    return list(csv.DictReader(io.StringIO(outcome.out)))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("sensors", "link", "flags"),
    [
        (CLEAN, "", ""),
        (CLEAN, "--shadowing 3 --side-lobe 0.1", "--beacon-height 2"),
        (FEET, "--sensor-height 1", "--beacon-height 3"),
        (DEGREES, "--allocation robust", "--beacon-height 2"),
    ],
    ids=["level", "shadowed", "feet", "degrees"],
)
def test_site_reads_the_list_or_the_json_and_gives_the_same_figures(adwpt, saved, sensors, link, flags):
    path, command = saved(sensors, "sensors"), f"place {LINK} {link} {flags} --mount-spacing 3 --count 2"
    plan = adwpt(command, path, "--json")
    for text in (plan.out, adwpt(command, path, "--format", "csv").out):
        for again in ("", flags):
            checked = adwpt(f"site --json {LINK} {link} {again} --beacons -", path, stdin=text).result
            assert [checked[key] for key in FIGURES] == approx([plan.result[key] for key in FIGURES], rel=1e-8, abs=0)
            assert checked["radius_m"] is None
    assert "own radius" in adwpt(f"site {LINK} {link} --beacons -", path, stdin=plan.out).prose


def test_a_site_hands_over_its_common_radius(adwpt, saved):
    path = saved(CLEAN)
    first = adwpt(f"site --json {LINK} --beacon-grid 6 --radius 3", path)
    listed = adwpt(f"site {LINK} --beacon-grid 6 --radius 3 --rows beacons", path)
    for text, radius_m in ((first.out, 3), (listed.out, None)):
        again = adwpt(f"site --json {LINK} --beacons -", path, stdin=text).result
        assert (again["sensors"], again["radius_m"]) == (first.result["sensors"], radius_m)


def test_own_radii_win_over_a_scenario_file_but_not_over_a_flag(adwpt, saved):
    command = (
        "site --json - --beacons",
        saved("x,y,Charging radius (cm)\n0,0,300\n9,0,0"),
        "--scenario",
        saved("radius = 1", "s"),
    )
    radii_m = [
        [each["charging_radius_m"] for each in adwpt(*command, *flags, stdin=CLEAN).result["beacons"]]
        for flags in ([], ["--radius=7"])
    ]
    assert radii_m == [[3, 0], [7, 7]]
    assert adwpt(*command, "--radius=best", stdin=CLEAN).result["radius_m"] is not None
    assert "negative" in adwpt("site - --beacons", saved("x,y,charging radius\n0,0,-1"), stdin=CLEAN).refusal


def test_bearings_are_those_of_a_compass(adwpt, saved):
    # Turned by 30°, sector 0 lies between the bearings 330° and 60°.
    command = ("site - --radius 5 --beacons", saved("x,y,rotation\n0,0,30"))
    (lit,) = adwpt(*command, "--json", stdin="x,y\n0,2").result["beacons"][0]["lit_sectors"]
    assert (lit["bearing_from_deg"], lit["bearing_to_deg"]) == (330, 60)
    for sensors, bearings in (("0,2\n2,0", "330 to 150"), ("0,2\n0,-2", "150 to 240 / 330 to 60"), ("0,20", "all")):
        assert rows(adwpt(*command, "--rows", "beacons", stdin="x,y\n" + sensors))[0]["lit_bearings_deg"] == bearings


def test_the_list_has_the_sensors_own_coordinates(adwpt):
    (row,) = rows(adwpt("site - --beacon-grid 99 --rows beacons", stdin=FEET))
    assert [float(row[key]) for key in ("x_m", "drawing_x", "drawing_y")] == approx([6.096, 20, 16.5])
    to_utm = pyproj.Transformer.from_crs(4326, 25832)
    both = "id,lat,lon,x,y\n" + "".join(
        f"{line},{','.join(map(str, to_utm.transform(*map(float, line.split(',')[1:]))))}\n"
        for line in LAT_LON.split()[1:]
    )
    for text in (LAT_LON, both):
        (row,) = rows(adwpt("site - --beacon-grid 999 --rows beacons", stdin=text))
        assert (float(row["lat_deg"]), float(row["lon_deg"])) == approx((47.99283, 7.847125), abs=2e-5)
    assert to_utm.transform(float(row["lat_deg"]), float(row["lon_deg"])) == approx(
        (float(row["x_m"]), float(row["y_m"])), abs=0.005
    )


def test_installed_beacons_stay_and_count(adwpt, saved):
    installed, mounts = (
        saved("id,x,y,rotation\nold,1.004,1,12.5\nM1,40,40,0", "b"),
        saved("id,x,y\nM0,1,1\nM1,12,3\nM2,8,-4", "m"),
    )
    command = (f"place - --json {LINK} --beacons", installed, "--mounts", mounts)
    result = adwpt(*command, "--target-active", "100%", stdin=CLEAN).result
    assert [(each["id"], each["x_m"], each["installed"]) for each in result["beacons"]] == [
        ("old", 1.004, True),
        ("M1", 40, True),
        ("mount M1", 12, False),
        ("M2", 8, False),
    ]
    assert (result["beacons"][0]["rotation_deg"], result["new_beacon_count"], result["mount_count"]) == (12.5, 2, 2)
    assert "give 2 to 4" in adwpt(*command, "--count", "1", stdin=CLEAN).refusal


@pytest.mark.parametrize(
    ("flags", "advice"),
    [
        ("", "exactly one aim"),
        ("--count 1 --target-active 50%", "exactly one aim"),
        ("--count 1 --mounts m --mount-spacing 1", "keep one"),
        ("--count 2001", "1 to 2,000"),
        ("--count 1 --mount-spacing 0.1 --sigma 1", "limit of 50,000 mounts"),
    ],
)
def test_bad_plans_are_refused(adwpt, flags, advice):
    assert advice in adwpt(f"place - {flags}", stdin="x,y\n0,0\n90,90").refusal


def test_too_many_sensors_are_refused_and_certainty_has_no_answer(adwpt):
    assert "limit of 10,000" in adwpt("place - --count 1", stdin="x,y\n" + "1,2\n" * 10_001).refusal
    outcome = adwpt("place - --target-active 100% --shadowing 1", stdin=CLEAN)
    assert (outcome.code, "99.9%" in outcome.err) == (1, True)


def test_a_plan_says_that_it_is_a_search_and_when_it_has_no_reserve(adwpt):
    command = f"place - {LINK} --mount-spacing 3 --count 3"
    assert "not from a proof" in adwpt(command, stdin=CLEAN).prose
    assert "fragile_design" in adwpt(command, "--json", stdin=CLEAN).warnings
    assert "fragile_design" not in adwpt(f"{command} --json --margin 1 --threshold 1uW", stdin=CLEAN).warnings


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--radius 3 --threshold 600uW", "1 dB less"),
        ("--radius 2.05 --threshold 300uW", "a radius 5% off"),
        ("--radius 3 --threshold 300uW", None),
    ],
)
def test_a_knife_edge_warns(adwpt, saved, flags, cause):
    outcome = adwpt(f"site - --json {LINK} {flags} --beacons", saved("x,y\n0,0"), stdin="x,y\n2,0")
    assert re.findall(r"to 0% with (.*?);", outcome.err) == ([cause] if cause else [])
    assert ("fragile_design" in outcome.warnings) == bool(cause)


@pytest.mark.slow
@pytest.mark.parametrize(
    "command",
    [
        "ccdf --at 1",
        "optimize-active",
        "compare-omni",
        "size --target-active 40%",
        "simulate --samples 500 --seed 1",
        f"site - {LINK} --beacon-grid 99 --threshold 30uW",
        f"place - {LINK} --mount-spacing 3 --count 1",
    ],
)
def test_fail_under_prints_the_result_and_then_gates(adwpt, command):
    plain = adwpt(command, "--json", stdin=CLEAN)
    share = plain.result["active_probability"]
    met, missed = (adwpt(command, "--json", "--fail-under", each, stdin=CLEAN) for each in (share, share + 1e-4))
    assert (met.code, missed.code, met.out, missed.out) == (0, 1, plain.out, plain.out)
    assert missed.err.splitlines()[-1].startswith("Failed: ")


def test_a_site_leads_with_its_share_and_its_beacons(adwpt):
    assert adwpt(f"site - {LINK} --beacon-grid 6 --threshold 1uW", stdin=CLEAN).prose.startswith(
        "4 beacons keep 100.0% of the sensors active (3 of 3)"
    )
