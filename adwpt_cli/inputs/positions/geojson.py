"""GeoJSON points, and the other JSON that holds positions."""

from collections.abc import Iterator
from typing import Any

from adwpt_cli.core.errors import BadInputError, quoted
from adwpt_cli.inputs.positions.projection import degrees_from
from adwpt_cli.inputs.tables.records import flat, objects_of, read_records, table_of_records
from adwpt_cli.inputs.tables.table import Table, Wanted

_GEOMETRY_COLUMNS = ("longitude", "latitude", "altitude")


def read_json_positions(document: Any, name: str, wanted: Wanted) -> Table:
    is_one = _member(document, "type") in ("Point", "MultiPoint") or _member(document, "geometry") is not None
    features = [document] if is_one else _member(document, "features")
    items = objects_of(features if isinstance(features, list) else document, name, wanted.item)
    if not any("geometry" in item or item.get("type") in ("Point", "MultiPoint") for item in items):
        table = read_records(items, name, wanted)
        if _member(document, "schema_version") is not None:
            table.facts |= {"is_saved": True, "has_one_radius": _member(document, "result", "radius_m") is not None}
        return table
    crs = _member(document, "crs", "properties", "name")
    return table_of_records(list(_features(items, name, crs)), name, "feature")


def _member(value: Any, *keys: str) -> Any:
    for key in keys:
        value = value.get(key) if isinstance(value, dict) else None
    return value


def _features(items: list[dict[str, Any]], name: str, crs: Any) -> Iterator[tuple[int, dict[str, str]]]:
    to_degrees = degrees_from(crs, name) if isinstance(crs, str) else None
    for number, item in enumerate(items, 1):
        geometry, where = item.get("geometry", item), f"{name}, feature {number}"
        shape, coordinates = _member(geometry, "type"), _member(geometry, "coordinates")
        if shape not in ("Point", "MultiPoint"):
            found = f"a {quoted(shape)}" if isinstance(shape, str) else "no geometry"
            raise BadInputError(f"{where} has {found}, not a Point; export the nodes alone, as points")
        properties = flat(item["properties"]) if isinstance(item.get("properties"), dict) else {}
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
