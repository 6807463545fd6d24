"""A table of measurements, such as a survey or a curve: its columns found by their words, and read in their units."""

import math
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import repeat

from adwpt_cli.core.errors import BadInputError, quoted
from adwpt_cli.inputs.file_options import Reading
from adwpt_cli.inputs.files import display_name
from adwpt_cli.inputs.quantities import plain_text
from adwpt_cli.inputs.tables.choice import SHEET, Choice, chosen_columns, keep_where, named_roles
from adwpt_cli.inputs.tables.formats import read_table, table_bytes
from adwpt_cli.inputs.tables.headings import parsed_heading
from adwpt_cli.inputs.tables.numbers import Numbers, holds_units
from adwpt_cli.inputs.tables.other_rows import set_aside_other_rows
from adwpt_cli.inputs.tables.roles import UNITS, Role, columns_for, other_unit_refusal, unit_refusal
from adwpt_cli.inputs.tables.table import MAX_ROWS, Table, Wanted, cell_at, is_number, require_few_rows

_CHOSEN_UNIT = re.compile(r"[(\[][^()\[\]]+[)\]]$")


@dataclass(frozen=True)
class Kind:
    """A kind of file. It needs the role `given` and one of `results`; with no header, it has just two columns."""

    item: str
    roles: Mapping[str, Role]
    given: str
    results: tuple[str, ...]
    flag: str
    advice: str
    max_rows: int = MAX_ROWS
    is_in_pairs: bool = False
    """As in `Wanted`."""


def is_header(cells: list[str], kind: Kind, choice: Choice) -> bool:
    roles = {name for name, role in kind.roles.items() if any(map(role.rank, cells))} | named_roles(cells, choice)
    needed = [role for role in kind.roles.values() if not role.is_optional]
    is_prose = sum(any(role.rank(cell) for role in needed) for cell in cells) < 2 and not choice
    return kind.given in roles and bool(roles & set(kind.results)) and not is_prose and not any(map(is_number, cells))


def measured_table(path: str, kind: Kind, reading: Reading, header_test: Callable[[list[str]], bool]) -> Table:
    wanted = Wanted(
        kind.item, header_test, f"{kind.item}s", kind.advice, max_rows=kind.max_rows, is_in_pairs=kind.is_in_pairs
    )
    wanted = replace(wanted, has_where=kind.flag == "--columns", sheets=reading.where.get(SHEET, ()))
    table = read_table(table_bytes(path), display_name(path), wanted)
    table.require_rows(kind.item)
    return table


class Cells:
    """Some columns of a table, by their roles, read in their units. `choice` may add a unit: `input=1 (mW)`."""

    def __init__(self, table: Table, kind: Kind, columns: dict[str, int], choice: Choice) -> None:
        self.table = table
        self.kind = kind
        self.columns = columns
        self.headings: Mapping[int, str] = {}
        """These stand in for the headings that hold more than a name and a unit."""
        self._typed_units = {role: found[0] for role in choice if (found := _CHOSEN_UNIT.search(choice[role]))}

    def keep(self, *roles: str) -> None:
        """Settles which columns are read."""
        self.columns = {role: self.columns[role] for role in roles if role in self.columns}
        self.numbers = Numbers(self.table, self.columns)

    @property
    def names(self) -> dict[str, str]:
        return {role: self.table.column_name(index) for role, index in self.columns.items()}

    def skip_blank_rows(self, lacking: str) -> None:
        """Those with nothing in the columns that are read, as beside a longer table."""
        indices = self.columns.values()
        rows = self.table.rows
        blank = {line for line, cells in rows if not any(cell_at(cells, index) for index in indices)}
        self.table.skip(blank, f"with {lacking}")

    def unit_columns(self) -> Iterator[tuple[str, list[str]]]:
        """The heading and the cells of each column that holds its rows' units."""
        for index, text in enumerate(self.table.header):
            if parsed_heading(text, UNITS).names_units:
                yield text, [plain_text(cell).casefold().rstrip(".") for cell in self.table.column(index)]

    def values(self, role: str, are_read: Iterable[bool] | None = None) -> list[tuple[float, str | None]]:
        """Each row's number, with its own unit or else its column's. A row that is not read has NaN."""
        rows = zip(self.numbers.cells(role), self._row_units(role), are_read or repeat(True), strict=False)
        return [self._value(*cell, role, unit) if is_read else (math.nan, unit) for cell, unit, is_read in rows]

    def require(self, role: str, are_right: Iterable[bool], fault: str) -> None:
        for (line, cell), is_right in zip(self.numbers.cells(role), are_right, strict=True):
            if not is_right:
                raise self.numbers.fault(line, role, f"{quoted(cell)} {fault}")

    def _row_units(self, role: str) -> Sequence[str | None]:
        """What --columns or the heading states, or else a column of units."""
        unit = self._unit(role)
        known = self.kind.roles[role].units
        for heading, units in () if unit else self.unit_columns():
            if holds_units(self.table, units, known, role):
                self.table.notes.append(f"The unit of the {role} comes from {quoted(heading)}.")
                return units
        return [unit] * len(self.table.rows)

    def unit_texts(self, role: str) -> tuple[str, str]:
        """Its heading, and what --columns has in brackets."""
        index = self.columns[role]
        return self.headings.get(index, self.table.heading(index)), self._typed_units.get(role, "")

    def _unit(self, name: str) -> str | None:
        """What --columns or the heading states."""
        role = self.kind.roles[name]
        heading, brackets = self.unit_texts(name)
        stated = role.unit(heading)
        typed = role.unit(f"value {brackets}")
        if (typed or stated) not in (None, *role.units):
            shown = self.names[name] if stated else f"{self.names[name]} {brackets}"
            raise unit_refusal(self.table, shown, name, role, f"{self.kind.flag} ")
        if typed and stated not in (None, typed):
            raise other_unit_refusal(self.table, heading, typed)
        return typed or stated

    def _value(self, line: int, cell: str, role: str, unit: str | None) -> tuple[float, str | None]:
        found = self.numbers.value(cell, line, role)
        own_unit = found[1].casefold() if found else ""
        if found is None or abs(found[0]) > 1e100 or (own_unit and own_unit not in self.kind.roles[role].units):
            cause = f"{quoted(cell)} is not a number that fits {role}" if cell else "the value is missing"
            raise self.numbers.fault(line, role, f"{cause}; correct it or remove the row")
        return found[0], own_unit or unit


class Measured(Cells):
    """`columns` has the index of each role that the file has, by --columns or by its headings."""

    def __init__(self, table: Table, kind: Kind, reading: Reading) -> None:
        choice = reading.choice
        flag = f"{kind.flag} "
        self.named = chosen_columns(table, choice, flag)
        super().__init__(table, kind, columns_for(table, kind.roles, choice, flag, either=kind.results), choice)
        self.is_by_order = not table.header and not self.named and len(table.rows[0][1]) == 2
        if self.is_by_order:
            self.columns = {kind.given: 0, kind.results[0]: 1}
        if kind.given not in self.columns or not self.columns.keys() & set(kind.results):
            seen = f"among {quoted(', '.join(table.header), 100)}" if table.header else "and no header"
            named = " or ".join(f"{kind.given}=NAME,{each}=NAME" for each in kind.results)
            raise BadInputError(
                f"{table.name} has no known {kind.advice} {seen}; give {kind.flag} {named} (or numbers)"
            )
        set_aside_other_rows(table, [self.columns[kind.given]], UNITS.__contains__)
        require_few_rows(table.name, len(table.rows), kind.item, kind.max_rows)
        table.require_rows(kind.item)
        self.where_columns = keep_where(table, reading.where)
