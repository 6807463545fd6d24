"""Whether a site can be real, what the options do to it, and that the advice works."""

import json
import re
import shlex

import pytest
from conftest import REAL_FILES, ROOT, needs_real_files
from pytest import approx
from samples import CLEAN, GRID, as_bytes, workbook

CASES = ROOT / "tests/data/cases"
SITE = "site --json --beacon-grid 9999 --radius 2 --alpha 2"
MISREADINGS = {"implausible_site", "several_floors", "sensors_left_out", "unit_assumed"}
SQUARE = [(2, 1), (8, 1), (8, 5), (2, 5)]


def advised(text):
    """The first option that a message advises."""
    return shlex.split(re.search(r"--(where|columns|units|group-by) ('[^']*'|[^ ,;]+)", text)[0])


def size(outcome):
    return [outcome.result["sensor_file"][key] for key in ("count", "extent_x_m", "extent_y_m")]


def twice(heading, first, second, shift=0.0, rise=0.0):
    rows = [f"{x + n * shift},{y},{n * rise},{value}" for n, value in enumerate((first, second)) for x, y in SQUARE]
    return "\n".join([f"x,y,z,{heading}", *rows])


@pytest.mark.parametrize(
    ("content", "code", "column"),
    [
        ((CASES / "positions/prefixed_floor.csv").read_text(), "several_floors", "Map_Floor"),
        ((CASES / "positions/two_sites.json").read_text(), "implausible_site", "location"),
        (twice("Building floor name", "ground", "first", shift=3), "several_floors", "Building floor name"),
        (twice("kerros", 1, 2), "implausible_site", "kerros"),
        (twice("map level", "A", "B", shift=0.2), "implausible_site", "map level"),
    ],
    ids=lambda value: value[:20],
)
def test_stacked_floors_are_found_and_the_advice_ends_the_warning(adwpt, content, code, column):
    outcome = adwpt(SITE, "-", stdin=content)
    assert MISREADINGS & set(outcome.warnings) == {code}
    (message,) = (each["message"] for each in outcome.document["warnings"] if each["code"] == code)
    again = adwpt(SITE, "-", *advised(message), stdin=content)
    assert (column in message, size(again), MISREADINGS & set(again.warnings)) == (True, [4, 6, 4], set())


@pytest.mark.parametrize(
    "content",
    [
        twice("shelf", 1, 2, rise=0.6),
        twice("noise floor", -95, -90, shift=3),
        twice("battery level", "low", "full", shift=3),
    ],
    ids=lambda value: value[:20],
)
def test_shelves_and_other_levels_are_no_floors(adwpt, content):
    assert not MISREADINGS & set(adwpt(SITE, "-", stdin=content).warnings)


@pytest.mark.parametrize(
    ("content", "flags", "cause"),
    [
        ("x,y\n" + 2 * "".join(f"{x},{y}\n" for x, y in SQUARE), "", "4 of its 8 sensors lie on top of others"),
        (CLEAN, "--units mm", "tiny site"),
        ("x (m),y (m)\n0,0\n9000,0\n0,7000", "", "huge site; correct the unit"),
        (CLEAN + "a,3,3\nb,5,1\nslip,815,2", "", "'slip' lies 808 m from the other sensors"),
    ],
    ids=["doubled", "tiny", "huge", "stray"],
)
def test_a_site_that_cannot_be_real_names_its_likely_cause(adwpt, content, flags, cause):
    outcome = adwpt(f"{SITE} - {flags}", stdin=content)
    assert ("implausible_site" in outcome.warnings, cause in outcome.err) == (True, True)


def test_a_confirmed_unit_ends_the_warning(adwpt):
    assert not MISREADINGS & set(adwpt(f"{SITE} - --units m", stdin="x (m),y (m)\n0,0\n9000,0\n0,7000").warnings)


def test_beacons_that_lie_on_the_sensors_get_a_warning(adwpt, saved):
    path = saved(CLEAN)
    assert "3 of its 3 beacons lie on sensors" in adwpt("site --json", path, "--beacons", path).err


def test_degrees_under_foreign_headings_are_offered_as_degrees(adwpt):
    path = CASES / "positions/foreign_degrees.csv"
    tiny = adwpt(SITE, path, "--columns", "x=Breite,y=Laenge")
    assert "implausible_site" in tiny.warnings
    for message in (adwpt(SITE, path).refusal, tiny.err):
        assert size(adwpt(SITE, path, *advised(message))) == approx([4, 37.8, 33.4], abs=0.06)


@pytest.mark.parametrize("flags", ["", "--columns z=none"])
def test_a_shifted_row_is_named(adwpt, flags):
    assert "line 4: its cells are shifted" in adwpt(f"{SITE} {flags}", CASES / "positions/shifted_row.txt").refusal
    assert size(adwpt(f"{SITE} - --columns z=none", stdin="id,x,y,z\nA 1,50,60,1\nA 2,52,63,1\nA 3,51,61,")) == [
        3,
        2,
        3,
    ]


