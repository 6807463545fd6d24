"""KML, KMZ, GPX, DXF, shapefiles and GeoPackage: the points of one layer, or of those that the user names."""

from collections import Counter
from dataclasses import replace
from typing import Any

from adwpt_cli.core.errors import WHOLE, BadInputError, listed_whole, quoted
from adwpt_cli.inputs.drawings.features import POINTS, points_of, table_of_points
from adwpt_cli.inputs.drawings.gis_files import NAMES, GisFiles
from adwpt_cli.inputs.drawings.layers import (
    LISTED_LAYERS,
    Layer,
    asked_layers,
    chosen_names,
    layers_of,
    shared_reference,
)
from adwpt_cli.inputs.file_options import Reading
from adwpt_cli.inputs.position_table import PositionTable
from adwpt_cli.inputs.positions.columns import meaning
from adwpt_cli.inputs.tables.table import Wanted, require_few_rows

_NODE_KINDS = ("sensor", "beacon", "mount")


def read_gis(files: GisFiles, name: str, wanted: Wanted, reading: Reading) -> PositionTable:
    content = layers_of(files, name)
    with_points = [layer for layer in content.layers if any(map(_is_point, layer.features))]
    if not with_points:
        raise BadInputError(f"{name} is {NAMES[files.suffix]} with no points; export the {wanted.item}s as points")
    chosen = _chosen(content.layers, with_points, name, wanted.item, reading)
    features = [
        feature | {"properties": _properties(feature, files.suffix, label, layer)}
        for label, layer in chosen
        for feature in layer.features
    ]
    points, shapes = points_of(_with_drawing_ids(features) if files.suffix == "dxf" else features, name)
    require_few_rows(name, len(points), wanted.item, wanted.max_rows)
    others: Counter[str] = sum((Counter(layer.others) for layer in content.layers), shapes)
    reference = shared_reference([layer for _, layer in chosen], name)
    source = table_of_points(points, others, name, reference, reading)
    labels = chosen_names(chosen, reading.where.get("layer", ()))
    rest = tuple(layer.path[-1] for layer in with_points if all(layer is not each for _, each in chosen))
    source.table.notes += content.notes
    if files.suffix != "dxf" and not reference:
        source.table.notes.append("It names no reference system (a shapefile has that in its .prj file).")
    if rest:
        source.table.notes.append(f"Read the layer {listed_whole(labels)}, and left out {listed_whole(rest)}.")
    return replace(source, unit=content.unit, layers=labels, other_layers=rest)


def _is_point(feature: dict[str, Any]) -> bool:
    return feature["geometry"] is not None and feature["geometry"]["type"] in POINTS


def _chosen(
    layers: list[Layer], with_points: list[Layer], name: str, kind: str, reading: Reading
) -> list[tuple[str, Layer]]:
    """Each with the name by which it was chosen."""
    usual = [layer for layer in with_points if not layer.is_spare] or with_points
    if "layer" in reading.where:
        chosen = asked_layers(with_points, reading.where["layer"])
    else:
        folders = _named_for(kind, with_points)
        chosen = [(each[-1], layer) for each in folders for layer in with_points if layer.path[: len(each)] == each]
        # A layer that is named for them but holds other shapes must not send the reader to another.
        if not folders and len(usual) == 1 and not _named_for(kind, [each for each in layers if each.others]):
            return [(usual[0].path[-1], usual[0])]
        chosen = chosen if len(folders) == 1 else []
    if chosen:
        return chosen
    likely = next((path[-1] for path in _named_for(kind, with_points)), usual[0].path[-1])
    raise BadInputError(
        f"{name} has points on these layers: {listed_whole((layer.path[-1] for layer in with_points), LISTED_LAYERS)}; "
        f"choose with --where {quoted(f'{reading.prefix}layer={likely}', WHOLE)}"
    )


def _named_for(kind: str, layers: list[Layer]) -> list[tuple[str, ...]]:
    """The layers and folders with that word in their name, but for those that hold one named for any kind of node."""
    paths = {layer.path[:depth]: None for layer in layers for depth in range(1, len(layer.path) + 1)}
    named = [path for path in paths if any(word in path[-1].casefold() for word in _NODE_KINDS)]
    holders = {path[:depth] for path in named for depth in range(1, len(path))}
    return [path for path in named if kind in path[-1].casefold() and path not in holders]


def _properties(feature: dict[str, Any], suffix: str, label: str, layer: Layer) -> dict[str, str]:
    """A block's attributes are columns, and win over what the drawing itself says."""
    properties = dict(feature["properties"])
    if suffix == "kml" and properties.get("Name") and "id" in properties:  # a code that the program made up
        properties["placemark id"] = properties.pop("id")
    folder = {"folder": layer.path[-1]} if label != layer.path[-1] else {}
    merged = folder | properties | feature.get("attributes", {}) | {"layer": label}
    return dict({key.casefold(): (key, value) for key, value in merged.items()}.values())


def _with_drawing_ids(features: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """An attribute that is named as an id; else the first that differs on every block; else the handle."""
    tags = dict.fromkeys(tag for feature in features for tag in feature["attributes"])
    if any(meaning(tag).role == "id" for tag in tags):
        return features
    unique = (
        tag for tag in tags if len({each["attributes"].get(tag) or "" for each in features} - {""}) == len(features)
    )
    key = next(unique, "handle")
    return [each | {"properties": {"id": each["properties"].get(key, "")} | each["properties"]} for each in features]
