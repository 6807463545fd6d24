"""Positions and walls as people save them. Each is read right, or gets advice that leads to the right result.

Each kind has a file in the data, and a second one that is made here.
"""

import json
import re
import shlex

import ezdxf
import numpy as np
import pytest
from conftest import ORDINARY
from pytest import approx
from samples import formatted, rows_text

from adwpt_cli.inputs.tables.headings import parsed_heading
from adwpt_cli.inputs.tables.roles import UNITS

pytestmark = pytest.mark.usefixtures("drawings_in_this_process")
SENSORS = ORDINARY / "sensors.csv"
PLACES = [(2, 2), (9, 2.5), (5, 6), (14, 4), (17, 12), (11, 15)]


@pytest.fixture
def site(adwpt):
    return lambda *words: adwpt("site --json --beacon-grid 6m --alpha 2 --threshold 10uW --radius 0 --margin 1", *words)


def extent_m(outcome, kind="sensor"):
    return [outcome.result[f"{kind}_file"][f"extent_{axis}_m"] for axis in "xy"]


def features(shape, coordinates, crs):
    items = [
        {"type": "Feature", "properties": {}, "geometry": {"type": shape, "coordinates": each}} for each in coordinates
    ]
    named = {"crs": {"type": "name", "properties": {"name": crs}}} if crs else {}
    return json.dumps({"type": "FeatureCollection", "features": items} | named)


def drawn(tmp_path, draw):
    drawing = ezdxf.new(units=ezdxf.units.M)
    draw(drawing, drawing.modelspace())
    drawing.saveas(tmp_path / "drawn.dxf")
    return tmp_path / "drawn.dxf"


def test_a_cell_means_what_it_shows_in_other_files_too(site, saved):
    rows = [["x", "y"], *([x / 0.3048, 1000 * y] for x, y in PLACES)]
    assert extent_m(site(saved(formatted(rows, A='0.0 "ft"', B="#,##0.0,")))) == approx([15, 13])
    walls = formatted([["x1", "y1", "x2", "y2", "loss"], [7, 0, 7, 16, 0.5]], E="0%")
    assert "'50%' is no loss" in site(SENSORS, "--walls", saved(walls)).refusal


def test_decimal_commas_between_commas_are_refused_but_whole_numbers_stay_readable(site, saved):
    assert "decimal marks" in site(saved("a,b\n2,5,2,0\n9,0,2,5\n"), "--columns", "x=1,y=2").refusal
    titled = site(SENSORS, "--wall-loss", "4", "--walls", saved("Hall 2, east wing\n7,0,7,16\n12,0,12,16\n"))
    assert extent_m(titled, "wall") == [5, 16]


@pytest.mark.parametrize(
    "file", ["walls_per_inch.csv", "x1,y1,x2,y2,bricks,attenuation_db_per_brick\n7,0,7,16,3.5,2\n"], ids=range(2)
)
def test_a_loss_that_is_a_rate_is_refused(site, file_of, file):
    assert "it is a rate, so multiply it out to dB" in site(SENSORS, "--walls", file_of(file)).refusal
    mended = site(SENSORS, "--walls", file_of("x1,y1,x2,y2,thickness (in),loss (dB)\n7,0,7,16,3.5,7\n"))
    assert "A wall costs 7 dB." in mended.result["wall_file"]["notes"]


@pytest.mark.parametrize(
    "heading",
    [
        "dB/in",
        "loss (dB/100mm)",
        "loss per in (dB)",
        "loss/in",
        "lossDbPerIn",
        "loss (dB in-1)",
        "Pin (W/m2)",
        "x (m/s)",
    ],
)
def test_a_unit_with_a_slash_or_per_is_a_rate(heading):
    assert "/" in parsed_heading(heading, UNITS - {"in"}).unit


@pytest.mark.parametrize(
    "heading",
    ["Loss / dB", "loss per wall (dB)", "loss w/o cable (dB)", "PL A/B (dB)", "loss_A-1 (dB)", "Tx/Rx loss dB"],
)
def test_other_slashes_make_no_rate(heading):
    assert parsed_heading(heading, UNITS - {"in"}).unit == "db"


Y_UP = rows_text([(x, 1 + 0.3 * n, y) for n, (x, y) in enumerate(PLACES)], "Pos X,Pos Y,Pos Z")


@pytest.mark.parametrize("file", ["sensors_y_up.json", Y_UP], ids=range(2))
def test_a_y_that_is_the_height_gets_the_columns_to_type(site, file_of, file):
    words = (file_of(file), "--beacon-height", "3m")
    warned = site(*words)
    assert warned.warnings == ["implausible_site"]
    mended = site(*words, *shlex.split(re.search("give (.*) to swap", warned.err)[1]))
    assert extent_m(mended) == [15, 13]
    assert mended.warnings == []


