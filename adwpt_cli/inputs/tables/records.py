"""JSON: an array of objects, groups of such arrays, or objects by their ids."""

import re
from collections.abc import Iterator
from itertools import islice
from typing import Any

from adwpt_cli.core.errors import BadInputError, listed, quoted
from adwpt_cli.inputs.files import parsed_json
from adwpt_cli.inputs.tables.table import MAX_CELLS, Row, Table, Wanted, filled, require_few_cells, require_few_rows

MAX_CONTAINERS = 1_100_000
_UNIT_KEYS = ("unit", "units")
_PEEKED = 100
_SHORT_ARRAY = 3
_MAX_DEPTH = 8
"""Of groups within groups."""
_NESTED = "[...]"
_AS_TEXT = {"parse_float": str, "parse_int": str, "parse_constant": str}


def parsed_document(text: str, name: str) -> Any:
    """JSON or JSON Lines, with every number kept as its text."""
    has_many_values = text.count(",") > MAX_CELLS // 2
    if has_many_values or text.count("{") + text.count("[") > MAX_CONTAINERS:
        limit = f"{MAX_CELLS // 2:,} values" if has_many_values else f"{MAX_CONTAINERS:,} objects and arrays"
        raise BadInputError(f"{name} is past the limit of {limit}; keep only the keys that are needed, or split it")
    if re.match(r"\s*\{[^\n]*\}[^\S\n]*\n\s*\{", text):  # JSON Lines
        text = "[" + re.sub(r"\}[^\S\n]*\n(?=\s*\{)", "},\n", text) + "]"
    return parsed_json(text, name, **_AS_TEXT)


def read_records(document: Any, name: str, wanted: Wanted) -> Table:
    items = objects_of(document, name, wanted)
    unit = {key: value for key, value in _scalars(document).items() if key.casefold() in _UNIT_KEYS}
    numbered = list(enumerate(_ungrouped(items, name, wanted, unit), 1))
    records = [(number, item) for number, item in numbered if item is not None]
    require_few_rows(name, len(records), wanted.item, wanted.max_rows)
    table = table_of_records(records, name, "item")
    if nulls := [number for number, item in numbered if item is None]:
        table.notes.append(f"Skipped as null: item {listed(nulls)}.")
    return table


def objects_of(document: Any, name: str, wanted: Wanted) -> list[dict[str, Any] | None]:
    items = document if isinstance(document, list) else _items(document, name, wanted)
    require_few_rows(name, len(items), wanted.item, wanted.max_rows)
    for number, item in enumerate(items, 1):
        if not isinstance(item, dict | None):
            raise BadInputError(f"{name}, item {number} is not an object; write each {wanted.item} as one, with keys")
    return items


def _items(document: dict[str, Any], name: str, wanted: Wanted) -> list[Any]:
    """The array of objects in it, or its members with their keys as ids, or else the object itself."""
    holder = document["result"] if isinstance(document.get("result"), dict) else document
    arrays = _arrays_in(holder)
    keyed = {key: each for key, each in holder.items() if isinstance(each, dict) and _is_keyed(each)}
    lists = arrays | keyed

    named = [key for key in lists if wanted.item in key.casefold() and key != f"{wanted.item}_file"]
    if named:
        return _only_list(lists, named, name, wanted)
    is_record = _is_record(flat(holder), wanted)
    if _is_keyed(holder) and not is_record:
        holds_only_lists = len(keyed) + len(_scalars(holder)) == len(holder)
        if keyed and holds_only_lists:
            return _only_list(lists, list(keyed), name, wanted)
        return _keyed_items(holder)
    if arrays:
        return _only_list(lists, list(arrays), name, wanted)
    if keyed and not is_record:
        return _only_list(lists, list(keyed), name, wanted)
    return [document]


def _arrays_in(holder: dict[str, Any]) -> dict[str, Any]:
    """Its arrays of objects. Empty ones count only where there is no other."""
    filled_arrays = {key: each for key, each in holder.items() if _is_array_of_objects(each)}
    return filled_arrays or {key: each for key, each in holder.items() if each == []}


