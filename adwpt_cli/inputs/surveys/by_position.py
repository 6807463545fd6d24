"""A survey whose rows hold the receiver's position, and perhaps the transmitter's."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from adwpt_cli.core.arrays import Floats, Ints
from adwpt_cli.core.errors import BadInputError, CodedWarning, quoted
from adwpt_cli.core.scenario import Scenario
from adwpt_cli.inputs.file_options import Reading
from adwpt_cli.inputs.measured import Cells
from adwpt_cli.inputs.plans.sources import GivenFiles, laid_over
from adwpt_cli.inputs.position_table import Opened, PositionTable
from adwpt_cli.inputs.positions.columns import meaning
from adwpt_cli.inputs.positions.ends import AXES, End, end_columns, is_placed, named_end
from adwpt_cli.inputs.positions.mixtures import warn_of_mixed_rows
from adwpt_cli.inputs.positions.position_file import Positions
from adwpt_cli.inputs.positions.rows import is_unplaced
from adwpt_cli.inputs.surveys import readings
from adwpt_cli.inputs.surveys.sources import UNKNOWN, Sources, reading_column, sources_of, warn_of_unmatched
from adwpt_cli.inputs.surveys.survey import KIND, Survey, numbered, other_columns
from adwpt_cli.inputs.tables.choice import Choice, keep_where
from adwpt_cli.inputs.tables.numbers import require_saved_values
from adwpt_cli.inputs.tables.other_rows import set_aside_other_rows, warn_of_hidden_rows
from adwpt_cli.inputs.tables.table import Table, cell_at
from adwpt_cli.inputs.walls.checks import check_place
from adwpt_cli.inputs.walls.wall_file import walls_of

END_ROLES = {"receiver": {axis: axis for axis in AXES}, "transmitter": {axis: f"tx_{axis}" for axis in AXES}}
END_MARKS = {
    "receiver": "rx|receiver|rcv|mobile|ue|tag|2",
    "transmitter": "tx|transmitter|ap|anchor|gateway|gw|bs|source|beacon|1",
}
_KEPT_WARNINGS = ("unit_assumed", "several_floors", "implausible_site")
_CELL_M = 0.5
"""One transmitter's readings within such a cell share their shadowing."""


def ends_of(table: Table, choice: Choice, flag: str | None = None) -> dict[str, End]:
    """The receiver's columns and the transmitter's, as far as it has them. With no `flag`, it asks nothing."""
    ends = {end: named_end(table, choice, roles) for end, roles in END_ROLES.items()}
    for end, marks in (*END_MARKS.items(), ("receiver", None)):
        roles = {axis: role for axis, role in END_ROLES[end].items() if role not in choice and axis not in ends[end]}
        taken = {index for axes in ends.values() for index, _ in axes.values()}
        ends[end] = end_columns(table, marks, roles, flag, taken) | ends[end]
    return {end: axes for end, axes in ends.items() if is_placed(axes)}


