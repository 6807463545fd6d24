"""Which rows of a table are wanted."""

import re
from collections.abc import Collection, Mapping, Sequence

from adwpt_cli.core.errors import BadInputError, quoted
from adwpt_cli.inputs.tables.choice import found_index
from adwpt_cli.inputs.tables.remarks import listed_whole
from adwpt_cli.inputs.tables.table import Table, cell_at

Where = Mapping[str, Sequence[str]]
"""The values to keep, by a column's name in lower case."""
SHEET = "sheet"
"""In place of a column, it chooses a workbook's sheet."""


def comparable(value: str) -> str:
    return re.sub(r"^(-?)0*(\d+?)([.,]0*)?$", r"\1\2", value.casefold())


def values_in(table: Table, index: int) -> list[str]:
    return list(dict.fromkeys(cell_at(cells, index) for _, cells in table.rows))


def keep_where(table: Table, where: Where, layers: Collection[str] = ()) -> dict[str, int]:
    """Keeps the rows that have one of the values in each of the columns. Gives the columns that were chosen on.

    The file's `layers` may be named though they have no row of their own.
    """
    chosen = {}
    for column, values in where.items():
        if not (column == SHEET and table.is_asked_sheet) and (index := found_index(table, column)) is not None:
            wanted, present = set(map(comparable, values)), values_in(table, index)
            known = set(map(comparable, [*present, *(layers if column == "layer" else ())]))
            if missing := [value for value in values if comparable(value) not in known]:
                raise BadInputError(
                    f"{table.name} has no row with {quoted(f'{column}={missing[0]}')}; its values are "
                    f"{listed_whole(present)}; choose one of those"
                )
            kept = {value for value in present if comparable(value) in wanted}
            before, table.rows = _row_count(table), [row for row in table.rows if cell_at(row[1], index) in kept]
            choice = quoted(f"{column}={' or '.join(values)}")
            table.notes.append(f"Kept {_row_count(table):,} of {before:,} rows, with {choice}.")
            chosen[column] = index
    return chosen


def _row_count(table: Table) -> int:
    """As the file has them: the corners of one shape share their row."""
    return len({line for line, _ in table.rows})
