"""Position files as people save them, through `adwpt site`."""

import csv
import io
import zipfile

import pyproj
import pytest
from pytest import approx
from samples import CLEAN, DEGREES, GRID, LAT_LON, PLACES, SAME_PLACES, as_bytes, geojson, places, workbook


@pytest.mark.parametrize("name", SAME_PLACES)
def test_reads_like_the_clean_file(adwpt, name):
    assert places(adwpt(GRID, "-", stdin=SAME_PLACES[name])) == PLACES


def test_feet_and_padded_ids_in_a_workbook(adwpt):
    book = workbook(Floor=[["id", "X (ft)", "Y [ft]", "Height in feet"], [7, 10, 20, 5]])
    book.active["A2"].number_format = "000"
    (sensor,) = adwpt(GRID, "-", stdin=as_bytes(book)).result["sensors"]
    assert [sensor[key] for key in ("id", "x_m", "y_m", "z_m")] == ["007", approx(3.048), approx(6.096), approx(1.524)]


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        ("1.5 2\n3 4", {"x": 1, "y": 2}),
        ("1 5 2\n2 3 4\n3 9 9", {"id": 1, "x": 2, "y": 3}),
        ("1.5,5,2\n2,3,4", {"x": 1, "y": 2, "z": 3}),
        ("9 1 5 2\n2 2 3 4", {"id": 1, "x": 2, "y": 3, "z": 4}),
    ],
)
def test_columns_without_a_header(adwpt, text, columns):
    reading = adwpt(GRID, "-", stdin=text).result["sensor_file"]
    assert reading["columns"] == {role: f"column {number}" for role, number in columns.items()}


def test_columns_by_name_and_number_serve_both_files(adwpt, saved):
    sensors, beacons = saved(CLEAN.replace("id,x,y", "Nom,Rechts,Hoch"), "s"), saved("Hoch,Rechts\n1,2", "b")
    outcome = adwpt("site --json --alpha 2 --columns x=rechts,y=Hoch,id=1", sensors, "--beacons", beacons)
    assert places(outcome) == PLACES
    assert [outcome.result["beacons"][0][key] for key in ("x_m", "y_m")] == [2, 1]


def utm(points):
    to_utm = pyproj.Transformer.from_crs(4326, 25832, always_xy=True)
    return [(name, *to_utm.transform(lon, lat)) for name, lon, lat in points]


@pytest.mark.parametrize(
    "content",
    [
        LAT_LON,
        LAT_LON.replace(",", ";").replace(".", ","),
        LAT_LON.replace("47.99211", "47°59'31.596''N").replace("7.84757", "7.84757° E"),
        geojson(DEGREES),
        geojson(utm(DEGREES), crs={"properties": {"name": "urn:ogc:def:crs:EPSG::25832"}}),
    ],
    ids=["csv", "semicolons", "sexagesimal", "geojson", "projected geojson"],
)
def test_degrees_keep_geodesic_distances_in_one_frame(adwpt, saved, content):
    result = adwpt("site - --json --alpha 2 --beacons", saved("lon,lat\n7.848,47.991"), stdin=content).result
    (beacon,) = result["beacons"]
    for sensor, (_, lon, lat) in zip(result["sensors"], DEGREES, strict=True):
        east_m, north_m = (sensor[key] - beacon[key] for key in ("x_m", "y_m"))
        assert abs(complex(east_m, north_m)) == approx(pyproj.Geod(ellps="WGS84").inv(7.848, 47.991, lon, lat)[2], 1e-6)
        assert east_m < 0 < north_m


def test_a_site_on_the_date_line_stays_in_one_piece(adwpt):
    reading = adwpt(GRID, "-", stdin="lat,lon\n0,179.9995\n0,-179.9995").result["sensor_file"]
    assert reading["extent_x_m"] == approx(111.32, abs=0.01)


