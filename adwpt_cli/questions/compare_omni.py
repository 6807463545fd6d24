"""Is steering worth it?"""

from functools import partial

from adwpt_cli.core.poisson.objectives import Objective
from adwpt_cli.core.poisson.sizing import Sizing
from adwpt_cli.core.result import Result
from adwpt_cli.core.scenario import Scenario
from adwpt_cli.questions.common.charts import radius_chart
from adwpt_cli.questions.common.field_figures import Design


def compare_omni(scenario: Scenario, *, objective: str = "active", method: str = "exact") -> Result:
    """Both designs side by side, and the power at which omnidirectional beacons would match.

    That power ignores the EIRP limit. It is None for an active share within 1e-6 of 0 or 1.
    """
    goal = Objective(objective, method)
    design = Design.of(scenario, goal)
    values = design.radius_figures() | design.active_figures(method) | design.mean_figures()
    values |= design.mean_part_figures() | design.variance_figures()
    unlimited = design.scenario.replace(max_eirp_w=None)
    matching = Sizing(unlimited, "beacon_power_w", Objective("active", method), values["active_probability"])
    values |= {
        "omni_power_for_same_mean_w": scenario.beacon_power_w * values["mean_power_w"] / values["omni_mean_power_w"],
        "omni_power_for_same_active_w": matching.least_at_radius(0.0, scenario.beacon_power_w),
        "objective": objective,
    }
    chart = partial(radius_chart, goal, [("Steered", design.scenario, design.radius_m)])
    return Result("compare-omni", scenario, values, tuple(design.warnings(method, judged_by=goal)), chart)
