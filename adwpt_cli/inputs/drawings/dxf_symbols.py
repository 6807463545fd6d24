"""Where a block's symbol is drawn. That need not be at its base point, by which the block is placed."""

from collections.abc import Iterator
from functools import cache
from itertools import islice
from typing import Any

from ezdxf.bbox import extents
from ezdxf.lldxf.const import DXFError
from ezdxf.math import BoundingBox2d, Vec3

_DRAWN = {"POINT", "LINE", "LWPOLYLINE", "POLYLINE", "CIRCLE", "ARC", "ELLIPSE", "SPLINE", "HATCH", "SOLID", "3DFACE"}
"""Not texts, since a label may stand anywhere."""
_MAX_DEPTH = 8
_MAX_SHAPES = 5000
_NEAR = 0.5
"""Of the symbol's diagonal. One for a wall often stands just beside its base point."""


@cache  # for the copies of a block
def symbol_apart(block: Any) -> Vec3 | None:
    """The middle of the symbol, in the block's own frame; or None where it lies at the base point."""
    base = Vec3(block.block.dxf.base_point)
    box = BoundingBox2d()
    for corners in islice(_shapes(block, 0), _MAX_SHAPES):
        box.extend(corners)
        if box.has_data and _gap(box, base) <= _NEAR * box.size.magnitude + 1e-9:  # more shapes only bring it nearer
            return None
    return Vec3(box.center.x, box.center.y, base.z) if box.has_data else None


def _gap(box: Any, point: Vec3) -> float:
    nearest = Vec3(min(max(point.x, box.extmin.x), box.extmax.x), min(max(point.y, box.extmin.y), box.extmax.y))
    return float(nearest.distance(point.vec2))


def _shapes(block: Any, depth: int) -> Iterator[list[Vec3]]:
    """The corners of the box around each shape. Every entity gives a list, so that a limit on those ends any walk."""
    for entity in block:
        yield _corners(entity)
        if entity.dxftype() == "INSERT" and depth < _MAX_DEPTH:
            matrix = entity.matrix44()
            for corners in _shapes(entity.block() or (), depth + 1):
                yield list(matrix.transform_vertices(corners))


def _corners(entity: Any) -> list[Vec3]:
    if entity.dxftype() not in _DRAWN:
        return []
    try:
        box = extents([entity], fast=True)
    except (ArithmeticError, DXFError, IndexError, ValueError):  # a damaged shape shows nothing
        return []
    return Vec3.list(box.rect_vertices()) if box.has_data else []
