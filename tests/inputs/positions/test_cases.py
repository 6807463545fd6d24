"""The files in data/cases, each after a kind of real file that is easy to misread, with their right results."""

import csv
import io
import shlex

import pytest
from conftest import ROOT
from pytest import approx

CASES = ROOT / "tests/data/cases"
PAIR = (2, 15.88, 13.34)
MISREADINGS = {
    "several_floors",
    "mixed_roles",
    "unit_assumed",
    "hidden_rows",
    "column_order_assumed",
    "unplaced_skipped",
}

READ = [
    ("floors.csv", "", (6, 5.2, 0.7), "T1", "several_floors"),
    ("floors.csv", "--where floor=2", (2, 5.2, 0.5), "T3", ""),
    ("floors.csv", "--where Floor=2.0 --where floor=3 --where id=T6", (1, 0, 0), "T6", ""),
    ("mixed_roles.csv", "", (4, 10, 5), "A1", "mixed_roles"),
    ("mixed_roles.csv", "--where type=tag", (2, 10, 5), "T1", ""),
    ("mm_no_unit.csv", "", (4, 1400, 1100), "0xa1", "unit_assumed"),
    ("mm_no_unit.csv", "--units m", (4, 1400, 1100), "0xa1", ""),
    ("mm_no_unit.csv", "--units mm", (4, 1.4, 1.1), "0xa1", ""),
    ("mm_no_unit.csv", "--units 2.5cm", (4, 35, 27.5), "0xa1", ""),
    ("mm_no_unit.csv", "--columns 'x=x (mm),y=3 [mm]'", (4, 1.4, 1.1), "0xa1", ""),
    ("mm_comment.txt", "", (4, 4400, 5600), "0x00b1", "unit_assumed"),
    ("mm_comment.txt", "--units mm", (4, 4.4, 5.6), "0x00b1", ""),
    ("unit_key.json", "", (3, 4.2, 3.1), "a", ""),
    ("unit_column.csv", "", (3, 12.8, 9.45), "a", ""),
    ("unit_column.csv", "--columns unit=none", (3, 42, 31), "a", ""),
    ("unit_mid_heading.csv", "--columns x=x_ft_local,y=y_ft_local", (2, 12.19, 0), "A", ""),
    ("compound_crs.geojson", "", (2, 14.34, 0), "1", ""),
    ("compound_crs_utm.geojson", "", (2, 10, 0), "1", ""),
    ("wrong_sheet.xlsx", "--columns x=Rechts,y=Hoch", (3, 4, 4), "A", ""),
    ("hidden_rows.xlsx", "", (3, 39, 29), "a", "hidden_rows"),
    ("hidden_rows.xlsx", "--where status=live", (2, 4, 3), "a", ""),
    ("space_and_comma.txt", "", (3, 4, 4.5), "1", ""),
    ("xyz.txt", "--columns x=1,y=2,z=3", (3, 10, 5), "1", ""),
    ("pnezd.csv", "", (3, 30.5, 8.4), "1", "column_order_assumed"),
    ("pnezd.csv", "--columns id=1,x=3,y=2", (3, 8.4, 30.5), "1", ""),
    ("anchor_id.csv", "", (2, 4.1, 2.2), "0x00b1", ""),
    ("id_to_array.json", "", (3, 5, 5), "n1", ""),
    ("id_to_object.json", "", (3, 5, 5), "n1", ""),
    ("position_array.json", "", (2, 5, 0.5), "n1", ""),
    ("nested_groups.json", "", (2, 5, 0.5), "n1", ""),
    ("nested_groups.json", "--where location=hall", (2, 5, 0.5), "n1", ""),
    ("latlon_one_column.csv", "", PAIR, "101", ""),
    ("wkt.csv", "", PAIR, "s1", ""),
    ("st_xy.csv", "", PAIR, "aa:01", "several_floors"),
    ("points.kml", "", PAIR, "s1", ""),
    ("points.gpx", "", PAIR, "s1", ""),
    ("points.dxf", "", (2, 5, 0.5), "1", ""),
    ("multiline_note.csv", "", (2, 4, 0), "A", ""),
    ("comment_header.csv", "", (3, 7.3, 5), "1", ""),
    ("revit.csv", "", (2, 5.42, 4.19), "S1", ""),
    ("unplaced.csv", "--skip-unplaced", (2, 8.32, 6.67), "s1", "unplaced_skipped"),
    ("leading_null.json", "--skip-unplaced --units cm", (2, 3.85, 5.7), "b1", "unplaced_skipped"),
    ("local_metres.geojson", "--units m", (2, 15, 5), "a", ""),
]
REFUSED = {
    "open_quote.csv": "line 2: a quotation mark is left open",
    "formula_rows.xlsx": "cell A3 holds a formula with no saved value",
    "formula_z.xlsx": "cell D2 holds a formula with no saved value",
    "wrong_sheet.xlsx": "among 'id, Rechts, Hoch'; name them with --columns",
    "xyz.txt": "could be id, x, y or x, y, z",
    "diagonal_627km.csv": "limit of 500 km",
    "unplaced.csv": "'s2' has no position; fill it in, or give --skip-unplaced",
    "leading_null.json": "'b2' has no position; fill it in, or give --skip-unplaced",
    "local_metres.geojson": "local metres, say so with --units m",
    "nodes.yml": "is YAML, which adwpt does not read; convert it to JSON",
}


