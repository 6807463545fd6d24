"""The layers of a GIS file or drawing. A worker reads them in a process of its own, from a copy of the file, so that a
damaged file cannot take adwpt down, and no path or address in it leads anywhere."""

import json
import os
import subprocess
import sys
import tempfile
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from adwpt_cli.core.errors import BadInputError, quoted, require_extra
from adwpt_cli.inputs.positions import dxf_worker, gis_worker
from adwpt_cli.inputs.positions.gis_files import FOLDER_MARK, NAMES, GisFiles

MAX_FEATURES = 100_000
MAX_SECONDS = 60
_DRIVERS = {"kml": ("LIBKML", "KML"), "gpx": ("GPX",), "shp": ("ESRI Shapefile",), "gpkg": ("GPKG",)}
_SETTINGS = {"LIBKML_EXTERNAL_STYLE": "NO", "GDAL_DRIVER_PATH": "disable", "OGR_SKIP": ""}
"""Nothing outside the file is loaded."""
_TRACK_LAYERS = ("route_points", "track_points")
_DRAWING_UNITS = {
    1: ("inches", 0.0254),
    2: ("feet", 0.3048),
    3: ("miles", 1609.344),
    4: ("mm", 1e-3),
    5: ("cm", 0.01),
    6: ("metres", 1.0),
    7: ("km", 1e3),
    9: ("mils", 2.54e-5),
    10: ("yards", 0.9144),
    13: ("microns", 1e-6),
    14: ("decimetres", 0.1),
    15: ("decametres", 10.0),
    16: ("hectometres", 100.0),
    21: ("US survey feet", 1200 / 3937),
    22: ("US survey inches", 100 / 3937),
    23: ("US survey yards", 3600 / 3937),
}
"""By the DXF header's $INSUNITS."""


@dataclass(frozen=True)
class Layer:
    path: tuple[str, ...]
    """Its name, after those of the folders that hold it."""
    features: list[dict[str, Any]]
    """As in GeoJSON."""
    others: dict[str, int]
    """The shapes that were not read, by their kind."""
    crs: str | None = None
    is_spare: bool = False
    """True of one that counts only if it is named, or if there is no other."""


@dataclass(frozen=True)
class Layers:
    layers: list[Layer]
    unit: tuple[str, float] | None = None
    """A drawing's own, by its name and in metres."""
    notes: list[str] = field(default_factory=list)


def layers_of(files: GisFiles, name: str, wants_lines: bool = False) -> Layers:
    """With their points, or else with their lines."""
    kind, data = NAMES[files.suffix], files.contents[files.suffix]
    require_extra("ezdxf" if files.suffix == "dxf" else "pyogrio", f"{name} is {kind}, and reading that")
    is_too_long = _least_features(files.suffix, data, wants_lines) > MAX_FEATURES
    if is_too_long or (found := _from_worker(files, name, wants_lines)) is None:
        raise BadInputError(
            f"{name} is past the limit of {MAX_FEATURES:,} features; export only what is needed, or as CSV"
        )
    layers = [
        Layer(
            tuple(layer["name"].split(FOLDER_MARK)),
            layer["features"],
            layer["others"],
            layer.get("crs"),
            layer.get("is_spare", layer["name"] in _TRACK_LAYERS),
        )
        for layer in found["layers"]
    ]
    return Layers(layers, _DRAWING_UNITS.get(found.get("unit_code", 0)), found.get("notes", []))


def _least_features(suffix: str, data: bytes, wants_lines: bool) -> int:
    """A quick count, so that a file far past the limit is refused at once."""
    if suffix == "dxf" and not wants_lines:
        entities = data.partition(b"\nENTITIES\n")[2].partition(b"\nENDSEC\n")[0]
        return entities.count(b"0\nPOINT\n") + entities.count(b"0\nINSERT\n")
    return data.count(b"Placemark>") // 2 if suffix == "kml" else 0


def _from_worker(files: GisFiles, name: str, wants_lines: bool) -> dict[str, Any] | None:
    worker, environment = dxf_worker.__file__, dict(os.environ)
    if files.suffix != "dxf":
        import pyogrio

        skipped = ",".join(driver for driver in pyogrio.list_drivers() if driver not in _DRIVERS[files.suffix])
        worker, environment = gis_worker.__file__, environment | _SETTINGS | {"GDAL_SKIP": skipped}
    with tempfile.TemporaryDirectory() as folder:
        for suffix, content in files.contents.items():
            (Path(folder) / f"points.{suffix}").write_bytes(content)
        # Run as a plain script, its neighbours would hide modules of the same name.
        run = f"import runpy; runpy.run_path({worker!r}, run_name='__main__')"
        command = [
            sys.executable,
            "-c",
            run,
            f"points.{files.suffix}",
            str(MAX_FEATURES),
            "lines" if wants_lines else "points",
        ]
        try:
            done = subprocess.run(
                command, cwd=folder, env=environment, capture_output=True, timeout=MAX_SECONDS, check=False
            )
        except subprocess.TimeoutExpired:
            raise BadInputError(f"{name} takes over {MAX_SECONDS} s to read; export only what is needed") from None
    if done.returncode:
        cause = done.stderr.decode(errors="replace").strip().rpartition("\n")[2].partition(": ")[2]
        raise BadInputError(
            f"{name} is {NAMES[files.suffix]}, but cannot be read ({quoted(cause, 80)}); export it again, or as CSV"
        )
    found: dict[str, Any] | None = json.loads(done.stdout)
    return found