def by_position(opened: Opened, given: GivenFiles, scenario: Scenario, prefers_loss: bool) -> Survey:
    table, reading = opened.pop("survey")
    ends, chosen_on = _with_rows_settled(table, reading, has_transmitters="transmitter" in opened)
    used = {index for end in ends.values() for index, _ in end.values()}
    overlay = laid_over({end: _end_table(table, ends[end], reading) for end in ends} | opened, "transmitter")
    receivers_m, transmitters_m = _places_m(table, overlay.positions, scenario)
    ids = overlay.positions["transmitter"].ids
    walls = None
    if lines := overlay.lines.get("wall"):
        check_place(lines, np.vstack([receivers_m, transmitters_m]))
        walls = walls_of(lines, given.wall_kinds)
    if "transmitter" in ends:
        role, column = reading_column(table, reading.choice, used, prefers_loss)
        sources = Sources(role, {column: np.arange(len(table.rows))})
    elif len(set(ids)) < len(ids):
        twice = quoted(max(ids, key=ids.count))
        raise BadInputError(f"{opened['transmitter'][0].name} lists the transmitter {twice} twice; keep one")
    else:
        sources = sources_of(table, reading.choice, ids, used, prefers_loss)
    rows, transmitters, levels_db = _readings(table, sources, reading.choice)
    from_m, to_m = transmitters_m[transmitters], receivers_m[rows]
    distances_m = np.linalg.norm(to_m - from_m, axis=1)
    columns = list(map(table.column_name, sources.columns))
    heard = readings.heard(table, distances_m, levels_db, sources.role, columns)
    table.notes.append(f"One transmitter's readings within a cell of {_CELL_M:g} m were averaged into one link.")

    warn_of_mixed_rows(table, {*used, *sources.columns, *chosen_on}, reading.prefix)
    for kind, each in overlay.positions.items():
        table.warnings += [one for one in each.file.table.warnings if kind == "wall" or one.code in _KEPT_WARNINGS]
    agrees = {kind: each.agrees_with_units for kind, each in overlay.positions.items()}
    table.warnings += given.rules.unit_warnings(agrees | {"survey": agrees["receiver"]})
    ids = () if "transmitter" in ends or sources.id_column in chosen_on else ids
    silent = [ids[number] for number in np.setdiff1d(np.arange(len(ids)), transmitters[heard])]
    warn_of_unmatched(table, sources.unplaced, silent)
    warn_of_hidden_rows(table)
    names = {END_ROLES[end][axis]: index for end in ends for axis, (index, _) in ends[end].items()}
    names |= {} if sources.id_column is None else {"transmitter": sources.id_column}
    cells = np.column_stack([from_m.round(3) + 0.0, np.floor(to_m / _CELL_M + 1e-9)])[heard]
    return Survey(
        table,
        {role: table.column_name(index) for role, index in names.items()} | {sources.role: ", ".join(columns)},
        sources.role,
        distances_m[heard],
        levels_db[heard],
        links=numbered(map(tuple, cells.tolist())),
        other_columns=other_columns(table, rows[heard], {*used, *sources.columns}),
        has_unit=overlay.positions["receiver"].units.sources.get("x") != "none",
        unheard_count=int(np.sum(~heard)),
        ends_m=(from_m[heard], to_m[heard]),
        walls=walls,
        other_files={kind: overlay.reading(kind) for kind in opened},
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
    set_aside_other_rows(table, plan)
    chosen_on = keep_where(table, reading.where) if table.rows else {}
    require_saved_values(table, plan)
    unplaced = {line for line, cells in table.rows if any(is_unplaced(cell_at(cells, index)) for index in plan)}
    table.skip(unplaced, "with no position")
    if not table.rows:
        raise BadInputError(f"{table.name} has no row with a position; add the readings")
    return ends_of(table, reading.choice), set(chosen_on.values())  # a row of units may have changed the headings


def _end_table(table: Table, end: End, reading: Reading) -> tuple[PositionTable, Reading]:
    """One end's columns, as a position file of their own."""
    units = [(index, text) for index, text in enumerate(table.header) if meaning(text).role == "unit"]
    indices, header = zip(*end.values(), *units[:1], strict=True)
    rows = [(line, [cell_at(cells, index) for index in indices]) for line, cells in table.rows]
    own = PositionTable(table.name, list(header), rows, table.row_word, table.decimal_mark, title=table.title)
    own.copied_from = {place: [(table.heading(index), place)] for place, index in enumerate(indices)}
    return own, replace(reading, choice={}, where={})


def _places_m(table: Table, positions: Mapping[str, Positions], scenario: Scenario) -> list[Floats]:
    """Of the receivers, and of the transmitters. An end with no height is level with the other."""
    given_m = {"receiver": scenario.sensor_height_m, "transmitter": scenario.beacon_height_m}
    heights_m = {end: positions[end].values.get("z", each_m) for end, each_m in given_m.items()}
    known = [each for each in heights_m.values() if each is not None]
    places_m = []
    for end, height_m in heights_m.items():
        if isinstance(height_m, float):
            table.notes.append(f"The {end} was taken to be {height_m:g} m high.")
        elif height_m is None and known:
            flag = "--sensor-height" if end == "receiver" else "--beacon-height"
            message = f"the {end} has no height, so it was put level with the other end; give {flag}"
            table.warnings.append(CodedWarning("height_assumed", message))
        other_level_m = np.median(known[0]) if known else 0.0
        level_m = other_level_m if height_m is None else height_m
        places_m.append(np.column_stack([positions[end].plan, np.broadcast_to(level_m, len(positions[end].plan))]))
    return places_m


def _readings(table: Table, sources: Sources, choice: Choice) -> tuple[Ints, Ints, Floats]:
    """Each reading's row, its transmitter, and its level."""
    parts = []
    for column, transmitters in sources.columns.items():
        cells = Cells(table, KIND, {sources.role: column}, choice)
        cells.headings = sources.headings
        cells.keep(sources.role)
        rows = np.flatnonzero(transmitters != UNKNOWN)
        parts.append((rows, transmitters[rows], readings.levels_db(cells, sources.role)[rows]))
    rows, transmitters, levels_db = (np.concatenate(column) for column in zip(*parts, strict=True))
    return rows, transmitters, levels_db
