"""A survey whose rows hold a distance."""

from collections.abc import Mapping
from itertools import compress

import numpy as np

from adwpt_cli.core.arrays import Floats, Ints
from adwpt_cli.core.errors import BadInputError, CodedWarning, quoted
from adwpt_cli.core.limits import MAX_COORDINATE_M
from adwpt_cli.inputs.file_options import FileRules, Reading
from adwpt_cli.inputs.measured import Measured
from adwpt_cli.inputs.positions.mixtures import warn_of_mixed_rows
from adwpt_cli.inputs.quantities import METRES_PER_UNIT, plain_text
from adwpt_cli.inputs.surveys import readings
from adwpt_cli.inputs.surveys.survey import KIND, SOURCE, Survey, numbered, other_columns, result_role
from adwpt_cli.inputs.tables.other_rows import refuse_row_of_means, warn_of_hidden_rows
from adwpt_cli.inputs.tables.roles import UNITS
from adwpt_cli.inputs.tables.table import Table

_LEAST_SPOTS = 5
"""A column with fewer values names rooms or runs, and to merge by it would hide shadowing."""


def by_distance(table: Table, reading: Reading, rules: FileRules, prefers_loss: bool) -> Survey:
    file = Measured(table, KIND, reading)
    if file.named.keys() >= {"power", "loss"}:
        raise BadInputError("--columns names both power and loss; keep one")
    if file.is_by_order:
        _settle_by_sign(file)
    role = result_role(file.columns, prefers_loss)
    seconds = (f"{other}={file.names[other]}" for other in KIND.results if other != role and other in file.columns)
    unused = next(seconds, None)
    spot_column = file.columns.get("spot")
    file.keep("distance", role)
    file.skip_blank_rows("no distance and no reading")
    refuse_row_of_means(table, list(file.columns.values()))
    levels_db = readings.levels_db(file, role)
    distances_m, has_unit, takes_unit = _distances_m(file, levels_db, reading.metres_per_unit)
    heard = readings.heard(table, distances_m, levels_db, role, [file.names[role]])
    rows = np.flatnonzero(heard)
    distances_m = distances_m[heard]
    names = file.names
    links = None
    others = other_columns(table, rows, file.columns.values())
    if spot_column is not None:
        spots = list(compress(table.column(spot_column), heard))
        if spots and ("spot" in file.named or len(set(spots)) >= _LEAST_SPOTS):
            names["spot"] = table.column_name(spot_column)
            links = _links(spots, distances_m, others)
    warn_of_hidden_rows(table)
    warn_of_mixed_rows(table, {*file.columns.values(), *file.where_columns.values()}, reading.prefix)
    table.warnings += rules.unit_warnings({"survey": takes_unit})
    for heading, units in () if has_unit else file.unit_columns():
        if any(units) and not UNITS & set(units):
            cause = f"{quoted(heading)} holds no known length, such as {quoted(min(filter(None, units)))}"
            message = f"{table.name} was read in metres, but {cause}; give --units"
            table.warnings.append(CodedWarning("unit_assumed", message))
    unheard = len(heard) - len(rows)
    return Survey(table, names, role, distances_m, levels_db[heard], links, others, has_unit, unheard, unused)


def _distances_m(file: Measured, levels_db: Floats, given_m: float | None) -> tuple[Floats, bool, bool]:
    """Also whether they all have a unit, and whether any came out in the given one. An unheard row needs none."""
    are_heard = (~np.isnan(levels_db)).tolist()
    values = file.values("distance", are_heard)
    scales_m = [float(METRES_PER_UNIT[unit]) if unit else given_m for _, unit in values]
    distances_m = np.array([each * (scale_m or 1.0) for (each, _), scale_m in zip(values, scales_m, strict=True)])
    is_wrong = (distances_m < 0) | (distances_m > MAX_COORDINATE_M)
    file.require("distance", ~is_wrong, f"is outside 0 to {MAX_COORDINATE_M:g} m; correct it")
    if None in (used_m := set(compress(scales_m, are_heard))):
        file.table.notes.insert(0, "The distance was taken as metres.")
    return distances_m, None not in used_m, given_m in used_m


def _links(spots: list[str], distances_m: Floats, others: Mapping[str, list[str]]) -> Ints:
    """One spot at one distance, from one transmitter. A row with no spot is a link of its own."""
    sources = [cells for heading, cells in others.items() if SOURCE.search(heading)]
    rows = enumerate(zip(spots, distances_m.tolist(), *sources, strict=True))
    return numbered((spot or row, *rest) for row, (spot, *rest) in rows)


def _settle_by_sign(file: Measured) -> None:
    """With no header, mostly negative readings are powers, and the others are losses."""
    file.keep("distance", "power")
    cells = [plain_text(cell) for _, cell in file.numbers.cells("power") if not readings.is_unheard(cell)]
    if sum(cell.startswith("-") or not cell[-1:].isdigit() for cell in cells) <= len(cells) / 2:
        file.columns["loss"] = file.columns.pop("power")
    meaning = "path loss in dB" if "loss" in file.columns else "received power"
    file.table.notes.append(f"It has no header, so its columns were taken as distance and {meaning}.")
