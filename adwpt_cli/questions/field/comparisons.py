"""Is steering worth it, and by which rule?"""

from functools import partial

from adwpt_cli.core.limits import NEGLIGIBLE_GAIN
from adwpt_cli.core.poisson.objectives import Objective
from adwpt_cli.core.poisson.sizing import Sizing
from adwpt_cli.core.result import Result
from adwpt_cli.core.scenario import ALLOCATIONS, Scenario, omni_at_limit
from adwpt_cli.questions.field.charts import radius_chart
from adwpt_cli.questions.field.design import Design
from adwpt_cli.questions.field.warnings import warnings_of
from adwpt_cli.questions.warnings import omni_at_limit_does_better


def compare_omni(scenario: Scenario, *, objective: str = "active", method: str = "exact") -> Result:
    """Both designs side by side, and the power at which omnidirectional beacons would match.

    That power ignores the EIRP limit. It is None for an active share within 1e-6 of 0 or 1. Under a limit
    above the beacon's power, omnidirectional beacons at that limit are shown too.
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
    warnings = list(warnings_of(design, method, goal))
    if at_limit := omni_at_limit(scenario):
        strong = Design.of(at_limit, goal)
        share, mean_w = strong.active_figures(method)["active_probability"], strong.mean_figures()["mean_power_w"]
        values |= {"omni_at_limit_active_probability": share, "omni_at_limit_mean_power_w": mean_w}
        if values[f"omni_at_limit_{goal.key}"] - values[goal.key] >= NEGLIGIBLE_GAIN * goal.gain_unit(values[goal.key]):
            outcome = (
                f"keep {share:.1%} of sensors active" if objective == "active" else f"give a mean of {mean_w:.3g} W"
            )
            warnings.append(omni_at_limit_does_better(scenario, outcome))
    chart = partial(radius_chart, goal, [("Steered", design.scenario, design.radius_m)])
    return Result("compare-omni", scenario, values, tuple(warnings), chart)


def compare_allocations(scenario: Scenario, *, objective: str = "active") -> Result:
    """The three allocations, each at its own best radius unless the scenario has one."""
    goal = Objective(objective)
    designs = {name: Design.of(scenario.replace(allocation=name), goal) for name in ALLOCATIONS}
    figures = {
        name: design.radius_figures() | design.mean_figures() | design.active_figures("exact")
        for name, design in designs.items()
    }
    row_keys = ("radius_m", "mean_power_w", "active_probability", "error_estimate", "peak_eirp_w")
    best = max(figures, key=lambda name: figures[name][goal.key])
    values = {
        "rows": [{"allocation": name} | {key: each[key] for key in row_keys} for name, each in figures.items()],
        "best_allocation": best,
        "omni_mean_power_w": figures[best]["omni_mean_power_w"],
        "omni_active_probability": figures[best]["omni_active_probability"],
        "peak_eirp_w": max(each["peak_eirp_w"] for each in figures.values()),
        "objective": objective,
    }
    # A gain is negligible only if the best allocation's is.
    warnings = {each.code: each for design in designs.values() for each in warnings_of(design, "exact")}
    warnings.pop("negligible_gain", None)
    warnings |= {each.code: each for each in warnings_of(designs[best], "exact", goal)}
    curves = [(name.capitalize(), design.scenario, design.radius_m) for name, design in designs.items()]
    chart = partial(radius_chart, goal, curves)
    return Result("compare-allocations", scenario, values, tuple(warnings.values()), chart)
