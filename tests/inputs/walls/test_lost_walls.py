"""All in a wall file is a wall, or gets a warning. One wall at x = 5 leaves a quarter of the sensors active."""

import json
import math
import struct

import ezdxf
import numpy as np
import pyogrio.raw
import pytest
from conftest import MISREAD
from ezdxf.math import Matrix44
from ezdxf.xclip import XClip
from pytest import approx

from adwpt_cli.inputs.walls import lines

CASES = MISREAD / "walls"
WALLED, OPEN = 0.25, 1
KIND, LOSS, HEIGHTS = "--wall-kind WALL=10dB", "--wall-loss 10dB", "--beacon-height 3m --sensor-height 1m"
ON_WALL = {"layer": "WALL"}
WALL, AROUND = [(5, 0), (5, 8)], [(0, 0), (10, 0), (10, 8), (0, 8)]
pytestmark = pytest.mark.usefixtures("drawings_in_this_process")


@pytest.fixture
def site(adwpt, saved):
    """`walls` is a case's name, a path, or a file's text."""

    def run(walls, flags, *more):
        if isinstance(walls, str):
            walls = saved(walls, "walls") if "\n" in walls or "{" in walls else CASES / walls
        command = f"site --json --alpha 2 --radius 0 --threshold 1uW {flags}"
        return adwpt(command, CASES / "s.csv", "--beacons", CASES / "b.csv", "--walls", walls, *more)

    return run


@pytest.fixture
def drawn(tmp_path):
    """A room's outer walls, and whatever `draw` adds."""

    def make(draw, units=6, around=AROUND):
        document = ezdxf.new(units=units)
        if around:
            document.modelspace().add_lwpolyline(around, close=True, dxfattribs=ON_WALL)
        draw(document, document.modelspace())
        document.saveas(tmp_path / "walls.dxf")
        return tmp_path / "walls.dxf"

    return make


def seen(outcome):
    return outcome.result["active_probability"], [code for code in outcome.warnings if code != "fragile_design"]


def shapes(*features):
    return json.dumps(
        {"features": [{"properties": properties, "geometry": geometry} for geometry, properties in features]}
    )


def line(corners=WALL, shape="LineString"):
    return {"type": shape, "coordinates": corners}


