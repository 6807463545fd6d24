"""CSV, TSV and space-separated text."""

import csv
import io
import re
import statistics
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from adwpt_cli.core.errors import BadInputError, quoted
from adwpt_cli.inputs.tables.table import (
    HEAD_ROWS,
    MAX_CELLS,
    MAX_COLUMNS,
    Row,
    Table,
    Wanted,
    cell_at,
    filled,
    has_two_numbers,
    header_index,
    is_data,
    is_number,
    require_few_cells,
    table_of,
)

_ALIGNED = "  "
"""Two spaces or more, between cells that may hold single ones."""
_DELIMITERS = ("\t", ";", ",", "|", " ", _ALIGNED)
MAX_LINES = 2_000_000
_CLEARLY_BETTER = 10
_MAX_LINE_LENGTH = 100_000
_UNFILLED_LINE = re.compile(r"\n(?=#(?!\d)|//|[^\w\n]*\n)")
_COMMENT_MARK = re.compile(r"^(//+|#+|%+) *")
_SPACED_DIGITS = re.compile(r"\d+ +-?\d+")
_SPACED_CELL = re.compile(r'"([^"]*)"|(\S+(?:\s+[(\[][^\s)\]]{1,12}[)\]])?)')
"""A quoted text, or a word with any unit in brackets after it."""


def read_delimited(text: str, name: str, wanted: Wanted) -> Table:
    if (lines := text.count("\n")) > MAX_LINES:
        raise BadInputError(f"{name} is past the limit of {MAX_LINES:,} lines; remove blank ones, or split the file")
    declared = re.match(r'\s*"?sep=(.)"?[^\S\n]*\n', text, re.IGNORECASE)
    if declared:
        text = "\n" * declared[0].count("\n") + text[declared.end() :]
    sample = text[: 10 * _MAX_LINE_LENGTH]
    delimiter = declared[1] if declared else max(_DELIMITERS, key=lambda each: _fit(sample, each, wanted))
    if len(text) > MAX_CELLS:
        words = (len(line.split()) for line in io.StringIO(text))
        require_few_cells(name, 0, sum(words) if delimiter in (" ", _ALIGNED) else text.count(delimiter) + lines)
    row_count = lines + 1 - len(_UNFILLED_LINE.findall(f"\n{text}\n")) if lines >= wanted.max_rows else 0
    table = table_of(_rows(text, delimiter, name), name, wanted, row_count=row_count)
    if table.header:
        table.header[0] = _COMMENT_MARK.sub("", table.header[0]) or "#"
    table.decimal_mark = "," if delimiter == ";" else None
    if delimiter == "," and not table.header:
        _refuse_split_decimals(table, sample, wanted)
    _refuse_shifted_cells(table, delimiter, wanted)
    _refuse_joined_cells(table)
    return table


def _rows(text: str, delimiter: str, name: str) -> Iterator[Row]:
    is_past_the_end = False

    def lines() -> Iterator[str]:
        nonlocal is_past_the_end
        for number, line in enumerate(io.StringIO(text), 1):
            if len(line) > _MAX_LINE_LENGTH:
                raise BadInputError(
                    f"{name}, line {number} is over {_MAX_LINE_LENGTH:,} characters; put each row on a line of its own"
                )
            yield line
        is_past_the_end = True

    if delimiter == _ALIGNED:
        yield from ((number, re.split(r"\s{2,}", line.strip())) for number, line in enumerate(lines(), 1))
        return
    if delimiter == " ":
        for number, line in enumerate(lines(), 1):
            if line.startswith(("#", "//")):  # a header in a comment may have commas where the rows have none
                line = line.replace(", ", " ")
            if not line.isspace():
                yield number, [in_quotes or word for in_quotes, word in _SPACED_CELL.findall(line)]
        return
    reader = csv.reader(lines(), delimiter=delimiter, skipinitialspace=True)
    start = 1
    try:
        for cells in reader:
            if is_past_the_end or (reader.line_num > start and _holds_a_row(cells, delimiter)):
                raise csv.Error("a quotation mark is left open, so the lines after it become one cell")
            if cells:
                yield start, cells
            start = reader.line_num + 1
    except csv.Error as error:
        raise BadInputError(f"{name}, line {start}: {error}; check the quotation marks") from None


def _holds_a_row(cells: list[str], delimiter: str) -> bool:
    """Whether a line inside a quoted cell has numbers just where its own row has them, or comes before those."""
    numeric = [index for index, cell in enumerate(cells) if is_number(cell)]
    for index, cell in enumerate(cells):
        lines = [line.split(delimiter) for line in cell.split("\n")] if "\n" in cell else []
        if sum(each < index for each in numeric) < 2:
            if any(map(has_two_numbers, lines)):
                return True
        elif any(all(is_number(cell_at(line, each)) for each in numeric if each < index) for line in lines[1:]):
            return True
    return False


