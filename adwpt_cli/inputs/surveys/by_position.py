"""A survey whose rows hold the receiver's position, and perhaps the transmitter's."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from adwpt_cli.core.arrays import Floats, Ints
from adwpt_cli.core.errors import BadInputError, Caution, listed, quoted
from adwpt_cli.core.scenario import Scenario
from adwpt_cli.core.site.walls import Walls
from adwpt_cli.inputs.drawings.projection import local_projection
from adwpt_cli.inputs.file_options import FileRules, Reading
from adwpt_cli.inputs.measured import Cells
from adwpt_cli.inputs.position_table import PositionTable
from adwpt_cli.inputs.positions.columns import DEGREE_ROLES, meaning
from adwpt_cli.inputs.positions.ends import AXES, End, end_columns, is_placed, named_end
from adwpt_cli.inputs.positions.frames import plan_in_metres, shared_frame
from adwpt_cli.inputs.positions.length_units import Opened, with_units_settled
from adwpt_cli.inputs.positions.mixtures import several_floors
from adwpt_cli.inputs.positions.position_file import PositionFile, file_reading
from adwpt_cli.inputs.positions.rows import is_unplaced
from adwpt_cli.inputs.surveys import readings
from adwpt_cli.inputs.surveys.sources import UNKNOWN, Sources, reading_column, sources_of, unmatched
from adwpt_cli.inputs.surveys.survey import KIND, Survey, numbered, other_columns
from adwpt_cli.inputs.tables.choice import Choice, keep_where
from adwpt_cli.inputs.tables.headings import length_unit_m
from adwpt_cli.inputs.tables.numbers import require_saved_values
from adwpt_cli.inputs.tables.other_rows import hidden_rows, set_aside_remarks
from adwpt_cli.inputs.tables.table import Table, cell_at
from adwpt_cli.inputs.walls.checks import misplaced
from adwpt_cli.inputs.walls.segments import line_file, read_lines
from adwpt_cli.inputs.walls.wall_file import walls_of

END_ROLES = {"receiver": {axis: axis for axis in AXES}, "transmitter": {axis: f"tx_{axis}" for axis in AXES}}
END_MARKS = {
    "receiver": "rx|receiver|rcv|mobile|ue|tag|2",
    "transmitter": "tx|transmitter|ap|anchor|gateway|gw|bs|source|beacon|1",
}
_KEPT_WARNINGS = ("unit_assumed", "several_floors", "implausible_site")
_CELL_M = 0.5
"""One transmitter's readings within such a cell share their shadowing."""


@dataclass(frozen=True)
class _Placed:
    """The survey's ends and the other files, in one frame."""

    receivers_m: Floats
    transmitters_m: Floats
    transmitter_ids: tuple[str, ...]
    has_unit: bool
    walls: Walls | None
    files: dict[str, Any]
    warnings: list[Caution]


def ends_of(table: Table, choice: Choice, flag: str | None = None) -> dict[str, End]:
    """The receiver's columns and the transmitter's, as far as it has them. With no `flag`, it asks nothing."""
    ends = {end: named_end(table, choice, roles) for end, roles in END_ROLES.items()}
    for end, marks in (*END_MARKS.items(), ("receiver", None)):
        roles = {axis: role for axis, role in END_ROLES[end].items() if role not in choice and axis not in ends[end]}
        taken = {index for axes in ends.values() for index, _ in axes.values()}
        ends[end] = end_columns(table, marks, roles, flag, taken) | ends[end]
    return {end: axes for end, axes in ends.items() if is_placed(axes)}


