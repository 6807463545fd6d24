"""From a scenario and mounts to a plan, in three steps: the setups, their rows, and the search."""

from dataclasses import dataclass

import numpy as np

from adwpt_cli.core.arrays import Ints, Progress, part_of
from adwpt_cli.core.derived import is_random
from adwpt_cli.core.scenario import Scenario
from adwpt_cli.core.site.layout import Nodes
from adwpt_cli.core.site.links import Links
from adwpt_cli.core.site.placement.counts import Counts, Found
from adwpt_cli.core.site.placement.goals import goal_for
from adwpt_cli.core.site.placement.matrix import Matrix, Picks, matrix_of
from adwpt_cli.core.site.placement.repair import with_fewest_changes
from adwpt_cli.core.site.placement.setups import Mounts, Setups, setups_to_try
from adwpt_cli.core.site.placement.vital import Verdict, Vital
from adwpt_cli.core.site.shares import SHARE_ERROR, built_chances

_BUILDING_SHARE = 0.2
"""Of the work, for the progress bar."""
_COUNTING_SHARE = 0.6
"""Of the rest, where changes are then cut down."""
_UNSEEN_SHARE = 4 * SHARE_ERROR
"""An expected share is known no better, so it is not worth a change."""
_OMNI_EFFORT = 0.3
"""With one row for each mount, a move tries more mounts, so fewer moves do."""


@dataclass(frozen=True)
class Task:
    """The fewest beacons for `wanted` active sensors, or else the best of `count`."""

    scenario: Scenario
    sensors: Nodes
    mounts: Mounts
    vital: Vital
    seed: int
    wanted: float | None
    count: int


@dataclass(frozen=True)
class Plan:
    setups: Setups
    verdict: Verdict
    """For an empty plan, a bound on what any could reach."""
    unserved: Ints
    """The sensors that all mounts together cannot serve."""

    def __len__(self) -> int:
        return len(self.setups)

    def meets(self, wanted: float | None) -> bool:
        return bool(len(self)) and self.verdict.meets(wanted or 0)


def planned(task: Task, progress: Progress) -> Plan:
    """It is empty if there is no hope."""
    scenario = task.scenario
    sensors = task.sensors
    mounts = task.mounts
    vital = task.vital
    wanted = task.wanted
    setups = setups_to_try(scenario, sensors.positions_m, mounts)
    matrix = matrix_of(scenario, sensors.positions_m, mounts, setups, part_of(progress, 0, _BUILDING_SHARE))
    unserved = np.flatnonzero(matrix.ceilings < 1 - 1e-9)
    # By Markov's inequality, a chance is at most the mean power in thresholds.
    at_best = Verdict(matrix.ceilings if is_random(scenario) else 1.0 * (matrix.ceilings >= 1 - 1e-9), vital)
    if not at_best.meets(0 if is_random(scenario) else wanted or 0):
        return Plan(setups[:0], at_best, unserved)

    def judge(picks: Picks) -> Verdict:
        return verdict_of(task, matrix.setups[np.array(picks)])

    counts = Counts(matrix, goal_for(matrix, vital), judge, task.seed, 1.0 if setups.radii_m.any() else _OMNI_EFFORT)
    searching = part_of(progress, _BUILDING_SHARE, 1)
    found = _repaired(task, matrix, counts, searching) if matrix.changes.any() else _found(task, counts, searching)
    return Plan(matrix.setups[np.array(found.picks)], found.verdict, unserved)


def _found(task: Task, counts: Counts, progress: Progress) -> Found:
    return counts.strongest(task.count, progress) if task.wanted is None else counts.fewest(task.wanted, progress)


def _repaired(task: Task, matrix: Matrix, counts: Counts, progress: Progress) -> Found:
    """As few new beacons as will do, and then as few changes."""
    wanted = task.wanted
    unseen = _UNSEEN_SHARE * len(task.sensors) if is_random(task.scenario) else 0.0
    as_it_is = counts.judged(counts.start(task.count or matrix.installed_count), goal_for(matrix, task.vital))
    if wanted is not None and as_it_is.verdict.meets(wanted):
        return as_it_is
    best = _found(task, counts, part_of(progress, 0, _COUNTING_SHARE))
    wanted = best.verdict.active - unseen if wanted is None else wanted
    if len(as_it_is.picks) == len(best.picks) and as_it_is.verdict.meets(wanted):
        return as_it_is
    if not best.verdict.meets(wanted):
        return best
    return with_fewest_changes(matrix, counts, best, wanted, part_of(progress, _COUNTING_SHARE, 1))


def verdict_of(task: Task, setups: Setups) -> Verdict:
    """As the result will give it or, with no vital sensors, well enough to say on which side of the aim that lies."""
    links = Links(task.mounts.layout(task.sensors, setups, ("",) * len(setups), has_heights=True), task.scenario)
    against = task.wanted / len(task.sensors) if task.wanted and not task.vital else None
    return Verdict(built_chances(links, setups.radii_m, for_each_sensor=True, against=against), task.vital)
