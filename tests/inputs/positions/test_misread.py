"""Position files whose numbers read well, but do not mean what they seem to."""

import json

import ezdxf
import pytest
from conftest import MISREAD
from pytest import approx
from samples import GRID, geojson, point, write_points

CASES = MISREAD / "positions"
FOLDER = "<Folder><name>{}</name>{}</Folder>"
MARK = "<Placemark><name>a</name><Point><coordinates>10.0001,50</coordinates></Point></Placemark>"
ROOM = [(1, 1), (9, 2), (8, 7), (2, 6), (5, 4)]


def misreadings(outcome):
    return [code for code in outcome.warnings if code in ("implausible_site", "several_floors", "sensors_left_out")]


def extent_m(outcome):
    return [outcome.result["sensor_file"][f"extent_{axis}_m"] for axis in "xy"]


def test_a_folder_and_its_subfolder_can_both_be_named(adwpt):
    both = f"{GRID} --where layer=hall --where layer=annex"
    assert adwpt(both, CASES / "nested.kml").result["sensor_count"] == 3
    only_inside = f"<kml><Document>{FOLDER.format('hall', FOLDER.format('annex', MARK))}</Document></kml>"
    assert adwpt(both, "-", stdin=only_inside).result["sensor_count"] == 1


def test_local_coordinates_under_a_maps_reference_system(adwpt, saved, tmp_path):
    corners = [point(0, 0), point(40, 0), point(40, 20)]
    for path in (CASES / "far_grid.geojson", write_points(tmp_path / "a.shp", corners, crs="EPSG:2154")):
        warned = adwpt(GRID, path)
        assert (misreadings(warned), "far outside the area" in warned.err) == (["implausible_site"], True)
        local = adwpt(f"{GRID} --units sensors:m", path)
        assert (misreadings(local), extent_m(local)) == ([], approx([40, 20]))
    swapped = geojson([("a", 35.68123, 139.76712), ("b", 35.68151, 139.76745)])
    assert "swapped" in adwpt(f"{GRID} --units m", saved(swapped)).refusal
    crs = {"properties": {"name": "EPSG:25832"}}
    beyond_its_zone = geojson([("a", 900_000, 5_800_000), ("b", 900_040, 5_800_020)], crs=crs)
    assert misreadings(adwpt(GRID, saved(beyond_its_zone))) == []


def test_a_site_that_would_fit_on_a_table(adwpt, tmp_path):
    assert misreadings(adwpt(GRID, CASES / "inches_under_mm.dxf")) == ["implausible_site"]
    document = ezdxf.new(units=ezdxf.units.MM)
    for x, y in ROOM:
        document.modelspace().add_point((300 * x, 300 * y))
    document.saveas(tmp_path / "a.dxf")
    assert [misreadings(adwpt(GRID, tmp_path / "a.dxf", *flags)) for flags in ([], ["--units=mm"])] == [
        ["implausible_site"],
        [],
    ]
    rows = "".join(f"{100 * x},{100 * y}\n" for x, y in ROOM)
    assert [misreadings(adwpt(GRID, "-", stdin=f"x ({unit}),y ({unit})\n{rows}")) for unit in ("mm", "cm")] == [
        ["implausible_site"],
        [],
    ]


def test_a_beacon_ten_blocks_deep_is_turned_and_shifted_from_the_inside_out(adwpt, tmp_path):
    document, names = ezdxf.new(units=ezdxf.units.M), [f"B{depth}" for depth in range(10)]
    blocks = [document.blocks.new(name) for name in names]
    blocks[1].add_blockref("B0", (1, 0), {"layer": "beacons", "rotation": 30})
    blocks[2].add_blockref("B1", (0, 2), {"layer": "beacons", "rotation": 90})
    for block, inner in zip(blocks[3:], names[2:], strict=False):
        block.add_blockref(inner, (1, 0), {"layer": "beacons"})
    document.modelspace().add_blockref("B9", (10, 0), {"layer": "beacons", "xscale": -1})
    document.saveas(tmp_path / "a.dxf")
    (beacon,) = adwpt("site - --json --beacons", tmp_path / "a.dxf", stdin="x,y\n1,1\n5,5").result["beacons"]
    assert [beacon[key] for key in ("x_m", "y_m", "rotation_deg")] == approx([3, 3, 60])


def test_too_fine_a_grid_is_refused_from_a_sample_before_all_rows_are_read(adwpt, monkeypatch):
    monkeypatch.setattr("adwpt_cli.inputs.plans.sources._SAMPLED_ROWS", 5)
    sensors = "x,y\n" + "".join(f"{n},{n}\n" for n in range(200)) + "1,oops"
    assert "past the limit of 100,000 beacons" in adwpt("site - --beacon-grid 0.01", stdin=sensors).refusal
    assert "'oops'" in adwpt("site - --beacon-grid 50", stdin=sensors).refusal


def two_groups(heading, shift_m):
    places = [("north", x, y) for x, y in ROOM] + [("south", shift_m + 3 * y - 3, 3 * x - 3) for x, y in ROOM]
    return f"{heading},x,y\n" + "".join(f"{name},{x},{y}\n" for name, x, y in places)


def test_sites_that_each_count_from_their_own_corner(adwpt, saved):
    lists = json.dumps([{"name": f"n{n}", "nodes": [{"x": n * x, "y": n * y} for x, y in ROOM]} for n in (2, 3)])
    for path, column in (
        (CASES / "two_sites.json", "location"),
        (saved(two_groups("Building ID", 0)), "Building ID"),
        (saved(lists, "lists"), "name"),
    ):
        warned = adwpt(GRID, path)
        assert (misreadings(warned), f"{column}=" in warned.advice("--where")[1]) == (["implausible_site"], True)
        assert misreadings(adwpt(GRID, path, *warned.advice("--where"))) == []
    for rooms_or_kinds in (two_groups("location", 12), two_groups("vendor", 0)):
        assert misreadings(adwpt(GRID, "-", stdin=rooms_or_kinds)) == []


@pytest.mark.parametrize(
    ("headings", "expected"),
    [
        ("numberOnFloor,floorId", "floorId=1"),
        ("floor_slot,building storey", "building storey=1"),
        ("level,Floor", "Floor=1"),
        ("type,floor", "floor=1"),
    ],
)
def test_the_advice_names_the_column_of_floors_first(adwpt, headings, expected):
    text = (CASES / "number_on_floor.csv").read_text().replace("numberOnFloor,floorId", headings)
    assert adwpt(GRID, "-", stdin=text).advice("--where")[1] == expected


@pytest.mark.parametrize("header", ["x,y,height (dB)", "lat (m),lon (m),note"])
def test_a_unit_of_another_kind_is_asked_about(adwpt, header):
    assert "has a unit that does not fit" in adwpt(f"{GRID} --units cm -", stdin=f"{header}\n1,2,3").refusal
