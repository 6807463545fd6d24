"""A file of lines, in any form, to a table with a row for each corner. That is then read like any position file."""

import os
import re
from collections import Counter
from collections.abc import Collection
from dataclasses import replace
from functools import partial

import numpy as np

from adwpt_cli.core.errors import BadInputError, quoted
from adwpt_cli.core.limits import MAX_OUTLINE_SEGMENTS, MAX_SEGMENTS
from adwpt_cli.inputs.drawings.gis_files import gis_files
from adwpt_cli.inputs.drawings.projection import looks_like_degrees
from adwpt_cli.inputs.file_options import Reading
from adwpt_cli.inputs.files import decoded, display_name
from adwpt_cli.inputs.position_table import Places, PositionTable, array_table
from adwpt_cli.inputs.positions.columns import looks_like_header, meaning
from adwpt_cli.inputs.positions.ends import End, end_columns, is_placed, named_end, plain_heading
from adwpt_cli.inputs.tables.choice import SHEET, Choice, named_roles
from adwpt_cli.inputs.tables.formats import table_bytes, table_or_json
from adwpt_cli.inputs.tables.numbers import require_saved_values
from adwpt_cli.inputs.tables.other_rows import set_aside_other_rows
from adwpt_cli.inputs.tables.records import read_records
from adwpt_cli.inputs.tables.table import HEAD_ROWS, Table, Wanted, cell_at, require_few_rows
from adwpt_cli.inputs.walls.shapes import PART, geojson_lines, gis_lines, without_others

END_ROLES = tuple({axis: f"{axis}{end}" for axis in ("x", "y", "lon", "lat")} for end in (1, 2))
CORNER_ROLES = ("x", "y", "lon", "lat", "unit")
ROLES = (*END_ROLES[0].values(), *END_ROLES[1].values(), *CORNER_ROLES, "loss", "height", "material", "shape", "base")
_END_MARKS = ("1|start|from|begin|a", "2|end|to|stop|b")
_WKT_LINES = "(?:MULTI)?(?:LINESTRING|POLYGON)"
_WKT_OTHERS = "(?:MULTI)?POINT|[A-Z]*CURVE[A-Z]*|CIRCULARSTRING"
_WKT = re.compile(rf"\s*(?:SRID=\d+;)?({_WKT_LINES}|{_WKT_OTHERS})\s*(Z?M?)\s*(?=\(|EMPTY)", re.IGNORECASE)
_ARRAY_HEADER = ["x1 (m)", "y1 (m)", "x2 (m)", "y2 (m)", "loss (dB)", "height (m)"]


def most_segments(kind: str) -> int:
    return MAX_SEGMENTS if kind == "wall" else MAX_OUTLINE_SEGMENTS


def line_table(places: Places, reading: Reading, kind: str, named_layers: Collection[str]) -> PositionTable:
    """As the file has it. `corner_table` follows, once its columns are chosen."""
    advice = "columns x1, y1, x2 and y2; or WKT lines; or x and y along one line"
    wanted = Wanted(kind, partial(_is_header, choice=reading.choice), "lines", advice, _WKT.match)
    wanted = replace(wanted, sheets=reading.where.get(SHEET, ()), prefix=reading.prefix)
    if not isinstance(places, str | os.PathLike):
        return _from_array(places, f"the array of {kind} lines")
    path = os.fspath(places)
    data = table_bytes(path)
    name = display_name(path)
    if files := gis_files(data, path, name):
        return gis_lines(files, name, reading, kind, named_layers, most_segments(kind))
    if _is_bare_wkt(data, name):
        pieces = re.split(rf"(?i)\s*\n(?=\s*(?:SRID=|{_WKT_LINES}|{_WKT_OTHERS}))", decoded(data, name).strip())
        return PositionTable(name, ["wkt"], [(number, [text]) for number, text in enumerate(pieces, 1)], "shape")
    content = table_or_json(data, name, wanted)
    if isinstance(content, Table):
        return PositionTable.of(content)
    shapes = geojson_lines(content, name, wanted, reading, most_segments(kind))
    return shapes or PositionTable.of(read_records(content, name, wanted))


def _is_bare_wkt(data: bytes, name: str) -> bool:
    """Shapes alone, whose commas are no separators."""
    head = data[:200].replace(b"\0", b"").decode("ascii", "ignore")
    return bool(_WKT.match(head)) and decoded(data, name).rstrip().endswith(")")


def _is_header(cells: list[str], choice: Choice) -> bool:
    ends = (end_columns(Table("", cells, []), marks, END_ROLES[0], None) for marks in _END_MARKS)
    has_shapes = any(re.fullmatch("(?i)wkt|geom(etry)?", cell) for cell in cells) or looks_like_header(cells, choice)
    return has_shapes or all(map(is_placed, ends)) or len(named_roles(cells, choice)) > 3


