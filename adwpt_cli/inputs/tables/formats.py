"""A file's bytes to a table, whichever format it has."""

import re
from typing import Any

from adwpt_cli.core.errors import BadInputError
from adwpt_cli.inputs.files import decoded, is_json, read_bytes, without_collection
from adwpt_cli.inputs.tables.delimited import read_delimited
from adwpt_cli.inputs.tables.records import parsed_document, read_records
from adwpt_cli.inputs.tables.table import Table, Wanted
from adwpt_cli.inputs.tables.workbook import read_workbook

MAX_FILE_MB = 64
_HEAD_CHARACTERS = 2000
_EXPORT = "export the table as CSV"
_OTHER_BYTES = {
    b"\xd0\xcf\x11\xe0": ("an old or password-protected Office file", "save it as plain xlsx or CSV"),
    b"%PDF": ("a PDF", "copy its numbers into a CSV file"),
    b"\x89PNG": ("a picture", "read its numbers into a CSV file"),
    b"\xff\xd8\xff": ("a picture", "read its numbers into a CSV file"),
    b"\x1f\x8b": ("compressed with gzip", "unpack it first"),
    b"PAR1\x15": ("a Parquet file", _EXPORT),
    b"SQLite format 3": ("an SQLite database", _EXPORT),
    **dict.fromkeys((b"AC10%02d\0" % version for version in range(9, 40)), ("a DWG drawing", "save it as DXF")),
}
_OTHER_TEXTS = {
    r"(#.*\n|---.*\n|[^\S\n]*\n)*([\w ]+:.*\n)*([\w-]+: *\n *(- |[\w-]+:)|- +\{?\w+:)": (
        "YAML",
        "convert it to JSON, as with `yq -o=json`, or to CSV",
    ),
    r"\s*<(\?xml|!DOCTYPE|html|svg|[\w:]+ xmlns)": ("XML or HTML", _EXPORT),
    r"ISO-10303-21;": ("an IFC or STEP model", "export a schedule of the devices as CSV"),
}


def table_bytes(path: str) -> bytes:
    return read_bytes(path, lambda head: MAX_FILE_MB)


@without_collection()
def read_table(data: bytes, name: str, wanted: Wanted) -> Table:
    content = table_or_json(data, name, wanted)
    return content if isinstance(content, Table) else read_records(content, name, wanted)


@without_collection()
def table_or_json(data: bytes, name: str, wanted: Wanted) -> Any:
    """The content tells the format, whatever the file is called. JSON comes as it is, for those who know its shape."""
    if data.startswith(b"PK\x03\x04"):
        return read_workbook(data, name, wanted)
    for start, (kind, fix) in _OTHER_BYTES.items():
        if data.startswith(start):
            raise BadInputError(f"{name} is {kind}; {fix}")
    text = decoded(data, name)
    if is_json(text):
        return parsed_document(text, name)
    try:
        return read_delimited(text, name, wanted)
    except BadInputError:  # a title can look like another format, so that is named only now
        for pattern, (kind, fix) in _OTHER_TEXTS.items():
            if re.match(pattern, text[:_HEAD_CHARACTERS]):
                raise BadInputError(f"{name} is {kind}, which adwpt does not read; {fix}") from None
        raise