NO_EFFECT = (OPEN, ["walls_have_no_effect"])
LEFT_OUT = (OPEN, ["walls_left_out", "walls_have_no_effect"])
SEVERAL = (WALLED, ["several_floors"])
ENDS = "x1,y1,x2,y2"
FILES = [
    *((f"{name}_wall.dxf", KIND, (WALLED, [])) for name in ("bowed", "spline", "hatch", "polyface")),
    ("xref.dxf", KIND, LEFT_OUT),
    ("invisible.dxf", KIND, NO_EFFECT),
    ("two_storeys.dxf", KIND, SEVERAL),
    ("upper_storey.csv", LOSS, SEVERAL),
    ('wkt\n"LINESTRING Z (0 0 0, 10 0 0)"\n"LINESTRING Z (5 0 4, 5 8 4)"', LOSS, SEVERAL),
    ('wkt\n"LINESTRING M (0 0 0, 10 0 0)"\n"LINESTRING M (5 0 4, 5 8 4)"', LOSS, (WALLED, [])),
    (shapes((line([(0, 0, 1), (9, 0, 1)]), {}), (line([(5, 0, 5), (5, 8, 5)]), {})), f"{LOSS} --units m", SEVERAL),
    (f"{ENDS},Base Offset\n0,0,10000,0,0\n5000,0,5000,8000,3100", f"{LOSS} --units walls:mm", SEVERAL),
    (f"{ENDS},Base Offset\n0,0,10000,0,0\n5000,0,5000,8000,150", f"{LOSS} --units walls:mm", (WALLED, [])),
    ("base_z.csv", HEIGHTS, (WALLED, [])),
    *(
        (f"{ENDS},{heading}\n5,0,5,8,0.2", f"{LOSS} {HEIGHTS}", (WALLED, []))
        for heading in ("z", "Position Z", "floor height", "base_height", "min_height", "Sill Height")
    ),
    *((f"{ENDS},{name}\n5,0,5,8,0.2", f"{LOSS} {HEIGHTS}", NO_EFFECT) for name in ("WallHeight", "Höhe (m)")),
    ("plan_in_mm.csv", f"{HEIGHTS} --units walls:mm", NO_EFFECT),
    (f"{ENDS},height\n500,0,500,800,2.5", f"{LOSS} {HEIGHTS} --units walls:cm", NO_EFFECT),
    (f"{ENDS},height\n5,0,5,8,2.5", f"{LOSS} {HEIGHTS}", (WALLED, [])),
    (f"{ENDS},loss\n5,0,5,8,0", "", NO_EFFECT),
    ("db_id.csv", LOSS, (WALLED, [])),
    *((f"{ENDS},{key}\n5,0,5,8,1", LOSS, (WALLED, [])) for key in ("DB_KEY", "db_row", "loss_class", "Rw (dB)")),
    *(
        (f"{ENDS},{name}\n5,0,5,8,10", "", (WALLED, []))
        for name in ("dB", "wall_db", "wall type loss", "Loss (dB) at 900 MHz")
    ),
    ("shelves_by_id.csv", LOSS, NO_EFFECT),
    ("vertex,Rack,x,y\n1,A,1,1\n2,A,3,0.5\n3,B,7,7\n4,B,9,7", LOSS, NO_EFFECT),
    ("aisle,x,y\nA,3,1\nA,1,1\nA,1,0\nA,3,1\nB,7,7\nB,9,7\nB,9,8\nB,7,7", LOSS, NO_EFFECT),
    ("room,x,y\nA,1,1\nA,3,0.5\nB,7,7\nB,9,7", LOSS, (WALLED, [])),
    ("room,x,y\nA,1,1\nA,3,0.5\nB,7,7\nB,9,7", f"{LOSS} --columns walls:shape=room", NO_EFFECT),
    ("wall type,x,y\nA,1,1\nA,3,0.5\nB,7,7\nB,9,7", LOSS, (WALLED, [])),
    ("A,1,1\nA,3,0.5\nB,7,7\nB,9,7", LOSS, NO_EFFECT),
    (f"{ENDS},levels\n0,7,9,7,1\n5,0,5,8,0;1", f"{LOSS} --where walls:levels=1", (WALLED, [])),
    (f"{ENDS},levels\n0,7,9,7,1\n5,0,5,8,All", f"{LOSS} --where walls:levels=1", LEFT_OUT),
    ("id,x,y\n1,1,1\n2,3,0.5\n3,7,7\n4,9,7", LOSS, (WALLED, [])),
    ("levels.geojson", f"{LOSS} --units m --where walls:level=0", (WALLED, [])),
    *(
        (f'{ENDS},Floor\n0,7,9,7,1\n5,0,5,8,"{floors}"', f"{LOSS} --where walls:floor=1", expected)
        for floors, expected in (("0-2", (WALLED, [])), ("2, 1", (WALLED, [])), ("10;11", NO_EFFECT), ("", LEFT_OUT))
    ),
    ("imdf_units.geojson", "--units m --wall-kind office=10dB --wall-kind storage=10dB", (WALLED, [])),
    (f"{ENDS},type,Category\n5,0,5,8,Feature,brick", "--wall-kind brick=10", (WALLED, [])),
    (f"{ENDS}\n0,7,9,7\n5,0,5,", f"{LOSS} --skip-unplaced", LEFT_OUT),
    ('wkt\n"LINESTRING (0 7, 9 7)"\n"CIRCULARSTRING (5 0, 6 4, 5 8)"', LOSS, LEFT_OUT),
    ('wkt\n"POLYGON ((5 0, -1 0, -1 8, 5 8))"', LOSS, (WALLED, [])),
    (shapes((line([(0, 7), (9, 7)]), {}), (None, {})), f"{LOSS} --units m", LEFT_OUT),
    (shapes((line([[(5, 0), (-1, 0), (-1, 8), (5, 8)]], "Polygon"), {})), f"{LOSS} --units m", (WALLED, [])),
    (
        shapes(({"type": "GeometryCollection", "geometries": [line((1, 1), "Point"), line()]}, {})),
        f"{LOSS} --units m",
        (WALLED, []),
    ),
]


