"""A plan, beside the beacons that other designs need for the same share."""

from dataclasses import dataclass, replace

import numpy as np

from adwpt_cli.core.arrays import Progress, part_of
from adwpt_cli.core.limits import MAX_EXPECTED_SHARE
from adwpt_cli.core.scenario import Scenario, is_random, omni_at_limit
from adwpt_cli.core.site.building import Building
from adwpt_cli.core.site.layout import Nodes
from adwpt_cli.core.site.placement.grid import Grid, GridSearch
from adwpt_cli.core.site.placement.plan import Plan, planned, verdict_of
from adwpt_cli.core.site.placement.setups import Mounts
from adwpt_cli.core.site.placement.vital import Vital


@dataclass(frozen=True)
class Comparison:
    """A count is None where that design falls short."""

    plan: Plan
    omni_count: int | None = None
    omni_at_limit_count: int | None = None
    grid: Grid | None = None


def compared(
    scenario: Scenario,
    sensors: Nodes,
    mounts: Mounts,
    building: Building,
    seed: int,
    progress: Progress,
    wanted: float | None,
    count: int,
    vital: Vital,
) -> Comparison:
    """The plan for `wanted` active sensors, or else for `count`. One that falls short is compared with nothing."""
    plan = planned(scenario, sensors, mounts, vital, seed, part_of(progress, 0, 0.7), wanted=wanted, count=count)
    if not plan.meets(wanted):
        return Comparison(plan)
    even = replace(mounts, holds_radius=np.ones(len(mounts), bool), radii_m=np.zeros(len(mounts)))
    omni = plan
    if not mounts.holds_radius.all() or mounts.radii_m.any():
        omni = planned(scenario, sensors, even, vital, seed, part_of(progress, 0.7, 0.8), wanted=wanted, count=count)
    is_worth_changes = not mounts.has_set_radii or len(omni) < len(plan)
    if not mounts.holds_radius.any() and omni.meets(wanted) and is_worth_changes:  # a radius of 0 is open to it too
        plan = min(plan, omni, key=lambda each: (len(each) if wanted else 0, -each.verdict.active))
    seen = [omni, plan]
    if wanted is None:
        most = len(sensors) * (MAX_EXPECTED_SHARE if is_random(scenario) else 1)
        wanted = min(plan.verdict.active * (1 - 1e-9), most)
        seen.append(planned(scenario, sensors, even, vital, seed, part_of(progress, 0.8, 0.85), wanted=wanted))
    omni_count = _least_enough(scenario, sensors, mounts, seen, wanted, vital)
    at_limit_count = None
    if strong := omni_at_limit(scenario):
        seen.append(planned(strong, sensors, even, vital, seed, part_of(progress, 0.85, 0.9), wanted=wanted))
        at_limit_count = _least_enough(strong, sensors, mounts, seen, wanted, vital)
    height_m = float(np.median(mounts.positions_m[:, 2]))
    grid = GridSearch(scenario, sensors, building, height_m, mounts.min_spacing_m, wanted, vital).least(
        len(plan), part_of(progress, 0.9, 1)
    )
    return Comparison(plan, omni_count, at_limit_count, grid)


def _least_enough(
    scenario: Scenario, sensors: Nodes, mounts: Mounts, seen: list[Plan], wanted: float, vital: Vital
) -> int | None:
    """Of all the plans seen, the smallest whose places are enough for the scenario's beacons, left omnidirectional."""
    for plan in sorted(filter(len, seen), key=len):
        even = replace(plan.setups, radii_m=np.zeros(len(plan)))
        if verdict_of(scenario, sensors, mounts, even, wanted, vital).meets(wanted):
            return len(plan)
    return None
