"""From a scenario and mounts to a plan, and to the counts that other ways need."""

import bisect
import math
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from adwpt_cli.core.arrays import Floats, Ints, Progress, part_of
from adwpt_cli.core.link import shadow_spread
from adwpt_cli.core.options import MAX_PLACED_BEACONS
from adwpt_cli.core.scenario import Scenario
from adwpt_cli.core.site.beams import sensor_chances, site_states
from adwpt_cli.core.site.layout import Layout, Nodes, beacon_grid, grid_shape
from adwpt_cli.core.site.links import Links
from adwpt_cli.core.site.placement.candidates import Mounts, candidates_of
from adwpt_cli.core.site.placement.goals import ChanceGoal, SharpGoal
from adwpt_cli.core.site.placement.search import Search
from adwpt_cli.core.site.radius_steps import rough_best_radius_m

_BUILDING_SHARE = 0.2
"""Of the work, for the progress bar."""
_OMNI_EFFORT = 0.3
"""With one row for each mount, a move tries more mounts, so fewer moves do."""
_MOST_GRID_BEACONS = 2 * MAX_PLACED_BEACONS
_SPACING_SHARES = (0, 0.25, 0.5, 0.75, 0.95)
_WIDER_GRIDS = 3
"""A grid's share does not rise steadily with its count, so this many before the first that passes are tried too."""


@dataclass(frozen=True)
class Plan:
    mounts: Ints
    rotations_deg: Floats
    radii_m: Floats
    active: float
    """The expected count."""
    unserved: Ints
    """The sensors that all mounts together cannot serve."""


def planned(
    scenario: Scenario,
    sensors: Nodes,
    mounts: Mounts,
    seed: int,
    progress: Progress,
    *,
    wanted: float | None = None,
    count: int = MAX_PLACED_BEACONS,
    effort: float = 1.0,
) -> Plan:
    """The fewest beacons for `wanted` active sensors, or else the best of `count`. It is empty if there is no hope."""
    candidates = candidates_of(scenario, sensors.positions_m, mounts, part_of(progress, 0, _BUILDING_SHARE))
    matrix, spread = candidates.matrix, shadow_spread(scenario)
    unserved = np.flatnonzero(matrix.ceilings < 1)
    if wanted is not None and not spread and len(sensors) - len(unserved) < wanted:
        return Plan(np.empty(0, int), np.empty(0), np.empty(0), 0.0, unserved)
    search = Search(matrix, ChanceGoal(spread) if spread else SharpGoal(len(sensors)), count, seed, effort)
    searching = part_of(progress, _BUILDING_SHARE, 1)
    found = search.strongest(searching) if wanted is None else search.fewest(wanted, searching)
    picks = tuple(np.array(sorted(found.picks)).T)
    return Plan(picks[0], candidates.rotations_deg[picks], candidates.radii_m[picks], found.count, unserved)


def omni_plan(
    scenario: Scenario, sensors: Nodes, mounts: Mounts, seed: int, wanted: float, progress: Progress
) -> Plan | None:
    """What the same search finds for omnidirectional beacons, if they can reach `wanted`."""
    even = replace(mounts, held_radii_m=np.zeros(len(mounts.positions_m)))
    plan = planned(scenario, sensors, even, seed, progress, wanted=wanted, effort=_OMNI_EFFORT)
    return plan if plan.active >= wanted else None


def least_grid(scenario: Scenario, sensors: Nodes, height_m: float, wanted: float) -> tuple[int, float] | None:
    """The count and spacing of the smallest square grid found that reaches `wanted` at one common radius."""
    steps = range(1, _MOST_GRID_BEACONS + 1)
    # The count changes where a side is a whole number of cells. Spacings are in whole centimetres.
    every_m = {max(math.ceil(100 * side_m / cells), 1) / 100 for side_m in sensors.extent_m for cells in steps}
    by_count = {math.prod(grid_shape(sensors, each_m)): each_m for each_m in sorted(every_m, reverse=True)}
    counts = [count for count in by_count if count <= _MOST_GRID_BEACONS]

    def is_enough(spacing_m: float) -> bool:
        links = Links(Layout(sensors, beacon_grid(sensors, spacing_m, height_m)), scenario)
        (state,), _ = site_states(
            links, [rough_best_radius_m(links) if scenario.radius_m is None else scenario.radius_m]
        )
        return float(sensor_chances(links, state).sum()) >= wanted

    @cache
    def passing_m(index: int) -> float | None:
        """A count has a range of spacings, and a wider one serves the edges better."""
        least_m, most_m = by_count[counts[index]], by_count[counts[max(index - 1, 0)]]
        tried_m = {math.floor(100 * (least_m + share * (most_m - least_m)) + 1e-6) / 100 for share in _SPACING_SHARES}
        return next(filter(is_enough, sorted(tried_m)), None)

    def passes(index: int) -> bool:
        return passing_m(index) is not None

    low = high = 0
    while not passes(high):
        if high == len(counts) - 1:
            return None
        low, high = high + 1, min(max(bisect.bisect_left(counts, 2 * counts[high]), high + 1), len(counts) - 1)
    first = bisect.bisect_left(range(high), True, low, key=passes)
    best = next(index for index in range(max(first - _WIDER_GRIDS, 0), first + 1) if passes(index))
    return counts[best], passing_m(best) or 0.0