@pytest.mark.parametrize(("walls", "flags", "expected"), FILES, ids=lambda each: str(each)[:50])
def test_the_share_and_the_warnings(site, walls, flags, expected):
    assert seen(site(walls, flags)) == expected


@pytest.mark.parametrize(
    ("walls", "flags", "flag", "share"),
    [
        ("two_storeys.dxf", KIND, "--where", OPEN),
        ("upper_storey.csv", LOSS, "--where", OPEN),
        ("levels.geojson", f"{LOSS} --units m", "--where", WALLED),
        (f"{ENDS},level\n0,7,9,7,1\n5,0,5,8,", f"{LOSS} --where walls:level=1", "add --where", WALLED),
        ("plan_in_mm.csv", f"{HEIGHTS} --units walls:mm", "--columns", WALLED),
        ("long_layers.dxf", KIND, "--wall-kind", approx(0.6, abs=0.4)),
    ],
    ids=lambda each: str(each)[:30],
)
def test_following_the_advice_ends_the_warning(site, walls, flags, flag, share):
    first = site(walls, flags)
    second = site(walls, flags, flag.split()[-1], first.advice(flag)[1])
    assert (seen(second)[0], first.warnings[0] in second.warnings) == (share, False)


def test_a_height_takes_a_typed_unit_and_a_level_can_be_named_as_the_height(site):
    typed = site("plan_in_mm.csv", f"{HEIGHTS} --units walls:mm", "--columns", "walls:height=height (m)")
    assert seen(typed) == (WALLED, [])
    walls, flags = f"{ENDS},z\n5,0,5,8,0.2", f"{LOSS} {HEIGHTS}"
    assert "--columns 'walls:height=z'" in site(walls, flags).result["wall_file"]["notes"][0]
    assert seen(site(walls, flags, "--columns", "walls:height=z")) == NO_EFFECT


@pytest.mark.parametrize(
    ("walls", "flags", "cause"),
    [
        ("thickness.csv", "", "'attenuation (dB/cm)' has a unit that does not fit loss"),
        *(
            (f"{ENDS},{heading}\n5,0,5,8,0.4", "", "has a unit that does not fit")
            for heading in ("loss_db_per_m", "Loss per metre (dB)", "loss (%)", "height (%)")
        ),
        (f"{ENDS},att,att_unit\n5,0,5,8,4,dB/m", "", "'att (dB/m)' has a unit that does not fit loss"),
        (f"{ENDS},att (dB/m)\n5,0,5,8,4", "--columns walls:loss=5", "has a unit that does not fit loss"),
        (f"{ENDS},loss (dB),attenuation\n5,0,5,8,4,5", "", "could be loss; choose with --columns walls:loss=NAME"),
        (f"{ENDS},height,wall height\n5,0,5,8,4,5", "", "could be height"),
        (f"{ENDS},start_x\n5,0,5,8,4", "", "could be x1"),
        (f"{ENDS},wall type,door type\n5,0,5,8,wood,wood", "--wall-kind wood=3", "could be material"),
        (f"{ENDS},type,category\n5,0,5,8,a,b", "--wall-kind wood=3", "it has 'a', 'b'"),
        ("upper_storey.csv", "--where walls:storey_at=3", "at these levels: 0, 3.5 m"),
        ("grid_wall.csv", "--where walls:storey_at=3", "at these levels: 0 m"),
    ],
    ids=lambda each: str(each)[-30:],
)
def test_it_asks_where_two_columns_fit_or_a_unit_is_of_another_kind(site, walls, flags, cause):
    assert cause in site(walls, f"{LOSS} {flags}").refusal


