"""Drawings and maps as programs save them: the files in data/cases/drawings, and others of their kinds."""

import shlex
import shutil
import struct
import sys

import ezdxf
import pytest
from conftest import ROOT
from pytest import approx
from samples import GRID, point, write_points

from adwpt_cli.inputs.drawings import layers

DRAWINGS = ROOT / "tests/data/cases/drawings"


@pytest.fixture
def run(adwpt, monkeypatch):
    monkeypatch.chdir(DRAWINGS)

    def run(line, command="site"):
        laid = ["--beacon-grid=99"] if command == "site" and "--beacons" not in line else []
        return adwpt(f"{command} --json --radius 2m", *shlex.split(line), *laid)

    return run


@pytest.fixture
def drawing(tmp_path):
    """Saves what a function draws, in metres, as ezdxf writes it."""

    def save(draw, **settings):
        document = ezdxf.new()
        draw(document, document.modelspace())
        document.saveas(tmp_path / "drawing.dxf", **settings)
        return tmp_path / "drawing.dxf"

    return save


def size(outcome):
    return [outcome.result["sensor_file"][key] for key in ("count", "extent_x_m", "extent_y_m")]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("line", "expected", "first_id"),
    [
        ("template_unit.dxf --units m", (6, 36, 24), "1"),
        ("feet_binary.dxf", (3, 15.24, 9.144), "142"),
        ("unit14.dxf", (3, 6, 6), "115"),
        ("attdef.dxf", (4, 6, 4), "1"),
        ("nested_blocks.dxf", (6, 4, 4), "1"),
        ("block_tags.dxf", (4, 6, 4), "T-1"),
        ("block_tags.dxf --where TAGNO=T-2 --columns id=BlockName", (1, 0, 0), "TAG"),
        ("placemark_ids.kml", (4, 4.54, 4.45), "Shelf 1"),
        ("utf8.dxf --where layer=Fühler", (2, 6, 0), "151"),
        ("circles.dxf", (3, 6, 6), "12E"),
        ("subfolders.kml", (4, 15.13, 11.12), "gate"),
        ("subfolders.kml --where 'layer=Hall A'", (2, 7.56, 0), "a1"),
    ],
    ids=str,
)
def test_reads_right(run, line, expected, first_id):
    outcome = run(line)
    ids = [each["id"] for each in outcome.result["sensors"]]
    assert size(outcome) == approx(expected, abs=0.006)
    assert first_id in (ids if ".kml" in line else ids[:1])  # the order of folders differs among GDAL's releases
    assert not {"implausible_site", "input_not_used", "mixed_roles"} & set(outcome.warnings)


def test_a_unit_that_nobody_set_is_named_and_gets_a_warning(run):
    outcome = run("template_unit.dxf")
    assert (size(outcome), "implausible_site" in outcome.warnings) == (approx([6, 0.036, 0.024]), True)
    assert ("header says mm" in outcome.err, "give --units m" in outcome.err) == (True, True)
    assert "The drawing is in mm, by its header." in outcome.result["sensor_file"]["notes"]


def test_units_win_over_a_drawings_only_if_they_name_it_or_serve_no_other(run, saved):
    beacons = saved("x,y\n500,500")
    for flags, width_m, beacon_m in (("--units cm", 6, 5), ("--units cm --units sensors:ft", 18.288, 5)):
        result = run(f"unit14.dxf --beacons {beacons} {flags}").result
        assert (result["sensor_file"]["extent_x_m"], result["beacons"][0]["x_m"]) == approx((width_m, beacon_m))


def test_a_blocks_rotation_is_its_beacons(run):
    assert run("onelayer.dxf --beacons rot_beacons.dxf").result["beacons"][0]["rotation_deg"] == 45


@pytest.mark.slow
@pytest.mark.parametrize(
    ("line", "command", "advice"),
    [
        ("utf8.dxf", "site", "'Fühler', 'Türen'; choose with --where 'layer=Fühler'"),
        ("mountlayer.dxf --mounts mountlayer.dxf --count 1", "place", "--where 'mounts:layer=COLUMNS'"),
        ("onelayer.dxf --beacons onelayer.dxf", "site", "holds the sensors, not the beacons"),
        ("three_layers.dxf --beacons three_layers.dxf", "site", "--where 'beacons:layer="),
    ],
)
def test_a_layer_is_asked_for(run, line, command, advice):
    assert advice in run(line, command).refusal