@pytest.mark.parametrize(
    ("content", "advice"),
    [
        (CLEAN.replace("12.75", ""), "line 3, column 'x': the value is missing"),
        (CLEAN.replace(",3.5", ""), "line 3, column 'y': the value is missing"),
        ("\n" + CLEAN.replace("3.5", "n/a"), "line 4, column 'y': 'n/a' is not a number"),
        (CLEAN.replace("3.5", "NaN"), "'NaN' is not a number"),
        (CLEAN.replace("3.5", "1e999"), "past the limit"),
        ("x,y\n1,2\n#N/A,#N/A", "line 3, column 'x'"),
        ("A oops 2\nB 3 4\nC 5 6", "line 1, column 2 (x)"),
        (CLEAN.replace("1.5", "1,5"), "line 2 has 4 cells"),
        (CLEAN + "#12,3,5,4", "line 5 has 4 cells"),
        ("1 1.5 2\n# 2 3.5 4\n3 5.5 6", "line 2 has 4 cells"),
        (CLEAN + "Total,22.375,1.25", "line 5: 'Total' looks like a summary"),
        ('id,x,y,note\nA,1,2,"open\nB,3,4,\nC,5,6,', "line 2: a quotation mark is left open"),
        ('x,y\n"1,234",5', "could be 1.234 or 1234"),
        ("x;y\n1,5;1.234", "could be 1.234 or 1234"),
        ("id,x,y,z\nA,1,2,3\nB,4,5,", "z=none"),
        ("x,X,y\n1,2,3", "both 'x' and 'X'"),
        ("x (px),y (px)\n1,2", "no known length"),
        ("a,b\n1,2", "--columns x=NAME,y=NAME"),
        ("0 0 0\n50 3 1\n100 2 2", "could be id, x, y or x, y, z"),
        ("lat,lon\n144.9,13.5", "impossible latitude"),
        (LAT_LON + "D,0,0", "line 5: this sensor is far"),
        (LAT_LON.replace("Latitude,Longitude", "y,x"), "look like degrees"),
        ("id,x,y\n", "lists no sensors"),
        ("", "empty"),
        ('[{"x": 1, "y": 2}, {"x": 3}]', "item 2, column 'y'"),
        ('[{"x": 1, "y": 2}, {}]', "item 2 is empty"),
        ('[{"x": true, "y": 2}]', "'true' is not a number"),
        ("[[1, 2]]", "not an object"),
        (geojson(DEGREES).replace("Point", "Polygon"), "feature 1 has a 'Polygon'"),
        (b"PK\x03\x04 cut short", "not a readable xlsx"),
        (as_bytes(workbook(A=[["x", "y"], [0, 0]], B=[["x", "y"], [1, 1]])), "several sheets"),
    ],
    ids=lambda value: ascii(value)[:30] if isinstance(value, str) else "bytes",
)
def test_faults_name_the_file_and_the_cause(adwpt, saved, content, advice):
    message = adwpt(GRID, saved(content, "floor.dat")).refusal
    assert "floor.dat" in message
    assert advice in message


@pytest.mark.parametrize(
    ("sensors", "beacons", "advice"),
    [
        (LAT_LON, CLEAN, "is in degrees but"),
        (CLEAN, LAT_LON, "is in degrees but"),
        (CLEAN, "x,y,z\n1,2,3", "give --sensor-height"),
        ("x,y,z\n1,2,3", CLEAN, "give --beacon-height"),
        (CLEAN, "x,y\n439579,4475049", "far from every sensor"),
        (LAT_LON, LAT_LON.replace("Latitude,Longitude", "lon,lat"), "swapped"),
    ],
)
def test_files_that_do_not_fit_together(adwpt, saved, sensors, beacons, advice):
    assert advice in adwpt("site", saved(sensors, "s"), "--beacons", saved(beacons, "b")).refusal


@pytest.mark.parametrize(
    ("content", "flags", "code"),
    [
        ("x,y,Elevation (m)\n1,2,637", "", "altitude_not_used"),
        ("x,y,height above sea level\n1,2,637", "", "altitude_not_used"),
        (geojson([("A", 7.8, 48.0, 278.0)]), "", "altitude_not_used"),
        ("x,y,z\n1,2,637", "--beacon-height 3", "heights_far_apart"),
        ("x,y,z\n1,2,1", "", "height_assumed"),
        ("id,x,y\nA,1,2\nA,3,4", "", "repeated_ids"),
        ("id,x,y\nA,1,2\n,3,4", "", "missing_ids"),
        (CLEAN.encode("cp1252"), "", "encoding_guessed"),
        ("x,y,lat,lon\n0,0,48,7.8\n0,365,48.001,7.8", "", "coordinates_disagree"),
        (CLEAN, "--sensor-density 1", "density_not_used"),
    ],
    ids=lambda value: ascii(value)[:30],
)
def test_what_may_be_misread_gets_a_warning(adwpt, content, flags, code):
    outcome = adwpt(f"{GRID} - {flags}", stdin=content)
    assert code in outcome.warnings
    assert code != "altitude_not_used" or outcome.result["sensors"][0]["z_m"] is None


def test_heights_can_be_given_ignored_or_named(adwpt, saved):
    def power_w(sensors, beacons, flags):
        arguments = ("-", "--beacons", saved(beacons), *flags.split())
        return adwpt("site --json --sigma 1e-4 --alpha 2 --radius 0", *arguments, stdin=sensors).result["mean_power_w"]

    assert power_w("x,y\n0,4", "x,y,z\n0,0,4", "--sensor-height 1") == approx(1e-4 / 25)
    assert power_w("x,y\n0,4", "x,y\n0,0", "--beacon-height 3") == approx(1e-4 / 25)
    assert power_w("x,y\n0,4", "x,y,z\n0,0,4", "--columns z=none") == approx(1e-4 / 16)
    assert power_w("x,y,alt\n0,4,637", "x,y,alt\n0,0,640", "--columns z=alt") == approx(1e-4 / 25)


