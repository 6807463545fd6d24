"""What every kind of file is reduced to: named columns of text."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain, islice

from adwpt_cli.core.errors import BadInputError, CodedWarning, listed, quoted
from adwpt_cli.inputs.quantities import METRES_PER_UNIT, split_quantity

MAX_ROWS = 1_000_000
MAX_COLUMNS = 1000
MAX_CELLS = 20_000_000
_SHARED_FROM_WIDTH = 8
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
    is_packed: Callable[[str], object] = lambda cell: False
    """True of a cell that holds all of a row's numbers."""
    max_rows: int = MAX_ROWS
    has_where: bool = True
    sheets: Sequence[str] = ()
    """The titles that the user asked for."""
    prefix: str = ""
    """What the value of --where starts with, to serve this file."""
    is_in_pairs: bool = False
    """True where a file with no header all but always has two numbers in a row."""


@dataclass
class Table:
    name: str
    header: list[str]
    """Empty if the file has none."""
    rows: list[Row]
    row_word: str = "line"
    decimal_mark: str | None = None
    """What the file's form implies, for numbers that could be read either way."""
    notes: list[str] = field(default_factory=list)
    warnings: list[CodedWarning] = field(default_factory=list)
    title: str = ""
    """The text above the header."""
    is_asked_sheet: bool = False
    """True if it is a workbook's sheet that was chosen by its name."""
    hidden_lines: Collection[int] = ()
    unsaved_formulas: Mapping[int, Mapping[int, str]] = field(default_factory=dict)
    """By line and column: the name of a workbook's cell whose formula has no value."""
    copied_from: Mapping[int, Sequence[tuple[str, int]]] = field(default_factory=dict)
    """For a column that the reader made: the file's own names for its cells, each with the column that holds it."""

    @property
    def width(self) -> int:
        return len(self.header or (self.rows[0][1] if self.rows else ()))

    def heading(self, index: int) -> str:
        return cell_at(self.header, index)

    def heading_of_cell(self, index: int, line: int, cell: str) -> str:
        """As the file has it."""
        cells = next((cells for each, cells in self.rows if each == line), [])
        names = (name for name, source in self.copied_from.get(index, ()) if cell_at(cells, source) == cell)
        return next(names, self.heading(index))

    def column_name(self, index: int) -> str:
        return self.heading(index) or f"column {index + 1}"

    def column(self, index: int) -> list[str]:
        return [cells[index] if index < len(cells) else "" for _, cells in self.rows]

    def values(self, index: int) -> list[str]:
        """Each once."""
        return list(dict.fromkeys(self.column(index)))

    def warn(self, code: str, cause: str, advice: str = "") -> None:
        self.warnings.append(CodedWarning(code, f"{self.name}: {cause}", advice))

    def fault(self, line: int, text: str) -> BadInputError:
        return BadInputError(f"{self.name}, {self.row_word} {line}: {text}")

    def require_rows(self, item: str) -> None:
        if not self.rows:
            raise BadInputError(f"{self.name} lists no {item}s; add a row for each")

    def skip(self, lines: Collection[int], why: str) -> None:
        if lines:
            self.rows = [row for row in self.rows if row[0] not in lines]
            self.notes.append(f"Skipped {why}: {self.row_word} {listed(sorted(lines))}.")


def is_number(cell: str) -> bool:
    parts = split_quantity(cell)
    return parts is not None and any(map(str.isdigit, parts[0])) and parts[2] in _UNITS_IN_CELLS


def has_two_numbers(cells: list[str]) -> bool:
    return sum(map(is_number, cells)) >= 2


def require_few_rows(name: str, rows: int, item: str, most: int) -> None:
    if rows > most:
        raise BadInputError(f"{name} is past the limit of {most:,} {item}s; split it into parts")


def require_few_cells(name: str, columns: int, cells: int) -> None:
    if columns > MAX_COLUMNS or cells > MAX_CELLS:
        limit = f"{MAX_COLUMNS:,} columns" if columns > MAX_COLUMNS else f"{MAX_CELLS:,} cells"
        raise BadInputError(f"{name} is past the limit of {limit}; keep only the columns that are needed")


def filled(rows: Iterable[Row], name: str) -> Iterator[Row]:
    """The rows that are not blank, trimmed, as far as the limits allow."""
    cell_count = 0
    texts: dict[str, str] = {}
    for line, cells in rows:
        cell_count += len(cells)
        cells = [*map(str.strip, cells)]
        while cells and not cells[-1]:
            cells.pop()
        if len(cells) > _SHARED_FROM_WIDTH or cell_count > MAX_CELLS:
            require_few_cells(name, len(cells), cell_count)
            cells = list(map(texts.setdefault, cells, cells))  # equal texts share their memory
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


def is_data(cells: list[str], wanted: Wanted) -> bool:
    """Two numbers side by side, no later than the second cell; or a cell that packs them."""
    return any(map(wanted.is_packed, cells)) or any(
        len(cells) > first + 1 and is_number(cells[first]) and is_number(cells[first + 1]) for first in (0, 1)
    )


def table_of(rows: Iterable[Row], name: str, wanted: Wanted, row_word: str = "line", row_count: int = 0) -> Table:
    """Find the header, if there is one, and set aside any title above it.

    A `row_count` that is known beforehand lets a long file be refused before it is read.
    """
    remaining = filled(rows, name)
    head = list(islice(remaining, HEAD_ROWS))
    index = header_index(head, wanted)
    if index is None:
        start = next((index for index, (_, cells) in enumerate(head) if is_data(cells, wanted)), None)
        if start is None:
            seen = f"it starts with {quoted(' | '.join(head[0][1]))}" if head else "it is empty"
            raise BadInputError(
                f"{name} has no {wanted.content} that can be read in its first {HEAD_ROWS} rows ({seen}); "
                f"give {wanted.advice}"
            )
        if not has_two_numbers(head[start][1]):  # packed numbers: a row that lacks them must not pass for the header
            index = next((each for each in range(start) if len(head[each][1]) >= len(head[start][1])), None)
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
    require_few_rows(name, row_count - start, wanted.item, wanted.max_rows)
    body = list(islice(chain(head[start:], remaining), 2 * wanted.max_rows))  # some may be comments
    require_few_rows(name, len(body) if len(body) == 2 * wanted.max_rows else 0, wanted.item, wanted.max_rows)
    table = Table(name, [] if index is None else head[index][1], body, row_word)
    table.title = " ".join(cell for _, cells in titles for cell in cells)
    if titles:
        table.notes.append(f"Skipped as a title: {row_word} {', '.join(str(line) for line, _ in titles)}.")
    return table


def cell_at(cells: list[str], index: int) -> str:
    return cells[index] if index < len(cells) else ""