def test_where_counts_rows_and_not_corners(site):
    outcome = site(f"{ENDS},level\n0,7,9,7,1\n5,0,5,8,1\n0,8,9,8,2", f"{LOSS} --where walls:level=1")
    assert "Kept 2 of 3 rows" in outcome.result["wall_file"]["notes"][0]


def test_long_names_are_shown_whole(site):
    name = "linked-model-ground-floor$0$PARTITION"
    assert f"'{name}'" in site("long_layers.dxf", LOSS).refusal
    assert seen(site("long_layers.dxf", f"--wall-kind {name}=10 --wall-kind wall=10")) == (WALLED, [])
    material = "Basic Wall: Interior - 138mm Partition (1-hr), with insulation and two boards"
    for flags in ("--wall-kind brick=3", "--where walls:type=brick"):
        assert f"'{material}'" in site(f'{ENDS},type\n5,0,5,8,"{material}"', flags).refusal


@pytest.mark.parametrize("walls", [CASES / "grid_wall.csv", f"{ENDS}\n5.4,0,5.4,8\n5.6,0,5.6,8\n0,4.5,9,4.5"])
def test_a_grid_keeps_off_walls(adwpt, saved, walls):
    command = (f"site --json --beacon-grid 8m --alpha 2 {LOSS}", CASES / "s.csv", "--walls")
    outcome = adwpt(*command, saved(walls) if isinstance(walls, str) else walls)
    (beacon,) = outcome.result["beacons"]
    assert ("node_on_wall" in outcome.warnings, 0.199 < abs(beacon["x_m"] - 5.5) < 0.5) == (False, True)


def test_a_saved_grid_stays_beside_a_wall(adwpt, saved):
    command, walls = (f"site --json --beacon-grid 8m --alpha 2 {LOSS}", CASES / "s.csv"), saved(f"{ENDS}\n5.6,0,5.6,8")
    again = adwpt(*command, "--walls", walls, "--scenario", "-", stdin=adwpt(*command).out)
    assert (again.result["beacons"][0]["x_m"], "beacons_differ_from_saved" in again.warnings) == (5.5, False)
    assert adwpt(*command, "--walls", walls).result["beacons"][0]["x_m"] == approx(5.4)


def block_with_wall(document, name="B", corners=WALL, **attributes):
    document.blocks.new(name).add_line(*corners, attributes)
    return name


def nested(document, space):
    name = block_with_wall(document)
    for depth in range(12):
        document.blocks.new(f"B{depth}").add_blockref(name, (0, 0))
        name = f"B{depth}"
    space.add_blockref(name, (0, 0), ON_WALL)


def turned_within_shifted(document, space):
    """In the other order, the wall would lie far outside the room."""
    inner = block_with_wall(document, corners=[(0, 0), (4, 0)])
    document.blocks.new("OUTER").add_blockref(inner, (0, 0), {"rotation": 90, "xscale": 2})
    space.add_blockref("OUTER", (5, 0), ON_WALL)


def mesh(document, space):
    with space.add_mesh(ON_WALL).edit_data() as data:
        data.add_face([(5, 0, 0), (5, 8, 0), (5, 8, 3), (5, 0, 3)])


def hatch_of_an_arc(document, space):
    space.add_hatch(dxfattribs=ON_WALL).paths.add_edge_path().add_arc((2, 4), 3, 0, 360)


def hidden(state, block_layer, inner_layer):
    def draw(document, space):
        getattr(document.layers.new("OLD"), state)()
        space.add_blockref(block_with_wall(document, layer=inner_layer), (0, 0), {"layer": block_layer})

    return draw


