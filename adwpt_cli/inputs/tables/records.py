"""JSON arrays of objects."""

import re
from collections.abc import Iterator
from typing import Any

from adwpt_cli.core.errors import BadInputError, quoted
from adwpt_cli.inputs.files import parsed_json
from adwpt_cli.inputs.tables.table import MAX_CELLS, Row, Table, Wanted, filled, require_within_limits

MAX_CONTAINERS = 1_100_000
_AS_TEXT = {"parse_float": str, "parse_int": str, "parse_constant": str}


def parsed_document(text: str, name: str) -> Any:
    """JSON or JSON Lines, with every number kept as its text."""
    if text.count("{") + text.count("[") > MAX_CONTAINERS or text.count(",") > MAX_CELLS // 2:
        raise BadInputError(
            f"{name} is past the limit of {MAX_CONTAINERS:,} objects and arrays or {MAX_CELLS // 2:,} values; "
            "keep only the keys that are needed, or split the file"
        )
    if re.match(r"\s*\{[^\n]*\}[^\S\n]*\n\s*\{", text):  # JSON Lines
        text = "[" + re.sub(r"\}[^\S\n]*\n(?=\s*\{)", "},\n", text) + "]"
    return parsed_json(text, name, **_AS_TEXT)


def read_records(document: Any, name: str, wanted: Wanted) -> Table:
    items = objects_of(document, name, wanted.item)
    return table_of_records([(number, flat(item)) for number, item in enumerate(items, 1)], name, "item")


def objects_of(document: Any, name: str, kind: str) -> list[dict[str, Any]]:
    items = _items(document, name, kind)
    for number, item in enumerate(items, 1):
        if not isinstance(item, dict):
            raise BadInputError(f"{name}, item {number} is not an object; write each {kind} as an object with keys")
    return items


def _items(document: Any, name: str, kind: str) -> list[Any]:
    if isinstance(document, list):
        return document
    holder = document["result"] if isinstance(document.get("result"), dict) else document
    arrays = {
        key: each for key, each in holder.items() if isinstance(each, list) and (not each or isinstance(each[0], dict))
    }
    if not arrays:
        return [document]
    arrays = {key: each for key, each in arrays.items() if each} or arrays
    named = [key for key in arrays if kind in key.casefold()] or list(arrays)
    if len(named) > 1:
        raise BadInputError(f"{name} holds several arrays, such as {quoted(named[0])}; name the right one '{kind}s'")
    return arrays[named[0]]


def flat(item: dict[str, Any]) -> dict[str, str]:
    """Texts and numbers by key. An object inside gives keys such as outer.inner."""
    cells: dict[str, str] = {}
    for key, value in item.items():
        members = {f"{key}.{inner}": each for inner, each in value.items()} if isinstance(value, dict) else {key: value}
        cells |= {
            key: "" if each is None else each if isinstance(each, str) else _shown(each)
            for key, each in members.items()
        }
    return cells


def _shown(value: Any) -> str:
    return str(value).lower() if isinstance(value, bool) else "[...]"


def table_of_records(records: list[tuple[int, dict[str, str]]], name: str, row_word: str) -> Table:
    """Keys that differ only in letter case are one column."""
    header: dict[str, str] = {}
    for _, record in records:
        for key in record:
            header.setdefault(key.strip().casefold(), key.strip())
        require_within_limits(name, len(records), len(header), len(records) * len(header))

    def rows() -> Iterator[Row]:
        for number, record in records:
            cells = {key.strip().casefold(): value for key, value in record.items()}
            if len(cells) < len(record):
                raise BadInputError(f"{name}, {row_word} {number} has keys that differ only in letter case; keep one")
            if not any(value.strip() for value in cells.values()):
                raise BadInputError(f"{name}, {row_word} {number} is empty; fill it in or remove it")
            yield number, [cells.get(key, "") for key in header]

    return Table(name, list(header.values()), list(filled(rows(), name)), row_word)
