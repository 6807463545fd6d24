"""A table for a narrow terminal. No number is ever cut."""

import re
import textwrap
from dataclasses import dataclass, replace
from functools import cached_property

from rich.cells import cell_len

from adwpt_cli.report.units import JOINER

_GAP = 2
_SHORT_TITLE = 5
_SECOND_UNIT = re.compile(rf"{JOINER}\([^()]*\)$")


@dataclass(frozen=True)
class Column:
    title: str
    cells: list[str]
    is_words: bool

    @cached_property
    def width(self) -> int:
        return max(map(cell_len, [*self.title.split("\n"), *self.cells]))


def fitted(columns: list[Column], width: int, naming: int) -> list[list[Column]]:
    """One table, or several that each start with the `naming` columns. It gives up no more than it must."""
    for narrowed in (_with_folded_title, _with_one_unit, _with_folded_title, _with_short_title):
        if _width_of(columns) > width:
            columns = [narrowed(each) for each in columns]
    tables = [columns[: naming + 1]]
    for column in columns[naming + 1 :]:
        if _width_of([*tables[-1], column]) > width:
            tables.append(columns[:naming])
        tables[-1].append(column)
    return tables


def _width_of(columns: list[Column]) -> int:
    return sum(each.width for each in columns) + _GAP * (len(columns) - 1)


def _with_folded_title(column: Column) -> Column:
    longest = max(_SHORT_TITLE, *map(cell_len, [*column.title.split(), *column.cells]))
    return replace(column, title=textwrap.fill(column.title, longest, break_on_hyphens=False))


def _with_short_title(column: Column) -> Column:
    return replace(column, title=column.title.replace("Omnidirectional", "Omni"))


def _with_one_unit(column: Column) -> Column:
    """Such as watts without their dBm."""
    return replace(column, cells=[_SECOND_UNIT.sub("", cell) for cell in column.cells])
