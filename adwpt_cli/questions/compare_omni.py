"""Which radius is best, and is steering worth it?"""

from functools import partial

from adwpt_cli.core.poisson.best_radius import good_radii_m, optimum, regime
from adwpt_cli.core.poisson.objectives import GAMMA_ACTIVE, POWER, Objective
from adwpt_cli.core.poisson.sizing import Sizing
from adwpt_cli.core.result import Caution, Result
from adwpt_cli.core.scenario import ALLOCATIONS, Scenario
from adwpt_cli.questions.common.charts import radius_chart
from adwpt_cli.questions.common.field_figures import Design, Figures


def optimize_power(scenario: Scenario) -> Result:
    """The radius that gives the most mean power. The scenario's own radius is ignored."""
    design = Design.of(scenario.replace(radius_m=None), POWER)
    return _optimized("optimize-power", design, POWER, design.mean_figures(), design.warnings())


def optimize_active(scenario: Scenario, *, method: str = "exact") -> Result:
    """The radius that keeps the most sensors active. The scenario's own radius is ignored."""
    objective = Objective("active", method)
    design = Design.of(scenario.replace(radius_m=None), objective)
    figures = design.active_figures(method) | design.mean_figures()
    figures["gamma_radius_m"] = optimum(design.scenario, GAMMA_ACTIVE).radius_m
    return _optimized("optimize-active", design, objective, figures, design.warnings(method))


def _optimized(command: str, design: Design, objective: Objective, figures: Figures, found: list[Caution]) -> Result:
    best = optimum(design.scenario, objective)
    low_m, high_m = good_radii_m(best)
    values = design.radius_figures() | figures
    values |= {"radius_low_m": low_m, "radius_high_m": high_m, "regime": regime(best)}
    chart = partial(radius_chart, objective, [("Steered", design.scenario, design.radius_m)])
    return Result(command, design.scenario, values, tuple(found), chart)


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
    others = [
        each for design in designs.values() for each in design.warnings("exact") if each.code != "negligible_gain"
    ]
    warnings = {each.code: each for each in others + designs[best].warnings("exact", judged_by=goal)}
    curves = [(name.capitalize(), design.scenario, design.radius_m) for name, design in designs.items()]
    chart = partial(radius_chart, goal, curves)
    return Result("compare-allocations", scenario, values, tuple(warnings.values()), chart)
