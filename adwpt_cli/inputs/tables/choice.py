"""The columns that the user names."""

import re
from collections.abc import Mapping, Sequence

from adwpt_cli.core.errors import BadInputError, quoted
from adwpt_cli.inputs.tables.table import Table

Choice = Mapping[str, str]
"""What --columns says: a column's name or number for each role, or `none`."""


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
        raise BadInputError(
            f"{flag.split()[0]} gives one column of {table.name} two roles; name a different one for each"
        )
    return chosen


def found_index(table: Table, column: str) -> int | None:
    """By its name, or by its number from 1. `none` names no column."""
    if column.casefold() == "none":
        return None
    index, width = named_index(table.header or [], column), len(table.header or next(iter(table.rows), (0, []))[1])
    return column_number(column) - 1 if index is None and 0 < column_number(column) <= width else index


def column_index(table: Table, column: str, where: str) -> int:
    if (index := found_index(table, column)) is not None:
        return index
    known = (
        f"it has {quoted(', '.join(table.header), 100)}"
        if table.header
        else "it has no header, so give a number from 1"
    )
    raise BadInputError(f"{where}: {table.name} has no single such column; {known}")
