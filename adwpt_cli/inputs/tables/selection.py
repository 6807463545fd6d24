"""Which rows of a table are wanted."""

import re
from collections.abc import Mapping, Sequence

from adwpt_cli.core.errors import BadInputError, quoted
from adwpt_cli.inputs.tables.choice import found_index
from adwpt_cli.inputs.tables.remarks import listed
from adwpt_cli.inputs.tables.table import Table, cell_at

Where = Mapping[str, Sequence[str]]
"""The values to keep, by a column's name in lower case."""
SHEET = "sheet"
"""In place of a column, it chooses a workbook's sheet."""


def comparable(value: str) -> str:
    return re.sub(r"^(-?)0*(\d+?)([.,]0*)?$", r"\1\2", value.casefold())


def values_in(table: Table, index: int) -> list[str]:
    return list(dict.fromkeys(cell_at(cells, index) for _, cells in table.rows))


def keep_where(table: Table, where: Where) -> dict[str, int]:
    """Keeps the rows that have one of the values in each of the columns. Gives the columns that were chosen on."""
    chosen = {}
    for column, values in where.items():
        if not (column == SHEET and table.is_asked_sheet) and (index := found_index(table, column)) is not None:
            wanted, present = set(map(comparable, values)), values_in(table, index)
            if missing := [value for value in values if comparable(value) not in map(comparable, present)]:
                raise BadInputError(
                    f"{table.name} has no row with {quoted(f'{column}={missing[0]}')}; its values are "
                    f"{listed([quoted(each, 20) for each in present])}; choose one of those"
                )
            kept = {value for value in present if comparable(value) in wanted}
            before, table.rows = len(table.rows), [row for row in table.rows if cell_at(row[1], index) in kept]
            choice = quoted(f"{column}={' or '.join(values)}")
            table.notes.append(f"Kept {len(table.rows):,} of {before:,} rows, with {choice}.")
            chosen[column] = index
    return chosen
