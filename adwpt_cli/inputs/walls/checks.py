"""Whether lines can be the walls or the outline of these nodes."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components

from adwpt_cli.core.arrays import Flags, Floats
from adwpt_cli.core.errors import BadInputError, CodedWarning, listed, quoted
from adwpt_cli.core.site.layout import Nodes
from adwpt_cli.core.site.walls import ON_WALL_M, Walls, encloses
from adwpt_cli.inputs.walls.segments import JOINT_M, Lines

_FAR_M = 50
_BESIDE_M = 2
_NEARLY_NONE = 0.05
_SCALE_RATIO, _WHOLE_PLAN = 8, 8
"""So many segments are a floor's plan, and should be about as large as its nodes."""
_LEAST_SIZE_M, _MOST_LENGTH_M = 0.3, 1000


def check_place(lines: Lines, nodes_m: Floats) -> None:
    """Walls in another frame or unit would change nothing, and so promise too much."""
    corners_m = lines.segments_m.reshape(-1, 2)
    plan_m = nodes_m[:, :2]
    file = lines.corners.file
    own_m, site_m = (math.hypot(*np.ptp(each_m, axis=0)) for each_m in (corners_m, plan_m))
    apart_m = np.maximum(corners_m.min(axis=0) - plan_m.max(axis=0), plan_m.min(axis=0) - corners_m.max(axis=0))
    gap_m = math.hypot(*apart_m.clip(0))
    fix = f"check that the files share one origin, and give its unit, as in --units {file.reading.prefix}mm"
    if gap_m > max(site_m, _FAR_M):
        raise BadInputError(f"the lines in {file.name} are far from every node, by {gap_m:,.0f} m or more; {fix}")
    usual_m = float(np.median(np.hypot(*np.diff(lines.segments_m, axis=1)[:, 0].T)))
    is_alike = len(lines.segments_m) < _WHOLE_PLAN or 1 / _SCALE_RATIO < own_m / max(site_m, 5) < _SCALE_RATIO
    is_odd = not is_alike or own_m < _LEAST_SIZE_M or usual_m > max(_MOST_LENGTH_M, site_m)
    if is_odd and not lines.corners.is_unit_confirmed:
        cause = f"its lines span {own_m:.4g} m and the nodes {site_m:.4g} m, so they may differ in scale"
        file.table.warn("implausible_site", cause, fix)
    elif gap_m > _BESIDE_M:
        file.table.warn("implausible_site", f"all its lines lie {gap_m:.3g} m or more beside the nodes", fix)


def outline_around(lines: Lines, nodes: Mapping[str, Nodes]) -> Floats:
    """One closed ring of segments, with perhaps holes in it. `nodes` are by their kind."""
    segments_m = lines.segments_m
    table = lines.corners.file.table
    name = lines.corners.file.name
    corners, joints = np.unique(np.rint(segments_m.reshape(-1, 2) / JOINT_M), axis=0, return_inverse=True)
    joints = joints.reshape(-1, 2)
    graph = coo_matrix((np.ones(len(joints)), joints.T), (len(corners),) * 2)
    rings = connected_components(graph, directed=False)[1][joints[:, 0]]
    is_outer = rings == rings[segments_m[..., 0].min(axis=1).argmin()]
    holes_m = segments_m[~is_outer, 0]
    is_closed = len(corners) > 2 and not (np.bincount(joints.ravel()) % 2).any()
    if not is_closed or (len(holes_m) and not encloses(segments_m[is_outer], holes_m).all()):
        raise BadInputError(
            f"{name} is not one closed polygon; give the building's corners in order, and no other lines"
        )
    for kind, some in nodes.items():
        is_inside = encloses(segments_m, some.positions_m)
        if kind == "sensor" and not is_inside.any():
            fix = "check that both share one origin and unit"
            raise BadInputError(f"no sensor lies inside the outline in {name}; {fix}")
        if not is_inside.all():
            message = f"{_named(kind, some, ~is_inside)} outside the outline; correct the one or the other"
            table.warnings.append(CodedWarning("outside_outline", message))
    return segments_m


def on_walls(walls: Walls, kind: str, nodes: Nodes) -> Iterator[CodedWarning]:
    if (is_on_wall := walls.touched_db(nodes.positions_m) > 0).any():
        cause = f"{_named(kind, nodes, is_on_wall)} within {100 * ON_WALL_M:g} cm of a wall"
        fix = "move each to the side that it is on"
        yield CodedWarning("node_on_wall", f"{cause}, which then counts for all their links", fix)


def _named(kind: str, nodes: Nodes, are_meant: Flags) -> str:
    return f"these {kind}s ({listed([quoted(nodes.ids[index], 24) for index in np.flatnonzero(are_meant)])}) lie"


def without_effect(walls: Walls, beacons_m: Floats, sensors_m: Floats, changes_a_link: bool) -> list[CodedWarning]:
    """Misread walls often cost nothing. The links, one in each row, may be a sample."""
    counted = replace(walls, losses_db=np.ones(len(walls)))
    is_low = np.isfinite(walls.heights_m)
    if changes_a_link and not is_low.any():
        return []
    to_ceiling = replace(counted, heights_m=np.full(len(walls), np.inf))
    met, crossed = (
        int(np.count_nonzero(each.paired_losses_db(beacons_m, sensors_m))) for each in (counted, to_ceiling)
    )
    if changes_a_link and max(met, 1) > _NEARLY_NONE * crossed:
        return []
    if met < crossed and met <= _NEARLY_NONE * crossed:
        message = (
            f"nearly all links pass over the walls, which are about {np.median(walls.heights_m[is_low]):.3g} m high; "
            "if those heights are in another unit, state it in their heading, as in 'height (m)', or ignore them with "
            "--columns walls:height=none"
        )
    elif met:
        message = "the walls that the links meet cost 0 dB; give their loss, as with --wall-kind NAME=5dB"
    else:
        message = "no link meets any wall; check the walls' origin and unit, and which layers or rows were chosen"
    return [CodedWarning("walls_have_no_effect", message)]