def clipped(document, space):
    XClip(space.add_blockref(block_with_wall(document), (0, 0), ON_WALL)).set_block_clipping_path([(0, 0), (1, 1)])


def overlay(document, space):
    document.add_xref_def("site/core.dwg", "CORE", ezdxf.const.BLK_XREF_OVERLAY | ezdxf.const.BLK_EXTERNAL)
    document.blocks.new("HOLDER").add_blockref("CORE", (0, 0))
    space.add_blockref("HOLDER", (0, 0), {"layer": "XREFS"})


def within_itself(document, space):
    document.blocks.new("B").add_blockref("B", (1, 0))
    space.add_blockref("B", (0, 0), ON_WALL)


def annotated(document, space):
    space.add_line(*WALL, ON_WALL)
    space.add_text("Store", dxfattribs=ON_WALL)
    space.add_linear_dim((1, 1), (0, 0), (5, 0), dxfattribs=ON_WALL).render()
    space.add_blockref("GONE", (0, 0), {"layer": "DESKS"})


def storeys_of_faces(*levels):
    """Each with a wall, its top, and a lintel. Only the uppermost has the wall at x = 5."""

    def draw(document, space):
        for level in levels:
            x = 5 if level == levels[-1] else 1
            for corners in (
                [(x, 0, 0), (x, 8, 0), (x, 8, 3), (x, 0, 3)],
                [(x, 0, 3), (x, 8, 3), (x + 0.1, 8, 3), (x + 0.1, 0, 3)],
                [(0, 0, 2.1), (1, 0, 2.1), (1, 0, 3), (0, 0, 3)],
            ):
                space.add_3dface(list(Matrix44.translate(0, 0, level).transform_vertices(corners)), ON_WALL)

    return draw


DRAWINGS = {
    "arc": (lambda _, space: space.add_arc((2, 4), 3, 300, 60, dxfattribs=ON_WALL), (WALLED, [])),
    "mirrored arc": (
        lambda _, space: space.add_arc((-2, 4), 3, 120, 240, dxfattribs=ON_WALL | {"extrusion": (0, 0, -1)}),
        (WALLED, []),
    ),
    "circle": (lambda _, space: space.add_circle((2, 4), 3, ON_WALL), (WALLED, [])),
    "ellipse": (lambda _, space: space.add_ellipse((2, 4), (3, 0), 0.9, dxfattribs=ON_WALL), (WALLED, [])),
    "solid": (lambda _, space: space.add_solid([(5, 0), (5.2, 0), (5, 8), (5.2, 8)], ON_WALL), (WALLED, [])),
    "multiline": (lambda _, space: space.add_mline(WALL, dxfattribs=ON_WALL), (WALLED, [])),
    "old polyline": (
        lambda _, space: space.add_polyline2d([(5, 0, 0.1), (5, 8, 0)], "xyb", dxfattribs=ON_WALL),
        (WALLED, []),
    ),
    "mesh": (mesh, (WALLED, [])),
    "hatch of an arc": (hatch_of_an_arc, (WALLED, [])),
    "layer 0 in a block": (lambda d, space: space.add_blockref(block_with_wall(d), (0, 0), ON_WALL), (WALLED, [])),
    "another layer in a block": (
        lambda d, space: space.add_blockref(block_with_wall(d, layer="DESKS"), (0, 0), ON_WALL),
        NO_EFFECT,
    ),
    "an array of blocks": (
        lambda d, space: space.add_blockref(block_with_wall(d), (-4, 0), ON_WALL).grid((1, 2), (0, 4)),
        (WALLED, []),
    ),
    "nested deeply": (nested, (WALLED, [])),
    "turned within shifted": (turned_within_shifted, (WALLED, [])),
    "texts and dimensions": (annotated, (WALLED, [])),
    "an invisible block": (
        lambda d, s: s.add_blockref(block_with_wall(d), (0, 0), ON_WALL | {"invisible": 1}),
        NO_EFFECT,
    ),
    "a block on a frozen layer": (hidden("freeze", "OLD", "WALL"), NO_EFFECT),
    "a block on a layer that is off": (hidden("off", "OLD", "WALL"), (WALLED, [])),
    "clipped": (clipped, (WALLED, ["block_not_clipped"])),
    "an overlay within a block": (overlay, LEFT_OUT),
    "a block within itself": (within_itself, LEFT_OUT),
    "a missing block": (lambda _, space: space.add_blockref("GONE", (0, 0), ON_WALL), LEFT_OUT),
    "a wall layer that was not named": (lambda _, space: space.add_line(*WALL, {"layer": "A-WALL-INT"}), LEFT_OUT),
    "a wall layer with no lines": (lambda _, space: space.add_blockref("GONE", (0, 0), {"layer": "A-WALL"}), LEFT_OUT),
    "a hidden wall layer": (
        lambda d, s: (s.add_line(*WALL, {"layer": "OLD-WALL"}), d.layers.new("OLD-WALL").off()),
        NO_EFFECT,
    ),
    "one storey of faces": (storeys_of_faces(0), (WALLED, [])),
    "two storeys of faces": (storeys_of_faces(0, 3), SEVERAL),
}


