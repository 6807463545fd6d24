"""The best plan for a count of beacons, and the least count for a target.

The second is found by the first, so the two agree. Each run stops by the work done, so one seed gives one answer.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from adwpt_cli.core.arrays import Progress, part_of
from adwpt_cli.core.options import MAX_PLACED_BEACONS
from adwpt_cli.core.site.placement.matrix import Matrix
from adwpt_cli.core.site.placement.search import Search

Picks = tuple[int, ...]
"""Rows of the matrix, in order."""

_LEAST_BEACONS, _MOST_MOVES, _MOST_MOVES_A_ROW = 30, 50_000, 3
"""Fewer beacons get as many moves as this many would."""
_LEAST_SWEEPS = 20
_LESSONS_A_SWEEP = 4
"""A sweep is as many moves as there are beacons."""
_WARM_SHARE = 0.85
"""Of the moves. The rest have no noise."""
_SKETCH_EFFORT = 0.4
_MOST_RUNS = 5
_CLOSE_ENOUGH = 0.005
"""Of the count. On a large floor, the last beacon or two are not worth another run."""
_SKETCH_SHARE, _RUN_SHARE = 0.15, 0.35
"""For the progress bar: of all the work, and of what is left of it."""


@dataclass(frozen=True)
class Problem:
    matrix: Matrix
    judge: Callable[[Picks], float]
    """The expected count of active sensors by the accurate method, on draws that the search has not seen."""
    seed: int
    effort: float
    """It scales the number of moves."""

    @property
    def most(self) -> int:
        return min(MAX_PLACED_BEACONS, self.matrix.mount_count)


@dataclass(frozen=True)
class Found:
    picks: Picks
    active: float


def strongest(problem: Problem, count: int, progress: Progress, start: Picks = ()) -> Found:
    """The most active sensors with this many beacons, or with all that have room."""
    search, sensors = Search(problem.matrix, count, problem.seed, start), problem.matrix.sensor_count
    search.fill(math.inf)
    best, best_active = tuple(search.picks), search.count()
    for temperature, has_lesson in _schedule(search, problem.effort, progress):
        if best_active >= sensors:
            break
        if has_lesson:
            search.learn(best_active + 1)
        if search.move(temperature) and (active := search.count()) > best_active:
            best, best_active = tuple(search.picks), active
    return _judged(problem, best)


def fewest(problem: Problem, wanted: float, progress: Progress) -> Found:
    """The fewest beacons that reach `wanted`, used as well as they can be. If none do, the most that was reached.

    A quick sketch says about how many it takes. Then `strongest` runs at counts around that, until one is enough
    and the one below is not.
    """
    latest = sketch = _judged(problem, _sketched(problem, wanted, part_of(progress, 0, _SKETCH_SHARE)))
    if sketch.active < wanted and len(sketch.picks) == MAX_PLACED_BEACONS:
        return sketch  # moves would take long, and gain little
    runs: dict[int, Found] = {}
    done = _SKETCH_SHARE
    while untried := _open_counts(problem, wanted, sketch, runs):
        count = min(max(int(_needed(problem, latest, wanted)), untried[0]), untried[-1])
        done, start = done + _RUN_SHARE * (1 - done), done
        latest = runs[count] = strongest(problem, count, part_of(progress, start, done))
    plans = [*runs.values(), sketch]
    if not (enough := [plan for plan in plans if plan.active >= wanted]):
        return max(plans, key=lambda plan: plan.active)
    if (best := min(enough, key=lambda plan: len(plan.picks))) is not sketch:
        return best
    improved = strongest(problem, len(sketch.picks), part_of(progress, done, 1), sketch.picks)
    return max(sketch, improved, key=lambda plan: plan.active)


def _open_counts(problem: Problem, wanted: float, sketch: Found, runs: dict[int, Found]) -> range:
    """The counts that are still worth a run: above those that failed, and up to the least that is enough."""
    enough = [len(plan.picks) for plan in (sketch, *runs.values()) if plan.active >= wanted]
    failed = [count for count, plan in runs.items() if plan.active < wanted]
    if not enough:  # the steps double, so that a hopeless target is soon given up
        is_full = any(count == problem.most or len(plan.picks) < count for count, plan in runs.items())
        low = max(failed, default=len(sketch.picks) - 1) + 2 ** max(len(failed) - 1, 0)
        return range(0) if is_full else range(min(low, problem.most), problem.most + 1)
    low = max([problem.matrix.installed_count, 1, *(count + 1 for count in failed if count <= min(enough))])
    high = min(enough) - (min(enough) in runs)
    is_settled = len(runs) >= _MOST_RUNS or min(enough) - low < _CLOSE_ENOUGH * low - 1
    return range(0) if is_settled else range(low, high + 1)


def _needed(problem: Problem, plan: Found, wanted: float) -> float:
    """On the floors tried, the share of sensors left short falls about as exp(-k × count²)."""
    sensors = problem.matrix.sensor_count
    aimed, reached = (math.log1p(-min(max(active, 0.01), sensors - 0.01) / sensors) for active in (wanted, plan.active))
    return len(plan.picks) * math.sqrt(aimed / reached)


def _sketched(problem: Problem, wanted: float, progress: Progress) -> Picks:
    """After a greedy start, the least useful beacon is dropped whenever the guide says that the target is met."""
    search = Search(problem.matrix, problem.most, problem.seed)
    wanted = min(wanted, search.goal.most_share * problem.matrix.sensor_count)
    search.fill(wanted)
    best = tuple(search.picks)
    if search.count() < wanted and len(best) == MAX_PLACED_BEACONS:
        return best
    has_moved = True
    for _, has_lesson in _schedule(search, _SKETCH_EFFORT * problem.effort, progress):
        while has_moved and search.count() >= wanted:
            best = tuple(search.picks)
            if len(best) == max(problem.matrix.installed_count, 1):
                return best
            search.drop()
        if has_lesson:
            search.learn(wanted)
        has_moved = search.move(temperature=0.0)
    return best


def _schedule(search: Search, effort: float, progress: Progress) -> Iterator[tuple[float, bool]]:
    """For each move: its temperature, which falls to 0, and whether the goal first learns from what is short."""
    moves = int(effort * _move_count(search))
    for move in range(moves):
        if has_lesson := move % max(1, len(search.picks) // _LESSONS_A_SWEEP) == 0:
            progress(move / moves)
        yield search.goal.temperature * max(0.0, 1 - move / (_WARM_SHARE * moves)), has_lesson


def _move_count(search: Search) -> int:
    """Fewer for a small matrix, which is soon searched through, and where each move is costly."""
    goal, beacons = search.goal, len(search.picks)
    moves = min(goal.moves_a_beacon * max(beacons, _LEAST_BEACONS), _MOST_MOVES)
    cost = max(1.0, search.entries_a_move / (2 * goal.move_entries))
    moves = min(int(moves / cost), _MOST_MOVES_A_ROW * search.row_count)
    return max(moves, _LEAST_SWEEPS * (beacons + _LEAST_SWEEPS))


def _judged(problem: Problem, picks: Picks) -> Found:
    in_order = tuple(sorted(picks))
    return Found(in_order, problem.judge(in_order))
