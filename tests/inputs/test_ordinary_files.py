"""Files as people save them. Each is read right, or gets advice that leads to the right result.

Each kind has a file in the data, and a second one that is made here.
"""

import csv
import json
import math
import re
import shlex

import ezdxf
import numpy as np
import pytest
from conftest import ROOT
from pytest import approx
from samples import as_bytes, workbook

from adwpt_cli.inputs.drawings import dxf_worker, layers
from adwpt_cli.inputs.tables.headings import parsed_heading
from adwpt_cli.inputs.tables.roles import UNITS
from adwpt_cli.inputs.tables.shown_numbers import shown_text

CASES = ROOT / "tests/data/cases/ordinary"
SENSORS = CASES / "sensors.csv"
PLACES = [(2, 2), (9, 2.5), (5, 6), (14, 4), (17, 12), (11, 15)]
# At 20 µW, between the points at -12.5 and -10 dBm.
NEEDED_W = approx(70.0e-6, rel=1e-3)
CURVE = [(-20, 2.5), (-15, 15.5), (-12.5, 24.5), (-10, 33.5), (-5, 47.5), (0, 55.5)]


@pytest.fixture(autouse=True)
def drawings_in_this_process(monkeypatch, saved):
    """That spares a second for each."""

    def read(files, name, request):
        return json.loads(json.dumps(dxf_worker.layers_of(saved(files.contents["dxf"], "copy"), *request[1:])))

    monkeypatch.setattr(layers, "_from_worker", read)


@pytest.fixture
def given(saved):
    """A path for a case's name, or for a file's content."""
    return lambda file: CASES / file if isinstance(file, str) and re.fullmatch(r"\w+\.\w+", file) else saved(file)


@pytest.fixture
def curve(adwpt, given):
    command = "ccdf --json --radius 2m --at 1mW --frequency 915MHz --load 20uW --harvester"
    return lambda file, *flags: adwpt(command, given(file), *flags)


@pytest.fixture
def site(adwpt):
    return lambda *words: adwpt("site --json --beacon-grid 6m --alpha 2 --threshold 10uW --radius 0 --margin 1", *words)


def threshold_w(outcome):
    return outcome.document["inputs"]["threshold_w"]


def extent_m(outcome, kind="sensor"):
    return [outcome.result[f"{kind}_file"][f"extent_{axis}_m"] for axis in "xy"]


def rows_text(rows, header="", separator=","):
    return "".join(f"{line}\n" for line in [header, *(separator.join(map(str, row)) for row in rows)] if line)


def formatted(rows, **formats):
    """A workbook, with a number format for each named column."""
    book = workbook(sheet=rows)
    for letter, number_format in formats.items():
        for cell in book["sheet"][letter][1:]:
            cell.number_format = number_format
    return as_bytes(book)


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


def test_percent_cells_are_percent(curve):
    rows = [["RF input", "PCE"], *([level, percent / 100] for level, percent in CURVE)]
    for file in ("curve_percent_cells.xlsx", formatted(rows, A='0.0" dBm"', B="0%")):
        outcome = curve(file)
        assert threshold_w(outcome) == NEEDED_W
        assert outcome.warnings == []


def test_a_cell_means_what_it_shows_in_other_files_too(site, saved):
    rows = [["x", "y"], *([x / 0.3048, 1000 * y] for x, y in PLACES)]
    assert extent_m(site(saved(formatted(rows, A='0.0 "ft"', B="#,##0.0,")))) == approx([15, 13])
    walls = formatted([["x1", "y1", "x2", "y2", "loss"], [7, 0, 7, 16, 0.5]], E="0%")
    assert "'50%' is no loss" in site(SENSORS, "--walls", saved(walls)).refusal


