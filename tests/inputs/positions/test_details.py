"""Details of reading whose loss would change a site with no other test noticing."""

import json
import re

import pyproj
import pytest
from pytest import approx
from samples import CLEAN, DEGREES, GRID, LAT_LON, as_bytes, geojson, workbook

POINT = {"type": "Point", "coordinates": [7.8, 48.0]}
LOCAL_FEET = 'LOCAL_CS["hall",UNIT["foot",0.3048],AXIS["x",EAST],AXIS["y",NORTH]]'


def sensors(outcome, *keys):
    return [tuple(each[key] for key in keys) for each in outcome.result["sensors"]]


@pytest.mark.parametrize(
    ("document", "ids"),
    [
        (POINT, ["1"]),
        ({"type": "Feature", "id": "own", "geometry": POINT, "properties": None}, ["own"]),
        ({"type": "MultiPoint", "coordinates": [[7.8, 48], [7.8001, 48]]}, ["1", "2"]),
        ({"features": [{"geometry": {"type": "Polygon"}}, {"geometry": POINT}], "notes": [{"a": 1}]}, ["1"]),
        ({"x": 1, "y": 2, "id": "alone"}, ["alone"]),
        ({"beacons": [], "nodes": [{"x": 1, "y": 2}]}, ["1"]),
        ({"hall": {"a": [1, 2], "b": [3, 4]}}, ["a", "b"]),
    ],
    ids=lambda value: str(value)[:30],
)
def test_other_shapes_of_json(adwpt, document, ids):
    assert [name for (name,) in sensors(adwpt(GRID, "-", stdin=json.dumps(document)), "id")] == ids


def test_a_local_reference_system_and_a_vertical_one_give_their_units(adwpt):
    local = geojson([("a", 10, 20, 5)], crs={"properties": {"name": LOCAL_FEET}})
    assert sensors(adwpt(GRID, "-", stdin=local), "x_m", "y_m", "z_m") == [approx((3.048, 6.096, 1.524))]
    mixed = geojson([("a", 987000, 210000, 10)], crs={"properties": {"name": "EPSG:2263+5703"}})
    assert sensors(adwpt(GRID, "-", "--columns", "z=altitude", stdin=mixed), "z_m") == [(10,)]


@pytest.mark.parametrize(
    ("content", "flags", "expected"),
    [
        ("x,y,floor\n1,1,1\n,,2\n3,3,2", "--where floor=2 --skip-unplaced", [("3", 3, 3)]),
        ("1.5 2 4\n3.5 4 5", "--columns x=1,y=2 --where 3=5", [("2", 3.5, 4)]),
        ('A,"(1.5, 2.5)"\nB,', "--skip-unplaced", [("A", 1.5, 2.5)]),
        ("101 1.5 2\n102 3.5 4", "", [("101", 1.5, 2), ("102", 3.5, 4)]),
        ("SEP=:\nid:x:y\nA:1:2", "", [("A", 1, 2)]),
        ("x;y\n1,234;2,500", "", [("1", 1.234, 2.5)]),
        ('id, x, y\n"A, B", "1", 2', "", [("A, B", 1, 2)]),
        ("St_X,St_Y\n1.5,2", "", [("1", 1.5, 2)]),
        (
            as_bytes(workbook(Sums=[[1, 2]], Hall=[["id", "x", "y"], [None, 1, 2], [7, 3, 4]])),
            "",
            [("row 2", 1, 2), ("7", 3, 4)],
        ),
    ],
    ids=lambda value: ascii(value)[:24],
)
def test_rows_keep_their_ids_and_places(adwpt, content, flags, expected):
    assert sensors(adwpt(f"{GRID} - {flags}", stdin=content), "id", "x_m", "y_m") == expected


def test_zero_degrees_are_unplaced_only_on_request(adwpt):
    assert adwpt(GRID, "-", "--skip-unplaced", stdin=LAT_LON + "D,0,0").result["sensor_file"]["unplaced_ids"] == ["D"]
    assert adwpt(GRID, "-", "--skip-unplaced", stdin="x,y\n0,0").result["sensor_count"] == 1


@pytest.mark.parametrize(
    ("content", "flags", "advice"),
    [
        ('id,x,y,note\nA,0,0,"never closed', "", "line 2: a quotation mark"),
        ('note,x,y\n"open,0,0\nb,4,0\nc",1,1', "", "line 2: a quotation mark"),
        ("id x y z\nA 1 2 3\nB 4 5", "", "line 3 has 3 cells"),
        ("lat,lon\n48°61'N,7°E", "", "is not a number"),
        ("x,y\n1°30',2", "", "is not a number"),
        ("x,y,unit\n1,2,ft.\n3,4,\n5,6,FT", "", "line 3: '' is no unit of length"),
        ("wkt,name\n,A\nPOINT\xa0(1 2),B", "", "'A' has no position"),
        ('{"x": [{}], "result": {}}', "", "no columns known"),
        ('[{"a": [{"x": 1, "y": 2}, [1, 2, 3, 4]]}]', "", "item 2"),
        (CLEAN, "--columns x=4", "no single such column"),
        ('{"a": [{"x": 1, "y": 2}], "b": [{"x": 3, "y": 4}]}', "", "several lists"),
        (geojson([("a", 7.8)]), "", "feature 1 has no readable coordinates"),
        (as_bytes(workbook(A=[[*"a" * 27, "x", "y"], [*"a" * 27, 1, "=1+1"]])), "", "cell AC2"),
    ],
    ids=lambda value: ascii(value)[:24],
)
def test_faults_are_named(adwpt, content, flags, advice):
    assert advice in adwpt(f"{GRID} - {flags}", stdin=content).refusal


def test_the_advice_on_degrees_under_x_and_y_works(adwpt):
    text = "id,x,y\n" + "".join(f"{name},{lon},{lat}\n" for name, lon, lat in DEGREES)
    choice = re.search(r"--columns (lon=\S+)", adwpt(GRID, "-", stdin=text).refusal)[1]
    assert (
        adwpt(GRID, "-", "--columns", choice, stdin=text).result["sensors"]
        == adwpt(GRID, "-", stdin=LAT_LON).result["sensors"]
    )


def test_sound_files_get_no_warning(adwpt):
    to_utm = pyproj.Transformer.from_crs(4326, 25832, always_xy=True)
    both = "lon,lat,x,y,z\n" + "".join(
        f"{lon},{lat},{to_utm.transform(lon, lat)[0]},{to_utm.transform(lon, lat)[1]},40\n" for _, lon, lat in DEGREES
    )
    for text in (both, "easting,northing,z\n0,0,40\n300,0,40"):
        outcome = adwpt(
            "site - --json --alpha 2 --threshold 1nW --radius 0 --beacon-grid 40 --beacon-height 42", stdin=text
        )
        assert (outcome.warnings, outcome.result["sensor_file"]["notes"]) == ([], [])
    assert adwpt(GRID, "-", stdin=CLEAN).result["beacons"][0]["z_m"] is None


def test_a_list_with_heights_over_sensors_with_none_warns(adwpt, saved):
    outcome = adwpt("site - --json --beacons", saved("x,y,z,charging radius\n0,0,3,4"), stdin=CLEAN)
    assert "height_assumed" in outcome.warnings
