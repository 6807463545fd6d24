"""Mounts on a lattice over the sensors, where the user names none."""

import math

import numpy as np

from adwpt_cli.core.arrays import Floats
from adwpt_cli.core.derived import has_errors
from adwpt_cli.core.errors import BadInputError
from adwpt_cli.core.limits import MAX_MOUNTS, most_pairs
from adwpt_cli.core.link import strongest_ring_m, waking_distance_m
from adwpt_cli.core.patterns import elevation_pattern
from adwpt_cli.core.scenario import Scenario
from adwpt_cli.core.site.building import Building
from adwpt_cli.core.site.layout import Nodes
from adwpt_cli.core.site.walls import CLEARANCE_M

_USUAL_MOUNTS = 4000
_MOST_USUAL_MOUNTS = 25_000
_SPACINGS_M = [step * 10.0**power for power in range(-1, 8) for step in (1, 1.5, 2, 3, 5, 7.5)]
_POINTS_PER_REACH = 8
_POINTS_PER_FOOTPRINT = 4
_OVERHANG_M = 0.5
"""A beacon just outside the outermost sensors serves them and shines inward, which saves several beacons."""
_ON_A_LINE = 0.05
_OFFSET_M = np.array([0.03, 0.01])
"""Sensors often lie at round numbers. One straight under a beacon, or due east of it, has no sure sector."""


def lattice_m(
    scenario: Scenario, sensors: Nodes, building: Building, height_m: float, spacing_m: float | None
) -> tuple[Floats, float]:
    """The mounts, and their spacing. Parts of the floor that are far from every sensor get none.

    By default the spacing is an eighth of a beam's reach: finer on a small floor, and wider on a vast one. Errors
    blur what a fine lattice could gain, so they double it, except between walls. A narrow pattern in elevation lights
    only a ring, so the lattice is fine enough to hit that, and wide enough to put every sensor on it.
    """
    drops_m = height_m - sensors.positions_m[:, 2]
    gap_m = float(np.median(np.abs(drops_m)))
    offset_m, footprint_m = _offset_and_footprint_m(scenario, drops_m)
    reach_m = max(waking_distance_m(scenario), gap_m, scenario.reference_distance_m, offset_m)
    overhangs_m = np.maximum(offset_m - np.array(sensors.extent_m) / 2, _OVERHANG_M)
    most = min(MAX_MOUNTS, most_pairs(len(building.walls or ())) // len(sensors))
    if spacing_m is None:
        width_m, depth_m = sensors.extent_m
        for_the_floor_m = math.sqrt((width_m + reach_m) * (depth_m + reach_m) / _USUAL_MOUNTS)
        wanted_m = min(reach_m / _POINTS_PER_REACH, footprint_m / _POINTS_PER_FOOTPRINT, for_the_floor_m)
        if has_errors(scenario) and not building.walls:
            wanted_m *= 2
        first = max(0, int(np.searchsorted(_SPACINGS_M, wanted_m, "right")) - 1)
        choices_m = _SPACINGS_M[first:]
        most = min(most, _MOST_USUAL_MOUNTS)
    else:
        choices_m = [spacing_m]
    for each_m in choices_m:
        if (plan_m := _points_m(sensors, each_m, reach_m, overhangs_m, most)) is not None:
            mounts_m = np.column_stack([plan_m, np.full(len(plan_m), height_m)]).round(2)
            if not (has_room := building.has_room_for(mounts_m)).any():
                raise BadInputError(
                    f"a lattice of {each_m:g} m has no place inside the outline and {CLEARANCE_M:g} m from the walls; "
                    "give a finer --mount-spacing, or --mounts"
                )
            return mounts_m[has_room], each_m
    raise BadInputError(
        f"--mount-spacing {choices_m[-1]:g} m makes more than the limit of {most:,} mounts for {len(sensors):,} "
        "sensors; give a wider one, or none"
    )


def _offset_and_footprint_m(scenario: Scenario, drops_m: Floats) -> tuple[float, float]:
    """Return how far to its side the best mount lies for the lowest or the highest sensor, and the lobe's footprint."""
    pattern = elevation_pattern(scenario)
    if pattern is None:
        return 0.0, math.inf
    offset_m = max(strongest_ring_m(scenario, float(drop_m))[1] for drop_m in (drops_m.min(), drops_m.max()))
    return offset_m, pattern.footprint_width_m(float(np.median(drops_m)))


def _points_m(sensors: Nodes, spacing_m: float, reach_m: float, overhangs_m: Floats, most: int) -> Floats | None:
    """The centres of a grid's cells, in square blocks: those with a sensor, and their neighbours. None if too many."""
    plan_m = sensors.positions_m[:, :2]
    shape = np.ceil((np.ptp(plan_m, axis=0) + 2 * overhangs_m) / spacing_m - 1e-9).astype(np.int64)
    # Where most sensors would lie on the lattice's lines, as racks can, one more line moves it half a step.
    steps = (plan_m - (plan_m.min(axis=0) + plan_m.max(axis=0)) / 2) / spacing_m + (shape - 1) / 2
    shape += (np.median(np.abs(steps - np.rint(steps)), axis=0) < _ON_A_LINE) & (shape > 1)
    corner_m = (plan_m.min(axis=0) + plan_m.max(axis=0) - spacing_m * (shape - 1)) / 2
    side = math.ceil(min(reach_m / spacing_m, shape.max()))
    own = np.clip(np.rint((plan_m - corner_m) / spacing_m), 0, shape - 1).astype(np.int64) // side
    around = np.unique(own, axis=0)[:, None] + (np.indices((3, 3)).reshape(2, -1).T - 1)
    starts = side * np.unique((around if side > 1 or spacing_m <= reach_m else own).reshape(-1, 2), axis=0)
    starts = starts[((starts >= 0) & (starts < shape)).all(axis=1)]
    sizes = np.minimum(side, shape - starts)
    if sizes.prod(axis=1, dtype=float).sum() > most:
        return None
    cells = np.vstack([start + np.indices(size).reshape(2, -1).T for start, size in zip(starts, sizes, strict=True)])
    points_m: Floats = corner_m + spacing_m * cells + _OFFSET_M
    return points_m
