"""Which rows of a table are wanted."""

import re
from collections.abc import Mapping, Sequence

from adwpt_cli.core.errors import BadInputError, quoted
from adwpt_cli.inputs.tables.choice import column_number, named_index
from adwpt_cli.inputs.tables.remarks import listed
from adwpt_cli.inputs.tables.table import Table, cell_at

Where = Mapping[str, Sequence[str]]
"""The values to keep, by a column's name in lower case."""


def parse_where(texts: str | Sequence[str], flag: str) -> dict[str, list[str]]:
    where: dict[str, list[str]] = {}
    for text in [texts] if isinstance(texts, str) else texts:
        column, sign, value = (each.strip() for each in text.partition("="))
        if column and sign:
            where.setdefault(column.casefold(), []).append(value)
        elif text != "all":  # which clears a saved result's
            raise BadInputError(f"{flag} {quoted(text)} is not understood; write COLUMN=VALUE, as in floor=2")
    return where


def where_index(table: Table, column: str) -> int | None:
    if table.header:
        return named_index(table.header, column)
    return number - 1 if 0 < (number := column_number(column)) <= len(table.rows[0][1]) else None


def comparable(value: str) -> str:
    return re.sub(r"^(-?)0*(\d+?)([.,]0*)?$", r"\1\2", value.casefold())


def values_in(table: Table, index: int) -> list[str]:
    return list(dict.fromkeys(cell_at(cells, index) for _, cells in table.rows))


def keep_where(table: Table, where: Where) -> set[int]:
    """Keeps the rows that have one of the values in each of the columns. Gives the columns that were chosen on."""
    chosen = set()
    for column, values in where.items():
        if (index := where_index(table, column)) is not None:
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
            chosen.add(index)
    return chosen
