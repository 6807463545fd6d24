"""Rows that hold no data: comments, repeated headers, a row of units, a total."""

import re
import statistics
from collections.abc import Callable

from adwpt_cli.core.errors import BadInputError, Caution, listed, quoted
from adwpt_cli.inputs.tables.table import Row, Table, cell_at, is_number

_COMMENT = re.compile(r"//|```|#(?!\d+$|[A-Z/0]+[!?]?$)")
"""But not an id such as #12, or a spreadsheet's #N/A."""
_SUMMARY = re.compile(r"((grand|sub) ?)?(totals?|sum|summe|gesamt|average|mean):?", re.IGNORECASE)
_DECIMAL = re.compile(r"-?\d{1,15}(\.\d{1,20})?", re.ASCII)
_LAST_ROWS, _LEAST_SUMMED = 4, 4


def set_aside_remarks(table: Table, numeric: list[int], is_unit: Callable[[str], bool]) -> None:
    """`numeric` has the columns in which data rows hold numbers. What is skipped is listed in the notes."""
    kept: list[Row] = []
    skipped = []
    for row in table.rows:
        line, cells = row
        if not kept and table.header and _is_unit_row(cells, numeric, is_unit):
            units = [cell_at(cells, index).strip("()[]-") for index in range(len(table.header))]
            table.header = [
                f"{text} ({unit})" if unit else text for text, unit in zip(table.header, units, strict=True)
            ]
        elif cells == table.header or (
            _COMMENT.match(cells[0]) and not any(is_number(cell_at(cells, index)) for index in numeric)
        ):
            skipped.append(line)
        else:
            kept.append(row)
    table.rows = kept
    if skipped:
        table.notes.append(f"Skipped as a comment or a repeated header: {table.row_word} {listed(skipped)}.")
    if len(kept) > 1 and _SUMMARY.fullmatch(label := next(filter(None, kept[-1][1]))):
        raise BadInputError(
            f"{table.name}, {table.row_word} {kept[-1][0]}: {quoted(label)} looks like a summary of the rows above; "
            "remove the row, or rename it"
        )


def refuse_row_of_means(table: Table, columns: list[int]) -> None:
    """In any language. A true row can match the means too, so it must also be labelled or written unlike the rest."""
    texts = [[cell_at(cells, index).replace(",", ".") for index in columns] for _, cells in table.rows]
    rows = [(row, cells) for row, cells in zip(table.rows, texts, strict=True) if all(map(_DECIMAL.fullmatch, cells))]
    for place in range(max(len(rows) - _LAST_ROWS, _LEAST_SUMMED), len(rows)):
        (line, whole), cells = rows[place]
        above = list(zip(*(cells for _, cells in rows[:place]), strict=True))
        decimals = [len(cell.partition(".")[2]) for cell in cells]
        means = [statistics.fmean(map(float, column)) for column in above]
        if all(
            abs(float(cell) - mean) <= 0.5001 * 10**-n for cell, mean, n in zip(cells, means, decimals, strict=True)
        ):
            is_finer = any(
                n > max(len(each.partition(".")[2]) for each in column)
                for n, column in zip(decimals, above, strict=True)
            )
            is_labelled = not any(map(str.isdigit, whole[0])) and all(
                any(map(str.isdigit, row[1][0])) for row, _ in rows[:place]
            )
            if is_finer or is_labelled or min(decimals) > 1:
                raise BadInputError(
                    f"{table.name}, {table.row_word} {line} holds the means of the rows above; remove that row"
                )


def _is_unit_row(cells: list[str], numeric: list[int], is_unit: Callable[[str], bool]) -> bool:
    units = [cell.strip("()[]-").casefold() for cell in cells]
    stated = [cell_at(units, index) for index in numeric]
    if not any(stated):  # dashes only, or units for other columns only
        return all(not unit or is_unit(unit) for unit in units)
    return all(map(is_unit, stated))


def hidden_rows(table: Table) -> list[Caution]:
    hidden = table.hidden_lines
    lines = [line for line, _ in table.rows if line in hidden] if hidden else []
    message = (
        f"{table.name}: hidden or filtered rows count like the others (row {listed(lines)}); delete any that should not"
    )
    return [Caution("hidden_rows", message)] if lines else []