def test_a_stray_beacon_is_named(adwpt, saved):
    outcome = adwpt("site - --json --beacons", saved("id,x,y\nnear,2,2\ntypo,2,220"), stdin=CLEAN)
    assert "beacons_far_from_sensors" in outcome.warnings
    assert "'typo'" in outcome.err


def test_limits_are_checked_before_memory_is_taken(adwpt, saved):
    assert "past the limit" in adwpt("site - --beacon-grid 0.001mm", stdin=CLEAN).refusal
    many = "x,y\n" + "".join(f"{index},{index % 7}\n" for index in range(16_000))
    assert "250,000,000 pairs" in adwpt("site - --beacons", saved(many), stdin=many).refusal
    for content, advice in ((bytes(101 * 2**20), "unpacks to 101 MB"), (b"<c/>" * 2_000_001, "XML elements")):
        packed = io.BytesIO()
        with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            archive.writestr("xl/worksheets/sheet1.xml", content)
        assert advice in adwpt(GRID, saved(packed.getvalue())).refusal
    assert "objects and arrays" in adwpt(GRID, "-", stdin="[" + "{}," * 1_100_000 + "{}]").refusal
    assert "2,000,000 lines" in adwpt(GRID, "-", stdin="\n" * 2_000_001).refusal
    assert "64 MB" in adwpt(GRID, "-", stdin=bytes(64 * 2**20 + 1)).refusal


def test_ids_stay_text_everywhere(adwpt, tmp_path):
    ids = ["=1+1", "[red]", "$a_b$", "\x1b[2J:smile:", "@x"]
    sensors = "id,x,y\n" + "".join(f"{name},{9 - 2 * index},1\n" for index, name in enumerate(ids))
    (tmp_path / "b").write_text("x,y\n0,0")
    command = ("site - --radius 0 --beacons", tmp_path / "b")
    assert [each["id"] for each in adwpt(*command, "--json", stdin=sensors).result["sensors"]] == ids
    rows = list(csv.DictReader(io.StringIO(adwpt(*command, "--format", "csv", stdin=sensors).out)))
    assert [row["id"] for row in rows] == ["'=1+1", *ids[1:3], "\\x1b[2J:smile:", "'@x"]
    table = adwpt(*command, "--plot", tmp_path / "map.svg", stdin=sensors).out
    assert all(text in table for text in [*ids[:3], "\\x1b[2J:smile:"])
    assert all(f">{text}</text>" in (tmp_path / "map.svg").read_text() for text in ids[:3])


def test_every_format_says_how_the_file_was_read(adwpt):
    sentence = "Read 3 sensors over 11.25 × 8.00 m, from the columns id=id, x=x, y=y. Skipped as a title: line 1."
    assert sentence in adwpt("site - --beacon-grid 5", stdin="Depot\n" + CLEAN).prose
    assert sentence in adwpt("site - --beacon-grid 5 --format csv", stdin="Depot\n" + CLEAN).err


@pytest.mark.parametrize(
    ("heading", "cell"), [("rotation", "45"), ("rotation", "45°"), ("Rotation (rad)", "0.785398163397")]
)
def test_a_beacons_rotation_turns_its_sectors(adwpt, saved, heading, cell):
    # At 20° and 70°, the two sensors share a sector unless it is turned.
    beacons = saved(f"x,y,{heading}\n0,0,{cell}\n900,0,")
    result = adwpt("site - --json --radius 9 --beacons", beacons, stdin="x,y\n2.8,1\n1,2.8").result
    assert [each["rotation_deg"] for each in result["beacons"]] == approx([45, 0])
    assert [(each["sector"], each["gain"]) for each in result["beacons"][0]["lit_sectors"]] == [(0, 2), (3, 2)]


@pytest.mark.parametrize(
    "cells",
    ["0°0'3.6''S,0°0'7.2''W", "S 0.001,W 0.002", "0.001 S,0.002° W", "-0°0.06',-0°0.12'"],
)
def test_south_and_west_are_negative(adwpt, cells):
    first, second = adwpt(GRID, "-", stdin=f"lat,lon\n0,0\n{cells}").result["sensors"]
    assert (second["x_m"] - first["x_m"], second["y_m"] - first["y_m"]) == approx((-222.64, -110.57), abs=0.01)


def test_latitude_and_longitude_in_radians(adwpt):
    reading = adwpt(GRID, "-", stdin="lat (rad),lon (rad)\n0,0\n0,0.0001").result["sensor_file"]
    assert reading["extent_x_m"] == approx(637.8137)