def _from_array(places: Places, name: str) -> PositionTable:
    """NaN states no loss, and an infinite height reaches the ceiling."""
    advice = "rows of x1, y1, x2, y2 with perhaps a loss and a height, or of x, y"
    table = array_table(places, name, _ARRAY_HEADER, (2, 4, 5, 6), advice)
    rows = [(line, ["" if cell in ("nan", "inf") else cell for cell in cells]) for line, cells in table.rows]
    return replace(table, header=["x (m)", "y (m)"] if table.width == 2 else table.header, rows=rows)


def corner_table(table: PositionTable, reading: Reading, kind: str) -> PositionTable:
    """Neighbouring rows with the same PART are joined. A table of points has no such column."""
    choice = reading.choice
    if PART in table.header or not table.rows:
        return table
    ends = [
        named_end(table, choice, roles) or end_columns(table, marks, roles, f"--columns {reading.prefix}")
        for roles, marks in zip(END_ROLES, _END_MARKS, strict=True)
    ]
    if not table.header and not choice and len(table.rows[0][1]) == 4:
        ends = [{"x": (first, "x"), "y": (first + 1, "y")} for first in (0, 2)]
        table.notes.append("It has no header, so its columns were taken as x1, y1, x2, y2.")
    if all(map(is_placed, ends)):
        return _from_ends(table, ends, most_segments(kind))
    shapes = (index for _, cells in table.rows[:HEAD_ROWS] for index, cell in enumerate(cells) if _WKT.match(cell))
    return table if (index := next(shapes, None)) is None else _from_wkt(table, index, most_segments(kind))


def _from_ends(table: PositionTable, ends: list[End], most: int) -> PositionTable:
    """The columns of the ends stay in their places, so that those of the others keep their numbers."""
    axes = [axis for axis in END_ROLES[0] if all(axis in end for end in ends)]
    used = [end[axis][0] for end in ends for axis in axes]
    names = list(table.header)
    set_aside_other_rows(table, used)
    require_saved_values(table, used)
    require_few_rows(table.name, len(table.rows), "segment", most)
    firsts, seconds = ([end[axis][1] for axis in axes] for end in ends)
    if table.header != names:  # it had a row of units
        units = [meaning(table.heading(index)).unit for index in used]
        firsts, seconds = (list(map(plain_heading, axes, some)) for some in (units, units[len(axes) :]))
    if firsts != seconds and any("(" in heading for heading in seconds):
        raise BadInputError(f"{table.name}: the two ends have different units; give both in one")
    own = range(table.width)
    header = [f"column {index + 1}" if index in used else table.heading(index) for index in own]
    rows = [
        (line, [*(cell_at(cells, index) for index in (*own, *(end[axis][0] for axis in axes))), str(part)])
        for part, (line, cells) in enumerate(table.rows)
        for end in ends
    ]
    copied_from = {
        table.width + place: [(table.heading(end[axis][0]) or str(end[axis][0] + 1), end[axis][0]) for end in ends]
        for place, axis in enumerate(axes)
    }
    return replace(table, header=[*header, *firsts, PART], rows=rows, copied_from=copied_from)


def _from_wkt(table: PositionTable, column: int, most: int) -> PositionTable:
    set_aside_other_rows(table, [column], lambda _: False)
    width = table.width
    corners = []
    others = Counter[str]()
    segments = 0
    for line, cells in table.rows:
        text = cell_at(cells, column)
        shape = _WKT.match(text)
        if not shape or text.count("(") != text.count(")"):
            raise table.fault(line, f"{quoted(text)} is no whole WKT shape; correct it, or put quotes around it")
        if not re.fullmatch(_WKT_LINES, shape[1], re.IGNORECASE):
            others[shape[1].capitalize()] += 1
            continue
        kept = ["" if index == column else cell_at(cells, index) for index in range(width)]
        for part, points in enumerate(re.findall(r"\(([^()]*)\)", text)):
            count = 2 if shape[2].upper() == "M" else 3
            places = [[*point.split()[:count], "", "", ""][:3] for point in points.split(",")]
            places += places[:1] if "POLYGON" in shape[1].upper() and places[0] != places[-1] else []
            corners += [(line, [*kept, *place, f"{line}.{part}"]) for place in places]
            segments += len(places) - 1
            require_few_rows(table.name, segments, "segment", most)
    try:
        is_degrees = bool(corners) and looks_like_degrees(np.array([cells[-4:-2] for _, cells in corners], dtype=float))
    except ValueError:  # the reading names the cell
        is_degrees = False
    header = ["shape" if index == column else table.heading(index) for index in range(width)]
    axes = ["geometry.longitude", "geometry.latitude"] if is_degrees else ["geometry.x", "geometry.y"]
    return without_others(replace(table, header=[*header, *axes, "geometry.z", PART], rows=corners), others)
