"""A table of corners to the segments of one storey: which corners are joined, and which of those lines count."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import compress
from typing import ClassVar

import numpy as np

from adwpt_cli.core.arrays import Flags, Floats, Ints
from adwpt_cli.core.errors import WHOLE, BadInputError, CodedWarning, listed, quoted
from adwpt_cli.inputs.file_options import STOREY_AT, Reading
from adwpt_cli.inputs.position_table import PositionTable
from adwpt_cli.inputs.positions.cells import column_values
from adwpt_cli.inputs.positions.columns import FLOOR_WORDS, meaning
from adwpt_cli.inputs.positions.mixtures import floors_in
from adwpt_cli.inputs.positions.position_file import PositionFile, Positions
from adwpt_cli.inputs.tables.choice import Choice, Where, chosen_columns, comparable, found_index
from adwpt_cli.inputs.tables.headings import length_unit_m
from adwpt_cli.inputs.tables.numbers import Numbers
from adwpt_cli.inputs.tables.roles import Role, columns_for
from adwpt_cli.inputs.tables.table import Table, cell_at, is_number, require_few_rows
from adwpt_cli.inputs.walls.lines import CORNER_ROLES, most_segments
from adwpt_cli.inputs.walls.shapes import PART

JOINT_M = 1e-3
"""Ends this close meet."""
_LEAST_STOREY_M = 2.0
_KEPT_WARNINGS = ("several_floors", "unit_assumed", "hidden_rows", "implausible_site", "block_not_clipped")
_ANY_FLOOR = ("", "all", "*", "[...]")
"""Cells that do not say on which floors a line stands. The last is a long array."""
_SHAPE = Role(
    "id fid name label handle shape part path line polyline polygon ring wall rack shelf object feature entity layer",
    only_beside="id no nr number index name room building zone area aisle group",
)
_BASE = Role(
    "z base bottom elevation elev altitude alt minheight",
    only_beside="start from begin end to min level height offset wall floor geometry position pos coord",
    is_optional=True,
)


@dataclass(frozen=True)
class Lines:
    corners: Positions
    segments_m: Floats
    rows: Ints
    """For each segment, the table's row of its first end."""
    choice: Choice


class _LineFile(PositionFile):
    needed_columns = "x1, y1, x2 and y2, or x and y along one line"
    usual_form: ClassVar[dict[str, int]] = {"x1": 7, "y1": 0, "x2": 7, "y2": 16}


def line_file(table: PositionTable, reading: Reading, kind: str) -> PositionFile:
    """The corners are plain points: their ids and heights are not a node's."""
    choice = {role: column for role, column in reading.choice.items() if role in CORNER_ROLES} | {"z": "none"}
    return _LineFile(table, replace(reading, choice=choice, where=_with_shared(table, reading.where)), kind)


def _is_about_floors(table: Table, index: int) -> bool:
    return any(word in table.heading(index).casefold() for word in FLOOR_WORDS)


def _with_shared(table: Table, where: Where) -> Where:
    """A floor also has the lines that it shares with others."""
    widened = dict(where)
    for column, values in where.items():
        if (index := found_index(table, column)) is not None and _is_about_floors(table, index):
            cells = table.values(index)
            shared = ([cell for cell in cells if comparable(value) in floors_in(cell)] or [value] for value in values)
            widened[column] = list(dict.fromkeys(cell for some in shared for cell in some))
    return widened


def lines_of(corners: Positions, reading: Reading) -> Lines:
    file = corners.file
    table = file.table
    corners_m = corners.plan
    kept = (*_KEPT_WARNINGS, "walls_left_out") if file.kind == "wall" else _KEPT_WARNINGS
    table.warnings = [warning for warning in table.warnings if warning.code in kept]
    rows = np.flatnonzero(_joins(corners, reading.choice))
    if len(rows):
        lows_m, highs_m = np.sort(_levels_m(corners, reading.choice)[np.array([rows, rows + 1])], axis=0)
        rows = rows[_on_wanted_storeys(lows_m, highs_m, table, reading)]
    rows = rows[(corners_m[rows] != corners_m[rows + 1]).any(axis=1)]
    if not len(rows):
        raise BadInputError(f"{file.name} has no line of any length; give each two different ends")
    starts_m = corners_m[rows]
    ends_m = corners_m[rows + 1]
    is_open_line = np.array_equal(starts_m[1:], ends_m[:-1]) and np.abs(starts_m[0] - ends_m[-1]).max() > JOINT_M
    if file.kind == "outline" and is_open_line:  # it is closed from its last point
        rows = np.append(rows, rows[-1] + 1)
        starts_m, ends_m = corners_m[rows], np.vstack([ends_m, starts_m[:1]])
    require_few_rows(file.name, len(rows), "segment", most_segments(file.kind))
    for cause in _left_out(corners) if file.kind == "wall" else ():
        table.warn("walls_left_out", cause)
    return Lines(corners, np.stack([starts_m, ends_m], axis=1), rows, reading.choice)