def _fit(sample: str, delimiter: str, wanted: Wanted) -> tuple[bool, int, bool]:
    """Whether the delimiter reveals a header, then numbers, then even rows. Without one, how many rows of numbers."""
    head: list[Row] = []
    with suppress(BadInputError):  # judge by the rows before a fault, which the real pass reports
        rows = ((line, cells[:MAX_COLUMNS]) for line, cells in _rows(sample, delimiter, ""))
        head.extend(islice(filled(rows, ""), HEAD_ROWS))
    index = header_index(head, wanted)
    if index is None:
        # In "12,5 100,25" the commas are decimal marks, and "5 100" is no number.
        plain = [cells for _, cells in head if delimiter != "," or not any(map(_SPACED_DIGITS.fullmatch, cells))]
        return False, sum(is_data(cells, wanted) for cells in plain), False
    body = [cells for _, cells in head[index + 1 :]]
    fitting = [cells for cells in body if len(cells) <= len(head[index][1])]
    is_even = all(len(cells) == len(head[index][1]) for cells in body)
    is_split = not body or any(len(cells) > 1 for cells in body)
    return is_split, bool(fitting) + any(map(has_two_numbers, fitting)), is_even


def _refuse_split_decimals(table: Table, sample: str, wanted: Wanted) -> None:
    """Decimal commas between separating ones make rows of whole numbers, with up to twice the cells that are meant."""
    head = [cells for _, cells in table.rows[:HEAD_ROWS]]
    if not head or any("." in cell for cells in head for cell in cells):
        return
    width = max(map(len, head))
    above = "\n".join(sample.split("\n")[: table.rows[0][0] - 1]).rstrip().rpartition("\n")[2]
    # A title has a space after its commas, and a header that is too short has none.
    headings = 0 if ", " in above or above.startswith(("#", "//")) else len(above.strip(",").split(","))
    # Of four true columns, the second would have signs, or the third would be a setting that stays the same.
    are_halves = width == 4 and not any("-" in cell_at(cells, 1) for cells in head)
    are_halves &= len({cell_at(cells, 2) for cells in head}) > len(head) / 2
    if (headings > 1 and headings < width <= 2 * headings) or (wanted.is_in_pairs and are_halves):
        line, cells = next(row for row in table.rows if len(row[1]) == width)
        cause = f"in {quoted(','.join(cells))}, commas seem to be both separators and decimal marks"
        fix = f"save it with decimal points or with semicolons; if those are {width} columns, give each a heading"
        raise table.fault(line, f"{cause}; {fix}")


def _refuse_shifted_cells(table: Table, delimiter: str, wanted: Wanted) -> None:
    """A cell too many, or one too few between spaces, would put numbers under the wrong heading."""
    if not table.rows:
        return
    header = [cell for cell in table.header or table.rows[0][1] if cell != "#" or delimiter != " "]
    if table.header and delimiter == " " and len(header) == len(table.rows[0][1]):
        table.header = header  # its # only marked a comment
    width = len(table.header or header)
    for line, cells in table.rows:
        too_many = len(cells) > width and (table.header or delimiter in ", ")
        too_few = delimiter in (" ", _ALIGNED) and 2 < len(cells) < width
        # A row with numbers is read as data even if it starts with #, so only prose is spared.
        if (too_many or too_few) and (is_data(cells, wanted) or not cells[0].startswith("#")):
            quoting = "put quotes around any text or number with a comma in it"
            fix = quoting if delimiter == "," else "fill or quote each cell"
            raise BadInputError(f"{table.name}, line {line} has {len(cells)} cells where {width} are expected; {fix}")


def _refuse_joined_cells(table: Table) -> None:
    """A space in place of a separator leaves a row one number short, and its other numbers in the wrong columns."""
    head = [cells for _, cells in table.rows[:HEAD_ROWS]]
    usual = {}
    for index in range(max(map(len, head), default=0)):
        numbers = [number for cells in head if (number := _plain_number(cell_at(cells, index))) is not None]
        if len(numbers) > len(head) / 2:
            usual[index] = statistics.median(numbers)

    def misfit(cells: list[str]) -> float:
        numbers = ((_plain_number(cell_at(cells, index)), median) for index, median in usual.items())
        return sum(abs(number - median) for number, median in numbers if number is not None)

    last = max(usual, default=0)
    for line, cells in table.rows if len(usual) > 1 else ():
        if " " in cells[0] and _plain_number(cell_at(cells, last)) is None:
            mended = [*cells[0].rsplit(maxsplit=1), *cells[1:]]
            is_whole = all(_plain_number(cell_at(mended, index)) is not None for index in usual)
            if is_whole and misfit(mended) < misfit(cells) / _CLEARLY_BETTER:
                cause = f"its cells are shifted, since {quoted(cells[0])} holds two"
                raise table.fault(line, f"{cause}; put a separator in place of that space")


def _plain_number(cell: str) -> float | None:
    return float(cell.replace(",", ".")) if re.fullmatch(r"-?\d{1,15}([.,]\d+)?", cell, re.ASCII) else None
