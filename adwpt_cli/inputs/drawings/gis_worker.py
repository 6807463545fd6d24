"""Reads one GIS file with pyogrio, and prints its layers as JSON. It runs in a process of its own.

There GDAL has only the allowed drivers, and a damaged file cannot take adwpt down with it.
"""

import io
import json
import struct
import sys
import warnings
from collections import Counter
from typing import Any

_SHAPES = ("", "Point", "LineString", "Polygon", "MultiPoint", "MultiLineString", "MultiPolygon", "GeometryCollection")
_HAS_Z_FLAG = 0x80000000
_TYPE_BITS = 0xFFFF
_TRACK_LAYERS = ("route_points", "track_points")


def _parts(wkb: io.BytesIO) -> tuple[list[str], list[list[Any]]]:
    """From well-known binary: the kinds of a shape and of its parts, and its runs of points."""
    order = "<" if wkb.read(1)[0] else ">"

    def read(form: str) -> tuple[Any, ...]:
        return struct.unpack(order + form, wkb.read(struct.calcsize(order + form)))

    def run(count: int) -> list[Any]:
        axes = 2 + bool(code & _HAS_Z_FLAG) + (thousands + 1) // 2
        return [read(f"{axes}d")[: 3 if code & _HAS_Z_FLAG or thousands in (1, 3) else 2] for _ in range(count)]

    code = read("I")[0]
    thousands, number = divmod(code & _TYPE_BITS, 1000)
    kinds = [_SHAPES[number] if number < len(_SHAPES) else "Curve"]
    runs: list[list[Any]] = []
    if kinds[0] in ("Point", "Curve"):
        return kinds, [run(kinds[0] == "Point")]
    if kinds[0] in ("LineString", "Polygon"):
        return kinds, [run(*read("I")) for _ in range(read("I")[0] if kinds[0] == "Polygon" else 1)]
    for _ in range(*read("I")):
        if "Curve" not in kinds:  # whose length is not known
            inner_kinds, inner_runs = _parts(wkb)
            kinds += inner_kinds
            runs += inner_runs
    return kinds, runs


def _geometry(wkb: bytes | None, wants_lines: bool) -> dict[str, Any] | None:
    """As in GeoJSON. A shape that is not wanted has no coordinates."""
    if wkb is None:
        return None
    kinds, runs = _parts(io.BytesIO(wkb))
    if wants_lines and runs and not {"Point", "Curve"} & set(kinds):
        return {"type": "MultiLineString", "coordinates": runs}
    if not wants_lines and kinds[0] in ("Point", "MultiPoint"):  # an empty point is NaN
        return {"type": "MultiPoint", "coordinates": [point for (point,) in runs if point[0] == point[0]]}
    return {"type": kinds[0]}


def _text(value: Any) -> str:
    if value is None:
        return ""
    text = f"{value:.15g}" if isinstance(value, float) else str(value)
    return "" if text in ("nan", "NaT") else text


def layers_of(path: str, most_features: int, line_layers: list[str] | None) -> dict[str, Any] | None:
    """With their points, unless `line_layers` is a list. None if there are too many features."""
    import pyogrio
    import pyogrio.raw

    shapes_by_name = {name: shape for name, shape in pyogrio.list_layers(path).tolist() if shape}  # no plain tables
    asked = [name for name in shapes_by_name if name.casefold() in (line_layers or ())]
    layers: list[dict[str, Any]] = []
    wants_lines = line_layers is not None
    for name, shape in shapes_by_name.items():
        is_other = ("Point" in shape) == wants_lines
        if (is_other or (asked and name not in asked)) and not shape.startswith(("Unknown", "Geometry")):
            count = pyogrio.read_info(path, layer=name, force_feature_count=True)["features"]
            counted = {"others": {shape.split()[0]: count}} if is_other else {"others": {}, "unread_count": count}
            layers.append({"name": name, "features": [], **counted})
            continue
        meta, _, shapes, columns = pyogrio.raw.read(path, layer=name, max_features=most_features + 1)
        if (most_features := most_features - len(shapes)) < 0:
            return None
        texts = {str(key): list(map(_text, each.tolist())) for key, each in zip(meta["fields"], columns, strict=True)}
        texts = {key: each for key, each in texts.items() if any(each)}
        features = []
        others = Counter[str]()
        for row, geometry in enumerate(_geometry(wkb, wants_lines) for wkb in shapes):
            if wants_lines and "coordinates" not in (geometry or ()):
                others[geometry["type"] if geometry else "null"] += 1
            else:
                features.append({"geometry": geometry, "properties": {key: each[row] for key, each in texts.items()}})
        layers.append({"name": name, "crs": meta["crs"], "features": features, "others": others})
    return {"layers": [layer | {"is_spare": layer["name"] in _TRACK_LAYERS} for layer in layers]}


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    sys.stdout.write(json.dumps(layers_of(*json.load(sys.stdin))))
