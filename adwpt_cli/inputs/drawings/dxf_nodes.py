"""The points, blocks and circles of a drawing, by layer."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any

from ezdxf.lldxf.encoding import decode_dxf_unicode
from ezdxf.math import Matrix44

from adwpt_cli.inputs.drawings.dxf_symbols import symbol_apart

_MAX_DEPTH, _MAX_VISITS = 100, 2_000_000
"""Of blocks within blocks, which can multiply without end."""
_OTHER_NAMES = dict.fromkeys(("TEXT", "MTEXT", "ATTDEF"), "Text")


class TooManyError(Exception):
    pass


def plain_name(text: str) -> str:
    return decode_dxf_unicode(text).encode(errors="replace").decode()


def shape_name(entity: Any) -> str:
    return _OTHER_NAMES.get(entity.dxftype(), str(entity.dxftype()).capitalize())


def common_properties(entity: Any) -> Any:
    """Its layer, and whether it is invisible. Of a kind that it does not know, ezdxf keeps those apart."""
    return entity.dxf if entity.dxf.is_supported("layer") else entity.graphic_properties()


def copies(insert: Any) -> Iterable[Any]:
    """One entity can insert a block in rows and columns."""
    return insert.multi_insert() if insert.mcount > 1 else [insert]


class DrawnNodes:
    """Points and blocks are nodes. Circles, and the blocks inside others, count only on a layer that has none."""

    def __init__(self, most_features: int, has_handles: bool) -> None:
        self._most_features = most_features
        self._has_handles = has_handles
        self._count = 0
        self._visits = 0
        self._nodes: dict[str, dict[str, list[Any]]] = {}
        self._others: dict[str, Counter[str]] = {}
        self._notes: list[str] = []

    def described(self, drawing: Any) -> dict[str, Any]:
        self._add(drawing.modelspace(), Matrix44(), 0)
        layers = []
        for name in self._nodes | self._others:
            ranks = self._nodes.get(name, {})
            others = self._others.get(name, Counter())
            features = ranks.get("own", []) + ranks.get("inner", [])
            if features and "circles" in ranks:
                others["Circle"] += len(ranks["circles"])
            features = features or ranks.get("circles", [])
            layers.append({"name": name, "features": features, "others": others, "is_spare": "own" not in ranks})
        return {"layers": layers, "notes": self._notes}

    def _expanded(self, entities: Iterable[Any]) -> Iterator[Any]:
        for entity in entities:
            count = entity.mcount if entity.dxftype() == "INSERT" else 1
            self._visits += count
            if self._visits > _MAX_VISITS or count > self._most_features:
                raise TooManyError
            yield from copies(entity) if count > 1 else [entity]

    def _add(self, entities: Iterable[Any], matrix: Matrix44, depth: int) -> set[str]:
        """Gives the layers of the nodes that it found."""
        layers = set()
        for entity in self._expanded(entities):
            kind = entity.dxftype()
            layer = plain_name(common_properties(entity).get("layer", "0"))
            # Inside a block, what lies on layer 0 is part of its symbol.
            if depth and layer == "0":
                self._notes = ["Some blocks hold others on layer 0, which count as parts of them."]
            elif kind in ("POINT", "INSERT", "CIRCLE"):
                inner = self._inner_layers(entity, matrix, depth) if kind == "INSERT" else set()
                if layer not in inner:  # else it only holds that layer's nodes
                    rank = "inner" if depth else "own"
                    if kind == "CIRCLE":
                        rank = "circles"
                    self._count += rank != "circles"
                    if self._count > self._most_features:
                        raise TooManyError
                    feature = self._feature(entity, matrix, is_inner=depth > 0)
                    self._nodes.setdefault(layer, {}).setdefault(rank, []).append(feature)
                layers |= inner | {layer}
            else:
                self._others.setdefault(layer, Counter())[shape_name(entity)] += 1
        return layers

    def _inner_layers(self, insert: Any, matrix: Matrix44, depth: int) -> set[str]:
        if depth > _MAX_DEPTH:
            raise TooManyError
        inner = [each for each in insert.block() or () if each.dxftype() == "INSERT"]
        return self._add(inner, insert.matrix44() @ matrix, depth + 1) if inner else set()

    def _feature(self, entity: Any, matrix: Matrix44, is_inner: bool) -> dict[str, Any]:
        kind = entity.dxftype()
        attributes = {}
        own = {}
        moved = {}
        if kind == "POINT":
            place = entity.dxf.location
        else:
            place = entity.ocs().to_wcs(entity.dxf.center if kind == "CIRCLE" else entity.dxf.insert)
        if kind == "INSERT":
            attributes = {plain_name(each.dxf.tag): plain_name(each.dxf.text) for each in entity.attribs}
            along = (entity.matrix44() @ matrix).ux
            own = {"BlockName": plain_name(entity.dxf.name), "rotation": f"{math.degrees(along.angle) % 360:.12g}"}
            if (block := entity.block()) is not None and (middle := symbol_apart(block)) is not None:
                place = entity.matrix44().transform(middle)
                moved = {"off_base": own["BlockName"]}
        if self._has_handles and not is_inner and entity.dxf.handle:
            own["handle"] = entity.dxf.handle
        geometry = {"type": "Point", "coordinates": list(matrix.transform(place))}
        return {"geometry": geometry, "properties": own, "attributes": attributes} | moved