def _only_list(lists: dict[str, Any], keys: list[str], name: str, wanted: Wanted) -> list[Any]:
    if len(keys) > 1:
        raise BadInputError(
            f"{name} holds several lists, such as {quoted(keys[0])}; name the right one '{wanted.item}s'"
        )
    chosen = lists[keys[0]]
    return chosen if isinstance(chosen, list) else _keyed_items(chosen)


def _is_array_of_objects(value: Any) -> bool:
    items = value[:_PEEKED] if isinstance(value, list) else ()
    return isinstance(next((each for each in items if each is not None), None), dict)


def _is_keyed(members: dict[str, Any]) -> bool:
    """Whether it maps ids to objects or to arrays of numbers."""
    values = [value for key, value in islice(members.items(), _PEEKED) if key.casefold() not in _UNIT_KEYS and value]
    return bool(values) and all(isinstance(each, dict | list) and not _is_array_of_objects(each) for each in values)


def _keyed_items(members: dict[str, Any]) -> list[Any]:
    return [
        {"id": key} | (value if isinstance(value, dict) else {"value": value})
        for key, value in members.items()
        if key.casefold() not in _UNIT_KEYS
    ]


def _is_record(cells: dict[str, str], wanted: Wanted) -> bool:
    return wanted.is_header([key for key in islice(cells, _PEEKED) if key.count(".") == 0])


def _ungrouped(
    items: list[Any], name: str, wanted: Wanted, shared: dict[str, str], depth: int = 0
) -> Iterator[dict[str, str] | None]:
    """An item that only holds an array of others is a group. Its texts and numbers serve them all."""
    for item in items:
        if item is None:
            yield None
            continue
        cells = flat(item) if isinstance(item, dict) else {"value": _text(item)}
        if depth < _MAX_DEPTH and _is_group(item, cells, wanted):
            inherited = shared | {f"group.{key}": value for key, value in _scalars(item).items()}
            yield from _ungrouped(_items(item, name, wanted), name, wanted, inherited, depth + 1)
        elif cells and shared:
            yield shared | cells
        else:
            yield cells


def _is_group(item: Any, cells: dict[str, str], wanted: Wanted) -> bool:
    is_nested = isinstance(item, dict) and _NESTED in cells.values()
    if not is_nested or not any(map(_is_array_of_objects, item.values())):
        return False
    return not wanted.is_header(list(cells)) and not any(map(wanted.is_packed, cells.values()))


def _scalars(item: Any) -> dict[str, str]:
    return {key: value for key, value in item.items() if isinstance(value, str)} if isinstance(item, dict) else {}


def flat(item: dict[str, Any]) -> dict[str, str]:
    """Texts and numbers by key. An object inside gives keys such as outer.inner."""
    cells: dict[str, str] = {}
    for key, value in item.items():
        if isinstance(value, dict):
            cells |= {f"{key}.{inner}": _text(each) for inner, each in value.items()}
        else:
            cells[key] = _text(value)
    return cells


def _text(value: Any) -> str:
    if isinstance(value, str | None):
        return value or ""
    if isinstance(value, list) and len(value) <= _SHORT_ARRAY and all(isinstance(each, str) for each in value):
        return f"[{', '.join(value)}]"
    return str(value).lower() if isinstance(value, bool) else _NESTED


def table_of_records(records: list[tuple[int, dict[str, str]]], name: str, row_word: str) -> Table:
    """Keys that differ only in letter case are one column."""
    header: dict[str, str] = {}
    for _, record in records:
        for key in record:
            header.setdefault(key.strip().casefold(), key.strip())
        require_few_cells(name, len(header), len(records) * len(header))

    def rows() -> Iterator[Row]:
        for number, record in records:
            cells = {key.strip().casefold(): value for key, value in record.items()}
            if len(cells) < len(record):
                raise BadInputError(f"{name}, {row_word} {number} has keys that differ only in letter case; keep one")
            if not any(value.strip() for value in cells.values()):
                raise BadInputError(f"{name}, {row_word} {number} is empty; fill it in or remove it")
            yield number, [cells.get(key, "") for key in header]

    return Table(name, list(header.values()), list(filled(rows(), name)), row_word)
