"""Reads one DXF drawing with ezdxf, and prints its layers as JSON. Like `gis_worker`, it runs as a script."""

import json
import math
import sys
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import redirect_stdout
from pathlib import Path
from typing import Any

_MAX_DEPTH, _MAX_VISITS = 8, 2_000_000
"""Of blocks within blocks, which can multiply without end."""
_OTHER_NAMES = dict.fromkeys(("TEXT", "MTEXT", "ATTDEF"), "Text")


class TooManyError(Exception):
    pass


class _Walk:
    def __init__(self, most_features: int) -> None:
        self._most_features, self._visits = most_features, 0
        self._others: dict[str, Counter[str]] = {}
        self.notes: list[str] = []

    def _expanded(self, entities: Iterable[Any]) -> Iterator[Any]:
        """One entity can insert a block in rows and columns."""
        for entity in entities:
            is_array = entity.dxftype() == "INSERT" and entity.mcount > 1
            self._visits += entity.mcount if is_array else 1
            if self._visits > _MAX_VISITS or (is_array and entity.mcount > self._most_features):
                raise TooManyError
            yield from entity.multi_insert() if is_array else [entity]

    def _leave_out(self, layer: str, kind: str) -> None:
        self._others.setdefault(layer, Counter())[_OTHER_NAMES.get(kind, kind.capitalize())] += 1


class _Lines(_Walk):
    """Straight segments, also inside blocks. There, what lies on layer 0 takes its block's layer."""

    def __init__(self, most_features: int) -> None:
        super().__init__(most_features)
        self._segments: dict[str, list[Any]] = {}

    def add(self, entities: Iterable[Any], matrix: Any = None, depth: int = 0, outer_layer: str = "0") -> None:
        for entity in self._expanded(entities):
            kind, layer = entity.dxftype(), _text(entity.dxf.get("layer", "0"))
            layer = outer_layer if layer == "0" else layer
            if kind == "INSERT" and depth < _MAX_DEPTH and entity.block() is not None:
                self.add(entity.block(), _joined(entity.matrix44(), matrix), depth + 1, layer)
            elif kind == "LWPOLYLINE" or (kind == "POLYLINE" and (entity.is_2d_polyline or entity.is_3d_polyline)):
                self.add(entity.virtual_entities(), matrix, depth, layer)
            elif kind in ("LINE", "MLINE"):
                points = [entity.dxf.start, entity.dxf.end] if kind == "LINE" else entity.get_locations()
                points += points[:1] if kind == "MLINE" and entity.is_closed else []
                line = [list(point if matrix is None else matrix.transform(point))[:2] for point in points]
                self._segments.setdefault(layer, []).append(line)
            else:
                self._leave_out(layer, kind)

    def described(self) -> list[dict[str, Any]]:
        return [
            {
                "name": name,
                "features": [
                    {"geometry": {"type": "LineString", "coordinates": line}, "properties": {}} for line in lines
                ],
                "others": self._others.get(name, {}),
            }
            for name, lines in self._segments.items()
        ]


class _Nodes(_Walk):
    """Points and blocks are nodes. Circles, and the blocks inside others, count only on a layer that has none."""

    def __init__(self, most_features: int, has_handles: bool) -> None:
        super().__init__(most_features)
        self._has_handles, self._count = has_handles, 0
        self._nodes: dict[str, dict[str, list[Any]]] = {}

    def add(self, entities: Iterable[Any], matrix: Any = None, depth: int = 0) -> set[str]:
        """Gives the layers of the nodes that it found."""
        layers = set()
        for entity in self._expanded(entities):
            kind, layer = entity.dxftype(), _text(entity.dxf.get("layer", "0"))
            # Inside a block, what lies on layer 0 is part of its symbol.
            if depth and layer == "0":
                self.notes = ["Some blocks hold others on layer 0, which count as parts of them."]
            elif kind in ("POINT", "INSERT", "CIRCLE"):
                inner = self._inner_layers(entity, matrix, depth) if kind == "INSERT" else set()
                if layer not in inner:  # else it only holds that layer's nodes
                    rank = "circles" if kind == "CIRCLE" else "inner" if depth else "own"
                    self._count += rank != "circles"
                    if self._count > self._most_features:
                        raise TooManyError
                    self._nodes.setdefault(layer, {}).setdefault(rank, []).append(self._feature(entity, matrix, depth))
                layers |= inner | {layer}
            else:
                self._leave_out(layer, kind)
        return layers

    def _inner_layers(self, insert: Any, matrix: Any, depth: int) -> set[str]:
        block = insert.block()
        inner = [] if block is None or depth == _MAX_DEPTH else [each for each in block if each.dxftype() == "INSERT"]
        return self.add(inner, _joined(insert.matrix44(), matrix), depth + 1) if inner else set()

    def _feature(self, entity: Any, matrix: Any, depth: int) -> dict[str, Any]:
        kind, attributes, own = entity.dxftype(), {}, {}
        if kind == "POINT":
            place = entity.dxf.location
        else:
            place = entity.ocs().to_wcs(entity.dxf.center if kind == "CIRCLE" else entity.dxf.insert)
        if kind == "INSERT":
            attributes = {_text(each.dxf.tag): _text(each.dxf.text) for each in entity.attribs}
            along = _joined(entity.matrix44(), matrix).ux
            own = {"BlockName": _text(entity.dxf.name), "rotation": f"{math.degrees(along.angle) % 360:.12g}"}
        if self._has_handles and not depth and entity.dxf.handle:
            own["handle"] = entity.dxf.handle
        coordinates = list(place if matrix is None else matrix.transform(place))
        return {"geometry": {"type": "Point", "coordinates": coordinates}, "properties": own, "attributes": attributes}

    def described(self) -> list[dict[str, Any]]:
        layers = []
        for name in self._nodes | self._others:
            ranks, others = self._nodes.get(name, {}), self._others.get(name, Counter())
            features = ranks.get("own", []) + ranks.get("inner", [])
            if features and "circles" in ranks:
                others["Circle"] += len(ranks["circles"])
            features = features or ranks.get("circles", [])
            layers.append({"name": name, "features": features, "others": others, "is_spare": "own" not in ranks})
        return layers


def _joined(inner: Any, outer: Any) -> Any:
    return inner if outer is None else inner @ outer


def _text(text: str) -> str:
    from ezdxf.lldxf.encoding import decode_dxf_unicode

    return decode_dxf_unicode(text).encode(errors="replace").decode()


def drawing_of(path: str, most_features: int, wants_lines: bool) -> dict[str, Any] | None:
    """None if there are too many features."""
    import ezdxf.filemanagement

    data = Path(path).read_bytes()
    is_binary = data.startswith(b"AutoCAD")
    # Many programs write UTF-8 under any code page. ezdxf makes up handles, and metres, where a file has none.
    is_utf_8 = not is_binary and data.decode(errors="ignore").encode() == data
    drawing = ezdxf.filemanagement.readfile(path, "utf-8" if is_utf_8 else None)
    has_handles = is_binary or b"5" in map(bytes.strip, data.split(b"\n")[::2])
    layers = _Lines(most_features) if wants_lines else _Nodes(most_features, has_handles)
    try:
        layers.add(drawing.modelspace())
        unit_code = drawing.header.get("$INSUNITS") if b"$INSUNITS" in data else None
        return {"layers": layers.described(), "unit_code": unit_code, "notes": layers.notes}
    except TooManyError:
        return None


if __name__ == "__main__":
    with redirect_stdout(sys.stderr):
        found = drawing_of(sys.argv[1], int(sys.argv[2]), sys.argv[3] == "lines")
    sys.stdout.write(json.dumps(found))
