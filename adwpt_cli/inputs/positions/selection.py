"""Which rows of a position file are wanted, and the warnings where nobody chose."""

import re
from collections.abc import Mapping, Sequence

from adwpt_cli.core.errors import BadInputError, quoted
from adwpt_cli.core.result import Caution
from adwpt_cli.inputs.positions.columns import meaning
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


def _comparable(value: str) -> str:
    return re.sub(r"^(-?)0*(\d+?)([.,]0*)?$", r"\1\2", value.casefold())


def _values(table: Table, index: int) -> list[str]:
    return list(dict.fromkeys(cell_at(cells, index) for _, cells in table.rows))


def keep_where(table: Table, where: Where) -> set[int]:
    """Keeps the rows that have one of the values in each of the columns. Gives the columns that were chosen on."""
    chosen = set()
    for column, values in where.items():
        if (index := where_index(table, column)) is not None:
            wanted, present = set(map(_comparable, values)), _values(table, index)
            if missing := [value for value in values if _comparable(value) not in map(_comparable, present)]:
                raise BadInputError(
                    f"{table.name} has no row with {quoted(f'{column}={missing[0]}')}; its values are "
                    f"{listed([quoted(each, 20) for each in present])}, and --beacon-where chooses for beacons alone"
                )
            kept = {value for value in present if _comparable(value) in wanted}
            before, table.rows = len(table.rows), [row for row in table.rows if cell_at(row[1], index) in kept]
            choice = quoted(f"{column}={' or '.join(values)}")
            table.notes.append(f"Kept {len(table.rows):,} of {before:,} rows, with {choice}.")
            chosen.add(index)
    return chosen


def unchosen(table: Table, settled: set[int], flag: str, kind: str) -> list[Caution]:
    """Several floors, or several kinds of device, in a column that nothing chose on."""
    found: dict[str, Caution] = {}
    for index, text in enumerate(table.header or ()):
        role = meaning(text).role
        values = [each for each in _values(table, index) if each] if role in ("floor", "role") else []
        if len(set(map(_comparable, values))) > 1 and index not in settled:
            start = f"{table.name}: {quoted(text)} has several values ({listed([quoted(each, 20) for each in values])})"
            fix = f"choose with {flag} {quoted(f'{text}={values[0]}')}"
            if role == "floor":
                found.setdefault(role, Caution("several_floors", f"{start}, and all count as one room; {fix}"))
            else:
                found.setdefault("role", Caution("mixed_roles", f"{start}, and all count as {kind}s; {fix}"))
    return list(found.values())