@pytest.mark.parametrize("name", DRAWINGS)
def test_a_drawing(site, drawn, name):
    draw, expected = DRAWINGS[name]
    assert seen(site(drawn(draw), KIND)) == expected


def test_with_no_layer_named_the_only_one_with_straight_lines_is_read_and_the_others_get_a_warning(site, drawn):
    path = drawn(lambda _, space: space.add_circle((2, 4), 3, {"layer": "COLUMNS"}))
    unnamed = site(path, LOSS)
    assert (seen(unnamed), seen(site(path, KIND))) == (LEFT_OUT, NO_EFFECT)
    assert "--where 'walls:layer=WALL' --where 'walls:layer=COLUMNS'" in unnamed.err
    only_a_point = drawn(lambda _, space: space.add_circle((2, 4), 3), around=[(1, 1)])
    assert "say which are walls" in site(only_a_point, LOSS).refusal


def test_each_storey_can_be_chosen(site, drawn):
    path = drawn(storeys_of_faces(0, 3.3, 6.6))
    shares = [seen(site(path, f"{KIND} --where walls:storey_at={level}"))[0] for level in ("3.3", "6.6")]
    assert shares == [OPEN, WALLED]


def test_what_is_left_out_is_named(site, drawn, saved):
    assert "'partitions.dxf'" in site("xref.dxf", KIND).err
    assert "bind that external reference" in site(drawn(overlay, around=None), LOSS).refusal
    text = drawn(lambda _, space: space.add_ray((0, 0), (1, 0), ON_WALL)).read_text()
    for kind in ("AEC_WALL", "3DSOLID"):
        assert f"1 '{kind.capitalize()}'" in site(saved(text.replace("\nRAY\n", f"\n{kind}\n")), KIND).err
    path = drawn(hidden("off", "0", "OLD"))
    assert "1 'Shape on a hidden layer'" in site(path, f"{KIND} --wall-kind old=10").err
    assert "no lines on the layer 'OLD', only 1 'Shape on a hidden layer'" in site(path, "--wall-kind old=10").refusal