@pytest.mark.slow
def test_each_file_gets_its_own_layer(run):
    files = "three_layers.dxf --beacons three_layers.dxf --mounts three_layers.dxf --count 2"
    result = run(f"{files} --where beacons:layer=AP --where mounts:layer=COLUMNS", "place").result
    assert [result[f"{kind}_file"]["count"] for kind in ("sensor", "beacon", "mount")] == [4, 1, 4]


def test_a_geopackage_has_its_latest_edits_and_stays_untouched(run, tmp_path):
    before = {path.name: path.read_bytes() for path in DRAWINGS.glob("wal.*")}
    assert size(run("wal.gpkg"))[0] == 3
    assert {path.name: path.read_bytes() for path in DRAWINGS.glob("wal.*")} == before
    assert size(run(str(shutil.copy(DRAWINGS / "wal.gpkg", tmp_path))))[0] == 5


@pytest.mark.parametrize("form", ["asc", "bin"])
def test_blocks_are_followed_through_turns_mirrors_and_arrays_but_not_onto_paper(adwpt, drawing, form):
    def draw(document, space):
        document.blocks.new("TAG").add_circle((0, 0), 0.1)
        document.blocks.new("RACK").add_blockref("TAG", (2, 0), {"layer": "Sensors"})
        space.add_blockref("RACK", (10, 0), {"layer": "Racks", "rotation": 90, "xscale": 2, "yscale": 2})
        space.add_blockref("TAG", (3, 1), {"layer": "Sensors", "extrusion": (0, 0, -1)})
        space.add_blockref("TAG", (0, 9), {"layer": "Sensors"}).grid((1, 2), (0, 5))
        document.paperspace().add_point((500, 500), {"layer": "Sensors"})

    sensors = adwpt(GRID, drawing(draw, fmt=form)).result["sensors"]
    assert sorted((round(each["x_m"], 9), round(each["y_m"], 9)) for each in sensors) == [
        (-3, 1),
        (0, 9),
        (5, 9),
        (10, 4),
    ]


def test_a_layer_named_for_the_sensors_that_has_none_is_not_passed_over(adwpt, drawing):
    def draw(_, space):
        space.add_line((0, 0), (1, 1), {"layer": "Sensors"})
        space.add_point((5, 5), {"layer": "Doors"})

    assert "choose with --where 'layer=Doors'" in adwpt(GRID, drawing(draw)).refusal


@pytest.mark.slow
def test_only_points_count_toward_the_limit(adwpt, drawing, monkeypatch):
    def draw(_, space):
        for step in range(5):
            space.add_line((step, 0), (step, 9), {"layer": "Walls"})
        space.add_point((1, 1))
        space.add_point((2, 5))

    for form in ("asc", "bin"):
        monkeypatch.setattr(layers, "MAX_FEATURES", 2)
        assert size(adwpt(GRID, drawing(draw, fmt=form)))[0] == 2
        monkeypatch.setattr(layers, "MAX_FEATURES", 1)
        assert "limit of 1 features" in adwpt(GRID, drawing(draw, fmt=form)).refusal


def test_a_block_that_holds_itself_ends(adwpt, drawing, monkeypatch):
    monkeypatch.setattr(layers, "MAX_FEATURES", 1000)

    def draw(document, space):
        block = document.blocks.new("LOOP")
        for step in range(30):
            block.add_blockref("LOOP", (step, 0), {"layer": f"L{step}"})
        space.add_blockref("LOOP", (0, 0))

    assert "past the limit" in adwpt(GRID, drawing(draw)).refusal


def test_kml_in_a_declared_code_page_reads(adwpt):
    text = (DRAWINGS / "subfolders.kml").read_text().replace("UTF-8", "windows-1251").replace("gate", "ворота")
    assert "ворота" in [each["id"] for each in adwpt(GRID, "-", stdin=text.encode("cp1251")).result["sensors"]]


def test_a_drawing_needs_ezdxf(run, monkeypatch):
    monkeypatch.setitem(sys.modules, "ezdxf", None)
    assert 'needs ezdxf; in your clone of adwpt, run: pip install ".[gis]"' in run("attdef.dxf").refusal


def test_layers_in_different_reference_systems_are_not_mixed(adwpt, tmp_path):
    path = write_points(tmp_path / "hall.gpkg", [point(987000, 210000)], layer="A")
    write_points(path, [point(585000, 4511000)], layer="B", crs="EPSG:32618")
    write_points(path, [struct.pack("<BII4d", 1, 2, 2, 0, 0, 1, 1)], "LineString", layer="Walls")
    assert "different reference systems" in adwpt(f"{GRID} --where layer=A --where layer=B", path).refusal
