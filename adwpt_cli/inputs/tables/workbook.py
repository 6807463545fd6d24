"""Excel workbooks (xlsx)."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from itertools import islice
from typing import Any

from adwpt_cli.core.errors import BadInputError, quoted, require_extra
from adwpt_cli.inputs.files import MEGABYTE
from adwpt_cli.inputs.tables.table import HEAD_ROWS, Row, Table, Wanted, filled, header_index, is_data, table_of

MAX_UNPACKED_MB = 100
MAX_ELEMENTS = 2_000_000
"""About a million filled cells. openpyxl builds an object for each element, however little it holds."""
_MAX_SHEET_ROWS = 2**20


def read_workbook(data: bytes, name: str, wanted: Wanted) -> Table:
    require_extra("openpyxl", "reading an xlsx file")
    import openpyxl

    try:
        _require_small_unpacked(zipfile.ZipFile(io.BytesIO(data)), name)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which hold no values
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
            sheet = _chosen_sheet(book.worksheets, name, wanted)
            table = table_of(_rows(sheet), name, wanted, "row")
    except BadInputError:
        raise
    except Exception as error:  # openpyxl passes on whatever zipfile, zlib and the XML parser raise
        raise BadInputError(f"{name} is not a readable xlsx file ({quoted(error)}); save it again, or as CSV") from None
    if len(book.worksheets) > 1:
        table.notes.append(f"Read the sheet {quoted(sheet.title)}.")
    return table


def _require_small_unpacked(archive: zipfile.ZipFile, name: str) -> None:
    # zipfile never unpacks more than a member declares, so the declared sizes can be trusted.
    unpacked_mb = sum(member.file_size for member in archive.infolist()) / MEGABYTE
    if unpacked_mb > MAX_UNPACKED_MB:
        raise BadInputError(
            f"{name} unpacks to {unpacked_mb:,.0f} MB, past the limit of {MAX_UNPACKED_MB} MB; save it as CSV"
        )
    parts = map(archive.read, archive.infolist())
    if sum(part.count(b"<") - part.count(b"</") for part in parts) > MAX_ELEMENTS:
        raise BadInputError(f"{name} is past the limit of {MAX_ELEMENTS:,} XML elements; save it as CSV")


def _chosen_sheet(sheets: list[Any], name: str, wanted: Wanted) -> Any:
    visible = [sheet for sheet in sheets if sheet.sheet_state == "visible"] or sheets
    heads = [(sheet, list(islice(filled(_rows(sheet), name), HEAD_ROWS))) for sheet in visible]
    usable = [sheet for sheet, head in heads if header_index(head, wanted) is not None]
    usable = usable or [sheet for sheet, head in heads if any(is_data(cells) for _, cells in head)] or visible[:1]
    named = [sheet for sheet in usable if wanted.item in sheet.title.casefold()] or usable
    if len(named) > 1:
        titles = ", ".join(quoted(sheet.title) for sheet in named[:4])
        raise BadInputError(
            f"{name} has {wanted.content} on several sheets ({titles}); put '{wanted.item}' in the title of just one"
        )
    return named[0]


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
    if value != int(value):
        return repr(value)
    # An id shown as 007 is stored as 7.
    padded = re.fullmatch("0+", cell.number_format or "")
    return str(int(value)).zfill(len(padded[0]) if padded else 0)
