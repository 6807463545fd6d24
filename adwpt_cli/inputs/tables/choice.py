"""The columns and the rows that the user chooses."""

import re
from collections.abc import Collection, Mapping, Sequence

from adwpt_cli.core.errors import BadInputError, listed_whole, quoted
from adwpt_cli.inputs.tables.table import Table, cell_at

Choice = Mapping[str, str]
"""What --columns says: a column's name or number for each role, or `none`."""
Where = Mapping[str, Sequence[str]]
"""The values to keep, by a column's name in lower case."""
SHEET = "sheet"
"""In place of a column, it chooses a workbook's sheet."""


def choice_of(text: str | None, flag: str, roles: Sequence[str]) -> dict[str, str]:
    choice: dict[str, str] = {}
    for part in re.split(r",(?=[^,=]*=)", text) if text else ():
        role, _, column = (each.strip() for each in part.partition("="))
        role = role.casefold()
        if role not in roles or not column or role in choice:
            raise BadInputError(
                f"{flag} {quoted(part)} is not understood; write ROLE=COLUMN, once each, for {', '.join(roles)}"
            )
        choice[role] = column
    return choice


def named_index(header: list[str], column: str) -> int | None:
    """A column by its name; failing that in any letter case, and failing that without its unit or prefix."""
    for spelling in (str, str.casefold, lambda name: re.split(r"[(\[]", name)[0].split(".")[-1].strip().casefold()):
        matches = [index for index, name in enumerate(header) if spelling(name) in (column, spelling(column))]
        if len(matches) == 1:
            return matches[0]
    return None


def column_number(column: str) -> int:
    """From 1, perhaps with a unit in brackets after it; 0 for a name."""
    found = re.fullmatch(r"([0-9]{1,4})( *[(\[].*)?", column)
    return int(found[1]) if found else 0


def named_roles(cells: list[str], choice: Choice) -> set[str]:
    """The roles whose chosen names stand in this row."""
    return {
        role for role, column in choice.items() if not column_number(column) and named_index(cells, column) is not None
    }


def chosen_columns(table: Table, choice: Choice, flag: str) -> dict[str, int]:
    """The index of each column that was named, by its role."""
    chosen = {
        role: column_index(table, column, f"{flag}{role}={quoted(column)}")
        for role, column in choice.items()
        if column.casefold() != "none"
    }
    if len(set(chosen.values())) < len(chosen):
        name = flag.split()[0]
        raise BadInputError(f"{name} gives one column of {table.name} two roles; name a different one for each")
    return chosen


def found_index(table: Table, column: str) -> int | None:
    """By its name, or by its number from 1. `none` names no column."""
    if column.casefold() == "none":
        return None
    index = named_index(table.header, column)
    return column_number(column) - 1 if index is None and 0 < column_number(column) <= table.width else index


def column_index(table: Table, column: str, where: str) -> int:
    if (index := found_index(table, column)) is None:
        raise BadInputError(f"{where}: {table.name} has no single such column; {known_columns(table)}")
    return index


def known_columns(table: Table) -> str:
    header = quoted(", ".join(table.header), 100)
    return f"it has {header}" if table.header else "it has no header, so give a number from 1"


def comparable(value: str) -> str:
    return re.sub(r"^(-?)0*(\d+?)([.,]0*)?$", r"\1\2", value.casefold())


def keep_where(table: Table, where: Where, layers: Collection[str] = ()) -> dict[str, int]:
    """Keeps the rows that have one of the values in each of the columns. Gives the columns that were chosen on.

    The file's `layers` may be named though they have no row of their own.
    """
    chosen = {}
    for column, values in where.items():
        if not (column == SHEET and table.is_asked_sheet) and (index := found_index(table, column)) is not None:
            wanted = set(map(comparable, values))
            present = table.values(index)
            known = set(map(comparable, [*present, *(layers if column == "layer" else ())]))
            if missing := [value for value in values if comparable(value) not in known]:
                raise BadInputError(
                    f"{table.name} has no row with {quoted(f'{column}={missing[0]}')}; its values are "
                    f"{listed_whole(present)}; choose one of those"
                )
            kept = {value for value in present if comparable(value) in wanted}
            before = _row_count(table)
            table.rows = [row for row in table.rows if cell_at(row[1], index) in kept]
            choice = quoted(f"{column}={' or '.join(values)}")
            table.notes.append(f"Kept {_row_count(table):,} of {before:,} rows, with {choice}.")
            chosen[column] = index
    return chosen


def _row_count(table: Table) -> int:
    """As the file has them: the corners of one shape share their row."""
    return len({line for line, _ in table.rows})
