"""Walls and outlines, in each form of file."""

import itertools
import json
import math
import struct

import ezdxf
import numpy as np
import pyogrio.raw
import pyproj
import pytest
from conftest import REAL_FILES, ROOT, needs_real_files
from pytest import approx
from samples import SURVEY, as_bytes, workbook

from adwpt_cli.inputs.walls import lines

WALLS = "x1,y1,x2,y2\n4,-3,4,3\n4,3,-4,3\n"
SENSORS = "id,x,y,z\nfree,-2,-2,1\neast,8,0,1\nnorth,0,6,1\n"
CORNERS = [(4, -3), (4, 3), (-4, 3)]


@pytest.fixture
def site(adwpt, saved):
    def run(walls, flags="--wall-loss 5dB", sensors=SENSORS, beacons="x,y,z\n0,0,3"):
        path = saved(walls, "walls") if isinstance(walls, str | bytes) else walls
        files = (
            saved(sensors, "sensors"),
            "--beacons",
            saved(beacons, "beacons"),
            *(["--walls", path] if path else []),
        )
        return adwpt(f"site --json --alpha 2 --radius 0 --frequency 915MHz {flags}", *files)

    return run


def losses_db(outcome):
    """From the power that each sensor gets, against that of free space."""
    (beacon,), sigma = outcome.result["beacons"], (0.327642 / 4 / math.pi) ** 2
    distances_m = [
        math.dist(*([node[key] for key in ("x_m", "y_m", "z_m")] for node in (beacon, each)))
        for each in outcome.result["sensors"]
    ]
    powers_w = [each["power_w"] for each in outcome.result["sensors"]]
    return approx((10 * np.log10(sigma / np.square(distances_m) / powers_w)).tolist(), abs=1e-3)


def feature(shape, coordinates, **properties):
    return {"type": "Feature", "properties": properties, "geometry": {"type": shape, "coordinates": coordinates}}


def drawn(path, draw, units=6):
    document = ezdxf.new(units=units)
    draw(document, document.modelspace())
    document.saveas(path / "walls.dxf")
    return path / "walls.dxf"


SAME_WALLS = {
    "clean": WALLS,
    "no header": WALLS.partition("\n")[2],
    "words and units": "name;Start X (cm);Start Y (cm);End X (cm);End Y (cm)\na;400;-300;400;300\nb;400;300;-400;300",
    "a row of units": "x_from,y_from,x_to,y_to\nmm,mm,mm,mm\n4000,-3000,4000,3000\n4000,3000,-4000,3000",
    "one line": "x,y\n4,-3\n4,3\n4,3\n-4,3",
    "wkt": 'id,WKT\n1,"LINESTRING (4 -3, 4 3)"\n2,"MULTILINESTRING Z ((4 3 0, -4 3 0))"\n3,POINT (1 1)',
    "bare wkt": "LINESTRING (4 -3,\n 4 3)\nLINESTRING(4 3,-4 3)\n",
    "json": json.dumps({"walls": [{"x1": 4, "y1": -3, "x2": 4, "y2": 3}, {"x1": 4, "y1": 3, "x2": -4, "y2": 3}]}),
    "xlsx": as_bytes(workbook(Sensors=[["x", "y"], [1, 1]], Walls=[line.split(",") for line in WALLS.split()])),
}


@pytest.mark.parametrize("name", SAME_WALLS)
def test_reads_like_the_clean_file(site, name):
    outcome = site(SAME_WALLS[name])
    assert ([0, 5, 5], outcome.warnings) == (losses_db(outcome), [])
    assert [outcome.result["wall_file"][key] for key in ("count", "extent_x_m", "extent_y_m")] == approx([2, 8, 6])


def test_a_loss_comes_from_the_kind_then_the_file_then_the_flag_and_a_low_wall_is_passed_over(site):
    walls = "x1,y1,x2,y2,Material,Loss (dB),Height (cm)\n4,-3,4,3,Brick,7,\n4,3,-4,3,glass,,{}"
    assert losses_db(site(walls.format(""))) == [0, 7, 5]
    assert losses_db(site(walls.format(210), "--wall-kind brick=9dB --wall-kind GLASS=2")) == [0, 9, 2]
    assert losses_db(site(walls.format(190))) == [0, 7, 0]
    named = "a,b,c,d,e\n4,-3,4,3,8"
    assert losses_db(site(named, "--columns walls:x1=a,y1=b,x2=3,y2=4,loss=e")) == [0, 8, 0]