@pytest.mark.parametrize(("units", "flags", "scale"), [(6, "", 1), (4, "", 1000), (4, "--units m", 1)])
@pytest.mark.parametrize("radius_m", [0.5, 70])
def test_curves_are_followed_to_two_centimetres(adwpt, drawn, monkeypatch, units, flags, scale, radius_m):
    def draw(document, space):
        radius, block = radius_m * scale, document.blocks.new("TENTH")
        space.add_circle((0, 0), radius, ON_WALL)
        space.add_lwpolyline([(radius, 0, 1), (-radius, 0, 1)], "xyb", close=True, dxfattribs=ON_WALL)
        block.add_arc((0, 0), radius / 10, 10, 200)
        space.add_blockref("TENTH", (0, 0), ON_WALL | {"xscale": 10, "yscale": 10})

    found = []
    monkeypatch.setattr(
        "adwpt_cli.inputs.plans.floor_plan.on_walls", lambda walls, *_: found.extend(walls.segments_m) or []
    )
    command = f"site - --json --alpha 2 --beacon-grid 999 {KIND} {flags} --walls"
    assert adwpt(command, drawn(draw, units, around=None), stdin=f"x (m),y (m)\n0,0\n{radius_m},9").code == 0
    assert np.abs(np.linalg.norm(np.mean(found, axis=1), axis=1) - radius_m).max() <= 0.02
    assert len(found) < 40 * math.sqrt(radius_m / 0.02)


def test_an_outline_may_be_curved_and_hatched(adwpt, drawn):
    corners = [(0, 0, 0), (10, 0, 0.5), (10, 8, 0), (0, 8, 0)]

    def draw(_, space):
        space.add_hatch().paths.add_polyline_path(corners)
        space.add_lwpolyline(corners, "xyb", close=True)

    outcome = adwpt("site - --json --beacon-grid 9 --outline", drawn(draw, around=None), stdin="x,y\n1,1\n11.5,4")
    assert ("outside_outline" in outcome.warnings, outcome.result["outline_file"]["extent_x_m"]) == (
        False,
        approx(12, abs=0.02),
    )


def test_only_the_chosen_layers_count_toward_the_limit(site, drawn, monkeypatch):
    def draw(document, space):
        space.add_line(*WALL, ON_WALL)
        space.add_blockref(block_with_wall(document), (0, 0), {"layer": "DESKS"}).grid((2000, 2000), (1, 1))

    path = drawn(draw)
    assert seen(site(path, KIND)) == (WALLED, [])
    assert "past the limit of 100,000 segments" in site(path, "--wall-kind desks=1").refusal
    monkeypatch.setattr(lines, "MAX_SEGMENTS", 4)
    assert "past the limit of 4 segments" in site(path, KIND).refusal


def test_a_gis_file_has_storeys_and_layers_that_are_only_counted(site, tmp_path):
    def write(layer, *lines_m):
        packed = [struct.pack("<BII6d", 1, 0x80000002, 2, *each_m) for each_m in lines_m]
        options = {"layer": layer, "geometry_type": "LineString Z", "append": layer != "wall"}
        with pytest.warns(UserWarning, match="crs"):
            pyogrio.raw.write(str(tmp_path / "a.gpkg"), np.array(packed, object), [], [], **options)

    write("wall", (0, 0, 0, 9, 0, 0), (5, 0, 4, 5, 8, 4))
    write("desks", (1, 1, 0, 2, 1, 0))
    outcome = site(tmp_path / "a.gpkg", KIND)
    assert (seen(outcome), "left out 'desks'" in outcome.result["wall_file"]["notes"][0]) == (SEVERAL, True)


@pytest.mark.parametrize(("levels", "is_warned"), [(("0", "3.5", "n/a"), True), (("slab", "slab", "beam"), False)])
def test_one_unreadable_level_does_not_hide_the_storeys(adwpt, saved, levels, is_warned):
    walls = "x1,y1,x2,y2,base\n" + "".join(f"{3 + row},0,{3 + row},8,{level}\n" for row, level in enumerate(levels))
    outcome = adwpt("site - --json --beacon-grid 20 --wall-loss 3 --walls", saved(walls), stdin="x,y\n0,0\n9,7")
    assert ("several_floors" in outcome.warnings, "line 4, column 'base'" in outcome.err) == (is_warned, is_warned)
