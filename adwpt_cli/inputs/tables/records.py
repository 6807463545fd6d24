"""JSON arrays of objects, and GeoJSON points."""

import re
from collections.abc import Iterator
from typing import Any

from adwpt_cli.core.errors import BadInputError, quoted
from adwpt_cli.inputs.files import parsed_json
from adwpt_cli.inputs.positions.projection import degrees_from
from adwpt_cli.inputs.tables.table import MAX_CELLS, Row, Table, filled, require_within_limits

MAX_CONTAINERS = 1_100_000
_AS_TEXT = {"parse_float": str, "parse_int": str, "parse_constant": str}
_GEOMETRY_COLUMNS = ("longitude", "latitude", "altitude")


def read_records(text: str, name: str, kind: str) -> Table:
    """`kind` is `sensor` or `beacon`, and picks among several arrays by their keys."""
    if text.count("{") + text.count("[") > MAX_CONTAINERS or text.count(",") > MAX_CELLS // 2:
        raise BadInputError(
            f"{name} is past the limit of {MAX_CONTAINERS:,} objects and arrays or {MAX_CELLS // 2:,} values; "
            "keep only the ids and coordinates, or split the site"
        )
    if re.match(r"\s*\{[^\n]*\}[^\S\n]*\n\s*\{", text):  # JSON Lines
        text = "[" + re.sub(r"\}[^\S\n]*\n(?=\s*\{)", "},\n", text) + "]"
    document = parsed_json(text, name, **_AS_TEXT)
    items = _items(document, name, kind)
    for number, item in enumerate(items, 1):
        if not isinstance(item, dict):
            raise BadInputError(f'{name}, item {number} is not an object; write each node as {{"x": 1, "y": 2}}')
    if any("geometry" in item or item.get("type") == "Point" for item in items):
        crs = _member(document, "crs", "properties", "name")
        return _table(list(_features(items, name, crs)), name, "feature")
    return _table([(number, _flat(item)) for number, item in enumerate(items, 1)], name, "item")


def _member(value: Any, *keys: str) -> Any:
    for key in keys:
        value = value.get(key) if isinstance(value, dict) else None
    return value


def _items(document: Any, name: str, kind: str) -> list[Any]:
    if isinstance(document, list):
        return document
    if document.get("type") in ("Point", "MultiPoint"):
        return [{"geometry": document}]
    holder = document["result"] if isinstance(document.get("result"), dict) else document
    arrays = {
        key: each for key, each in holder.items() if isinstance(each, list) and (not each or isinstance(each[0], dict))
    }
    if "geometry" in document or not arrays:
        return [document]
    arrays = {key: each for key, each in arrays.items() if each} or arrays
    named = [key for key in arrays if kind in key.casefold() or key == "features"] or list(arrays)
    if len(named) > 1:
        raise BadInputError(f"{name} holds several arrays, such as {quoted(named[0])}; name the right one '{kind}s'")
    return arrays[named[0]]


def _flat(item: dict[str, Any]) -> dict[str, str]:
    """Texts and numbers by key. An object inside gives keys such as position.x."""
    flat: dict[str, str] = {}
    for key, value in item.items():
        members = {f"{key}.{inner}": each for inner, each in value.items()} if isinstance(value, dict) else {key: value}
        flat |= {
            key: "" if each is None else each if isinstance(each, str) else _shown(each)
            for key, each in members.items()
        }
    return flat


def _shown(value: Any) -> str:
    return str(value).lower() if isinstance(value, bool) else "[...]"


def _features(items: list[dict[str, Any]], name: str, crs: Any) -> Iterator[tuple[int, dict[str, str]]]:
    to_degrees = degrees_from(crs, name) if isinstance(crs, str) else None
    for number, item in enumerate(items, 1):
        geometry, where = item.get("geometry", item), f"{name}, feature {number}"
        shape, coordinates = _member(geometry, "type"), _member(geometry, "coordinates")
        if shape not in ("Point", "MultiPoint"):
            found = f"a {quoted(shape)}" if isinstance(shape, str) else "no geometry"
            raise BadInputError(f"{where} has {found}, not a Point; export the nodes alone, as points")
        properties = _flat(item["properties"]) if isinstance(item.get("properties"), dict) else {}
        if isinstance(item.get("id"), str):
            properties.setdefault("id", item["id"])
        for point in (
            coordinates if shape == "MultiPoint" and isinstance(coordinates, list) and coordinates else [coordinates]
        ):
            if not (isinstance(point, list) and len(point) >= 2 and all(isinstance(each, str) for each in point)):
                raise BadInputError(f"{where} has no readable coordinates; write [longitude, latitude]")
            if to_degrees:
                point = [*to_degrees(point[0], point[1], where), *point[2:]]
            yield (
                number,
                properties | {f"geometry.{key}": each for key, each in zip(_GEOMETRY_COLUMNS, point, strict=False)},
            )


def _table(records: list[tuple[int, dict[str, str]]], name: str, row_word: str) -> Table:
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
                raise BadInputError(f"{name}, {row_word} {number} is empty; give it coordinates or remove it")
            yield number, [cells.get(key, "") for key in header]

    return Table(name, list(header.values()), list(filled(rows(), name)), row_word)