def test_degrees_and_gis_files_are_laid_in_the_sensors_frame(site, tmp_path):
    project = pyproj.Proj(proj="aeqd", ellps="WGS84", lon_0=7.8, lat_0=48)

    def degrees(*places):
        return [list(project(*place, inverse=True)) for place in places]

    nodes = {
        name: "lon,lat,z\n" + "".join(f"{lon},{lat},{z}\n" for lon, lat in degrees(*places))
        for name, places, z in (("sensors", [(-2, -2), (8, 0), (0, 6)], 1), ("beacons", [(0, 0)], 3))
    }
    ring = degrees(*CORNERS, (-4, -3), CORNERS[0])
    shape = struct.pack(f"<BIII{2 * len(ring)}d", 1, 3, 1, len(ring), *np.ravel(ring))
    pyogrio.raw.write(
        str(tmp_path / "a.gpkg"),
        np.array([shape], object),
        [np.array([5.0])],
        ["loss"],
        geometry_type="Polygon",
        crs="EPSG:4326",
    )
    points = ", ".join(f"{lon} {lat}" for lon, lat in ring)
    forms = (
        json.dumps({"features": [feature("MultiPolygon", [[ring]], attenuation=5), feature("Point", ring[0])]}),
        f'wkt,loss\n"POLYGON (({points}))",5',
        "lat1,lon1,lat2,lon2,loss\n" + "".join(f"{a[1]},{a[0]},{b[1]},{b[0]},5\n" for a, b in itertools.pairwise(ring)),
        tmp_path / "a.gpkg",
    )
    for walls in forms:
        assert losses_db(site(walls, "", **nodes)) == [0, 5, 5]
    assert "is in degrees but" in site(forms[0], "").refusal


@pytest.mark.slow
def test_a_drawing_asks_for_its_walls_and_says_what_it_left_out(site, tmp_path):
    def draw(document, space):
        space.add_lwpolyline([(400, -300, 0), (400, 300, 1), (500, 300, 0)], "xyb", dxfattribs={"layer": "A-WALL"})
        document.blocks.new("PANEL").add_line((0, 0), (0, 400))
        space.add_blockref("PANEL", (400, 300), {"layer": "Glass", "rotation": 90, "yscale": 2})
        space.add_line((-100, -300), (-100, 100), {"layer": "Desks"})

    path = drawn(tmp_path, draw, units=5)
    assert "say which are walls, as with --wall-kind 'A-WALL=5dB' for each" in site(path).refusal
    outcome = site(path, "--wall-kind a-wall=6 --wall-kind glass=2")
    notes = " ".join(outcome.result["wall_file"]["notes"])
    assert ([0, 6, 2], "left out 'Desks'" in notes) == (losses_db(outcome), True)
    assert losses_db(site(path, "--where walls:layer=Desks --wall-loss 3")) == [3, 0, 0]


@pytest.mark.slow
@needs_real_files
@pytest.mark.parametrize(
    ("name", "flags", "expected"),
    [("apartment", "--wall-loss 4", [94, 13.1, 7.5]), ("workshop", "--wall-kind 0=4", [91, 23.8, 7.37])],
)
def test_real_drawings(site, name, flags, expected):
    """The workshop has 71 straight lines. Its doors' arcs and a hatch give the rest."""
    outcome = site(REAL_FILES / f"drawings/{name}.dxf", flags)
    reading = outcome.result["wall_file"]
    assert not {"walls_left_out", "several_floors", "block_not_clipped"} & set(outcome.warnings)
    assert [reading[key] for key in ("count", "extent_x_m", "extent_y_m")] == approx(expected, abs=0.05)


@pytest.mark.parametrize(
    ("walls", "flags", "advice"),
    [
        (WALLS, "", "2 of its 2 segments have no loss, such as that of line 2; give --wall-loss 4dB"),
        (WALLS, "--wall-kind brick=5", "no such material or layer"),
        (WALLS, "--wall-kind brick", "NAME=DB"),
        ("x1,y1,x2,y2,loss\n4,-3,4,3,-5", "", "line 2, column 'loss': '-5' is no loss"),
        ("x1,y1,x2,y2\n4,-3,4,oops", "--wall-loss 4", "line 2"),
        ("x1,y1,x2,y2\n4,3,4,3", "--wall-loss 4", "no line of any length"),
        ("x1,y1,x2,y2\n4000,3000,4000,9000", "--wall-loss 4", "far from every node"),
        ("id,wkt\n1,LINESTRING (4 -3, 4 3)", "--wall-loss 4", "quotes"),
        (None, "--wall-kind brick=5", "give --walls FILE too"),
    ],
    ids=lambda value: str(value)[-20:],
)
def test_what_cannot_be_used_is_refused(site, walls, flags, advice):
    assert advice in site(walls, flags).refusal