def test_a_table_aligned_with_spaces_reads(adwpt):
    assert size(adwpt(SITE, CASES / "positions/aligned_table.txt")) == [3, 6, 4]
    assert size(adwpt(SITE, "-", stdin="name of the node   x   y\nA 1   2   1\nB 2   8   5")) == [2, 6, 4]


@needs_real_files
def test_no_sound_real_file_gets_a_warning(adwpt):
    for path in sorted((REAL_FILES / "layouts").iterdir()):
        if path.suffix != ".md" and path.stem not in ("office_walls", "office_outline"):
            assert not MISREADINGS & set(adwpt(SITE, path).warnings), path.name


def test_where_changes_the_network_and_group_by_does_not(adwpt):
    command = (
        "site --frequency 915MHz --beacon-grid 12 --beacon-height 3 --shadowing 3",
        ROOT / "examples/office_sensors.csv",
    )
    whole, chosen = adwpt(*command, "--json"), adwpt(*command, "--json", "--where", "room=Store")
    assert ("sensors_left_out" in chosen.warnings, whole.result["groups"]) == (True, None)
    flags = advised(chosen.err.partition("--where left out")[2])
    grouped = adwpt(*command, "--json", *flags).result
    ids = {sensor["id"] for sensor in chosen.result["sensors"]}
    chances = [sensor["active_probability"] for sensor in whole.result["sensors"] if sensor["id"] in ids]
    assert list(grouped["groups"][0].values()) == ["Store", len(ids), approx(sum(chances) / len(ids)), min(chances)]
    assert (grouped["sensors"], sum(each["sensor_count"] for each in grouped["groups"])) == (
        whole.result["sensors"],
        80,
    )
    assert f"Store {len(ids)} " in adwpt(*command, *flags).prose
    assert adwpt(*command, *flags, "--rows", "groups").out.startswith("value,sensor_count,active_probability,least")
    assert "no single such column" in adwpt(*command, "--group-by", "rack").refusal
    assert "add --group-by" in adwpt(*command, "--rows", "groups").refusal


@pytest.mark.slow
def test_columns_for_the_beacons_take_effect_on_each_file_that_they_fit(adwpt, monkeypatch):
    monkeypatch.chdir(CASES / "plans")
    command = "place --json sensors.csv --count 4 --mounts mounts_swapped.csv --beacons installed_swapped.csv"
    for flags in ("--beacon-columns x=3,y=2", "--columns beacons:x=3,y=2 --columns mounts:x=y,y=x"):
        result = adwpt(f"{command} {flags}").result
        assert (result["beacons"][0]["x_m"], result["mount_file"]["extent_x_m"]) == (4, 16)
    assert "no single such column as 'Rechts'" in adwpt(f"{command} --beacon-columns x=Rechts,y=2").refusal


@pytest.mark.parametrize(
    ("flags", "advice"),
    [
        ("--where mounts:layer=A", "for a file that was not given"),
        ("--beacon-units mm", "for a file that was not given"),
        ("--units sensors:mm", "states another unit"),
        ("--where sheet=B", "no column 'sheet'"),
        ("--columns sensors:rotation=turn", "no single such column as 'turn'"),
    ],
)
def test_what_cannot_take_effect_is_refused(adwpt, flags, advice):
    assert advice in adwpt(f"{GRID} - {flags}", stdin="x (ft),y (ft)\n1,2").refusal


def test_a_sheet_is_chosen_for_each_file(adwpt, saved):
    book = saved(as_bytes(workbook(A=[["x", "y"], [1, 2]], B=[["x", "y"], [3, 4]], C=[["x", "y"], [5, 6]])))
    assert "--where 'beacons:sheet=A'" in adwpt("site --where sheet=b", book, "--beacons", book).refusal
    result = adwpt("site --json --where sheet=b --where beacons:sheet=C", book, "--beacons", book).result
    assert (result["sensors"][0]["x_m"], result["beacons"][0]["x_m"]) == (3, 5)


def test_saved_options_keep_their_form_and_give_way_file_by_file(adwpt, saved):
    files = (saved("x,y\n1000,2000", "s"), "--beacons", saved("x,y\n300,0", "b"))
    first = adwpt("site --json --units mm", *files)
    assert [json.loads(first.out)["options"][key] for key in ("units", "columns")] == ["mm", None]
    second = adwpt("site --json --scenario - --units beacons:cm", *files, stdin=first.out)
    assert second.document["options"]["units"] == ["mm", "beacons:cm"]
    assert (second.result["sensors"][0]["x_m"], second.result["beacons"][0]["x_m"]) == (1, 3)
    assert (
        adwpt("site --json --scenario - --beacon-grid 9", files[0], stdin=second.out).result["sensors"][0]["x_m"] == 1
    )
