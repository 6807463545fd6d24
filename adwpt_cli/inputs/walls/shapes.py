"""The lines and the polygons' edges of GeoJSON, a GIS file or a drawing, as a table with a row for each corner."""

import re
from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from adwpt_cli.core.errors import WHOLE, BadInputError, listed_whole, quoted
from adwpt_cli.inputs.drawings.features import Point, coordinates_of, counted, geojson_table, table_of_points
from adwpt_cli.inputs.drawings.gis_files import NAMES, GisFiles
from adwpt_cli.inputs.drawings.layers import (
    LISTED_LAYERS,
    Layer,
    Layers,
    asked_layers,
    chosen_names,
    layers_of,
    shared_reference,
)
from adwpt_cli.inputs.file_options import Reading
from adwpt_cli.inputs.files import member
from adwpt_cli.inputs.position_table import PositionTable
from adwpt_cli.inputs.tables.records import flat, objects_of
from adwpt_cli.inputs.tables.table import Wanted, require_few_rows

PART = "geometry.part"
"""The column that says which line a corner belongs to."""
_DEPTHS = {"LineString": 0, "MultiLineString": 1, "Polygon": 1, "MultiPolygon": 2}
_HARMLESS = re.compile(
    r"(?i)(multi)?point|text|\w*dimension|\w*leader|tolerance|acad_table|wipeout|viewport|xline|ray|light"
)
"""The kinds of shape that cannot stand for a wall."""
_ADVISED_LAYERS = 10
_WALL_LAYER = re.compile(r"(?i)wall|partition|wand|\bmur")


def without_others(table: PositionTable, others: Mapping[str, int]) -> PositionTable:
    """Says what was no line. Only what cannot be a wall passes with a note."""
    if harmless := {shape: count for shape, count in others.items() if _HARMLESS.fullmatch(shape)}:
        table.notes.append(f"Left out: {counted(harmless)}.")
    if lost := {shape: count for shape, count in others.items() if shape not in harmless}:
        fix = "show or redraw any that is a wall, as lines, and remove the others"
        table.warn("walls_left_out", f"these did not become walls: {counted(lost)}", fix)
    return table


def geojson_lines(document: Any, name: str, wanted: Wanted, reading: Reading, most: int) -> PositionTable | None:
    """None for other JSON. `most` is the limit of segments."""
    features = member(document, "features")
    is_one = member(document, "coordinates") or member(document, "geometries") or member(document, "geometry", "type")
    if not (is_one or isinstance(features, list)):
        return None
    corners, others = _corners([document] if is_one else objects_of(features, name, wanted), name, most)
    return without_others(geojson_table(document, corners, name, reading), others)


def gis_lines(
    files: GisFiles, name: str, reading: Reading, kind: str, named_layers: Collection[str], most: int
) -> PositionTable:
    asked = reading.where.get("layer", named_layers)
    given_m = reading.metres_per_unit
    units_m = {given_m, given_m if reading.unit_beats_drawing else None}
    content = layers_of(files, name, [each.casefold() for each in asked], most, units_m)
    with_lines = [layer for layer in content.layers if layer.has_lines]
    chosen = asked_layers(content.layers, asked)
    is_named = bool(chosen)
    if with_lines and not is_named:
        usual = [layer for layer in with_lines if not layer.is_spare]
        if len(usual) != 1 or "layer" in reading.where:
            _ask_for_layers(with_lines, name, reading, kind)
        chosen = [(usual[0].path[-1], usual[0])]
    labels = chosen_names(chosen, asked)
    layers = [layer for _, layer in chosen]
    rest = [layer for layer in content.layers if all(layer is not each for each in layers)]
    # Any layer may hold walls if nobody chose, and so may one with such a name unless --where chose.
    likely = [
        each for each in rest if not is_named or ("layer" not in reading.where and _WALL_LAYER.search(each.path[-1]))
    ]
    others = sum((Counter(layer.others) for layer in layers + likely), Counter[str]())
    features = [
        each | {"properties": each.get("properties", {}) | {"layer": label}}
        for label, layer in chosen
        for each in layer.features
    ]
    if not features:
        where = f" on the layer {listed_whole(labels)}" if labels else ""
        fix = _binding_advice(content) if content.references else f"show or export the {kind} as lines"
        found = f", only {counted(others)}" if others else ""
        raise BadInputError(f"{name} is {NAMES[files.suffix]} with no lines{where}{found}; {fix}")
    reference = shared_reference([layer for layer in layers if layer.features], name)
    table = without_others(table_of_points(_corners(features, name, most)[0], name, reference, reading), others)
    table.note_layers(labels, _with_lines(rest))
    _warn_of_unread(table, content, _with_lines(likely), is_named)
    return replace(table, unit=content.unit)


