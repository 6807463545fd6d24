"""Excel workbooks (xlsx)."""

import functools
import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any

from adwpt_cli.core.errors import BadInputError, listed, quoted, require_extra
from adwpt_cli.inputs.files import unpacked
from adwpt_cli.inputs.tables.shown_numbers import shown_text
from adwpt_cli.inputs.tables.table import (
    HEAD_ROWS,
    Row,
    Table,
    Wanted,
    cell_at,
    filled,
    header_index,
    is_data,
    table_of,
)

MAX_ELEMENTS = 2_000_000
"""About a million filled cells. openpyxl builds an object for each element, however little it holds."""
_MAX_SHEET_ROWS = 2**20
_TAG = rb"<(?:\w+:)?"
_HIDDEN_ROW = re.compile(_TAG + rb'row (?=[^<>]*\bhidden="(?:1|true)")[^<>]*?\br="(\d+)"')
_MERGED = re.compile(_TAG + rb'mergeCell ref="([A-Z]{1,3})(\d+):[A-Z]{1,3}(\d+)"')
_FORMULA = rb"f\b(?:[^<>]*/>|[^<>]*>[^<]*</(?:\w+:)?f>)"
_NO_VALUE = rb"(?:" + _TAG + rb"v ?/>|" + _TAG + rb"v></(?:\w+:)?v>)?</"
# A formula that gave an empty text has the type "str".
_UNSAVED = re.compile(_TAG + rb'c (?![^<>]*t="str")[^<>]*?\br="([A-Z]{1,3})(\d+)"[^<>]*>' + _TAG + _FORMULA + _NO_VALUE)
_ROW_WITH_VALUE = re.compile(rb"</(?:\w+:)?(?:v|is)></(?:\w+:)?c>(?:<[^<>]*/>)*</(?:\w+:)?row>")


def read_workbook(data: bytes, name: str, wanted: Wanted) -> Table:
    try:
        parts = unpacked(zipfile.ZipFile(io.BytesIO(data)), name)
        _require_a_small_workbook(parts, name)
        require_extra("openpyxl", "reading an xlsx file")
        import openpyxl

        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which hold no values
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
            sheet = _chosen_sheet(book.worksheets, name, wanted)
            marks = SheetMarks(parts[sheet._worksheet_path])
            table = table_of(marks.completed(_rows(sheet)), name, wanted, "row", marks.filled_row_count)
    except BadInputError:
        raise
    except Exception as error:  # openpyxl passes on whatever zipfile, zlib and the XML parser raise
        raise BadInputError(f"{name} is not a readable xlsx file ({quoted(error)}); save it again, or as CSV") from None
    if len(book.worksheets) > 1:
        table.notes.append(f"Read the sheet {quoted(sheet.title)}.")
    marks.describe(table)
    table.is_asked_sheet = _is_asked(sheet, wanted)
    return table


def _require_a_small_workbook(parts: dict[str, bytes], name: str) -> None:
    if not any(part.startswith("xl/") for part in parts) or "xl/workbook.bin" in parts:
        kind = "an OpenDocument file" if "content.xml" in parts else "a zip archive or a document, but no xlsx workbook"
        raise BadInputError(f"{name} is {kind}; unpack it, or save the table as xlsx or CSV")
    if sum(part.count(b"<") - part.count(b"</") for part in parts.values()) > MAX_ELEMENTS:
        raise BadInputError(f"{name} is past the limit of {MAX_ELEMENTS:,} XML elements; save it as CSV")


def _chosen_sheet(sheets: list[Any], name: str, wanted: Wanted) -> Any:
    """A fitting title counts first, so that unknown headings there never send the reader to another sheet."""
    if len(wanted.sheets) > 1 and any(_is_asked(sheet, wanted) for sheet in sheets):
        raise BadInputError(f"{name}: only one sheet can be read at a time; keep one --where sheet=NAME")
    if asked := [sheet for sheet in sheets if _is_asked(sheet, wanted)]:
        return asked[0]
    visible = [sheet for sheet in sheets if sheet.sheet_state == "visible"] or sheets
    heads = {sheet: list(islice(filled(_rows(sheet), name), HEAD_ROWS)) for sheet in visible}
    headed = [sheet for sheet in visible if header_index(heads[sheet], wanted) is not None]
    usable = [sheet for sheet in visible if sheet in headed or any(is_data(cells, wanted) for _, cells in heads[sheet])]
    usable = [sheet for sheet in usable if wanted.item in sheet.title.casefold()] or usable or visible[:1]
    best = [sheet for sheet in usable if sheet in headed] or usable
    if len(best) > 1:
        titles = listed([quoted(sheet.title) for sheet in best])
        choice = f"{wanted.prefix}sheet={best[0].title}"
        renaming = f"put '{wanted.item}' in the title of just one"
        fix = f"choose with --where {quoted(choice)}" if wanted.has_where else renaming
        raise BadInputError(f"{name} has {wanted.content} on several sheets ({titles}); {fix}")
    return best[0]


def _is_asked(sheet: Any, wanted: Wanted) -> bool:
    return sheet.title.strip().casefold() in map(str.casefold, wanted.sheets)


def _rows(sheet: Any) -> Iterator[Row]:
    sheet.reset_dimensions()  # some programs store wrong ones, which would cut rows off
    for number, cells in enumerate(sheet.iter_rows(), 1):
        if number > _MAX_SHEET_ROWS:
            raise ValueError("it has more rows than a sheet can hold")
        yield number, [_text(cell) for cell in cells]


def _text(cell: Any) -> str:
    value = cell.value
    if value is None or isinstance(value, bool) or not isinstance(value, int | float):
        return "" if value is None else str(value)
    return shown_text(value, cell.number_format or "")


def _column_index(letters: bytes) -> int:
    return functools.reduce(lambda number, letter: 26 * number + letter - ord("A") + 1, letters, 0) - 1


class SheetMarks:
    """What a sheet's XML says and openpyxl's fast reader passes over: hidden rows, merged cells, unsaved formulas."""

    def __init__(self, xml: bytes) -> None:
        self.filled_row_count = len(_ROW_WITH_VALUE.findall(xml))
        self._hidden = {int(row) for row in _HIDDEN_ROW.findall(xml)}
        self._unsaved: dict[int, dict[int, str]] = {}
        for letters, row in _UNSAVED.findall(xml):
            self._unsaved.setdefault(int(row), {})[_column_index(letters)] = (letters + row).decode()
        self._merged: dict[int, list[tuple[int, int]]] = {}
        for letters, first, last in _MERGED.findall(xml):
            self._merged.setdefault(int(first), []).append((_column_index(letters), int(last)))
        self._has_spread = False

    def completed(self, rows: Iterable[Row]) -> Iterator[Row]:
        """A cell that is merged downward counts for each of its rows. An unsaved formula does not count as blank."""
        running: dict[int, tuple[int, str]] = {}
        for number, cells in rows:
            running = {index: each for index, each in running.items() if each[0] >= number}
            texts = {index: text for index, (_, text) in running.items() if text and any(cells)}
            self._has_spread |= bool(texts)
            for index, text in (texts | dict.fromkeys(self._unsaved.get(number, ()), "=")).items():
                cells += [""] * (index + 1 - len(cells))
                cells[index] = text
            running |= {index: (last, cell_at(cells, index)) for index, last in self._merged.get(number, ())}
            yield number, cells

    def describe(self, table: Table) -> None:
        table.hidden_lines = self._hidden
        table.unsaved_formulas = self._unsaved
        if self._has_spread:
            table.notes.append("A merged cell counts for each of its rows.")
