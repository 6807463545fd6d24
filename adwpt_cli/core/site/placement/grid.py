"""The smallest square grid that meets a target with one common radius: what a planner would try without a search."""

import bisect
import math
from dataclasses import dataclass

import numpy as np

from adwpt_cli.core.arrays import Progress
from adwpt_cli.core.derived import has_errors
from adwpt_cli.core.limits import MAX_PLACED_BEACONS, most_pairs
from adwpt_cli.core.site.building import Building
from adwpt_cli.core.site.layout import grid_shape
from adwpt_cli.core.site.links import Links
from adwpt_cli.core.site.placement.plan import Task
from adwpt_cli.core.site.radius_steps import rough_steps, rough_work
from adwpt_cli.core.site.shares import active_share, built_chances, work_of_a_draw

_MOST_BEACONS = 2 * MAX_PLACED_BEACONS
_SPACING_SHARES = (0, 0.25, 0.5, 0.75, 0.95)
_WIDER_GRIDS = 3
"""A grid's share does not rise steadily with its count, so this many before the first that passes are tried too."""
_SCAN_ERROR = 0.03
"""Of the share, where there are errors. A grid that the scan finds this far short is not drawn any further."""
_WORK_A_PLANNED_LINK, _LEAST_WORK, _MOST_WORK = 4000, 1e9, 8e9
"""In updates of a sensor. The comparison may take about as long as the plan that it stands beside."""
# The same, for each link.
_JUDGING_WORK = 20
_DRAWN_JUDGING_WORK = 300
_WORK_A_SEGMENT = 0.02

_WORK_A_SENSOR = 1000
_VITAL_JUDGINGS = 8


@dataclass(frozen=True, order=True)
class Grid:
    count: int
    spacing_m: float


class _WorkSpentError(Exception):
    pass


class GridSearch:
    def __init__(self, task: Task, building: Building, wanted: float) -> None:
        """`wanted` is the expected count of active sensors."""
        self.scenario = task.scenario
        self.sensors = task.sensors
        self.vital = task.vital
        self.building = building
        self.height_m = float(np.median(task.mounts.positions_m[:, 2]))
        self.min_spacing_m = task.mounts.min_spacing_m
        self.wanted = wanted

    def least(self, planned_count: int, progress: Progress) -> Grid | None:
        """None if no grid is enough, or if finding the smallest takes far more work than the plan did."""
        allowed = min(max(_WORK_A_PLANNED_LINK * planned_count * len(self.sensors), _LEAST_WORK), _MOST_WORK)
        spent = 0.0
        ranges_m = self._spacing_ranges_m()
        counts = list(ranges_m)
        tried: dict[int, float | None] = {}

        def spend(work: float) -> None:
            nonlocal spent
            if (spent := spent + work) > allowed:
                raise _WorkSpentError
            progress(spent / allowed)

        def passes(index: int) -> bool:
            if (count := counts[index]) not in tried:
                tried[count] = next((each for each in _spacings_m(*ranges_m[count]) if self._meets(each, spend)), None)
            return tried[count] is not None

        try:
            low = high = 0
            while not passes(high):
                if high == len(counts) - 1:
                    return None
                low = high + 1
                high = min(max(bisect.bisect_left(counts, 2 * counts[high]), high + 1), len(counts) - 1)
            first = bisect.bisect_left(range(high), True, low, key=passes)
            next(filter(passes, range(max(first - _WIDER_GRIDS, 0), first + 1)))
        except _WorkSpentError:
            return None
        # Inside an outline, a grid has fewer beacons than cells.
        return min(
            Grid(len(self.building.grid(self.sensors, each_m, None)), each_m) for each_m in tried.values() if each_m
        )

    def _spacing_ranges_m(self) -> dict[int, tuple[float, float]]:
        """For each count, in rising order, the narrowest spacing that gives it and the next that gives fewer.

        The count changes where a side is a whole number of cells. Spacings are in whole centimetres.
        """
        least_cm = max(math.ceil(100 * self.min_spacing_m - 1e-6), 1)
        cells = range(1, _MOST_BEACONS + 1)
        every_cm = {
            max(math.ceil(100 * side_m / count), least_cm) for side_m in self.sensors.extent_m for count in cells
        }
        by_count = {
            math.prod(grid_shape(self.sensors.extent_m, cm / 100)): cm / 100 for cm in sorted(every_cm, reverse=True)
        }
        narrowest_m = list(by_count.values())
        return {
            count: (low_m, high_m)
            for count, low_m, high_m in zip(by_count, narrowest_m, [narrowest_m[0], *narrowest_m], strict=False)
            if count <= _MOST_BEACONS
        }

    def _meets(self, spacing_m: float, spend: Progress) -> bool:
        scenario = self.scenario
        sensors = len(self.sensors)
        beacons = self.building.grid(self.sensors, spacing_m, self.height_m)
        segments = len(self.building.walls or ())
        if not 0 < len(beacons) * sensors <= most_pairs(segments):
            return False
        spend(_WORK_A_SEGMENT * segments * len(beacons) * sensors)
        links = Links(self.building.layout(self.sensors, beacons), scenario)
        if (radius_m := scenario.radius_m) is None:
            spend(rough_work(links))
            steps = rough_steps(links)
            if has_errors(scenario) and steps.of("active").max() < self.wanted - _SCAN_ERROR * sensors:
                return False
            radius_m = steps.radius_inside_m(steps.best("active"), links.tolerance_m)
        judging_work = work_of_a_draw(links) * (_DRAWN_JUDGING_WORK if has_errors(scenario) else _JUDGING_WORK)
        spend(judging_work + _WORK_A_SENSOR * sensors)
        if active_share(links, radius_m, against=self.wanted / sensors) * sensors < self.wanted:
            return False
        if not self.vital:
            return True
        spend(_VITAL_JUDGINGS * judging_work)
        return not len(self.vital.short(built_chances(links, radius_m, for_each_sensor=True)))


def _spacings_m(low_m: float, high_m: float) -> list[float]:
    """Several for one count, since a wider one serves the edges better."""
    return sorted({math.floor(100 * (low_m + share * (high_m - low_m)) + 1e-6) / 100 for share in _SPACING_SHARES})
