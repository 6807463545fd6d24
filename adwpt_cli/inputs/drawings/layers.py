"""The layers of a GIS file or drawing. A worker reads them in a process of its own, from a copy of the file, so that a
damaged file cannot take adwpt down, and no path or address in it leads anywhere."""

import json
import os
import re
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from adwpt_cli.core.errors import BadInputError, quoted, require_extra
from adwpt_cli.inputs.drawings.gis_files import FOLDER_MARK, NAMES, GisFiles
from adwpt_cli.inputs.drawings.projection import Reference, reference_of

MAX_FEATURES = 100_000
MAX_SECONDS = 60
_DRIVERS = {"kml": ("LIBKML", "KML"), "gpx": ("GPX",), "shp": ("ESRI Shapefile",), "gpkg": ("GPKG",)}
_SETTINGS = {"LIBKML_EXTERNAL_STYLE": "NO", "GDAL_DRIVER_PATH": "disable", "OGR_SKIP": ""}
"""Nothing outside the file is loaded."""
_DXF_LINE = re.compile(rb"\n *0\nLINE\n(?:.*\n.*\n){0,12}? *8\n(.*)")
"""Up to its layer."""
LISTED_LAYERS = 60


@dataclass(frozen=True)
class Layer:
    path: tuple[str, ...]
    """Its name, after those of the folders that hold it."""
    features: list[dict[str, Any]]
    """As in GeoJSON."""
    others: dict[str, int]
    """The shapes of the kinds that are not read."""
    crs: str | None = None
    is_spare: bool = False
    """True of one that counts only if it is named, or if there is no other."""
    unread_count: int = 0
    """Its lines, if they were only counted since nobody asked for them."""

    @property
    def has_lines(self) -> bool:
        return bool(self.features or self.unread_count)


@dataclass(frozen=True)
class Layers:
    layers: list[Layer]
    unit: tuple[str, float] | None = None
    """A drawing's own, by its name and in metres."""
    notes: Sequence[str] = ()
    references: Sequence[str] = ()
    """The other files that a drawing shows, but does not hold."""
    clipped: Sequence[str] = ()
    """The blocks that were read whole, though a drawing shows only a part."""


def layers_of(
    files: GisFiles,
    name: str,
    asked: list[str] | None = None,
    most_segments: int = 0,
    units_m: Iterable[float | None] = (),
) -> Layers:
    """With their points, or else with the lines of the layers that are `asked` for in lower case.

    `units_m` has the units that a drawing may turn out to have. None stands for its own.
    """
    kind = NAMES[files.suffix]
    data = files.contents[files.suffix]
    is_drawing = files.suffix == "dxf"
    require_extra("ezdxf" if is_drawing else "pyogrio", f"{name} is {kind}, and reading that")
    most, what = (most_segments, "segments") if most_segments and is_drawing else (MAX_FEATURES, "features")
    request = [f"points.{files.suffix}", most, asked, *([list(units_m)] if is_drawing else [])]
    if _least_count(files.suffix, data, asked) > most or (found := _from_worker(files, name, request)) is None:
        raise BadInputError(f"{name} is past the limit of {most:,} {what}; export only what is needed, or as CSV")
    return Layers([Layer(tuple(each.pop("name").split(FOLDER_MARK)), **each) for each in found.pop("layers")], **found)


def _least_count(suffix: str, data: bytes, line_layers: list[str] | None) -> int:
    """A quick count, so that a file far past the limit is refused at once."""
    if suffix != "dxf":
        return data.count(b"Placemark>") // 2 if suffix == "kml" else 0
    entities = data.partition(b"\nENTITIES")[2].partition(b"\nENDSEC\n")[0]
    if line_layers is None:
        return entities.count(b"0\nPOINT\n") + entities.count(b"0\nINSERT\n")
    counts = Counter(layer.decode(errors="replace").casefold() for layer in _DXF_LINE.findall(entities))
    return sum(count for layer, count in counts.items() if layer in line_layers or not (line_layers or len(counts) > 1))


def _from_worker(files: GisFiles, name: str, request: list[Any]) -> dict[str, Any] | None:
    # It starts in another folder, and must find the same modules.
    worker = "dxf_worker"
    env = os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))}
    if files.suffix != "dxf":
        import pyogrio

        skipped = ",".join(driver for driver in pyogrio.list_drivers() if driver not in _DRIVERS[files.suffix])
        worker = "gis_worker"
        env = env | _SETTINGS | {"GDAL_SKIP": skipped}
    with tempfile.TemporaryDirectory() as folder:
        for suffix, content in files.contents.items():
            (Path(folder) / f"points.{suffix}").write_bytes(content)
        command = [sys.executable, "-m", f"{__package__}.{worker}"]
        text = json.dumps(request).encode()
        try:
            done = subprocess.run(command, input=text, cwd=folder, env=env, capture_output=True, timeout=MAX_SECONDS)
        except subprocess.TimeoutExpired:
            raise BadInputError(f"{name} takes over {MAX_SECONDS} s to read; export only what is needed") from None
    if done.returncode:
        cause = done.stderr.decode(errors="replace").strip().rpartition("\n")[2].partition(": ")[2]
        raise BadInputError(
            f"{name} is {NAMES[files.suffix]}, but cannot be read ({quoted(cause, 80)}); export it again, or as CSV"
        )
    found: dict[str, Any] | None = json.loads(done.stdout)
    return found


def shared_reference(layers: list[Layer], name: str) -> Reference | None:
    if len({layer.crs for layer in layers}) > 1:
        raise BadInputError(f"{name}: those layers have different reference systems; choose one of them")
    crs = layers[0].crs
    return reference_of(crs, name) if crs and "Undefined" not in crs else None


def asked_layers(layers: list[Layer], names: Collection[str]) -> list[tuple[str, Layer]]:
    """Each with the innermost name by which it was asked for. A folder includes its subfolders."""
    asked = {name.casefold() for name in names}
    labels = (next((label for label in layer.path[::-1] if label.casefold() in asked), None) for layer in layers)
    return [(label, layer) for label, layer in zip(labels, layers, strict=True) if label is not None]


def chosen_names(chosen: list[tuple[str, Layer]], names: Collection[str]) -> tuple[str, ...]:
    """Also of the folders around them that were asked for too."""
    asked = {name.casefold() for name in names}
    every = (name for label, layer in chosen for name in layer.path if name == label or name.casefold() in asked)
    return tuple(dict.fromkeys(every))