def test_limits(site, monkeypatch):
    monkeypatch.setattr("adwpt_cli.core.limits._MAX_WALL_WORK", 5)
    assert "3 pairs of nodes are past the limit of 2 for 2 wall segments" in site(WALLS).refusal
    monkeypatch.setattr(lines, "MAX_SEGMENTS", 1)
    assert "limit of 1 segments" in site(WALLS).refusal


@pytest.mark.parametrize(
    ("walls", "flags", "code", "cure"),
    [
        ("x1,y1,x2,y2\n-4000,-3000,4000,3100", "", "implausible_site", "--units walls:mm"),
        (
            "x,y\n" + "".join(f"{39 * n - 100},{(-1) ** n * 99}\n" for n in range(9)),
            "",
            "implausible_site",
            "--units walls:in",
        ),
        ("x1,y1,x2,y2\n8.01,-3,8.01,3", "", "node_on_wall", None),
        (WALLS, "--alpha 3.5", "walls_counted_twice", "--alpha 2"),
        (None, "", "input_not_used", None),
    ],
    ids=lambda value: str(value)[-20:],
)
def test_warnings(site, walls, flags, code, cure):
    assert code in site(walls, f"--wall-loss 5 {flags}").warnings
    assert not cure or code not in site(walls, f"--wall-loss 5 {cure}").warnings


def test_a_law_fitted_without_walls_already_holds_them(adwpt, saved):
    fitted = adwpt("fit - --json", stdin=SURVEY).out
    command = (
        "site --json --scenario - --beacon-grid 9 --beacon-height 3 --wall-loss 4",
        saved(SENSORS),
        "--walls",
        saved(WALLS, "w"),
    )
    assert ["walls_counted_twice" in adwpt(*command, *more, stdin=fitted).warnings for more in ([], ["--alpha=2"])] == [
        True,
        False,
    ]


def test_a_saved_result_keeps_no_walls_and_says_so(adwpt, saved):
    command = ("site --json --beacon-grid 9 --beacon-height 3", saved(SENSORS))
    first = adwpt(*command, "--walls", saved(WALLS, "w"), "--wall-loss", "4")
    assert "made with --walls" in adwpt(*command, "--scenario", "-", stdin=first.out).err
    assert "whose loss this leaves out" in adwpt("mean --scenario -", stdin=first.out).err


def test_an_outline_holds_a_grid_in_and_names_what_lies_outside(adwpt, saved):
    command = ("site --json --beacon-grid 6 --beacon-height 3", saved(SENSORS), "--outline", "-")
    outcome = adwpt(*command, stdin="POLYGON ((-3 -3, 9 -3, 9 1, 3 1, 3 5.5, -3 5.5, -3 -3))")
    assert [(each["x_m"], each["y_m"]) for each in outcome.result["beacons"]] == [(0, -1), (6, -1), (0, 5)]
    assert ("outside_outline" in outcome.warnings, "('north')" in outcome.err) == (True, True)
    assert "not one closed polygon" in adwpt(*command, stdin="x1,y1,x2,y2\n0,0,9,0\n0,5,9,5").refusal
    assert "no sensor lies inside" in adwpt(*command, stdin="x,y\n1,1\n2,1\n2,2").refusal


def test_with_no_outline_a_plan_says_how_far_out_it_reaches(adwpt, saved):
    command = ("place - --frequency 915MHz --alpha 2 --count 1 --mount-spacing 3",)
    assert "outside the sensors' rectangle, by up to 0.03 m" in adwpt(*command, stdin="x,y\n0,0").prose
    assert "rectangle" not in adwpt(*command, "--outline", saved("x,y\n-2,-2\n2,-2\n0,3"), stdin="x,y\n0,0").prose


def test_the_map_shows_walls_and_outline(adwpt, tmp_path):
    sensors, walls, outline = (ROOT / f"examples/office_{name}.csv" for name in ("sensors", "walls", "outline"))
    command = "site --alpha 2 --beacon-grid 9 --beacon-height 3 --radius 0 --plot"
    assert adwpt(command, tmp_path / "map.svg", sensors, "--walls", walls, "--outline", outline).code == 0
    assert all(text in (tmp_path / "map.svg").read_text(encoding="utf-8") for text in ("Outline", "Wall of 12 dB"))
