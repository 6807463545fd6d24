"""A file's bytes to a table, whichever format it has."""

import re
from collections.abc import Callable
from typing import Any

from adwpt_cli.core.errors import BadInputError
from adwpt_cli.inputs.files import decoded, is_unicode, read_bytes
from adwpt_cli.inputs.tables.delimited import read_delimited
from adwpt_cli.inputs.tables.records import parsed_document, read_records
from adwpt_cli.inputs.tables.table import Table, Wanted
from adwpt_cli.inputs.tables.workbook import read_workbook

MAX_FILE_MB = 64


def table_bytes(path: str) -> bytes:
    return read_bytes(path, lambda head: MAX_FILE_MB)


def read_table(
    data: bytes, name: str, wanted: Wanted, read_json: Callable[[Any, str, Wanted], Table] = read_records
) -> Table:
    """The content tells the format, whatever the file is called."""
    if data.startswith(b"PK\x03\x04"):
        return read_workbook(data, name, wanted)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise BadInputError(f"{name} is an old or password-protected Excel file; save it as plain xlsx or CSV")
    text = decoded(data, name)
    is_json = re.match(r'\s*(\{\s*["}\'/]|\[\s*([{\[\]]|$))', text)
    table = read_json(parsed_document(text, name), name, wanted) if is_json else read_delimited(text, name, wanted)
    table.encoding_was_guessed = not is_unicode(data)
    return table
