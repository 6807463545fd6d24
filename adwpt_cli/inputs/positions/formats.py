"""The nodes of a file of any format, or of an array, as a table. Of several layers, one is chosen."""

import os
from collections import Counter
from dataclasses import replace
from functools import partial
from typing import Any

from adwpt_cli.core.errors import WHOLE, BadInputError, listed_whole, quoted
from adwpt_cli.inputs.drawings.features import (
    POINTS,
    points_of,
    read_json_positions,
    table_of_points,
    with_others_noted,
)
from adwpt_cli.inputs.drawings.gis_files import NAMES, GisFiles, gis_files
from adwpt_cli.inputs.drawings.layers import (
    LISTED_LAYERS,
    Layer,
    asked_layers,
    chosen_names,
    layers_of,
    shared_reference,
)
from adwpt_cli.inputs.file_options import Reading
from adwpt_cli.inputs.files import display_name, is_unicode
from adwpt_cli.inputs.position_table import Places, PositionTable, array_table
from adwpt_cli.inputs.positions.columns import looks_like_header, meaning
from adwpt_cli.inputs.positions.packed import PACKED, unpack
from adwpt_cli.inputs.tables.choice import SHEET
from adwpt_cli.inputs.tables.formats import table_bytes, table_or_json
from adwpt_cli.inputs.tables.table import Table, Wanted, has_two_numbers, require_few_rows

_NODE_KINDS = ("sensor", "beacon", "mount")


def position_table(places: Places, reading: Reading, kind: str, max_rows: int) -> PositionTable:
    """`kind` is what a row is, such as `sensor`."""
    if not isinstance(places, str | os.PathLike):
        name = f"the array of {kind}s"
        advice = f"a row of x, y or x, y, z for each {kind}"
        table = array_table(places, name, ["x (m)", "y (m)", "z (m)"], (2, 3), advice)
        require_few_rows(name, len(table.rows), kind, max_rows)
        return table
    is_header = partial(looks_like_header, choice=reading.choice)
    wanted = Wanted(kind, is_header, "coordinates", "columns x and y, or lat and lon", PACKED.fullmatch, max_rows)
    wanted = replace(wanted, sheets=reading.where.get(SHEET, ()), prefix=reading.prefix)
    path = os.fspath(places)
    data = table_bytes(path)
    name = display_name(path)
    if files := gis_files(data, path, name):
        return _from_layers(files, name, wanted, reading)
    found = table_or_json(data, name, wanted)
    table = PositionTable.of(found) if isinstance(found, Table) else read_json_positions(found, name, wanted, reading)
    table.encoding_was_guessed = not (data.startswith(b"PK\x03\x04") or is_unicode(data))
    if table.rows and not (is_header(table.header) if table.header else has_two_numbers(table.rows[0][1])):
        unpack(table)
    return table


def _from_layers(files: GisFiles, name: str, wanted: Wanted, reading: Reading) -> PositionTable:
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
    points, shapes = points_of(_with_drawing_ids(features) if files.suffix == "dxf" else features, name, wanted)
    others: Counter[str] = sum((Counter(layer.others) for layer in content.layers), shapes)
    reference = shared_reference([layer for _, layer in chosen], name)
    table = with_others_noted(table_of_points(points, name, reference, reading), others)
    table.notes += content.notes
    if blocks := listed_whole(each["off_base"] for each in features if "off_base" in each):
        cause = f"the block {blocks} is drawn away from its base point, so the middle of each symbol was taken"
        table.warn("implausible_site", cause, f"redefine the block with its base point where the {wanted.item} is")
    if files.suffix != "dxf" and not reference:
        table.notes.append("It names no reference system (a shapefile has that in its .prj file).")
    rest = tuple(layer.path[-1] for layer in with_points if all(layer is not each for _, each in chosen))
    table.note_layers(chosen_names(chosen, reading.where.get("layer", ())), rest)
    return replace(table, unit=content.unit)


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
