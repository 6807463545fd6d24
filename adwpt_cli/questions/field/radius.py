"""Which radius is best, and does steering pay at that radius?"""

from functools import partial

from adwpt_cli.core.model import GAMMA_ACTIVE, POWER, Objective
from adwpt_cli.core.result import Figures, Result
from adwpt_cli.core.scenario import ALLOCATIONS, Scenario, omni_at_limit
from adwpt_cli.core.search.best_radius import good_radii_m, optimum, regime
from adwpt_cli.core.search.models import model_of
from adwpt_cli.core.search.sizing import Sizing
from adwpt_cli.questions.field.charts import radius_chart
from adwpt_cli.questions.field.design import Design
from adwpt_cli.questions.field.warnings import beaten_at_limit, warnings_of


def optimize_active(scenario: Scenario, *, method: str = "exact") -> Result:
    """The radius that keeps the most sensors active. The scenario's own radius is ignored."""
    objective = Objective("active", method)
    design = Design.of(scenario.replace(radius_m=None), objective)
    values = design.radius_figures() | design.active_figures(method) | design.mean_figures()
    values |= {"gamma_radius_m": optimum(design.model, GAMMA_ACTIVE).radius_m} | _good_radii(design, objective)
    if at_limit := omni_at_limit(scenario):
        values["omni_at_limit_active_probability"] = objective.value(model_of(at_limit), 0.0)
    values |= design.room_figures(shows_shares=True)
    warnings = (*warnings_of(design, method), *beaten_at_limit(design, objective))
    return Result("optimize-active", design.scenario, values, warnings, partial(radius_chart, objective, design))


def optimize_power(scenario: Scenario) -> Result:
    """The radius that gives the most mean power. The scenario's own radius is ignored."""
    design = Design.of(scenario.replace(radius_m=None), POWER)
    values = design.radius_figures() | design.mean_figures() | _good_radii(design, POWER)
    values |= design.room_figures(shows_shares=False)
    warnings = tuple(warnings_of(design))
    return Result("optimize-power", design.scenario, values, warnings, partial(radius_chart, POWER, design))


def compare_omni(scenario: Scenario, *, objective: str = "active", method: str = "exact") -> Result:
    """Both designs side by side, and the power at which omnidirectional beacons would match.

    That power ignores the EIRP limit. It is None for an active share too close to 0 or 1 to aim at. Under a limit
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
    if at_limit := omni_at_limit(scenario):
        strong = model_of(at_limit)
        values |= {f"omni_at_limit_{each.key}": each.value(strong, 0.0) for each in (matching.objective, POWER)}
    values |= design.room_figures(shows_shares=True)
    warnings = (*warnings_of(design, method, goal), *beaten_at_limit(design, goal))
    return Result("compare-omni", scenario, values, warnings, partial(radius_chart, goal, design))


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
    rows = [
        {"allocation": name}
        | {key: figures[name][key] for key in row_keys}
        | design.model.wall_figures(design.radius_m)
        for name, design in designs.items()
    ]
    values = {
        "rows": rows,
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
    chart = partial(radius_chart, goal, *designs.values())
    return Result("compare-allocations", scenario, values, tuple(warnings.values()), chart)


def _good_radii(design: Design, objective: Objective) -> Figures:
    best = optimum(design.model, objective)
    low_m, high_m = good_radii_m(best)
    return {"radius_low_m": low_m, "radius_high_m": high_m, "regime": regime(best)}