def by_position(
    files: Opened, rules: FileRules, scenario: Scenario, wall_kinds: Mapping[str, float], prefers_loss: bool
) -> Survey:
    table, reading = files["survey"][0].table, files["survey"][1]
    ends, chosen_on = _with_rows_settled(table, reading, has_transmitters="transmitter" in files)
    used = {index for end in ends.values() for index, _ in end.values()}
    placed = _placed(files, ends, rules, scenario, wall_kinds)
    if "transmitter" in ends:
        role, column = reading_column(table, reading.choice, used, prefers_loss)
        sources = Sources(role, {column: np.arange(len(table.rows))})
    else:
        sources = sources_of(table, reading.choice, placed.transmitter_ids, used, prefers_loss)
    rows, transmitters, levels_db = _readings(table, sources, reading.choice)
    from_m, to_m = placed.transmitters_m[transmitters], placed.receivers_m[rows]
    distances_m, header = np.linalg.norm(to_m - from_m, axis=1), table.header or []
    columns = [cell_at(header, index) or f"column {index + 1}" for index in sources.columns]
    heard = readings.heard(table, distances_m, levels_db, sources.role, columns)
    ids = () if "transmitter" in ends or sources.id_column in chosen_on else placed.transmitter_ids
    silent = [ids[number] for number in np.setdiff1d(np.arange(len(ids)), transmitters[heard])]
    warnings = several_floors(table, {*used, *sources.columns, *chosen_on}, reading.prefix) + placed.warnings
    names = {END_ROLES[end][axis]: index for end in ends for axis, (index, _) in ends[end].items()}
    names |= {} if sources.id_column is None else {"transmitter": sources.id_column}
    table.notes.append(f"One transmitter's readings within a cell of {_CELL_M:g} m were averaged into one link.")
    cells = np.column_stack([from_m.round(3) + 0.0, np.floor(to_m / _CELL_M + 1e-9)])[heard]
    return Survey(
        table.name,
        distances_m[heard],
        levels_db[heard],
        is_loss=sources.role == "loss",
        links=numbered(map(tuple, cells.tolist())),
        other_columns=other_columns(table, [table.rows[row][1] for row in rows[heard]], {*used, *sources.columns}),
        has_unit=placed.has_unit,
        unused_result=None,
        unheard_count=int(np.sum(~heard)),
        reading={
            "columns": {role: cell_at(header, index) or f"column {index + 1}" for role, index in names.items()}
            | {sources.role: ", ".join(columns)},
            "count": len(table.rows),
            "notes": table.notes,
        },
        warnings=warnings + unmatched(table.name, sources.unplaced, silent) + hidden_rows(table),
        ends_m=(from_m[heard], to_m[heard]),
        walls=placed.walls,
        other_files=placed.files,
    )


def _with_rows_settled(table: Table, reading: Reading, has_transmitters: bool) -> tuple[dict[str, End], set[int]]:
    """Leaves in the table the wanted rows that have their positions. Also gives the columns of --where."""
    ends = ends_of(table, reading.choice, "--columns ")
    if "transmitter" in ends and has_transmitters:
        raise BadInputError(f"{table.name} has the transmitters' positions in its rows; drop --transmitters")
    if "transmitter" not in ends and not has_transmitters:
        raise BadInputError(
            f"{table.name} has the receiver's positions but no distances; give the transmitters' positions with "
            "--transmitters FILE, with ids that stand in its headings or in a column, or with --columns power=NAME"
        )
    plan = [index for end in ends.values() for axis, (index, _) in end.items() if axis != "z"]
    set_aside_remarks(table, plan, lambda unit: unit in ("deg", "°") or bool(length_unit_m(unit)))
    chosen_on = keep_where(table, reading.where) if table.rows else {}
    require_saved_values(table, plan)
    if unplaced := {line for line, cells in table.rows if any(is_unplaced(cell_at(cells, index)) for index in plan)}:
        table.rows = [row for row in table.rows if row[0] not in unplaced]
        table.notes.append(f"Skipped with no position: {table.row_word} {listed(sorted(unplaced))}.")
    if not table.rows:
        raise BadInputError(f"{table.name} has no row with a position; add the readings")
    return ends_of(table, reading.choice), set(chosen_on.values())  # a row of units may have changed the headings


def _end_source(table: Table, end: End, reading: Reading) -> tuple[PositionTable, Reading]:
    """One end's columns, as a position file of their own."""
    units = [(index, text) for index, text in enumerate(table.header or ()) if meaning(text).role == "unit"]
    indices, header = zip(*end.values(), *units[:1], strict=True)
    rows = [(line, [cell_at(cells, index) for index in indices]) for line, cells in table.rows]
    own = Table(table.name, list(header), rows, table.row_word, table.decimal_mark, title=table.title)
    return PositionTable(own), replace(reading, choice={}, where={})


