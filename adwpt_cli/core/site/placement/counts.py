"""The best plan for a count of beacons, and the least count for a target. The second is found by the first, so the
two agree."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from adwpt_cli.core.arrays import Flags, Progress, part_of
from adwpt_cli.core.limits import MAX_PLACED_BEACONS
from adwpt_cli.core.site.placement.goals import Goal
from adwpt_cli.core.site.placement.greedy import Greedy
from adwpt_cli.core.site.placement.matrix import Matrix, Picks
from adwpt_cli.core.site.placement.search import Search
from adwpt_cli.core.site.placement.vital import Verdict

_FIRST_GUESS = 0.93
"""A search usually needs this share of the beacons that the greedy start does."""
_MOST_RUNS = 6
_MOST_RUNS_WITH_VITAL = 10
_CORRECTIONS = 3
"""Of the goal, for a plan that leaves a vital sensor short."""
_CLOSE_ENOUGH = 0.005
"""Of the count. On a large floor, the last beacon or two are not worth another run."""
_VITAL_STEEPNESS = 3
_MOST_CORRECTION = 2
"""The factor by which two noisy runs may move a goal's usual steepness."""
_RUN_SHARE = 0.4
"""For the progress bar: of the work that is left."""


@dataclass(frozen=True)
class Found:
    picks: Picks
    verdict: Verdict
    goal: Goal
    """The one that it was found with."""


class Counts:
    """`judge` goes by the accurate method, on draws of its own."""

    def __init__(self, matrix: Matrix, goal: Goal, judge: Callable[[Picks], Verdict], seed: int, effort: float) -> None:
        self._matrix = matrix
        self._goal = goal
        self._judge = judge
        self._seed = seed
        self._effort = effort
        self._greedy = Greedy(matrix)
        self._most = min(MAX_PLACED_BEACONS, matrix.mount_count)

    def start(self, count: int) -> Picks:
        """It changes no installed beacon."""
        return self._greedy.first(count)

    def judged(self, picks: Picks, goal: Goal) -> Found:
        return Found(picks, self._judge(picks), goal)

    def polished(self, picks: Picks, goal: Goal, is_open: Flags | None = None) -> Found:
        return self.judged(Search(self._matrix, goal, picks, self._seed, is_open).polished(), goal)

    def strongest(self, count: int, progress: Progress) -> Found:
        """The most active sensors with this many beacons, or with all that have room."""
        picks = Search(self._matrix, self._goal, self.start(count), self._seed).best(self._effort, progress)
        plans = [self.judged(picks, self._goal)]
        while not (last := plans[-1]).verdict.meets(0) and len(plans) <= _CORRECTIONS:
            goal = last.goal.corrected(self._matrix.totals(last.picks), last.verdict.chances)
            plans.append(self.polished(last.picks, goal))
        return max(plans, key=lambda plan: plan.verdict.rank)

    def fewest(self, wanted: float, progress: Progress) -> Found:
        """The strongest plan of a count that reaches `wanted` while the one below does not; or else the best found."""
        start = self._greedy.reaching(wanted, self._most)
        if len(start) == MAX_PLACED_BEACONS and (plan := self.judged(start, self._goal)).verdict.active < wanted:
            return plan  # moves would take long, and gain little
        runs: dict[int, Found] = {}
        # The start knows nothing of what changes can save.
        guess = 0.0 if self._matrix.changes.any() else _FIRST_GUESS * len(start)
        done = 0.0
        while untried := self._open_counts(runs, wanted):
            count = min(max(math.ceil(guess), untried[0]), untried[-1])
            done, before = done + _RUN_SHARE * (1 - done), done
            runs[count] = self.strongest(count, part_of(progress, before, done))
            guess = _next_guess(runs, count, wanted)
        enough = _enough(runs, wanted)
        return runs[min(enough)] if enough else max(runs.values(), key=lambda plan: plan.verdict.rank)

    def _open_counts(self, runs: dict[int, Found], wanted: float) -> range:
        """The counts that are still worth a run: above those that failed, and below those that were enough."""
        enough = _enough(runs, wanted)
        failed = runs.keys() - enough
        low = max(self._matrix.installed_count, 1, max(failed, default=0) + 1)
        if enough:
            most_runs = _MOST_RUNS_WITH_VITAL if runs[min(enough)].verdict.vital else _MOST_RUNS
            is_settled = len(runs) >= most_runs or min(enough) - low < _CLOSE_ENOUGH * low
            return range(0) if is_settled else range(low, min(enough))
        if low > self._most or any(len(plan.picks) < count for count, plan in runs.items()):
            return range(0)
        # The steps come to double, so that a hopeless target is soon given up.
        return range(min(low + 2 ** max(len(failed) - 2, 0) - 1, self._most), self._most + 1)


def _enough(runs: dict[int, Found], wanted: float) -> set[int]:
    return {count for count, plan in runs.items() if plan.verdict.meets(wanted)}


def _next_guess(runs: dict[int, Found], count: int, wanted: float) -> float:
    """A search serves the vital sensors no better than it must, so they show only whether a count is too low."""
    verdict = runs[count].verdict
    enough = _enough(runs, wanted)
    sensors = len(verdict.chances)
    vital = verdict.vital
    failed = runs.keys() - enough
    if enough and failed and not runs[max(failed)].verdict.meets(0):
        return (max(failed) + min(enough)) / 2

    def level(active: float) -> float:
        return _log_log(active / sensors, 0.01 / sensors)

    steepness = runs[count].goal.steepness
    # The nearest run on the other side of the target shows the true steepness; or else the first run does.
    across = failed if count in enough else enough
    other = min(across, key=lambda each: abs(each - count), default=next(iter(runs)))
    if other != count:
        measured = (level(verdict.active) - level(runs[other].verdict.active)) / math.log(count / other)
        steepness = min(max(measured, steepness / _MOST_CORRECTION), steepness * _MOST_CORRECTION)
    log_growth = (level(wanted) - level(verdict.active)) / steepness
    short = vital.short(verdict.chances)
    if len(short):
        lack = _log_log(vital.chance, 1e-3) - _log_log(verdict.chances[short[0]], 1e-3)
        log_growth = max(log_growth, min(lack / _VITAL_STEEPNESS, math.log(2)))
    return len(runs[count].picks) * math.exp(log_growth)


def _log_log(share: float, least: float) -> float:
    """The share that is left short falls about as exp(-k × count^steepness), so this is a line in ln(count)."""
    return math.log(-math.log1p(-min(max(share, least), 1 - least)))