@pytest.mark.parametrize(
    ("value", "number_format", "text"),
    [
        (1, "0%", "100%"),
        (0.07, "0.00%;[Red]-0.00%", "7%"),
        (33.5, r"0.0\%", "33.5 %"),
        (33.5, '0.0" %"', "33.5 %"),
        (12, r"0\'", "12 ft"),
        (20, 'General" µW"', "20 uW"),
        (1234.5, "#,##0.00_);(#,##0.00)", "1234.5"),
        (1.5e-5, "0.00E+00", "1.5e-05"),
        (2, '0". floor"', "2"),
        (3.5, '[$€-407] 0.00 "each"', "3.5"),
        (7, "000", "007"),
    ],
)
def test_a_number_format_shows_its_scale_and_its_unit(value, number_format, text):
    assert shown_text(value, number_format) == text


def as_power(volts_text, ohms):
    rows = [row[:2] for row in csv.reader(volts_text.splitlines()) if re.match(r"-?\d", row[0])]
    return rows_text([(level, float(volts) ** 2 / ohms) for level, volts in rows], "Pin (dBm),Pout (W)")


VOLTS = [(level, round(math.sqrt(10 ** (level / 10 - 5) * percent * 47e3), 4)) for level, percent in CURVE]


@pytest.mark.parametrize(
    ("file", "ohms"), [("curve_volts_no_header.csv", 10e3), (rows_text(VOLTS), 47e3)], ids=range(2)
)
def test_volts_with_no_header_get_a_warning(curve, given, file, ohms):
    warned = curve(file)
    assert warned.warnings == ["implausible_curve"]
    assert "V²/R" in warned.err
    mended = curve(as_power(given(file).read_text(), ohms))
    assert threshold_w(mended) == approx(70e-6, rel=3e-3)
    assert mended.warnings == []


def test_a_weak_curve_is_believed_if_it_states_its_unit_and_is_no_fraction(curve):
    weak, fractions = ([(level, percent / scale) for level, percent in CURVE] for scale in (10, 100))
    assert curve(rows_text(weak, "Pin (dBm),PCE (%)")).warnings == []
    warned = curve(rows_text(fractions, "Pin (dBm),PCE (%)"), "--load", "2uW")
    assert warned.warnings == ["implausible_curve"]
    heading = re.search("the heading '(.*?)'", warned.err)[1]
    assert threshold_w(curve(rows_text(fractions, f"Pin (dBm),{heading}"))) == NEEDED_W


@pytest.mark.parametrize(
    ("file", "ohms", "flags"),
    [
        ("curve_volts_and_load.csv", 10e3, []),
        (rows_text(VOLTS, "RF power (dBm),DC output (V)"), 47e3, []),
        (rows_text(VOLTS, "Pin (dBm),Voltage"), 47e3, ["--harvester-columns", "input=1,output=2"]),
    ],
    ids=range(3),
)
def test_a_column_of_volts_is_refused_with_the_way_to_the_power(curve, given, file, ohms, flags):
    assert "V²/R for the load R, under the heading 'Pout (W)'" in curve(file, *flags).refusal
    assert threshold_w(curve(as_power(given(file).read_text(), ohms))) == approx(70e-6, rel=3e-3)


HALVES = [f"{level:.2f},{percent:.2f}".replace(".", ",") for level, percent in CURVE]


@pytest.mark.parametrize("file", ["curve_all_commas.csv", "\n".join(HALVES)], ids=range(2))
def test_commas_that_also_mark_decimals_are_refused(curve, given, file):
    flags = ("--harvester-columns", "input=1,efficiency=2")
    assert "both separators and decimal marks; save it with" in curve(file, *flags).refusal
    with_semicolons = re.sub(r"(?m)^(-?\d+,\d+|x),", r"\1;", given(file).read_text())
    assert threshold_w(curve(with_semicolons, *flags)) == NEEDED_W


def test_so_they_are_in_other_files_but_whole_numbers_stay_readable(site, curve, saved):
    assert "decimal marks" in site(saved("a,b\n2,5,2,0\n9,0,2,5\n"), "--columns", "x=1,y=2").refusal
    titled = site(SENSORS, "--wall-loss", "4", "--walls", saved("Hall 2, east wing\n7,0,7,16\n12,0,12,16\n"))
    assert extent_m(titled, "wall") == [5, 16]
    whole = curve("-20,2,915,1000\n-10,20,915,1000\n0,50,915,1000\n", "--harvester-columns", "input=1,efficiency=2")
    assert threshold_w(whole) == approx(100e-6)


