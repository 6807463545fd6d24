"""A plan, beside the beacons that other designs need for the same share."""

from dataclasses import dataclass, replace

import numpy as np

from adwpt_cli.core.arrays import Progress, part_of
from adwpt_cli.core.derived import is_random
from adwpt_cli.core.design_at_limit import omni_at_limit
from adwpt_cli.core.limits import MAX_EXPECTED_SHARE
from adwpt_cli.core.site.building import Building
from adwpt_cli.core.site.placement.grid import Grid, GridSearch
from adwpt_cli.core.site.placement.plan import Plan, Task, planned, verdict_of


@dataclass(frozen=True)
class Comparison:
    """A count is None where that design falls short."""

    plan: Plan
    omni_count: int | None = None
    omni_at_limit_count: int | None = None
    grid: Grid | None = None


def compared(task: Task, building: Building, progress: Progress) -> Comparison:
    """A plan that falls short is compared with nothing."""
    plan = planned(task, part_of(progress, 0, 0.7))
    mounts = task.mounts
    wanted = task.wanted
    if not plan.meets(wanted):
        return Comparison(plan)
    even = replace(task, mounts=replace(mounts, holds_radius=np.ones(len(mounts), bool), radii_m=np.zeros(len(mounts))))
    is_even = mounts.holds_radius.all() and not mounts.radii_m.any()
    omni = plan if is_even else planned(even, part_of(progress, 0.7, 0.8))
    is_worth_changes = not mounts.has_set_radii or len(omni) < len(plan)
    if not mounts.holds_radius.any() and omni.meets(wanted) and is_worth_changes:  # a radius of 0 is open to it too
        plan = min(plan, omni, key=lambda each: (len(each) if wanted else 0, -each.verdict.active))
    seen = [omni, plan]
    if wanted is None:
        most = len(task.sensors) * (MAX_EXPECTED_SHARE if is_random(task.scenario) else 1)
        wanted = min(plan.verdict.active * (1 - 1e-9), most)
        even = replace(even, wanted=wanted, count=0)
        seen.append(planned(even, part_of(progress, 0.8, 0.85)))
    omni_count = _least_enough(even, seen, wanted)
    at_limit_count = None
    if strong := omni_at_limit(task.scenario):
        at_limit = replace(even, scenario=strong)
        seen.append(planned(at_limit, part_of(progress, 0.85, 0.9)))
        at_limit_count = _least_enough(at_limit, seen, wanted)
    grid = GridSearch(task, building, wanted).least(len(plan), part_of(progress, 0.9, 1))
    return Comparison(plan, omni_count, at_limit_count, grid)


def _least_enough(task: Task, seen: list[Plan], wanted: float) -> int | None:
    """Of all the plans seen, the smallest whose places are enough for the task's beacons, left omnidirectional."""
    even = (replace(plan.setups, radii_m=np.zeros(len(plan))) for plan in sorted(filter(len, seen), key=len))
    return next((len(setups) for setups in even if verdict_of(task, setups).meets(wanted)), None)
