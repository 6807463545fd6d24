"""Reads one GIS file with pyogrio, and prints its layers as JSON. It runs in a process of its own.

There GDAL has only the allowed drivers, and a damaged file cannot take adwpt down with it.
"""

import json
import struct
import sys
import warnings
from collections import Counter
from typing import Any

_SHAPES = ("", "Point", "LineString", "Polygon", "MultiPoint", "MultiLineString", "MultiPolygon", "GeometryCollection")
_HAS_Z_FLAG, _TYPE_BITS = 0x80000000, 0xFFFF
_WKB_HEAD, _WKB_COUNT = 5, 4


def geometry_of(wkb: bytes | None) -> dict[str, Any] | None:
    """pyogrio gives well-known binary: a byte order, a type, and then a point's numbers."""
    if wkb is None:
        return None
    order = "<" if wkb[0] else ">"
    (code,) = struct.unpack_from(f"{order}I", wkb, 1)
    thousands, shape = divmod(code & _TYPE_BITS, 1000)
    name = _SHAPES[shape] if shape < len(_SHAPES) else "Curve"
    axes = 3 if code & _HAS_Z_FLAG or thousands in (1, 3) else 2
    if name == "Point":
        place = struct.unpack_from(f"{order}{axes}d", wkb, _WKB_HEAD)
        return {"type": name, "coordinates": list(place) if place[0] == place[0] else None}  # an empty one is NaN
    if name != "MultiPoint":
        return {"type": name}
    starts = range(_WKB_HEAD + _WKB_COUNT, len(wkb), _WKB_HEAD + 8 * axes)
    return {"type": name, "coordinates": [struct.unpack_from(f"{order}{axes}d", wkb, at + _WKB_HEAD) for at in starts]}


def lines_of(wkb: bytes, at: int = 0) -> tuple[list[Any] | None, int]:
    """A shape's lines and rings, and where it ends. None for one with points or curves."""
    order = "<" if wkb[at] else ">"
    (code,) = struct.unpack_from(f"{order}I", wkb, at + 1)
    thousands, shape = divmod(code & _TYPE_BITS, 1000)
    if not 2 <= shape < len(_SHAPES) or _SHAPES[shape] == "MultiPoint":
        return None, len(wkb)
    axes, at = 2 + bool(code & _HAS_Z_FLAG) + (thousands + 1) // 2, at + _WKB_HEAD
    place = f"{order}{3 if code & _HAS_Z_FLAG or thousands in (1, 3) else 2}d"
    lines, parts = list[Any](), 1
    if _SHAPES[shape] != "LineString":
        (parts,), at = struct.unpack_from(f"{order}I", wkb, at), at + _WKB_COUNT
    for _ in range(parts):
        if _SHAPES[shape] in ("LineString", "Polygon"):
            (count,), at = struct.unpack_from(f"{order}I", wkb, at), at + _WKB_COUNT
            lines.append([struct.unpack_from(place, wkb, at + 8 * axes * point) for point in range(count)])
            at += 8 * axes * count
        else:
            inner, at = lines_of(wkb, at)
            if inner is None:
                return None, len(wkb)
            lines += inner
    return lines, at


def _text(value: Any) -> str:
    text = "" if value is None else f"{value:.15g}" if isinstance(value, float) else str(value)
    return "" if text in ("nan", "NaT") else text


def layers_of(path: str, most_features: int, line_layers: list[str] | None) -> dict[str, Any] | None:
    """With their points, unless `line_layers` is a list. None if there are too many features."""
    import pyogrio
    import pyogrio.raw

    shapes_by_name = {name: shape for name, shape in pyogrio.list_layers(path).tolist() if shape}  # no plain tables
    asked = [name for name in shapes_by_name if name.casefold() in (line_layers or ())]
    layers, wants_lines = list[dict[str, Any]](), line_layers is not None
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
        features: list[dict[str, Any]] = [
            {"geometry": geometry_of(wkb), "properties": {key: each[row] for key, each in texts.items()}}
            for row, wkb in enumerate(shapes)
        ]
        others: Counter[str] = Counter()
        if wants_lines:
            for feature, wkb in zip(features, shapes, strict=True):
                if lines := wkb and lines_of(wkb)[0]:
                    feature["geometry"] = {"type": "MultiLineString", "coordinates": lines}
                else:
                    others[(feature["geometry"] or {"type": "null"})["type"]] += 1
                    feature.clear()
        layers.append({"name": name, "crs": meta["crs"], "features": list(filter(None, features)), "others": others})
    return {"layers": layers}


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    sys.stdout.write(json.dumps(layers_of(*json.load(sys.stdin))))
