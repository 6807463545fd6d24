"""Once the count is settled: as few changes to the installed beacons as will do.

It starts with none, and frees the beacons whose change gains most until the plan is enough. Then it takes back each
change that the plan can spare, or at least its turn.
"""

from collections.abc import Callable

import numpy as np

from adwpt_cli.core.arrays import Floats, Progress
from adwpt_cli.core.site.placement.counts import Counts, Found
from adwpt_cli.core.site.placement.goals import Goal
from adwpt_cli.core.site.placement.matrix import Matrix, Picks
from adwpt_cli.core.site.placement.search import row_scores
from adwpt_cli.core.site.placement.setups import Change

_FREED_SHARE = 0.125
"""A step frees one beacon, or this share of those that are free already."""
_MOST_TRIALS = 12
"""Of changes to take back. Each needs the accurate method."""


def with_fewest_changes(matrix: Matrix, counts: Counts, best: Found, wanted: float, progress: Progress) -> Found:
    """`best` meets `wanted`, with any changes. The plan that comes back does too, with as many beacons."""

    def changed(plan: Found) -> int:
        return int(np.count_nonzero(matrix.changes[list(plan.picks)]))

    grown = _grown(matrix, counts, best, wanted, changed(best), progress)
    return _pruned(matrix, counts.judged, min(grown, best, key=changed), wanted)


def _grown(matrix: Matrix, counts: Counts, best: Found, wanted: float, most: int, progress: Progress) -> Found:
    """`best`, if freeing `most` beacons is not enough."""
    picks = counts.start(len(best.picks))
    held = list(range(matrix.installed_count))
    while len(picks) == len(best.picks) and (freed := matrix.installed_count - len(held)) < most:
        progress(freed / most)
        is_open = (matrix.changes == Change.NONE) | ~np.isin(matrix.setups.mounts, held)
        plan = counts.polished(picks, best.goal, is_open)
        if plan.verdict.meets(wanted):
            return plan
        totals = matrix.totals(plan.picks)
        trials = {beacon: _best_row(matrix, plan.goal, totals, plan.picks, beacon, Change.AIM) for beacon in held}
        held.sort(key=lambda beacon: -trials[beacon][0])
        step = max(1, int(_FREED_SHARE * freed))
        picks = plan.picks
        for beacon in held[:step]:
            picks = _with_row(picks, beacon, trials[beacon][1])
        del held[:step]
    return best


def _pruned(matrix: Matrix, judged: Callable[[Picks, Goal], Found], plan: Found, wanted: float) -> Found:
    trials = 0
    for most in (Change.NONE, Change.RADIUS):
        for beacon in range(matrix.installed_count):
            if matrix.changes[plan.picks[beacon]] <= most or trials == _MOST_TRIALS:
                continue
            totals = matrix.totals(plan.picks)
            count, row = _best_row(matrix, plan.goal, totals, plan.picks, beacon, most)
            if plan.goal.count(totals) - count <= plan.verdict.active - wanted:
                trials = trials + 1
                milder = judged(_with_row(plan.picks, beacon, row), plan.goal)
                plan = milder if milder.verdict.meets(wanted) else plan
    return plan


def _best_row(matrix: Matrix, goal: Goal, totals: Floats, picks: Picks, beacon: int, most: Change) -> tuple[float, int]:
    """Of an installed beacon's rows that change no more than `most`: the goal's count with the best, and that row."""
    others = np.maximum(totals - matrix.whole_row(picks[beacon]), 0)
    rows, scores = row_scores(matrix, goal, others, np.array([beacon]))
    row = int(rows[np.where(matrix.changes[rows] <= most, scores, -np.inf).argmax()])
    return goal.count(others + matrix.whole_row(row)), row


def _with_row(picks: Picks, beacon: int, row: int) -> Picks:
    return (*picks[:beacon], row, *picks[beacon + 1 :])
