"""The best plan for a count of beacons, and the least count for a target. The second is found by the first, so the
two agree."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from adwpt_cli.core.arrays import Progress, part_of
from adwpt_cli.core.limits import MAX_PLACED_BEACONS
from adwpt_cli.core.site.placement.greedy import Greedy
from adwpt_cli.core.site.placement.matrix import Matrix, Picks
from adwpt_cli.core.site.placement.search import Search

_FIRST_GUESS = 0.93
"""A search usually needs this share of the beacons that the greedy start does."""
_MOST_RUNS = 6
_CLOSE_ENOUGH = 0.005
"""Of the count. On a large floor, the last beacon or two are not worth another run."""
_RUN_SHARE = 0.4
"""For the progress bar: of the work that is left."""


@dataclass(frozen=True)
class Found:
    picks: Picks
    active: float


class Counts:
    """`judge` gives a plan's expected count of active sensors by the accurate method, on draws of its own."""

    def __init__(self, matrix: Matrix, judge: Callable[[Picks], float], seed: int, effort: float) -> None:
        self._matrix, self._judge, self._seed, self._effort = matrix, judge, seed, effort
        self._greedy, self._most = Greedy(matrix), min(MAX_PLACED_BEACONS, matrix.mount_count)

    def strongest(self, count: int, progress: Progress) -> Found:
        """The most active sensors with this many beacons, or with all that have room."""
        picks = Search(self._matrix, self._greedy.first(count), self._seed).best(self._effort, progress)
        return Found(picks, self._judge(picks))

    def fewest(self, wanted: float, progress: Progress) -> Found:
        """The strongest plan of a count that reaches `wanted` while the one below does not; or else the best found."""
        start = self._greedy.reaching(wanted, self._most)
        if len(start) == MAX_PLACED_BEACONS and (active := self._judge(start)) < wanted:
            return Found(start, active)  # moves would take long, and gain little
        runs: dict[int, Found] = {}
        guess, done = _FIRST_GUESS * len(start), 0.0
        while untried := self._open_counts(runs, wanted):
            count = min(max(round(guess), untried[0]), untried[-1])
            done, before = done + _RUN_SHARE * (1 - done), done
            runs[count] = self.strongest(count, part_of(progress, before, done))
            guess = self._needed(runs[count], wanted)
        enough = [count for count, plan in runs.items() if plan.active >= wanted]
        return runs[min(enough)] if enough else max(runs.values(), key=lambda plan: plan.active)

    def _open_counts(self, runs: dict[int, Found], wanted: float) -> range:
        """The counts that are still worth a run: above those that failed, and below those that were enough."""
        failed = [count for count, plan in runs.items() if plan.active < wanted]
        low = max(self._matrix.installed_count, 1, max(failed, default=0) + 1)
        if enough := runs.keys() - failed:
            is_settled = len(runs) >= _MOST_RUNS or min(enough) - low < _CLOSE_ENOUGH * low
            return range(0) if is_settled else range(low, min(enough))
        if low > self._most or any(len(plan.picks) < count for count, plan in runs.items()):
            return range(0)
        # The steps come to double, so that a hopeless target is soon given up.
        return range(min(low + 2 ** max(len(failed) - 2, 0) - 1, self._most), self._most + 1)

    def _needed(self, plan: Found, wanted: float) -> float:
        """On the floors tried, the share of sensors left short falls about as exp(-k × count³)."""
        sensors = self._matrix.sensor_count
        aimed, reached = (math.log1p(-min(max(each, 0.01), sensors - 0.01) / sensors) for each in (wanted, plan.active))
        return len(plan.picks) * math.pow(aimed / reached, 1 / 3)
