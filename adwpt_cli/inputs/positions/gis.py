"""KML, KMZ, GPX, DXF, shapefiles and GeoPackage, through pyogrio: the points of one layer."""

import json
import os
import re
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path
from typing import Any

from adwpt_cli.core.errors import BadInputError, quoted, require_extra
from adwpt_cli.inputs.positions import gis_worker
from adwpt_cli.inputs.positions.features import POINTS, points_of, table_of_points
from adwpt_cli.inputs.positions.gis_files import NAMES, GisFiles
from adwpt_cli.inputs.positions.position_table import PositionTable
from adwpt_cli.inputs.positions.projection import reference_of
from adwpt_cli.inputs.tables.remarks import listed
from adwpt_cli.inputs.tables.selection import Where
from adwpt_cli.inputs.tables.table import Wanted, require_few_rows

MAX_FEATURES = 100_000
MAX_SECONDS = 60
_DRIVERS = {"kml": ("LIBKML", "KML"), "gpx": ("GPX",), "dxf": ("DXF",), "shp": ("ESRI Shapefile",), "gpkg": ("GPKG",)}
_SETTINGS = {"DXF_INLINE_BLOCKS": "FALSE", "LIBKML_EXTERNAL_STYLE": "NO", "GDAL_DRIVER_PATH": "disable", "OGR_SKIP": ""}
"""A block, such as a sensor's symbol, counts as the point where it is inserted. Nothing outside the file is loaded."""
_DXF_UNIT = re.compile(rb"\$INSUNITS\s+70\s+(\d+)")
_DXF_UNITS = {b"1": "in", b"2": "ft", b"4": "mm", b"5": "cm", b"6": "m", b"7": "km", b"10": "yd", b"21": "usft"}
_TRACK_LAYERS = ("route_points", "track_points")

Layer = dict[str, Any]


def read_gis(files: GisFiles, name: str, wanted: Wanted, where: Where) -> PositionTable:
    data = files.contents[files.suffix]
    layers = _layers(files, name)
    others: Counter[str] = sum((Counter(layer["others"]) for layer in layers), Counter())
    if files.suffix == "dxf":
        layers = _drawing_layers(layers, data)
    with_points = [layer for layer in layers if any(map(_is_point, layer["features"]))]
    with_points = [layer for layer in with_points if layer["name"] not in _TRACK_LAYERS] or with_points
    if not with_points:
        raise BadInputError(f"{name} is {NAMES[files.suffix]} with no points; export the {wanted.item}s as points")
    chosen = _chosen(with_points, name, wanted.item, where.get("layer", ()))
    if len({layer["crs"] for layer in chosen}) > 1:
        raise BadInputError(f"{name}: those layers have different reference systems; choose one of them")
    features = [
        each | {"properties": each["properties"] | {"layer": layer["name"]}}
        for layer in chosen
        for each in layer["features"]
    ]
    points, shapes = points_of(features, name)
    require_few_rows(name, len(points), wanted)
    crs = chosen[0]["crs"]
    is_placed = crs and "Undefined" not in crs
    source = table_of_points(points, others + shapes, name, reference_of(crs, name) if is_placed else None)
    table = source.table
    if files.suffix != "dxf" and not is_placed:
        table.notes.append("It names no reference system (a shapefile has that in its .prj file).")
    if rest := [
        quoted(layer["name"], 30) for layer in layers if layer["features"] and all(layer is not each for each in chosen)
    ]:
        table.notes.append(
            f"Read the layer {listed([quoted(each['name'], 30) for each in chosen])}, and left out {listed(rest)}."
        )
    return source


def _layers(files: GisFiles, name: str) -> list[Layer]:
    """GDAL sees only a copy of the file, in a folder of its own, so no path or address in it leads anywhere."""
    kind = NAMES[files.suffix]
    require_extra("pyogrio", f"{name} is {kind}, and reading that")
    import pyogrio

    too_many = BadInputError(
        f"{name} is past the limit of {MAX_FEATURES:,} features; export the nodes alone, or as CSV"
    )
    if files.suffix == "kml" and files.contents["kml"].count(b"Placemark>") > 2 * MAX_FEATURES:
        raise too_many
    skipped = ",".join(driver for driver in pyogrio.list_drivers() if driver not in _DRIVERS[files.suffix])
    with tempfile.TemporaryDirectory() as folder:
        for suffix, content in files.contents.items():
            (Path(folder) / f"points.{suffix}").write_bytes(content)
        # Run as a plain script, its neighbours would hide modules of the same name.
        run = f"import runpy; runpy.run_path({gis_worker.__file__!r}, run_name='__main__')"
        command = [sys.executable, "-c", run, f"points.{files.suffix}", str(MAX_FEATURES)]
        environment = os.environ | _SETTINGS | {"GDAL_SKIP": skipped}
        try:
            done = subprocess.run(
                command, cwd=folder, env=environment, capture_output=True, timeout=MAX_SECONDS, check=False
            )
        except subprocess.TimeoutExpired:
            raise BadInputError(f"{name} takes over {MAX_SECONDS} s to read; export the nodes alone") from None
    if done.returncode:
        cause = done.stderr.decode(errors="replace").strip().rpartition("\n")[2].partition(": ")[2]
        raise BadInputError(f"{name} is {kind}, but cannot be read ({quoted(cause, 80)}); export it again, or as CSV")
    layers: list[Layer] | None = json.loads(done.stdout)
    if layers is None:
        raise too_many
    return layers


def _is_point(feature: dict[str, Any]) -> bool:
    return feature["geometry"] is not None and feature["geometry"]["type"] in POINTS


def _drawing_layers(layers: list[Layer], data: bytes) -> list[Layer]:
    """A drawing's layers are a property of its entities. Labels have a point too, but are no nodes."""
    unit = _DXF_UNITS.get(found[1]) if (found := _DXF_UNIT.search(data)) else None
    by_name: dict[str, list[Any]] = {}
    for feature in (each for layer in layers if layer["name"] == "entities" for each in layer["features"]):
        given = feature["properties"]
        if (given.get("Text") and not given.get("BlockName")) or given.get("PaperSpace") in ("1", "True"):
            feature["geometry"] = {"type": "Text"}
        kept = {"id": given.get("EntityHandle"), "BlockName": given.get("BlockName"), "unit": unit}
        feature["properties"] = {key: value for key, value in kept.items() if value}
        by_name.setdefault(given.get("Layer", ""), []).append(feature)
    return [{"name": key, "crs": None, "features": features} for key, features in by_name.items()]


def _chosen(layers: list[Layer], name: str, kind: str, asked: Any) -> list[Layer]:
    named = [layer for layer in layers if layer["name"].casefold() in [each.casefold() for each in asked]]
    fitting = [layer for layer in layers if kind in layer["name"].casefold()] or layers
    if named or (len(fitting) == 1 and not asked):
        return named or fitting
    flag = "--where" if kind == "sensor" else "--beacon-where"
    raise BadInputError(
        f"{name} has points on these layers: {listed([quoted(each['name'], 30) for each in layers])}; "
        f"choose with {flag} {quoted('layer=' + fitting[0]['name'])}"
    )
