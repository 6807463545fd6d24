"""Why `place` has no answer, and what would give one."""

import numpy as np

from adwpt_cli.core.errors import NoAnswerError, listed, quoted
from adwpt_cli.core.limits import MAX_EXPECTED_SHARE
from adwpt_cli.core.scenario import Scenario
from adwpt_cli.core.site.layout import Nodes
from adwpt_cli.core.site.links import Links
from adwpt_cli.core.site.placement.plan import Plan, Task
from adwpt_cli.core.site.shares import built_chances
from adwpt_cli.questions.site.mounting import Mounting


def refuse_certainty(share: float, what: str) -> None:
    if share > MAX_EXPECTED_SHARE:
        raise NoAnswerError(
            f"{100 * share:.7g}% {what} is out of reach: by chance, any sensor may be short; "
            f"the highest possible target is {MAX_EXPECTED_SHARE:.1%}"
        )


def require_enough(task: Task, mounting: Mounting, plan: Plan, target: float | None) -> None:
    if len(task.vital.short(plan.verdict.chances)):
        raise NoAnswerError(_why_vital_short(task.sensors, plan, task.count))
    if target and not plan.meets(task.wanted):
        raise NoAnswerError(_why_unreachable(task.scenario, task.sensors, mounting, plan, target))
    if len(plan) < task.count:
        cause = f"only {len(plan):,} of {task.count:,} beacons found room {task.mounts.min_spacing_m:g} m apart"
        raise NoAnswerError(f"{cause}; lower --count or --min-spacing")


def _why_vital_short(sensors: Nodes, plan: Plan, count: int) -> str:
    chances, vital = plan.verdict.chances, plan.verdict.vital
    short = vital.short(chances).tolist()
    cause = f"no mount can serve {listed([quoted(sensors.ids[index], 24) for index in short])}"
    if len(plan):
        names = listed([f"{quoted(sensors.ids[index], 24)} at {chances[index]:.1%}" for index in short])
        cause = f"the best found, with a beacon count of {len(plan):,}, leaves {names}"
    fix = "raise --count" if count and len(plan) else "add mounts nearer to them"
    return (
        f"a chance of {100 * vital.chance:.7g}% for each vital sensor is out of reach: {cause}; "
        f"{fix}, raise --beacon-power, or lower --vital-chance"
    )


def _why_unreachable(scenario: Scenario, sensors: Nodes, mounting: Mounting, plan: Plan, target: float) -> str:
    best = f"the best found is {plan.verdict.active / len(sensors):.1%}, with a beacon count of {len(plan):,}, and "
    short, what = plan.unserved, "no mount can serve"
    if not len(short):
        links = Links(mounting.layout(sensors, plan), scenario)
        chances = built_chances(links, plan.setups.radii_m)
        short, what = np.argsort(chances, kind="stable")[: np.count_nonzero(chances < target)], "it leaves short"
    names = listed([quoted(sensors.ids[index], 24) for index in short.tolist()])
    return (
        f"{100 * target:.7g}% active is out of reach: {best if len(plan) else ''}{what} {names}; "
        "add mounts nearer to them, raise --beacon-power, or lower the target"
    )