@pytest.fixture
def site(adwpt, monkeypatch):
    monkeypatch.chdir(CASES)

    def run(line):
        return adwpt("site --alpha 2", *shlex.split(line), *([] if "--beacons" in line else ["--beacon-grid=9999"]))

    return run


@pytest.mark.parametrize(("name", "flags", "size", "first_id", "code"), READ, ids=[" ".join(each[:2]) for each in READ])
def test_reads_right(site, name, flags, size, first_id, code):
    outcome = site(f"{name} {flags} --json --radius 2")
    reading = outcome.result["sensor_file"]
    assert [reading[key] for key in ("count", "extent_x_m", "extent_y_m")] == approx(size, abs=0.006)
    assert (outcome.result["sensors"][0]["id"], MISREADINGS & set(outcome.warnings)) == (first_id, {code} - {""})
    assert code != "unit_assumed" or "--units mm" in outcome.err


@pytest.mark.parametrize("name", REFUSED)
def test_is_refused_for_its_true_cause(site, name):
    assert REFUSED[name] in site(name).refusal


def test_heights_follow_their_unit(site):
    for line, heights_m in (
        ("heights_in_feet.geojson --columns z=altitude", [3.048, 6.096, 3.048]),
        ("mm_comment.txt --units mm", [1.4, 0.2, 2.3, 0.2]),
        ("id_to_array.json", [1.2, 1.2, 2.4]),
    ):
        assert [each["z_m"] for each in site(f"{line} --json").result["sensors"]] == approx(heights_m, abs=1e-4)
    assert site("points.dxf --json").result["sensors"][0]["z_m"] is None


def test_survey_feet_are_not_feet(site):
    result = site("usft_sensors.csv --beacons usft_beacons_m.csv --json").result
    offsets_m = [result["beacons"][0][key] - result["sensors"][0][key] for key in ("x_m", "y_m")]
    assert offsets_m == approx([0.914, 0.914], abs=0.001)


def test_a_merged_rotation_serves_all_its_rows(site):
    assert [
        each["rotation_deg"] for each in site("anchor_id.csv --beacons merged_rot.xlsx --json").result["beacons"]
    ] == [45] * 3


def test_an_azimuth_is_said_to_be_unused_with_a_formula_that_works(site, adwpt, saved):
    outcome = site("anchor_id.csv --beacons azimuth_beacons.csv --json")
    assert (outcome.result["beacons"][0]["rotation_deg"], "bearing_not_used" in outcome.warnings) == (0, True)
    assert "rotation = 90 - bearing - 180 / sectors" in outcome.err
    turned = adwpt(
        "site - --json --radius 9 --beacons", saved(f"x,y,rotation\n0,0,{90 - 60 - 180 / 4}"), stdin="x,y\n2,1"
    )
    (lit,) = turned.result["beacons"][0]["lit_sectors"]
    assert (lit["sector"], (lit["bearing_from_deg"] + lit["bearing_to_deg"]) / 2) == (0, 60)


def test_skipped_nodes_are_listed(site):
    outcome = site("unplaced.csv --skip-unplaced --json")
    assert (outcome.result["sensor_file"]["unplaced_ids"], "'s2'" in outcome.err) == (["s2"], True)


def test_ids_in_a_csv_are_inert(site):
    text = site("ids.json --format csv").out
    assert [row["id"] for row in csv.DictReader(io.StringIO(text))] == [
        "A\\r=1+1",
        "\\x1b[2J\\x1b]0;hi\\x07B",
        "<b>&[red]$a_b$",
    ]
    assert text.replace("\n", "").isprintable()


def test_the_counts_are_those_at_the_reported_radius(site):
    result = site("count_sensors.csv --beacons count_beacons.csv --frequency 915MHz --alpha 3 --json").result
    assert result["radius_m"] > 8**0.5
    assert [each["sensor_count"] for each in result["beacons"][0]["lit_sectors"]] == [2]


def test_every_case_is_used():
    source = (ROOT / "tests/inputs/positions/test_cases.py").read_text(encoding="utf-8")
    assert [path.name for path in CASES.glob("*.*") if path.name not in source] == []
