"""The numbers in a table's columns, with either decimal mark, and with or without a unit."""

import re
from collections.abc import Collection, Container
from contextlib import suppress
from decimal import Decimal

from adwpt_cli.core.errors import BadInputError, quoted
from adwpt_cli.inputs.quantities import decimal_of, split_quantity
from adwpt_cli.inputs.tables.table import Table, cell_at

_PLAIN = re.compile(r"[+-]?(?:\d{1,20}(?:\.\d{0,30})?|\.\d{1,30})(?:[eE][+-]?\d{1,3})?", re.ASCII)
_PLAIN_SIGNS = re.compile(r"[0-9.eE+-]*")


class Numbers:
    """Reads some columns, under one decimal mark for them all."""

    def __init__(self, table: Table, columns: dict[str, int]) -> None:
        require_saved_values(table, columns.values())
        self.table = table
        self.columns = columns
        self._mark = _decimal_mark(table, columns.values())

    def cells(self, role: str) -> list[tuple[int, str]]:
        index = self.columns[role]
        return [(line, cell_at(cells, index)) for line, cells in self.table.rows]

    def plain(self, role: str) -> list[float] | None:
        """The whole column at once, if all of it is bare numbers."""
        cells = self.table.column(self.columns[role])
        if self._mark != "," and _PLAIN_SIGNS.fullmatch("".join(cells)):
            with suppress(ValueError):
                return list(map(float, cells))
        return None

    def fault(self, line: int, role: str, text: str, cell: str = "") -> BadInputError:
        heading = self.table.heading_of_cell(self.columns[role], line, cell)
        column = quoted(heading) if heading else f"{self.columns[role] + 1} ({role})"
        return BadInputError(f"{self.table.name}, {self.table.row_word} {line}, column {column}: {text}")

    def value(self, cell: str, line: int, role: str, is_small: bool = False) -> tuple[float, str] | None:
        """The number and the unit after it, or None. `is_small` says that no value runs into the thousands."""
        if _PLAIN.fullmatch(cell) and (self._mark != "," or "." not in cell):
            return float(cell), ""
        parts = split_quantity(cell)
        number = self._number(parts[0], cell, line, role, is_small) if parts else None
        return None if parts is None or number is None else (float(number.scaleb(int(parts[1]))), parts[2])

    def _number(self, digits: str, cell: str, line: int, role: str, is_small: bool) -> Decimal | None:
        readings = {mark: number for mark in ".," if (number := decimal_of(digits, mark)) is not None}
        if len(set(readings.values())) < 2 or is_small:
            return min(readings.values(), key=abs, default=None)
        # In a file of decimal commas, a lone 1.234 is more likely a mistake than a thousands mark.
        if self._mark not in readings or self._mark not in digits:
            low, high = sorted(readings.values(), key=abs)
            cause = f"{quoted(digits)} could be {float(low):g} or {high:.0f}"
            raise self.fault(line, role, f"{cause}; use one decimal mark, and none for thousands", cell)
        return readings[self._mark]


def _decimal_mark(table: Table, indices: Collection[int]) -> str | None:
    """What the numbers that can be read only one way show; else what the file's form implies."""
    has_comma = any("," in cells[index] for index in indices for _, cells in table.rows if index < len(cells))
    if not has_comma and table.decimal_mark is None:
        return "."
    shown: set[str] = set()
    for _, cells in table.rows:
        for index in indices:
            cell = cell_at(cells, index)
            is_news = "," in cell or ("." in cell and "." not in shown)
            if is_news and len(shown) < 2 and (parts := split_quantity(cell)):
                readable = [mark for mark in ".," if decimal_of(parts[0], mark) is not None]
                shown.update(readable if len(readable) == 1 else ())
    if len(shown) == 1:
        return shown.pop()
    if not has_comma:
        return "."
    return "both" if shown else table.decimal_mark


def require_saved_values(table: Table, columns: Collection[int]) -> None:
    """Only the cells that are read need a value."""
    for line, _ in table.rows if table.unsaved_formulas else ():
        if cells := [cell for index, cell in table.unsaved_formulas.get(line, {}).items() if index in columns]:
            fix = "open the file in a spreadsheet program and save it again"
            raise BadInputError(f"{table.name}, cell {cells[0]} holds a formula with no saved value; {fix}")


def holds_units(table: Table, cells: list[str], known: Container[str], what: str, other_fix: str = "") -> bool:
    """Whether a column has a unit of `what` for each row. With few, it is about something else."""
    unknown = [(line, cell) for (line, _), cell in zip(table.rows, cells, strict=True) if cell not in known]
    if 0 < 2 * len(unknown) < len(cells):
        line, cell = unknown[0]
        raise table.fault(line, f"{quoted(cell)} is no unit of {what}, as the other rows have; correct it{other_fix}")
    return bool(cells) and not unknown
