"""What every kind of file is reduced to: named columns of text."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from itertools import chain, islice
from typing import Any

from adwpt_cli.core.errors import BadInputError, quoted
from adwpt_cli.inputs.quantities import METRES_PER_UNIT, split_quantity

MAX_ROWS = 1_000_000
MAX_COLUMNS = 1000
MAX_CELLS = 20_000_000
HEAD_ROWS = 50
"""The header is looked for among this many rows that are not blank."""

_UNITS_IN_CELLS = {"", "°", "%", "dB", "dBm", "W", "mW", "uW", "MHz", "GHz", *METRES_PER_UNIT}

Row = tuple[int, list[str]]
"""A line number, and that line's cells."""


@dataclass(frozen=True)
class Wanted:
    """All that the readers are told about the kind of file."""

    item: str
    """What one row is. It picks among sheets and arrays by their names."""
    is_header: Callable[[list[str]], bool]
    content: str
    advice: str
    """For the message "has no `content`; give `advice`"."""


@dataclass
class Table:
    name: str
    header: list[str] | None
    rows: list[Row]
    row_word: str = "line"
    decimal_mark: str | None = None
    """What the file's form implies, for numbers that could be read either way."""
    encoding_was_guessed: bool = False
    notes: list[str] = field(default_factory=list)
    facts: dict[str, Any] = field(default_factory=dict)
    """What the file says outside its rows."""


def is_number(cell: str) -> bool:
    parts = split_quantity(cell)
    return parts is not None and any(map(str.isdigit, parts[0])) and parts[2] in _UNITS_IN_CELLS


def has_two_numbers(cells: list[str]) -> bool:
    return sum(map(is_number, cells)) >= 2


def require_within_limits(name: str, rows: int, columns: int, cells: int) -> None:
    if rows > MAX_ROWS + HEAD_ROWS or columns > MAX_COLUMNS or cells > MAX_CELLS:
        raise BadInputError(
            f"{name} is past the limit of {MAX_ROWS:,} rows, {MAX_COLUMNS:,} columns or {MAX_CELLS:,} cells; "
            "keep only the columns that are needed, or split the file"
        )


def filled(rows: Iterable[Row], name: str) -> Iterator[Row]:
    """The rows that are not blank, trimmed, as far as the limits allow."""
    count = cell_count = 0
    for line, cells in rows:
        cell_count += len(cells)
        cells = [cell.strip() for cell in cells]
        while cells and not cells[-1]:
            cells.pop()
        count += bool(cells)
        require_within_limits(name, count, len(cells), cell_count)
        if cells:
            yield line, cells


def header_index(head: list[Row], wanted: Wanted) -> int | None:
    """The last row that names the wanted columns before the data starts: a title may seem to name them too."""
    found = None
    for index, (_, cells) in enumerate(head):
        if wanted.is_header(cells):
            found = index
        elif found is not None and has_two_numbers(cells):
            break
    return found


def is_data(cells: list[str]) -> bool:
    """Two numbers side by side, no later than the second cell."""
    return any(len(cells) > first + 1 and is_number(cells[first]) and is_number(cells[first + 1]) for first in (0, 1))


def table_of(rows: Iterable[Row], name: str, wanted: Wanted, row_word: str = "line") -> Table:
    """Find the header, if there is one, and set aside any title above it."""
    remaining = filled(rows, name)
    head = list(islice(remaining, HEAD_ROWS))
    index = header_index(head, wanted)
    if index is None:
        start = next((index for index, (_, cells) in enumerate(head) if is_data(cells)), None)
        if start is None:
            seen = f"it starts with {quoted(' | '.join(head[0][1]))}" if head else "it is empty"
            raise BadInputError(f"{name} has no {wanted.content} that can be read ({seen}); give {wanted.advice}")
        # A row as wide as the data is a header of unknown names, or a faulty row: it is no title.
        while start and len(head[start - 1][1]) >= len(head[start][1]) and index is None:
            cells = head[start - 1][1]
            if cells[0].startswith("#"):
                break
            if any(map(is_number, cells)):
                start -= 1
            else:
                index = start - 1
    if index is not None:
        start = index + 1
    assert start is not None
    titles = head[: start - (index is not None)]
    table = Table(name, None if index is None else head[index][1], list(chain(head[start:], remaining)), row_word)
    if titles:
        table.notes.append(f"Skipped as a title: {row_word} {', '.join(str(line) for line, _ in titles)}.")
    return table


def cell_at(cells: list[str], index: int) -> str:
    return cells[index] if index < len(cells) else ""