def clamped_survey(lowest_db):
    rng = np.random.default_rng(5)
    distances_m = np.geomspace(1, 40, 300).round(1)
    losses_db = np.rint(45 + 30 * np.log10(distances_m) + rng.normal(0, 5, 300))
    return rows_text(zip(distances_m, np.minimum(losses_db, lowest_db), strict=True), "distance (m),path loss (dB)")


@pytest.mark.parametrize(
    ("file", "mark"), [("survey_floor_pile.csv", "-100"), (clamped_survey(85), "85.0")], ids=range(2)
)
def test_a_pile_at_the_lowest_value_was_not_heard(adwpt, given, file, mark):
    rows = list(csv.reader(given(file).read_text().splitlines()))[1:]
    distances_m, levels_db = np.array([row for row in rows if row[1] != mark], dtype=float).T
    outcome = adwpt("fit --json --tx-power 0dBm", given(file))
    assert outcome.result["unheard_count"] == len(rows) - len(levels_db)
    assert outcome.result["alpha"] == approx(abs(np.polyfit(10 * np.log10(distances_m), levels_db, 1)[0]))
    assert "unheard_readings" in outcome.warnings


@pytest.mark.parametrize("seed", range(20))
def test_a_survey_that_only_lacks_its_weak_links_has_no_pile(adwpt, seed):
    rng = np.random.default_rng(seed)
    distances_m = np.geomspace(1, 60, 50 + 50 * seed).round(1)
    levels_db = np.rint(-55 - 30 * np.log10(distances_m) + rng.normal(0, 6, len(distances_m)))
    rows = [row for row in zip(distances_m, levels_db, strict=True) if row[1] >= -95]
    assert adwpt("fit - --json", stdin=rows_text(rows, "d (m),rssi")).result["unheard_count"] == 0


def test_two_steady_links_at_the_lowest_value_are_no_pile(adwpt):
    links = [(1, -50), (2, -61), (4, -66), (8, -79), (9, -80), (11, -80)]
    rows = [link for link in links for _ in range(30 if link[1] == -80 else 10)]
    assert adwpt("fit - --json", stdin=rows_text(rows, "d (m),rssi")).result["unheard_count"] == 0


@pytest.mark.parametrize(
    "file", ["walls_per_inch.csv", "x1,y1,x2,y2,bricks,attenuation_db_per_brick\n7,0,7,16,3.5,2\n"], ids=range(2)
)
def test_a_loss_that_is_a_rate_is_refused(site, given, file):
    assert "it is a rate, so multiply it out to dB" in site(SENSORS, "--walls", given(file)).refusal
    mended = site(SENSORS, "--walls", given("x1,y1,x2,y2,thickness (in),loss (dB)\n7,0,7,16,3.5,7\n"))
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
def test_a_y_that_is_the_height_gets_the_columns_to_type(site, given, file):
    words = (given(file), "--beacon-height", "3m")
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
def test_local_coordinates_under_a_map_with_no_area(site, given, file):
    warned = site(given(file))
    assert "implausible_site" in warned.warnings
    for flags in (warned.advice("--units"), ["--units", "sensors:m"]):
        mended = site(given(file), *flags)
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
    path = CASES / "blocks_off_base.dxf"
    outcome = site(path, "--walls", path, "--wall-kind", "Walls=10dB")
    assert places_m(outcome) == approx(places_m(site(CASES / "blocks_off_base_true.csv")))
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


def survey_in_km(nearest_km, farthest_km, heading):
    distances_km = np.geomspace(nearest_km, farthest_km, 30)
    levels_db = 120 + 25.15 * np.log10(distances_km) + np.resize([3, -3, -3, 3, 0, 0], 30)
    return rows_text(zip(distances_km, levels_db if heading == "loss" else -levels_db, strict=True), f"d,{heading}")


