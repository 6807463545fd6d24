"""What can be seen on some layers of a drawing, as straight segments.

ezdxf's `recursive_decompose` would take every block apart, and forget the layer that a block hands to its parts on
layer 0. So the blocks are walked here: once each to count their shapes, and again only where those are wanted.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator
from functools import cache
from itertools import islice, pairwise
from typing import Any

from ezdxf.disassemble import make_primitive
from ezdxf.lldxf.const import DXFError
from ezdxf.math import Matrix44
from ezdxf.path import make_path
from ezdxf.xclip import XClip

from adwpt_cli.inputs.drawings.dxf_nodes import TooManyError, common_properties, copies, plain_name, shape_name

_CURVES = {"Arc", "Circle", "Ellipse", "Spline", "Helix"}
_FACES = {"Hatch", "Mpolygon", "Solid", "Trace", "3dface", "Mesh"}
_STRAIGHT = {"Line", "Lwpolyline", "Polyline", "Mline"}
_DRAWN = _STRAIGHT | _CURVES | _FACES
_HIDDEN = "Shape on a hidden layer"
_CHORD_GAP_M = 0.015
"""Inside a curve. A path's Bézier curves lie outside an arc by up to 0.03% of its radius."""

Census = Counter[tuple[str, str]]
"""The shapes by their layer and kind."""


