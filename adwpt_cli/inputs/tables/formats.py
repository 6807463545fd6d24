"""A position file's bytes to a table, whichever kind of file it is."""

import re

from adwpt_cli.core.errors import BadInputError
from adwpt_cli.inputs.files import decoded, is_unicode
from adwpt_cli.inputs.positions.columns import Choice
from adwpt_cli.inputs.tables.delimited import read_delimited
from adwpt_cli.inputs.tables.records import read_records
from adwpt_cli.inputs.tables.table import Table
from adwpt_cli.inputs.tables.workbook import read_workbook

MAX_FILE_MB = 64


def read_table(data: bytes, name: str, choice: Choice, kind: str) -> Table:
    """The content tells the format, whatever the file is called."""
    if data.startswith(b"PK\x03\x04"):
        return read_workbook(data, name, choice, kind)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise BadInputError(f"{name} is an old or password-protected Excel file; save it as plain xlsx or CSV")
    text = decoded(data, name)
    is_json = re.match(r'\s*(\{\s*["}\'/]|\[\s*([{\[\]]|$))', text)
    table = read_records(text, name, kind) if is_json else read_delimited(text, name, choice)
    table.encoding_was_guessed = not is_unicode(data)
    return table