def _with_lines(layers: list[Layer]) -> tuple[str, ...]:
    return tuple(layer.path[-1] for layer in layers if layer.has_lines)


def _warn_of_unread(table: PositionTable, content: Layers, likely: Sequence[str], is_named: bool) -> None:
    """Its advice changes no loss that was given. A layer that was read unasked must be named too, or it would go."""
    if likely:
        kinds = " ".join(f"--wall-kind {quoted(f'{name}=5dB', WHOLE)}" for name in likely[:_ADVISED_LAYERS])
        fix = f"add the loss of each, as in {kinds}, with 0dB for one that holds no walls"
        if not is_named:
            names = (*table.layers, *likely[:_ADVISED_LAYERS])
            choices = " ".join(f"--where {quoted(f'walls:layer={name}', WHOLE)}" for name in names)
            fix = f"name all that hold walls, as in {choices}"
        table.warn("walls_left_out", f"these layers may hold walls, but were not read: {listed_whole(likely)}", fix)
    if content.references:
        table.warn("walls_left_out", _binding_advice(content))
    if content.clipped:
        cause = f"the clipped block {listed_whole(content.clipped)} counts whole, with the parts that cannot be seen"
        table.warn("block_not_clipped", cause, "explode it, and erase those")


def _binding_advice(content: Layers) -> str:
    return (
        f"what it shows of {listed_whole(content.references)} is not in this file; bind that external reference into "
        "the drawing, or detach it if it holds no walls"
    )


def _ask_for_layers(layers: list[Layer], name: str, reading: Reading, kind: str) -> None:
    """Furniture and dimensions are lines too, and no layer's name is sure."""

    def unlikeliness(layer: Layer) -> tuple[bool, int]:
        is_named = _WALL_LAYER.search(layer.path[-1]) if kind == "wall" else kind in layer.path[-1].casefold()
        return not is_named, -len(layer.features) - layer.unread_count

    names = [layer.path[-1] for layer in sorted(layers, key=unlikeliness)]
    fix = (
        f"are walls, as with --wall-kind {quoted(f'{names[0]}=5dB', WHOLE)} for each"
        if kind == "wall" and "layer" not in reading.where
        else f"to read, as with --where {quoted(f'{reading.prefix}layer={names[0]}', WHOLE)}"
    )
    raise BadInputError(f"{name} has lines on these layers: {listed_whole(names, LISTED_LAYERS)}; say which {fix}")


def _corners(features: list[Any], name: str, most: int) -> tuple[list[Point], Counter[str]]:
    corners: list[Point] = []
    others = Counter[str]()
    parts = 0
    for number, feature in enumerate(features, 1):
        properties = flat(feature["properties"]) if isinstance(member(feature, "properties"), dict) else {}
        for line in _lines(feature and feature.get("geometry", feature), others):
            parts += 1
            require_few_rows(name, len(corners) + len(line) - parts, "segment", most)
            own = properties | {PART: str(parts)}
            corners += [(number, own, coordinates_of(point, name, number)) for point in line]
    if not corners:
        raise BadInputError(f"{name} has no lines, only {quoted(next(iter(others), 'nothing'))}; export them as lines")
    return corners, others


def _lines(geometry: Any, others: Counter[str]) -> Iterator[list[Any]]:
    """A ring is closed, even if its file leaves it open. Other shapes are counted."""
    shape = member(geometry, "type")
    parts = member(geometry, "geometries")
    if isinstance(parts, list):
        for part in parts:
            yield from _lines(part, others)
    elif isinstance(shape, str) and shape in _DEPTHS:
        for line in _nested(geometry.get("coordinates"), _DEPTHS[shape]):
            yield line + line[:1] if "Polygon" in shape and line[:1] != line[-1:] else line
    else:
        others[shape[:30] if isinstance(shape, str) else "null"] += 1


def _nested(coordinates: Any, depth: int) -> Iterator[list[Any]]:
    if not isinstance(coordinates, list):
        yield [coordinates]  # which is then refused as no coordinates
    elif depth:
        for inner in coordinates:
            yield from _nested(inner, depth - 1)
    else:
        yield coordinates
