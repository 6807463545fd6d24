"""Rows that hold no data: comments, repeated headers, a row of units, a total."""

import re
import statistics
from collections.abc import Callable

from adwpt_cli.core.errors import BadInputError, listed, quoted
from adwpt_cli.inputs.tables.headings import length_unit_m
from adwpt_cli.inputs.tables.table import Row, Table, cell_at, is_number

_COMMENT = re.compile(r"//|```|#(?!\d+$|[A-Z/0]+[!?]?$)")
"""But not an id such as #12, or a spreadsheet's #N/A."""
_SUMMARY = re.compile(r"((grand|sub) ?)?(totals?|sum|summe|gesamt|average|mean):?", re.IGNORECASE)
_DECIMAL = re.compile(r"-?\d{1,15}(\.\d{1,20})?", re.ASCII)
_LAST_ROWS = 4
_LEAST_SUMMED = 4


def _is_plan_unit(unit: str) -> bool:
    return unit in ("deg", "°") or bool(length_unit_m(unit))


def set_aside_other_rows(table: Table, numeric: list[int], is_unit: Callable[[str], object] = _is_plan_unit) -> None:
    """`numeric` has the columns in which data rows hold numbers. What is skipped is listed in the notes."""
    kept: list[Row] = []
    skipped = []
    for row in table.rows:
        line, cells = row
        if not kept and table.header and _is_unit_row(cells, numeric, is_unit):
            units = (cell_at(cells, index).strip("()[]-") for index in range(table.width))
            table.header = [text + (unit and f" ({unit})") for text, unit in zip(table.header, units, strict=True)]
        elif cells == table.header or (
            _COMMENT.match(cells[0]) and not any(is_number(cell_at(cells, index)) for index in numeric)
        ):
            skipped.append(line)
        else:
            kept.append(row)
    table.rows = kept
    if skipped:
        table.notes.append(f"Skipped as a comment or a repeated header: {table.row_word} {listed(skipped)}.")
    label = next(filter(None, kept[-1][1])) if len(kept) > 1 else ""
    if label and _SUMMARY.fullmatch(label):
        fault = f"{quoted(label)} looks like a summary of the rows above; remove the row, or rename it"
        raise table.fault(kept[-1][0], fault)


def refuse_row_of_means(table: Table, columns: list[int]) -> None:
    """In any language. A true row can match the means too, so it must also be labelled or written unlike the rest."""
    texts = [[cell_at(cells, index).replace(",", ".") for index in columns] for _, cells in table.rows]
    rows = [(row, cells) for row, cells in zip(table.rows, texts, strict=True) if all(map(_DECIMAL.fullmatch, cells))]
    for place in range(max(len(rows) - _LAST_ROWS, _LEAST_SUMMED), len(rows)):
        (line, _), cells = rows[place]
        pairs = list(zip(cells, zip(*(cells for _, cells in rows[:place]), strict=True), strict=True))
        gaps = (abs(float(cell) - statistics.fmean(map(float, above))) * 10 ** _decimals(cell) for cell, above in pairs)
        if max(gaps) <= 0.5001:
            is_finer = any(_decimals(cell) > max(map(_decimals, above)) for cell, above in pairs)
            have_digits = [any(map(str.isdigit, row[1][0])) for row, _ in rows[: place + 1]]
            if is_finer or (all(have_digits[:-1]) and not have_digits[-1]) or min(map(_decimals, cells)) > 1:
                where = f"{table.name}, {table.row_word} {line}"
                raise BadInputError(f"{where} holds the means of the rows above; remove that row")


def _decimals(number: str) -> int:
    return len(number.partition(".")[2])


def _is_unit_row(cells: list[str], numeric: list[int], is_unit: Callable[[str], object]) -> bool:
    units = [cell.strip("()[]-").casefold() for cell in cells]
    stated = [cell_at(units, index) for index in numeric]
    if not any(stated):  # dashes only, or units for other columns only
        return all(not unit or is_unit(unit) for unit in units)
    return all(map(is_unit, stated))


def warn_of_hidden_rows(table: Table) -> None:
    if table.hidden_lines and (lines := [line for line, _ in table.rows if line in table.hidden_lines]):
        cause = f"hidden or filtered rows count like the others (row {listed(lines)})"
        table.warn("hidden_rows", cause, "delete any that should not")