def _joins(corners: Positions, choice: Choice) -> Flags:
    """Whether each corner is joined to the next.

    In a table of points, a line ends where a column that is named for shapes changes, or any between closed rings.
    """
    file = corners.file
    table = file.table
    header = corners.file.table.header

    def is_steady(index: int) -> Flags:
        cells = np.array(table.column(index))
        return np.asarray(cells[1:] == cells[:-1])

    def parts_shapes(index: int) -> bool:
        lasts = np.flatnonzero(np.append(~is_steady(index), True))
        has_runs = 1 < len(lasts) <= len(table.rows) / 2 and "" not in table.values(index)
        if index in corners.used_columns or not has_runs:
            return False
        is_named = _SHAPE.fits(table.heading(index)) if header else index == 0
        is_closed = np.array_equal(corners.plan[np.append(0, lasts[:-1] + 1)], corners.plan[lasts])
        return is_closed or (is_named and file.kind == "wall")

    if PART in header:
        return is_steady(header.index(PART))
    if "shape" in choice:
        columns = list(columns_for(table, {"shape": _SHAPE}, choice, file.flag).values())
    else:
        columns = list(filter(parts_shapes, range(table.width)))
    names = listed([quoted(table.column_name(index)) for index in columns])
    table.notes.append(f"Its rows were joined into one line{f' for each {names}' if names else ''}, in their order.")
    return np.asarray(np.all([np.ones(len(table.rows) - 1, bool), *map(is_steady, columns)], axis=0))


def _levels_m(corners: Positions, choice: Choice) -> Floats:
    """Where each corner stands; 0 if the file does not say. With no unit of its own, a level is in the plan's."""
    file = corners.file
    table = file.table
    heights = chosen_columns(table, {"height": choice.get("height", "none")}, file.flag)
    for index in columns_for(table, {"base": _BASE}, choice, file.flag, taken=heights.values()).values():
        unit_m = length_unit_m(meaning(table.heading(index)).unit or "") or corners.metres_per_unit
        try:
            return lengths_m(table, index, np.full(len(table.rows), unit_m))
        except BadInputError as fault:  # it may hold names
            if sum(map(is_number, table.values(index))) > 1:
                table.warnings.append(CodedWarning("several_floors", f"{fault}; until then, all levels are one floor"))
    return np.zeros(len(table.rows))


def lengths_m(table: Table, column: int, units_m: Floats) -> Floats:
    """Of a column that may have blanks, which give 0."""
    is_given = np.array(table.column(column)) != ""
    found_m = np.zeros(len(table.rows))
    given = replace(table, rows=list(compress(table.rows, is_given)))
    found_m[is_given] = column_values(Numbers(given, {"z": column}), "z", units_m[is_given])
    return found_m


def _storey_levels_m(lows_m: Floats, highs_m: Floats) -> list[float]:
    """A storey starts well above the last, with a line that is no lintel or top edge of that one's walls."""
    levels_m = [float(lows_m.min())]
    while True:
        is_above = lows_m >= levels_m[-1] + _LEAST_STOREY_M
        top_m = highs_m[~is_above & (lows_m >= levels_m[-1])].max()
        starts = is_above & ((highs_m > top_m + JOINT_M) | (highs_m - lows_m >= _LEAST_STOREY_M))
        if not starts.any():
            return levels_m
        levels_m.append(float(lows_m[starts].min()))


def _on_wanted_storeys(lows_m: Floats, highs_m: Floats, table: Table, reading: Reading) -> Flags:
    """Which segments count, by the levels of their ends. A wall that rises through a storey belongs to it too."""
    levels_m = _storey_levels_m(lows_m, highs_m)
    is_kept = np.full(len(lows_m), STOREY_AT not in reading.where)
    names = [f"{round(level_m, 2) + 0.0:g}" for level_m in levels_m]
    choice = quoted(f"{reading.prefix}{STOREY_AT}={names[0]}", WHOLE)
    fix = f"its lines start at these levels: {listed(names, 60)} m; choose a storey with --where {choice}"
    for value in reading.where.get(STOREY_AT, ()):
        if comparable(value) not in names:
            raise BadInputError(f"{table.name} has no storey at {quoted(value)}: {fix}")
        storey = names.index(comparable(value))
        level_m, next_m = [*levels_m, np.inf][storey : storey + 2]
        is_kept |= (lows_m < next_m) & ((lows_m >= level_m) | (highs_m > level_m + _LEAST_STOREY_M / 2))
        table.notes.append(f"Kept the storey at {names[storey]} m.")
    is_known = STOREY_AT in reading.where or any(each.code == "several_floors" for each in table.warnings)
    if len(levels_m) > 1 and not is_known:
        table.warn("several_floors", f"all count as one floor, but {fix}")
    return is_kept


def _left_out(corners: Positions) -> Iterator[str]:
    """Beside what was no line: the rows with no position, and those with no floor to be chosen by."""
    file = corners.file
    whole = file.before_where()
    if names := listed([quoted(each, 24) for each in dict.fromkeys(corners.unplaced_ids)]):
        yield f"--skip-unplaced left out the corners of {names}; fill in their coordinates"
    for column, index in file.where_columns.items():
        open_cells = set(_ANY_FLOOR) - set(map(str.casefold, file.reading.where[column]))
        for cell in whole.values(index) if _is_about_floors(whole, index) else ():
            if cell.casefold() in open_cells:
                lines = sorted({line for line, cells in whole.rows if cell_at(cells, index) == cell})
                yield (
                    f"{whole.row_word} {listed(lines)} names no floor in {quoted(column)}, so --where left it out; to "
                    f"keep it, add --where {quoted(f'{file.reading.prefix}{column}={cell}', WHOLE)}"
                )
