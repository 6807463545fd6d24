"""Points with properties, from GeoJSON or from a GIS file, to a table."""

from collections import Counter
from dataclasses import replace
from typing import Any

import numpy as np

from adwpt_cli.core.arrays import Floats
from adwpt_cli.core.errors import BadInputError, Caution, quoted
from adwpt_cli.inputs.drawings.projection import Reference, looks_like_degrees, reference_of
from adwpt_cli.inputs.file_options import Reading
from adwpt_cli.inputs.position_table import PositionTable
from adwpt_cli.inputs.tables.records import flat, objects_of, read_records, table_of_records
from adwpt_cli.inputs.tables.table import Wanted, require_few_rows

POINTS = ("Point", "MultiPoint")
Point = tuple[int, dict[str, str], list[float]]
"""A feature's number, its properties, and its coordinates, if it has any."""


def read_json_positions(document: Any, name: str, wanted: Wanted, reading: Reading) -> PositionTable:
    is_one = member(document, "type") in POINTS or member(document, "geometry") is not None
    features = [document] if is_one else member(document, "features")
    items = objects_of(features if isinstance(features, list) else document, name, wanted)
    if not any(
        item and (isinstance(item.get("geometry"), dict) or item.get("type") in (*POINTS, "Feature")) for item in items
    ):
        is_saved = member(document, "schema_version") is not None
        return PositionTable(
            read_records(document, name, wanted),
            is_saved=is_saved,
            has_one_radius=is_saved and member(document, "result", "radius_m") is not None,
            has_walls=is_saved and bool(member(document, "result", "wall_file")),
        )
    points, others = points_of(items, name)
    require_few_rows(name, len(points), wanted.item, wanted.max_rows)
    return geojson_table(document, points, others, name, reading)


def geojson_table(
    document: Any, points: list[Point], others: Counter[str], name: str, reading: Reading
) -> PositionTable:
    """With --units, GeoJSON that is plainly not in degrees is a local drawing."""
    crs = member(document, "crs", "properties", "name") or member(document, "crs", "properties", "code")
    if member(document, "crs") is not None and not isinstance(crs, str):
        raise BadInputError(f"{name} has a crs with no name; export it as WGS 84")
    is_local = (
        bool(reading.metres_per_unit) and not crs and len(plan := _plan(points)) > 0 and not looks_like_degrees(plan)
    )
    source = table_of_points(
        points, others, name, None if is_local else reference_of(crs or "OGC:CRS84", name), reading
    )
    return replace(source, may_be_local=not crs and not is_local)


def _plan(points: list[Point]) -> Floats:
    return np.array([place[:2] for *_, place in points if place]).reshape(-1, 2)


def member(value: Any, *keys: str) -> Any:
    for key in keys:
        value = value.get(key) if isinstance(value, dict) else None
    return value


def points_of(features: list[Any], name: str) -> tuple[list[Point], Counter[str]]:
    """The points, and how many there are of each other shape."""
    points: list[Point] = []
    others: Counter[str] = Counter()
    for number, item in enumerate(features, 1):
        geometry = item and item.get("geometry", item)
        shape, coordinates = member(geometry, "type"), member(geometry, "coordinates")
        if not item or (geometry is not None and shape not in POINTS):
            others[str(shape)[:30] if isinstance(shape, str) else "null"] += 1
            continue
        properties = flat(item["properties"]) if isinstance(item.get("properties"), dict) else {}
        if isinstance(item.get("id"), str):
            properties.setdefault("id", item["id"])
        for point in (
            coordinates if shape == "MultiPoint" and isinstance(coordinates, list) and coordinates else [coordinates]
        ):
            points.append(
                (number, properties, [] if point in (None, []) else coordinates_of(point, f"{name}, feature {number}"))
            )
    if not points:
        shape = quoted(next(iter(others), "nothing"))
        raise BadInputError(f"{name} has no points: feature 1 has a {shape}; export the nodes as points")
    return points, others


def coordinates_of(point: Any, where: str) -> list[float]:
    try:
        numbers = [float(each) for each in point[:3] if not isinstance(each, bool)] if isinstance(point, list) else []
    except (TypeError, ValueError):
        numbers = []
    if len(numbers) < 2 or not np.abs(numbers).max() < 1e15:
        raise BadInputError(f"{where} has no readable coordinates; write [longitude, latitude]")
    return numbers


def table_of_points(
    points: list[Point], others: Counter[str], name: str, reference: Reference | None, reading: Reading
) -> PositionTable:
    """With no reference system, the coordinates are a drawing's x, y and height. With --units, so are any that
    cannot be in theirs."""
    warnings = []
    if reference and reference.is_far_outside(plan := _plan(points)):
        message = (
            f"{name}: its coordinates lie far outside the area of its reference system, so their distances may be "
            f"wrong; if they are local, give --units {reading.prefix}m or another unit"
        )
        if reading.metres_per_unit and not looks_like_degrees(plan):
            reference = None
        else:
            warnings.append(Caution("implausible_site", message))
    places = np.array([[*place, np.nan, np.nan, np.nan][:3] for *_, place in points])
    keys = ["geometry.x", "geometry.y", "geometry.z"]
    if reference:
        places[:, 2] *= reference.metres_per_height_unit
        if reference.transform:
            keys = ["geometry.longitude", "geometry.latitude", "geometry.altitude"]
            places[:, :2] = np.column_stack(reference.transform(places[:, 0].tolist(), places[:, 1].tolist()))
        else:
            places[:, :2] *= reference.metres_per_unit
    has_heights = bool(np.nan_to_num(places[:, 2]).any())  # many programs write 0 where they know none
    records = [
        (
            number,
            properties
            | {
                key: repr(value) if len(place) > axis else ""
                for axis, (key, value) in enumerate(zip(keys, row[: 2 + has_heights], strict=False))
            },
        )
        for (number, properties, place), row in zip(points, places.tolist(), strict=True)
    ]
    table = table_of_records(
        [(number, each if any(each.values()) else each | {"geometry": "null"}) for number, each in records],
        name,
        "feature",
    )
    if others:
        shapes = ", ".join(f"{count:,} {quoted(shape)}" for shape, count in others.most_common(6))
        table.notes.append(f"Only points were read. Left out: {shapes}.")
    on_map = reference.on_map if reference and reference.is_projected else None
    return PositionTable(table, on_map, warnings=tuple(warnings))
