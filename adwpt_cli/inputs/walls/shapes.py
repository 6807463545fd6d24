"""The lines and the polygons' edges of GeoJSON, a GIS file or a drawing, as a table with a row for each corner."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from typing import Any

from adwpt_cli.core.errors import BadInputError, quoted
from adwpt_cli.core.limits import MAX_SEGMENTS
from adwpt_cli.inputs.file_options import Reading
from adwpt_cli.inputs.positions.features import Point, coordinates_of, geojson_table, member, table_of_points
from adwpt_cli.inputs.positions.gis import shared_reference
from adwpt_cli.inputs.positions.gis_files import NAMES, GisFiles
from adwpt_cli.inputs.positions.layers import Layer, layers_of
from adwpt_cli.inputs.positions.position_table import PositionTable
from adwpt_cli.inputs.tables.records import flat, objects_of
from adwpt_cli.inputs.tables.remarks import listed
from adwpt_cli.inputs.tables.table import Wanted, require_few_rows

PART = "geometry.part"
"""The column that says which line a corner belongs to."""
_DEPTHS = {"LineString": 0, "MultiLineString": 1, "Polygon": 1, "MultiPolygon": 2}


def left_out_notes(others: Mapping[str, int]) -> list[str]:
    shapes = ", ".join(f"{count:,} {quoted(shape)}" for shape, count in Counter(others).most_common(6))
    return [f"Only straight lines were read. Left out: {shapes}."] if others else []


def geojson_lines(document: Any, name: str, wanted: Wanted, has_unit: bool) -> PositionTable | None:
    """None for other JSON."""
    features = member(document, "features")
    is_one = member(document, "coordinates") is not None or member(document, "geometry", "type") is not None
    if not (is_one or isinstance(features, list)):
        return None
    corners, others = _corners([document] if is_one else objects_of(features, name, wanted), name)
    source = geojson_table(document, corners, Counter(), name, has_unit)
    source.table.notes += left_out_notes(others)
    return source


def gis_lines(files: GisFiles, name: str, reading: Reading, kind: str, named_layers: Collection[str]) -> PositionTable:
    content = layers_of(files, name, wants_lines=True)
    with_lines = [layer for layer in content.layers if layer.features]
    if not with_lines:
        raise BadInputError(f"{name} is {NAMES[files.suffix]} with no straight lines; export the {kind} as lines")
    asked = {value.casefold() for value in reading.where.get("layer", named_layers)}
    chosen = [(label, layer) for layer in with_lines if (label := _asked_name(layer, asked))]
    if not chosen and (len(with_lines) > 1 or "layer" in reading.where):
        _ask_for_layers(with_lines, name, reading, kind)
    chosen = chosen or [(with_lines[0].path[-1], with_lines[0])]
    features = [
        each | {"properties": each["properties"] | {"layer": label}}
        for label, layer in chosen
        for each in layer.features
    ]
    corners, others = _corners(features, name)
    source = table_of_points(corners, Counter(), name, shared_reference([layer for _, layer in chosen], name))
    source.table.notes += left_out_notes(sum((Counter(layer.others) for _, layer in chosen), others))
    if rest := [quoted(layer.path[-1], 30) for layer in with_lines if all(layer is not each for _, each in chosen)]:
        read = listed([quoted(label, 30) for label in dict.fromkeys(label for label, _ in chosen)])
        source.table.notes.append(f"Read the layer {read}, and left out {listed(rest)}.")
    return replace(source, unit=content.unit)


def _asked_name(layer: Layer, asked: set[str]) -> str | None:
    return next((label for label in layer.path[::-1] if label.casefold() in asked), None)


def _ask_for_layers(layers: list[Layer], name: str, reading: Reading, kind: str) -> None:
    """Furniture and dimensions are lines too, and no layer's name is sure."""
    layers = sorted(layers, key=lambda layer: (kind not in layer.path[-1].casefold(), -len(layer.features)))
    likely = layers[0].path[-1]
    fix = (
        f"--wall-kind {quoted(f'{likely}=5dB')} for each"
        if kind == "wall"
        else f"--where {quoted(f'{reading.prefix}layer={likely}')}"
    )
    raise BadInputError(
        f"{name} has lines on these layers: {listed([quoted(layer.path[-1], 30) for layer in layers])}; "
        f"say which {'are walls' if kind == 'wall' else 'is the outline'}, as with {fix}"
    )


def _corners(features: list[Any], name: str) -> tuple[list[Point], Counter[str]]:
    corners: list[Point] = []
    others, parts = Counter[str](), 0
    for number, feature in enumerate(features, 1):
        geometry = feature and feature.get("geometry", feature)
        if not isinstance(shape := member(geometry, "type"), str) or shape not in _DEPTHS:
            others[shape[:30] if isinstance(shape, str) else "null"] += 1
            continue
        properties = flat(feature["properties"]) if isinstance(feature.get("properties"), dict) else {}
        for line in _lines(geometry.get("coordinates"), _DEPTHS[shape]):
            parts += 1
            own = properties | {PART: str(parts)}
            corners += [(number, own, coordinates_of(point, f"{name}, feature {number}")[:2]) for point in line]
            require_few_rows(name, len(corners) - parts, "segment", MAX_SEGMENTS)
    if not corners:
        raise BadInputError(f"{name} has no lines, only {quoted(next(iter(others), 'nothing'))}; export them as lines")
    return corners, others


def _lines(coordinates: Any, depth: int) -> Iterator[list[Any]]:
    if not isinstance(coordinates, list):
        yield [coordinates]  # which is then refused as no coordinates
    elif depth:
        for inner in coordinates:
            yield from _lines(inner, depth - 1)
    else:
        yield coordinates