def test_a_tall_rack_can_be_confirmed(site, saved):
    words = (saved(Y_UP), "--beacon-height", "3m")
    assert site(*words, *shlex.split(site(*words).err.rpartition("confirm it with")[2])).warnings == []
    assert site(saved(Y_UP.replace("Pos Z", "Height")), "--beacon-height", "3m").warnings == []


LAMBERT = "+proj=lcc +lat_0=46.5 +lon_0=3 +lat_1=49 +lat_2=44 +x_0=700000 +y_0=6600000 +ellps=GRS80"


@pytest.mark.parametrize("file", ["sensors_custom_crs.geojson", features("Point", PLACES, LAMBERT)], ids=range(2))
def test_local_coordinates_under_a_map_with_no_area(site, file_of, file):
    warned = site(file_of(file))
    assert "implausible_site" in warned.warnings
    for flags in (warned.advice("--units"), ["--units", "sensors:m"]):
        mended = site(file_of(file), *flags)
        assert extent_m(mended) == [15, 13]
        assert mended.warnings == []


@pytest.mark.parametrize(("crs", "origin_m"), [(LAMBERT, (7e5, 66e5)), ("+proj=tmerc +lat_0=50 +lon_0=9", (0, 0))])
def test_true_coordinates_on_such_a_map_get_no_warning(site, saved, crs, origin_m):
    outcome = site(saved(features("Point", np.add(PLACES, origin_m).tolist(), crs)))
    assert extent_m(outcome) == approx([15, 13], rel=2e-3)
    assert outcome.warnings == []


def places_m(outcome):
    return np.array([(each["x_m"], each["y_m"]) for each in outcome.result["sensors"]])


def symbols(offset):
    """Turned and scaled blocks, whose symbol is a block inside them, `offset` from their base point."""

    def draw(drawing, space):
        drawing.blocks.new("BOX").add_lwpolyline([(-1, -1), (1, -1), (1, 1), (-1, 1)], close=True)
        tag = drawing.blocks.new("TAG", base_point=(100, 100))
        tag.add_blockref("BOX", (100 + offset, 100))
        tag.add_text("label").set_placement((500, 500))
        for x, y in PLACES:
            turned = {"layer": "Sensors", "rotation": 90, "xscale": 0.1, "yscale": 0.1}
            space.add_blockref("TAG", (x, y - 0.1 * offset), turned)

    return draw


def test_a_block_lies_where_its_symbol_is_drawn(site, tmp_path):
    path = ORDINARY / "blocks_off_base.dxf"
    outcome = site(path, "--walls", path, "--wall-kind", "Walls=10dB")
    assert places_m(outcome) == approx(places_m(site(ORDINARY / "blocks_off_base_true.csv")))
    assert "implausible_site" in outcome.warnings

    apart, redefined = (site(drawn(tmp_path, symbols(offset))) for offset in (40, 0))
    assert places_m(apart) == approx(np.array(PLACES))
    assert "'TAG' is drawn away from its base point" in apart.err
    assert places_m(redefined) == approx(np.array(PLACES))
    assert redefined.warnings == []


def test_a_symbol_just_beside_its_base_point_stays_there(site, tmp_path):
    outcome = site(drawn(tmp_path, symbols(2)))
    assert places_m(outcome) == approx(np.subtract(PLACES, (0, 0.2)))
    assert outcome.warnings == []


DEGREES = [(10, 50), (10.0002, 50.00004), (10.00008, 50.00012)]


@pytest.mark.parametrize(
    "file",
    ["sensors_x_longitude.csv", rows_text([each[::-1] for each in DEGREES], "X (latitude),Y (longitude)")],
    ids=range(2),
)
def test_a_word_for_degrees_says_more_than_x_or_y(site, file_of, file):
    assert extent_m(site(file_of(file))) == approx([14.34, 13.35], abs=0.005)


def test_advice_for_degrees_follows_the_headings(site, saved):
    path = saved(rows_text(DEGREES, "survey_longitude,survey_latitude"))
    assert extent_m(site(path, *site(path).advice("--columns"))) == approx([14.34, 13.35], abs=0.005)


@pytest.mark.parametrize(
    ("file", "flags"), [("sensors_sparse.csv", ""), ("x,y\n0,0\n45,0\n0,45\n", "--threshold 1mW")], ids=range(2)
)
def test_a_threshold_out_of_reach_blames_the_beacons(adwpt, file_of, file, flags):
    command = f"site --json {file_of(file)} --beacon-grid 40m {flags}"
    warned = adwpt(command)
    assert "the beacons are too far away or too weak" in warned.err
    assert "unit" not in warned.err
    assert adwpt(command, "--beacon-power", "1000kW").result["active_probability"] == 1


@pytest.mark.parametrize("command", ["ccdf --at 1 --threshold 100", "sweep ccdf --vary sensitivity=100"])
def test_it_blames_the_unit_where_none_was_typed(adwpt, command):
    assert "100 is in watts, so check its unit" in adwpt(command).err


