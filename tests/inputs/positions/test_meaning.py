"""What a file says about its units, floors and shape, in other forms than the saved cases."""

import gzip
import json

import pytest
from pytest import approx
from samples import CLEAN, DEGREES, GRID, PLACES, as_bytes, geojson, places, rewritten, workbook

NODES = [{"id": name, "x": x, "y": y} for name, x, y in PLACES]
IN_CM = [{"id": name, "x": 100 * x, "y": 100 * y} for name, x, y in PLACES]
SAME_PLACES = {
    "keyed under a name": json.dumps({"version": 2, "sensors": {name: [x, y] for name, x, y in PLACES}}),
    "keyed, with a unit": json.dumps(
        {"units": "cm"} | {each["id"]: {"x": each["x"], "y": each["y"]} for each in IN_CM}
    ),
    "groups with their own units": json.dumps(
        [{"unit": "cm", "name": "a", "nodes": IN_CM[:1]}, {"unit": "m", "nodes": NODES[1:]}]
    ),
    "nodes with readings": json.dumps([each | {"readings": [{"t": 1}]} for each in NODES]),
    "two arrays in a node": json.dumps([{"id": n, "colour": [1, 0, 0], "pos": [x, y]} for n, x, y in PLACES]),
    "wkt in metres": "id;geom\n" + "".join(f"{n};POINT({x} {y})\n" for n, x, y in PLACES),
    "pairs in metres": "id,position\n" + "".join(f'{n},"({x}, {y})"\n' for n, x, y in PLACES),
    "a unit for each row": "id,x,y,Units\n007,150,225,cm\n3261E8,12.75,3.5,Metres\nCafé,8125,-4500,mm",
    "a unit after in": "id,x in cm,y in cm\n" + "".join(f"{each['id']},{each['x']},{each['y']}\n" for each in IN_CM),
    "a title like yaml": "Notes:\n- measured by tape\n" + CLEAN,
    "a formula in an unused column": as_bytes(
        workbook(A=[["id", "x", "y", "sum"], *([*each, "=1+1"] for each in PLACES)])
    ),
    "a merged note": rewritten(
        workbook(A=[["id", "x", "y", "note"], *([*each, "a"] for each in PLACES)]),
        b"</sheetData>",
        b'</sheetData><mergeCells><mergeCell ref="D2:D9"/></mergeCells>',
    ),
}


@pytest.mark.parametrize("name", SAME_PLACES)
def test_reads_like_the_clean_file(adwpt, name):
    outcome = adwpt(GRID, "-", stdin=SAME_PLACES[name])
    assert (places(outcome), "unit_assumed" in outcome.warnings) == (PLACES, False)


@pytest.mark.parametrize(
    ("cell", "inches"), [("12'", 144), ("-1' - 6\"", -18), ("0'-3/4\"", 0.75), ("2′ 3 1/2″", 27.5)]
)
def test_feet_and_inches(adwpt, cell, inches):
    assert adwpt(GRID, "-", stdin=f"x\ty\n{cell}\t0").result["sensors"][0]["x_m"] == approx(0.0254 * inches)


@pytest.mark.parametrize(
    "text",
    [
        'id,lon/lat\nA,"7.8, 48.0"\nB,"7.8001, 48.0"',
        '[{"coordinates": [7.80001, 48.0]}, {"coordinates": [7.80011, 48.0]}]',
        '[{"latlng": [48.0, 7.8]}, {"latlng": [48.0, 7.8001]}]',
        "wkt\nSRID=4326;POINT Z (7.80001 48 300)\nSRID=4326;POINT Z (7.80011 48 300)",
    ],
)
def test_packed_degrees_keep_their_order(adwpt, text):
    reading = adwpt(GRID, "-", stdin=text).result["sensor_file"]
    assert (reading["extent_x_m"], reading["extent_y_m"]) == approx((7.46, 0), abs=0.01)


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("Coordinates in feet\n" + CLEAN, "unit_assumed"),
        ("x,y,unit\n1,2,°C\n3,4,mm", "unit_assumed"),
        (geojson([("a", 3, 4), ("b", 5, 5)]), "unit_assumed"),
        ("x,y,Level\n1,2,L1\n3,4,L2", "several_floors"),
        ("x,y,floor_id\n1,2,1\n3,4,2", "several_floors"),
        ('[{"floor": 1, "nodes": [{"x": 1, "y": 2}]}, {"floor": 2, "nodes": [{"x": 1, "y": 2}]}]', "several_floors"),
        ("x,y,Device Type\n1,2,gateway\n3,4,tag", "mixed_roles"),
        ("x,y,battery level,floor\n1,2,80,1\n3,4,75,1.0", None),
    ],
    ids=lambda value: str(value)[:30],
)
def test_what_is_not_used_is_said(adwpt, text, code):
    outcome = adwpt("site - --json --alpha 2 --beacon-grid 1e6", stdin=text)
    assert {"unit_assumed", "several_floors", "mixed_roles"} & set(outcome.warnings) == {code} - {None}


