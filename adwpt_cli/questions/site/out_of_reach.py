"""Why `place` has no answer, and what would give one."""

import numpy as np

from adwpt_cli.core.arrays import Ints
from adwpt_cli.core.errors import NoAnswerError, listed, quoted
from adwpt_cli.core.limits import MAX_EXPECTED_SHARE
from adwpt_cli.core.scenario import Scenario
from adwpt_cli.core.site.layout import Nodes
from adwpt_cli.core.site.links import Links
from adwpt_cli.core.site.placement.plan import Plan, Task
from adwpt_cli.core.site.shares import built_chances
from adwpt_cli.questions.site.mounting import Mounting
from adwpt_cli.questions.warnings import advice_to_raise_power, one_of


def refuse_certainty(share: float, what: str) -> None:
    if share > MAX_EXPECTED_SHARE:
        raise NoAnswerError(
            f"{100 * share:.7g}% {what} is out of reach: by chance, any sensor may be short; "
            f"the highest possible target is {MAX_EXPECTED_SHARE:.1%}"
        )


def require_enough(task: Task, mounting: Mounting, plan: Plan, target: float | None) -> None:
    if len(task.vital.short(plan.verdict.chances)):
        raise NoAnswerError(_why_vital_short(task.scenario, task.sensors, plan, task.count))
    if target and not plan.meets(task.wanted):
        raise NoAnswerError(_why_unreachable(task.scenario, task.sensors, mounting, plan, target))
    if len(plan) < task.count:
        raise NoAnswerError(
            f"only {len(plan):,} of {task.count:,} beacons found room {task.mounts.min_spacing_m:g} m apart; "
            "lower --count or --min-spacing"
        )


def _why_vital_short(scenario: Scenario, sensors: Nodes, plan: Plan, count: int) -> str:
    chances = plan.verdict.chances
    vital = plan.verdict.vital
    short = vital.short(chances)
    if len(plan):
        names = listed([f"{quoted(sensors.ids[index], 24)} at {chances[index]:.1%}" for index in short.tolist()])
        cause = f"the best found, with a beacon count of {len(plan):,}, leaves {names}"
    else:
        cause = f"no mount can serve {_names(sensors, short)}"
    fix = "raise --count" if count and len(plan) else _more_mounts(scenario)
    fixes = one_of([fix, *advice_to_raise_power(scenario), "lower --vital-chance"])
    return f"a chance of {100 * vital.chance:.7g}% for each vital sensor is out of reach: {cause}; {fixes}"


def _why_unreachable(scenario: Scenario, sensors: Nodes, mounting: Mounting, plan: Plan, target: float) -> str:
    if len(plan.unserved):
        cause = f"no mount can serve {_names(sensors, plan.unserved)}"
    else:
        links = Links(mounting.layout(sensors, plan), scenario)
        chances = built_chances(links, plan.setups.radii_m)
        weakest_first = np.argsort(chances, kind="stable")
        short = weakest_first[: np.count_nonzero(chances < target)]
        cause = f"it leaves short {_names(sensors, short)}"
    if len(plan):
        best_share = plan.verdict.active / len(sensors)
        cause = f"the best found is {best_share:.1%}, with a beacon count of {len(plan):,}, and {cause}"
    fixes = one_of([_more_mounts(scenario), *advice_to_raise_power(scenario), "lower the target"])
    return f"{100 * target:.7g}% active is out of reach: {cause}; {fixes}"


def _more_mounts(scenario: Scenario) -> str:
    """Return the advice to add mounts. With a pattern, a nearer one may be the weaker."""
    if scenario.elevation_width_deg:
        return "add mounts from which the antenna points at them, change --downtilt"
    return "add mounts nearer to them"


def _names(sensors: Nodes, indices: Ints) -> str:
    return listed([quoted(sensors.ids[index], 24) for index in indices.tolist()])