def test_a_key_that_names_its_unit_is_not_bare(adwpt):
    warned = adwpt("ccdf --at 1 --json --scenario -", stdin="threshold_w = 100")
    assert "threshold_out_of_reach" in warned.warnings
    assert "unit" not in warned.err


def layered(drawing, space):
    for x, layer in enumerate(("WALL", "WALLS", "Partition", "Glass wall")):
        space.add_line((7 + x, 0), (7 + x, 16), {"layer": layer})


@pytest.mark.parametrize(("is_made", "unread"), [(False, ["ELIGHTWALL"]), (True, ["Partition", "Glass wall"])])
def test_only_the_layers_that_were_not_read_are_advised(site, tmp_path, is_made, unread):
    path = drawn(tmp_path, layered) if is_made else ORDINARY / "walls_advice.dxf"
    words = (SENSORS, "--walls", path, "--wall-kind", "WALL=7dB", "--wall-kind", "WALLS=3dB")
    advised = re.findall(r"--wall-kind '([^']*)'", site(*words).err)
    assert advised == [f"{name}=5dB" for name in unread]
    mended = site(*words, *(f"--wall-kind={each}" for each in advised))
    assert mended.result["wall_file"]["count"] == 2 + len(unread)
    assert "A wall costs 3 to 7 dB." in mended.result["wall_file"]["notes"]
    assert "walls_left_out" not in mended.warnings


def test_with_no_layer_named_the_advice_keeps_the_loss(site, tmp_path):
    def draw(drawing, space):
        space.add_line((7, 0), (7, 16), {"layer": "A"})
        space.add_circle((12, 8), 1, {"layer": "B"})

    words = (SENSORS, "--walls", drawn(tmp_path, draw), "--wall-loss", "9dB")
    mended = site(*words, *shlex.split(site(*words).err.split("\n")[0].rpartition("as in")[2]))
    assert extent_m(mended, "wall") == approx([6, 16], abs=0.02)
    assert "A wall costs 9 dB." in mended.result["wall_file"]["notes"]


IN_METRES = [[[7, 0], [7, 16]], [[12, 0], [12, 16], [20, 16]]]


@pytest.mark.parametrize(
    ("file", "unit"),
    [
        ("walls_qgis_pixels.geojson", "10cm"),
        (features("LineString", IN_METRES, "EPSG:4326"), "m"),
        (features("LineString", IN_METRES, None), "m"),
    ],
    ids=range(3),
)
def test_lines_that_cannot_be_degrees_get_the_flag_for_their_unit(site, file_of, file, unit):
    words = (SENSORS, "--wall-loss", "4dB", "--walls", file_of(file))
    assert f"--units walls:{unit}" in site(*words).refusal
    assert extent_m(site(*words, "--units", f"walls:{unit}"), "wall") == approx([13, 16])


def test_a_place_that_is_unknown_does_not_make_degrees_local(site, saved):
    path = saved(features("Point", [*DEGREES, (0, 0)], "EPSG:4326"))
    assert extent_m(site(path, "--skip-unplaced", "--units", "ft")) == approx([14.34, 13.35], abs=0.005)


@pytest.mark.parametrize(
    ("file", "column"),
    [
        ("walls_blank_x2.csv", "x2"),
        ("Start X,Start Y,End X,End Y,loss\n7,0,7,1b,7\n", "End Y"),
        ("x1,y1,x2,y2,loss\n7,,7,16,7\n", "y1"),
        ("7,0,7,16\n7,0,9e9,16\n", "3"),
    ],
    ids=range(4),
)
def test_a_faulty_end_is_named_by_the_files_own_heading(site, file_of, file, column):
    assert f"column '{column}':" in site(SENSORS, "--walls", file_of(file)).refusal


def test_a_blank_that_is_filled_in_gives_the_wall(site, saved):
    filled_in = (ORDINARY / "walls_blank_x2.csv").read_text().replace(",,", ",7,")
    assert extent_m(site(SENSORS, "--walls", saved(filled_in)), "wall") == [5, 16]


@pytest.mark.parametrize("file", ["walls_start_end.json", '[{"points": [[7, 0], [7, 16]], "loss": 7}]'], ids=range(2))
def test_walls_in_an_unknown_form_are_shown_one_that_works(site, file_of, file):
    refusal = site(SENSORS, "--walls", file_of(file)).refusal
    assert "--columns" not in refusal
    mended = site(SENSORS, "--wall-loss", "7dB", "--walls", file_of(f"[{re.search('{.*}', refusal)[0]}]"))
    assert extent_m(mended, "wall") == [0, 16]


def test_walls_under_unknown_headings_are_told_to_name_both_ends(site, saved):
    words = (SENSORS, "--wall-loss", "7dB", "--walls", saved("p,q,r,t\n7,0,7,16\n"))
    assert "--columns walls:x1=NAME,y1=NAME,x2=NAME,y2=NAME" in site(*words).refusal
    assert extent_m(site(*words, "--columns", "walls:x1=p,y1=q,x2=r,y2=t"), "wall") == [0, 16]
