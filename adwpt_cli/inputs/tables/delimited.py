"""CSV, TSV and space-separated text."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from adwpt_cli.core.errors import BadInputError
from adwpt_cli.inputs.tables.table import (
    HEAD_ROWS,
    Row,
    Table,
    Wanted,
    filled,
    has_two_numbers,
    header_index,
    is_data,
    table_of,
)

_DELIMITERS = ("\t", ";", ",", "|", " ")
MAX_LINES = 2_000_000
_MAX_LINE_LENGTH = 100_000
_SPACED_CELL = re.compile(r'"([^"]*)"|(\S+(?:\s+[(\[][^\s)\]]{1,12}[)\]])?)')
"""A quoted text, or a word with any unit in brackets after it."""


def read_delimited(text: str, name: str, wanted: Wanted) -> Table:
    if text.count("\n") > MAX_LINES:
        raise BadInputError(f"{name} is past the limit of {MAX_LINES:,} lines; remove blank ones, or split the file")
    declared = re.match(r'\s*"?sep=(.)"?[^\S\n]*\n', text, re.IGNORECASE)
    if declared:
        text = "\n" * declared[0].count("\n") + text[declared.end() :]
    sample = text[: 10 * _MAX_LINE_LENGTH]
    delimiter = declared[1] if declared else max(_DELIMITERS, key=lambda each: _fit(sample, each, wanted))
    table = table_of(_rows(text, delimiter, name), name, wanted)
    table.decimal_mark = "," if delimiter == ";" else None
    _refuse_shifted_cells(table, delimiter)
    return table


def _rows(text: str, delimiter: str, name: str) -> Iterator[Row]:
    def lines() -> Iterator[str]:
        for number, line in enumerate(io.StringIO(text), 1):
            if len(line) > _MAX_LINE_LENGTH:
                raise BadInputError(
                    f"{name}, line {number} is over {_MAX_LINE_LENGTH:,} characters; put each row on a line of its own"
                )
            yield line

    if delimiter == " ":
        for number, line in enumerate(lines(), 1):
            if not line.isspace():
                yield number, [in_quotes or word for in_quotes, word in _SPACED_CELL.findall(line)]
        return
    reader, start = csv.reader(lines(), delimiter=delimiter, skipinitialspace=True), 1
    try:
        for cells in reader:
            if reader.line_num > start and any(_holds_a_row(cell, delimiter) for cell in cells):
                raise csv.Error("a quotation mark is left open, so the lines after it become one cell")
            if cells:
                yield start, cells
            start = reader.line_num + 1
    except csv.Error as error:
        raise BadInputError(f"{name}, line {start}: {error}; check the quotation marks") from None


def _holds_a_row(cell: str, delimiter: str) -> bool:
    return "\n" in cell and any(has_two_numbers(line.split(delimiter)) for line in cell.split("\n", 3)[:3])


def _fit(sample: str, delimiter: str, wanted: Wanted) -> tuple[bool, int]:
    """Whether the delimiter reveals a header, and then numbers. Without a header, how many rows of numbers."""
    head: list[Row] = []
    with suppress(BadInputError):  # judge by the rows before a fault, which the real pass reports
        head.extend(islice(filled(_rows(sample, delimiter, ""), ""), HEAD_ROWS))
    index = header_index(head, wanted)
    if index is None:
        return False, sum(is_data(cells) for _, cells in head)
    body = [cells for _, cells in head[index + 1 :]]
    return not body or any(len(cells) > 1 for cells in body), any(has_two_numbers(cells) for cells in body)


def _refuse_shifted_cells(table: Table, delimiter: str) -> None:
    """A cell too many, or one too few between spaces, would put numbers under the wrong heading."""
    if not table.rows:
        return
    header = [cell for cell in table.header or table.rows[0][1] if cell != "#" or delimiter != " "]
    if table.header and delimiter == " " and len(header) == len(table.rows[0][1]):
        table.header = header  # its # only marked a comment
    width = len(table.header or header)
    for line, cells in table.rows:
        too_many = len(cells) > width and (table.header or delimiter in ", ")
        too_few = delimiter == " " and 2 < len(cells) < width
        # A row with numbers is read as data even if it starts with #, so only prose is spared.
        if (too_many or too_few) and (is_data(cells) or not cells[0].startswith("#")):
            fix = (
                "put quotes around any text or number with a comma in it"
                if delimiter == ","
                else "fill or quote each cell"
            )
            raise BadInputError(f"{table.name}, line {line} has {len(cells)} cells where {width} are expected; {fix}")