@pytest.mark.parametrize(
    "file",
    ["survey_km.csv", survey_in_km(0.02, 0.6, "loss"), survey_in_km(0.02, 4, "rssi"), survey_in_km(1.5, 20, "loss")],
    ids=["some under 1", "all under 1", "no sigma", "none under 1"],
)
def test_a_survey_in_km_is_asked_for_its_unit_first(adwpt, given, file):
    asked = adwpt("fit", given(file))
    assert re.search(r"--\S+ \w+", asked.err)[0] == "--units km"
    mended = adwpt("fit --json", given(file), *asked.advice("--units"))
    assert mended.result["alpha"] == approx(2.515, abs=0.001 if file == "survey_km.csv" else 0.03)
    assert mended.warnings == []


def test_a_reference_distance_does_not_end_that_question(adwpt):
    assert "--units km" in adwpt("fit --reference-distance 0.021m", CASES / "survey_km.csv").err


DEGREES = [(10, 50), (10.0002, 50.00004), (10.00008, 50.00012)]


@pytest.mark.parametrize(
    "file",
    ["sensors_x_longitude.csv", rows_text([each[::-1] for each in DEGREES], "X (latitude),Y (longitude)")],
    ids=range(2),
)
def test_a_word_for_degrees_says_more_than_x_or_y(site, given, file):
    assert extent_m(site(given(file))) == approx([14.34, 13.35], abs=0.005)


def test_advice_for_degrees_follows_the_headings(site, saved):
    path = saved(rows_text(DEGREES, "survey_longitude,survey_latitude"))
    assert extent_m(site(path, *site(path).advice("--columns"))) == approx([14.34, 13.35], abs=0.005)


@pytest.mark.parametrize(
    ("file", "flags"), [("sensors_sparse.csv", ""), ("x,y\n0,0\n45,0\n0,45\n", "--threshold 1mW")], ids=range(2)
)
def test_a_threshold_out_of_reach_blames_the_beacons(adwpt, given, file, flags):
    command = f"site --json {given(file)} --beacon-grid 40m {flags}"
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
    path = drawn(tmp_path, layered) if is_made else CASES / "walls_advice.dxf"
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
def test_lines_that_cannot_be_degrees_get_the_flag_for_their_unit(site, given, file, unit):
    words = (SENSORS, "--wall-loss", "4dB", "--walls", given(file))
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
def test_a_faulty_end_is_named_by_the_files_own_heading(site, given, file, column):
    assert f"column '{column}':" in site(SENSORS, "--walls", given(file)).refusal


def test_so_is_a_faulty_end_of_a_link(adwpt):
    assert "column 'tx_y':" in adwpt("fit -", stdin="tx_x,tx_y,rx_x,rx_y,rssi\n0,o,3,4,-50\n").refusal


def test_a_blank_that_is_filled_in_gives_the_wall(site, saved):
    filled_in = (CASES / "walls_blank_x2.csv").read_text().replace(",,", ",7,")
    assert extent_m(site(SENSORS, "--walls", saved(filled_in)), "wall") == [5, 16]


@pytest.mark.parametrize("file", ["walls_start_end.json", '[{"points": [[7, 0], [7, 16]], "loss": 7}]'], ids=range(2))
def test_walls_in_an_unknown_form_are_shown_one_that_works(site, given, file):
    refusal = site(SENSORS, "--walls", given(file)).refusal
    assert "--columns" not in refusal
    mended = site(SENSORS, "--wall-loss", "7dB", "--walls", given(f"[{re.search('{.*}', refusal)[0]}]"))
    assert extent_m(mended, "wall") == [0, 16]


def test_walls_under_unknown_headings_are_told_to_name_both_ends(site, saved):
    words = (SENSORS, "--wall-loss", "7dB", "--walls", saved("p,q,r,t\n7,0,7,16\n"))
    assert "--columns walls:x1=NAME,y1=NAME,x2=NAME,y2=NAME" in site(*words).refusal
    assert extent_m(site(*words, "--columns", "walls:x1=p,y1=q,x2=r,y2=t"), "wall") == [0, 16]