def test_options_serve_each_file_that_they_fit(adwpt, saved):
    path = saved("type,floor,x,y\ntag,1,1000,0\ntag,2,2000,0\nanchor,1,3000,0\nanchor,2,4000,0\nanchor,2,,")
    flags = "--units mm --where floor=2 --where type=tag"
    both = adwpt(
        f"site --json {flags} --beacon-where type=anchor --beacon-skip-unplaced", path, "--beacons", path
    ).result
    assert [(each["id"], each["x_m"]) for each in (*both["sensors"], *both["beacons"])] == [("2", 2), ("4", 4)]
    for text, more, x_m in (("x (m),y (m)\n5,0", "", 5), ("x,y\n500,0", "--beacon-units cm", 5)):
        assert adwpt(f"site --json {flags} {more} --beacons -", path, stdin=text).result["beacons"][0]["x_m"] == x_m
    assert "input_not_used" in adwpt(GRID, "-", "--units", "mm", stdin="x (ft),y (ft)\n1,2").warnings


def test_pixels_need_a_scale_which_leaves_heights_alone(adwpt):
    (sensor,) = adwpt(GRID, "-", "--units", "2.5cm", stdin="x_px,y_px,z\n40,80,1.5").result["sensors"]
    assert [sensor[key] for key in ("x_m", "y_m", "z_m")] == [1, 2, 1.5]


def test_geojson_keeps_its_points_and_says_what_it_left(adwpt):
    document = json.loads(geojson(DEGREES))
    document["features"] += [{"type": "Feature", "geometry": each} for each in ({"type": "Polygon"}, None)]
    assert "'feature 5' has no position" in adwpt(GRID, "-", stdin=json.dumps(document)).refusal
    reading = adwpt(GRID, "-", "--skip-unplaced", "--units", "ft", stdin=json.dumps(document)).result["sensor_file"]
    assert (reading["count"], round(reading["extent_y_m"]), "Left out: 1 'Polygon'" in reading["notes"][0]) == (
        3,
        160,
        True,
    )


@pytest.mark.parametrize(
    ("content", "flags", "advice"),
    [
        (CLEAN, "--where floor=2", "no column 'floor'"),
        (CLEAN, "--where id=9", "its values are '007', '3261E8', 'Café'"),
        (CLEAN, "--where floor", "COLUMN=VALUE"),
        (CLEAN, "--units 5", "no unit of length"),
        ("x (ft),y\n1,2", "--columns x=1(mm)", "is not in 'mm'"),
        ("x,y\n,1", "--skip-unplaced", "no row with a position"),
        ('id,x,y,note\nA,0,0,"a\nb\nc\nd\nB,4,0,e"\nC,1,1,', "", "line 2: a quotation mark"),
        (f"```json\n{json.dumps(NODES)}\n```", "", "no code fences"),
        (f"// the hall\n{json.dumps(NODES)}", "", "no comments"),
        ('[\n  /* one */ {"x": 1, "y": 2}]', "", "no comments"),
        ('[{"x": 1, "y": 2},]', "", "remove the comma"),
        (gzip.compress(b"x,y", mtime=0), "", "gzip"),
        (b"%PDF-1.7", "", "a PDF"),
        (b"AC1032\0\0", "", "DWG drawing; save it as DXF"),
        ('<?xml version="1.0"?><nodes/>', "", "XML"),
        (geojson(DEGREES, crs={"properties": {"name": "EPSG:5703"}}), "", "unknown crs"),
    ],
    ids=lambda value: ascii(value)[:24],
)
def test_refusals_name_the_true_cause(adwpt, content, flags, advice):
    assert advice in adwpt(f"{GRID} - {flags}", stdin=content).refusal


def test_a_scenario_in_a_code_fence_is_named_too(adwpt):
    assert "no code fences" in adwpt("mean --scenario -", stdin='```\n{"sectors": 8}\n```').refusal
