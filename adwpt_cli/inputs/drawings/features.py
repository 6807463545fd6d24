"""Points with properties, from GeoJSON or from a GIS file, to a table."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from adwpt_cli.core.arrays import Floats
from adwpt_cli.core.errors import BadInputError, quoted
from adwpt_cli.inputs.drawings.projection import WIDE_DEG, Reference, looks_like_degrees, reference_of
from adwpt_cli.inputs.file_options import Reading
from adwpt_cli.inputs.files import member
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
    if any(isinstance(member(one, "geometry"), dict) or member(one, "type") in (*POINTS, "Feature") for one in items):
        points, others = points_of(items, name, wanted)
        return with_others_noted(geojson_table(document, points, name, reading), others)
    table = PositionTable.of(read_records(document, name, wanted))
    if member(document, "schema_version") is not None:
        table.saved = {key: member(document, "result", key) for key in ("radius_m", "wall_file")}
    return table


def geojson_table(document: Any, points: list[Point], name: str, reading: Reading) -> PositionTable:
    """With --units, GeoJSON that is plainly not in degrees is a local drawing."""
    crs = member(document, "crs", "properties", "name") or member(document, "crs", "properties", "code")
    if member(document, "crs") is not None and not isinstance(crs, str):
        raise BadInputError(f"{name} has a crs with no name; export it as WGS 84")
    if reading.metres_per_unit and not crs:
        plan = _plan(points)
        if len(plan) and not looks_like_degrees(plan):
            return table_of_points(points, name, None, reading)
    table = table_of_points(points, name, reference_of(crs or "OGC:CRS84", name), reading)
    return replace(table, may_be_local=table.may_be_local or not crs)


def _plan(points: list[Point]) -> Floats:
    return np.array([place[:2] for *_, place in points if place]).reshape(-1, 2)


def points_of(features: list[Any], name: str, wanted: Wanted) -> tuple[list[Point], Counter[str]]:
    """The points, and how many there are of each other shape."""
    points: list[Point] = []
    others: Counter[str] = Counter()
    for number, item in enumerate(features, 1):
        geometry = item and item.get("geometry", item)
        shape = member(geometry, "type")
        coordinates = member(geometry, "coordinates")
        if not item or (geometry is not None and shape not in POINTS):
            others[str(shape)[:30] if isinstance(shape, str) else "null"] += 1
            continue
        properties = flat(item["properties"]) if isinstance(item.get("properties"), dict) else {}
        if isinstance(item.get("id"), str):
            properties.setdefault("id", item["id"])
        is_many = shape == "MultiPoint" and isinstance(coordinates, list) and coordinates
        for point in coordinates if is_many else [coordinates]:
            points.append((number, properties, [] if point in (None, []) else coordinates_of(point, name, number)))
    if not points:
        shape = quoted(next(iter(others), "nothing"))
        raise BadInputError(f"{name} has no points: feature 1 has a {shape}; export the nodes as points")
    require_few_rows(name, len(points), wanted.item, wanted.max_rows)
    return points, others


def counted(shapes: Mapping[str, int]) -> str:
    return ", ".join(f"{count:,} {quoted(shape)}" for shape, count in Counter(shapes).most_common(6))


def with_others_noted(table: PositionTable, others: Mapping[str, int]) -> PositionTable:
    table.notes += [f"Only points were read. Left out: {counted(others)}."] if others else []
    return table


def coordinates_of(point: Any, name: str, number: int) -> list[float]:
    try:
        numbers = [float(each) for each in point[:3] if not isinstance(each, bool)] if isinstance(point, list) else []
    except (TypeError, ValueError):
        numbers = []
    if len(numbers) < 2 or not np.abs(numbers).max() < 1e15:
        raise BadInputError(f"{name}, feature {number} has no readable coordinates; write [longitude, latitude]")
    return numbers


def table_of_points(points: list[Point], name: str, reference: Reference | None, reading: Reading) -> PositionTable:
    """With no reference system, the coordinates are a drawing's x, y and height. With --units, so are any that
    cannot be in theirs."""
    plan = _plan(points)
    is_outside = reference and reference.is_far_outside(plan)
    is_geographic = reference and reference.transform and not reference.is_projected
    known = plan[plan.any(axis=1)]  # latitude and longitude 0 stand for an unknown place
    span_deg = float(np.ptp(known, axis=0).max()) if is_geographic and len(known) else 0.0
    if (is_outside or span_deg >= WIDE_DEG) and reading.metres_per_unit and not looks_like_degrees(plan):
        reference = None
        is_outside = False
        span_deg = 0.0
    places = np.array([[*place, np.nan, np.nan, np.nan][:3] for *_, place in points])
    keys = ["geometry.x", "geometry.y", "geometry.z"]
    if reference:
        places[:, 2] *= reference.metres_per_height_unit
        if reference.transform:
            keys = ["geometry.longitude", "geometry.latitude", "geometry.altitude"]
            places[:, :2] = np.column_stack(reference.transform(places[:, 0].tolist(), places[:, 1].tolist()))
        else:
            places[:, :2] *= reference.metres_per_unit
    keys = keys if np.nan_to_num(places[:, 2]).any() else keys[:2]  # many programs write 0 where they know no height
    records = []
    for (number, properties, place), row in zip(points, places.tolist(), strict=True):
        cells = properties | {key: repr(row[axis]) if axis < len(place) else "" for axis, key in enumerate(keys)}
        records.append((number, cells if any(cells.values()) else cells | {"geometry": "null"}))
    table = PositionTable.of(table_of_records(records, name, "feature"))
    table.on_map = reference.on_map if reference and reference.is_projected else None
    table.span_deg = span_deg
    table.may_be_local = span_deg >= WIDE_DEG
    if is_outside:
        cause = "its coordinates lie far outside the area of its reference system, so their distances may be wrong"
        table.warn("implausible_site", cause, f"if they are local, give --units {reading.prefix}m or another unit")
    return table
