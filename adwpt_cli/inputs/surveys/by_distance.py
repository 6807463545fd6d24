"""A survey whose rows hold a distance."""

from collections.abc import Mapping

import numpy as np

from adwpt_cli.core.arrays import Floats, Ints
from adwpt_cli.core.errors import BadInputError, quoted
from adwpt_cli.core.limits import MAX_COORDINATE_M
from adwpt_cli.inputs.file_options import FileRules, Reading
from adwpt_cli.inputs.measured import Measured
from adwpt_cli.inputs.positions.mixtures import several_floors
from adwpt_cli.inputs.quantities import METRES_PER_UNIT, plain_text
from adwpt_cli.inputs.surveys import readings
from adwpt_cli.inputs.surveys.survey import KIND, SOURCE, Survey, numbered, other_columns, result_role
from adwpt_cli.inputs.tables.other_rows import hidden_rows, refuse_row_of_means
from adwpt_cli.inputs.tables.table import Table, cell_at

_LEAST_SPOTS = 5
"""A column with fewer values names rooms or runs, and to merge by it would hide shadowing."""


def by_distance(table: Table, reading: Reading, rules: FileRules, prefers_loss: bool) -> Survey:
    file = Measured(table, KIND, reading)
    if file.named.keys() >= {"power", "loss"}:
        raise BadInputError("--columns names both power and loss; keep one")
    if file.is_by_order:
        _settle_by_sign(file)
    role = result_role(file.columns, prefers_loss)
    unused = next(
        ((other, file.names[other]) for other in KIND.results if other != role and other in file.columns), None
    )
    spot_column = file.columns.get("spot")
    file.keep("distance", role)
    file.skip_blank_rows("no distance and no reading")
    refuse_row_of_means(table, list(file.columns.values()))
    levels_db = readings.levels_db(file, role)
    distances_m, has_unit, takes_unit = _distances_m(file, levels_db, reading.metres_per_unit)
    heard = readings.heard(table, distances_m, levels_db, role, [file.names[role]])
    rows = [cells for (_, cells), is_heard in zip(table.rows, heard, strict=True) if is_heard]
    header, others = table.header or [], other_columns(table, rows, file.columns.values())
    spots = None if spot_column is None else [cell_at(cells, spot_column) for cells in rows]
    names = file.names
    if spots and spot_column is not None and ("spot" in file.named or len(set(spots)) >= _LEAST_SPOTS):
        names |= {"spot": cell_at(header, spot_column) or f"column {spot_column + 1}"}
    return Survey(
        table.name,
        distances_m[heard],
        levels_db[heard],
        is_loss=role == "loss",
        links=_links(spots, distances_m[heard], others) if spots and "spot" in names else None,
        other_columns=others,
        has_unit=has_unit,
        unused_result=unused,
        unheard_count=int(np.sum(~heard)),
        reading={"columns": names, "count": len(heard), "notes": table.notes},
        warnings=hidden_rows(table)
        + several_floors(table, {*file.columns.values(), *file.where_columns.values()}, reading.prefix)
        + rules.unit_warnings({"survey": takes_unit})
        + ([] if has_unit else file.unread_units()),
    )


def _distances_m(file: Measured, levels_db: Floats, given_m: float | None) -> tuple[Floats, bool, bool]:
    """Also whether they all have a unit, and whether any came out in the given one. An unheard row needs none."""
    distances_m, scales_m = np.full(len(levels_db), np.nan), set[float | None]()
    for row, ((line, cell), unit) in enumerate(
        zip(file.numbers.cells("distance"), file.row_units("distance"), strict=True)
    ):
        if not np.isnan(levels_db[row]):
            distance, unit = file.value(cell, line, "distance", unit)
            scales_m.add(scale_m := float(METRES_PER_UNIT[unit]) if unit else given_m)
            distances_m[row] = distance * (scale_m or 1.0)
            if not 0 <= distances_m[row] <= MAX_COORDINATE_M:
                fault = f"{quoted(cell)} is outside 0 to {MAX_COORDINATE_M:g} m; correct it"
                raise file.numbers.fault(line, "distance", fault)
    if None in scales_m:
        file.table.notes.insert(0, "The distance was taken as metres.")
    return distances_m, None not in scales_m, given_m in scales_m


def _links(spots: list[str], distances_m: Floats, others: Mapping[str, list[str]]) -> Ints:
    """One spot at one distance, from one transmitter. A row with no spot is a link of its own."""
    sources = [cells for heading, cells in others.items() if SOURCE.search(heading)]
    keys = [
        (spot or row, *rest)
        for row, (spot, *rest) in enumerate(zip(spots, distances_m.tolist(), *sources, strict=True))
    ]
    return numbered(keys)


def _settle_by_sign(file: Measured) -> None:
    """With no header, mostly negative readings are powers, and the others are losses."""
    file.keep("distance", "power")
    cells = [plain_text(cell) for _, cell in file.numbers.cells("power") if not readings.is_unheard(cell)]
    if sum(cell.startswith("-") or not cell[-1:].isdigit() for cell in cells) <= len(cells) / 2:
        file.columns["loss"] = file.columns.pop("power")
    meaning = "path loss in dB" if "loss" in file.columns else "received power"
    file.table.notes.append(f"It has no header, so its columns were taken as distance and {meaning}.")