class DrawnLines:
    def __init__(self, drawing: Any, most_segments: int, unit_m: float) -> None:
        self._space = drawing.modelspace()
        self._most_segments = most_segments
        self._chord_gap = _CHORD_GAP_M / unit_m
        self._frozen = {plain_name(each.dxf.name).casefold() for each in drawing.layers if each.is_frozen()}
        self._unlit = self._frozen | {plain_name(each.dxf.name).casefold() for each in drawing.layers if each.is_off()}
        self._in_blocks: dict[tuple[str, str], Census] = {}
        self._references: dict[str, None] = {}
        self._clipped: dict[str, None] = {}

    def described(self, asked: Collection[str]) -> dict[str, Any]:
        """All layers, with the segments of those that are asked for in lower case, or else of the only likely one."""
        kinds: defaultdict[str, Counter[str]] = defaultdict(Counter)
        for (name, kind), count in self._census(self._space, "0").items():
            kinds[name][kind] = count
        straight = [name for name in kinds if kinds[name].keys() & _STRAIGHT]
        likely = straight or [name for name in kinds if kinds[name].keys() & _DRAWN]
        wanted = {name for name in kinds if name.casefold() in asked} or set(likely if len(likely) == 1 else ())
        layers: dict[str, dict[str, Any]] = {}
        for name, counts in kinds.items():
            drawn_count = sum(counts.pop(kind, 0) for kind in _DRAWN)
            if name not in wanted:
                del counts[_HIDDEN]
            layers[name] = {"name": name, "features": [], "others": counts, "is_spare": name not in likely}
            layers[name]["unread_count"] = drawn_count
        if sum(layers[name].pop("unread_count") for name in wanted) > self._most_segments:
            raise TooManyError
        self._add_segments(layers, wanted)
        return {"layers": list(layers.values()), "references": list(self._references), "clipped": list(self._clipped)}

    def _seen(self, entities: Iterable[Any], outer_layer: str) -> Iterator[tuple[Any, str, str]]:
        """Each with its layer and kind. A frozen layer hides a whole block, one that is off only its own shapes."""
        for entity in entities:
            properties = common_properties(entity)
            kind = shape_name(entity)
            layer = outer_layer if (name := plain_name(properties.get("layer", "0"))) == "0" else name
            if not properties.get("invisible", 0):
                is_hidden = layer.casefold() in (self._frozen if kind == "Insert" else self._unlit)
                yield entity, layer, _HIDDEN if is_hidden else kind

    def _census(self, entities: Iterable[Any], outer_layer: str) -> Census:
        census = Census()
        for entity, layer, kind in self._seen(entities, outer_layer):
            if kind == "Insert":
                census.update({key: count * entity.mcount for key, count in self._in_block(entity, layer).items()})
            else:
                census[layer, kind] += 1
        return census

    def _in_block(self, insert: Any, layer: str) -> Census:
        if (key := (insert.dxf.name.casefold(), layer)) not in self._in_blocks:
            block = insert.block()
            self._in_blocks[key] = Census({(layer, "Missing block" if block is None else "Block within itself"): 1})
            if block is not None:
                self._in_blocks[key] = self._census(block, layer)
                if (block.block.is_xref or block.block.is_xref_overlay) and not len(block):
                    self._references[plain_name(block.block.dxf.xref_path or block.name)] = None
        return self._in_blocks[key]

    def _placed(
        self, entities: Iterable[Any], outer_layer: str, wanted: set[str], matrix: Matrix44, holders: tuple[str, ...]
    ) -> Iterator[tuple[Any, str, Matrix44]]:
        """The wanted shapes, each with its layer and its way into the drawing's frame."""
        for entity, layer, kind in self._seen(entities, outer_layer):
            if kind in _DRAWN and layer in wanted:
                yield entity, layer, matrix
            if kind != "Insert" or (name := entity.dxf.name.casefold()) in holders:
                continue
            if any(each in wanted and shape in _DRAWN for each, shape in self._in_block(entity, layer)):
                if XClip(entity).is_clipping_enabled:
                    self._clipped[plain_name(entity.dxf.name)] = None
                for copy in copies(entity):
                    yield from self._placed(entity.block(), layer, wanted, copy.matrix44() @ matrix, (*holders, name))

    def _add_segments(self, layers: dict[str, dict[str, Any]], wanted: set[str]) -> None:
        """Faces come last, and add only the edges that are not there yet: an outline must not have one twice."""
        shapes = []
        count = 0
        for entity, layer, matrix in self._placed(self._space, "0", wanted, Matrix44(), ()):
            scale = max(matrix.ux.magnitude, matrix.uy.magnitude, matrix.uz.vec2.magnitude, 1e-12)
            try:
                lines = _flattened(entity, self._chord_gap / round(scale, 12), self._most_segments + 2)
            except (ArithmeticError, DXFError, IndexError, ValueError):
                layers[layer]["others"][f"Damaged {shape_name(entity).lower()}"] += 1
                continue
            shapes += [(_has_faces(entity), layer, matrix, line) for line in lines]
            if (count := count + sum(len(line[1:]) for line in lines)) > self._most_segments:
                raise TooManyError
        known = set()
        for is_face, layer, matrix, line in sorted(shapes, key=lambda shape: shape[0]):
            for ends in pairwise(corner.xyz for corner in matrix.transform_vertices(line)):
                key = layer, frozenset(tuple(round(1e6 * each) for each in end) for end in ends)
                if not (is_face and key in known):
                    known.add(key)
                    layers[layer]["features"].append({"type": "LineString", "coordinates": ends})


def _has_faces(entity: Any) -> bool:
    kind = shape_name(entity)
    return kind in _FACES or (kind == "Polyline" and (entity.is_poly_face_mesh or entity.is_polygon_mesh))


@cache  # for the copies of a block
def _flattened(entity: Any, chord_gap: float, most_corners: int) -> list[list[Any]]:
    """Runs of corners. A wide polyline or a multiline gives one, and so counts once."""
    kind = shape_name(entity)
    if kind in _CURVES:
        return [list(islice(make_primitive(entity, chord_gap).vertices(), most_corners))]
    if kind == "Mline":
        corners = entity.get_locations()
        return [corners + corners[:1] if entity.is_closed else corners]
    if _has_faces(entity) and (mesh := make_primitive(entity).mesh) is not None:
        return [[*face, *face[:1]] for face in mesh.faces_as_vertices()]
    return [list(islice(path.flattening(chord_gap, 2), most_corners)) for path in make_path(entity).sub_paths()]