def _placed(
    opened: Opened, ends: dict[str, End], rules: FileRules, scenario: Scenario, wall_kinds: Mapping[str, float]
) -> _Placed:
    (survey, reading), others = opened["survey"], {kind: each for kind, each in opened.items() if kind != "survey"}
    sources = with_units_settled({end: _end_source(survey.table, ends[end], reading) for end in ends} | others)
    files = {kind: (line_file if kind == "wall" else PositionFile)(*each, kind) for kind, each in sources.items()}
    frame = shared_frame(list(files.values()))
    positions = {end: files[end].read(frame) for end in END_ROLES}
    projection = local_projection(np.unique(positions["transmitter"].plan, axis=0)) if frame == DEGREE_ROLES else None
    plans_m = {end: plan_in_metres(files[end], positions[end], projection) for end in END_ROLES}
    given_m = {"receiver": scenario.sensor_height_m, "transmitter": scenario.beacon_height_m}
    heights_m = {end: given_m[end] if each.heights_m is None else each.heights_m for end, each in positions.items()}
    warnings = [warning for each in positions.values() for warning in each.warnings if warning.code in _KEPT_WARNINGS]
    warnings += _height_doubts(heights_m)
    for end, height_m in heights_m.items():
        survey.table.notes += [f"The {end} was taken to be {height_m:g} m high."] if isinstance(height_m, float) else []
    known = [each for each in heights_m.values() if each is not None]
    level_m = float(np.median(known[0])) if known else 0.0
    places_m = {
        end: np.column_stack([plans_m[end], np.broadcast_to(level_m if each is None else each, len(plans_m[end]))])
        for end, each in heights_m.items()
    }
    agrees = {
        "survey": positions["receiver"].agrees_with_units,
        "transmitter": positions["transmitter"].agrees_with_units,
    }
    described: dict[str, Any] = {}
    walls = None
    if "transmitter" in others:
        _require_distinct(files["transmitter"].name, positions["transmitter"].ids)
        described["transmitter_file"] = file_reading(
            files["transmitter"], positions["transmitter"], plans_m["transmitter"]
        )
    if "wall" in others:
        lines = read_lines(files["wall"], sources["wall"][1], frame, projection)
        warnings += lines.warnings + misplaced(lines, np.vstack(list(places_m.values())))
        walls, agrees["wall"] = walls_of(lines, wall_kinds), lines.positions.agrees_with_units
        described["wall_file"] = lines.reading()
    return _Placed(
        places_m["receiver"],
        places_m["transmitter"],
        positions["transmitter"].ids,
        has_unit=bool(projection) or positions["receiver"].unit_source != "none",
        walls=walls,
        files=described,
        warnings=warnings + rules.unit_warnings(agrees),
    )


def _height_doubts(heights_m: Mapping[str, Floats | float | None]) -> list[Caution]:
    lacking = [end for end, each in heights_m.items() if each is None]
    if len(lacking) != 1:
        return []
    flag = "--sensor-height" if lacking == ["receiver"] else "--beacon-height"
    return [
        Caution(
            "height_assumed", f"the {lacking[0]} has no height, so it was put level with the other end; give {flag}"
        )
    ]


def _require_distinct(name: str, ids: tuple[str, ...]) -> None:
    if len(set(ids)) < len(ids):
        raise BadInputError(f"{name} lists the transmitter {quoted(max(ids, key=ids.count))} twice; keep one")


def _readings(table: Table, sources: Sources, choice: Choice) -> tuple[Ints, Ints, Floats]:
    """Each reading's row, its transmitter, and its level."""
    parts = []
    for column, transmitters in sources.columns.items():
        cells = Cells(table, KIND, {sources.role: column}, choice, sources.headings)
        cells.keep(sources.role)
        rows = np.flatnonzero(transmitters != UNKNOWN)
        parts.append((rows, transmitters[rows], readings.levels_db(cells, sources.role)[rows]))
    rows, transmitters, levels_db = (np.concatenate(column) for column in zip(*parts, strict=True))
    return rows, transmitters, levels_db
