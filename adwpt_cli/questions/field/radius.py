"""Which radius is best, and does steering pay at that radius?"""

from collections.abc import Iterable, Sequence
from functools import partial

from adwpt_cli.core.beacon_power import power_to_set_w
from adwpt_cli.core.design_at_limit import limit_power_figures
from adwpt_cli.core.errors import CodedWarning
from adwpt_cli.core.model import GAMMA_ACTIVE, POWER, Objective
from adwpt_cli.core.result import Figures, Result
from adwpt_cli.core.scenario import ALLOCATIONS, Scenario
from adwpt_cli.core.search.best_radius import good_radii_m, optimum, regime
from adwpt_cli.core.search.sizing import Sizing
from adwpt_cli.questions.field.charts import radius_chart
from adwpt_cli.questions.field.design import Design
from adwpt_cli.questions.field.small_gain import why_small
from adwpt_cli.questions.field.warnings import beaten_at_limit, figure_warnings, last_of_each_code, warnings_of

_ALLOCATION_KEYS = ("radius_m", "mean_power_w", "active_probability", "error_estimate", "peak_eirp_w")


def optimize_active(scenario: Scenario, *, method: str = "exact") -> Result:
    """The radius that keeps the most sensors active. The scenario's own radius is ignored."""
    objective = Objective("active", method)
    design = Design.of(scenario.replace(radius_m=None), objective)
    values = design.radius_figures() | design.active_figures(method) | design.mean_figures()
    values["gamma_radius_m"] = optimum(design.model, GAMMA_ACTIVE).radius_m
    values |= _good_radii(design, objective)
    values |= design.at_limit_figures("active_probability", "mean_power_w", method=method)
    values |= design.last_figures(shows_shares=True)
    warnings = (*warnings_of(design, method), *beaten_at_limit(design, objective))
    return _result("optimize-active", design.scenario, values, warnings, objective, design)


def optimize_power(scenario: Scenario) -> Result:
    """The radius that gives the most mean power. The scenario's own radius is ignored."""
    design = Design.of(scenario.replace(radius_m=None), POWER)
    values = design.radius_figures() | design.mean_figures() | _good_radii(design, POWER)
    values |= design.at_limit_figures("mean_power_w") | design.last_figures(shows_shares=False)
    return _result("optimize-power", design.scenario, values, warnings_of(design), POWER, design)


def compare_omni(scenario: Scenario, *, objective: str = "active", method: str = "exact") -> Result:
    """Both designs side by side, and the power at which omnidirectional beacons would match.

    That power ignores both limits. It is None for an active share too close to 0 or 1 to aim at. Where an EIRP limit
    leaves room for more power, omnidirectional beacons with the most that the limits allow are shown too.
    """
    goal = Objective(objective, method)
    design = Design.of(scenario, goal)
    values = design.radius_figures() | design.active_figures(method) | design.mean_figures()
    values |= design.mean_part_figures() | design.variance_figures()
    unlimited = design.scenario.replace(max_eirp_w=None, max_power_w=None)
    own_w = power_to_set_w(scenario)
    matching = Sizing(unlimited, "beacon_power_w", Objective("active", method), values["active_probability"])
    values |= {
        "omni_power_for_same_mean_w": own_w * values["mean_power_w"] / values["omni_mean_power_w"],
        "omni_power_for_same_active_w": matching.least_at_radius(0.0, own_w),
        "objective": objective,
    }
    values |= design.at_limit_figures("active_probability", "mean_power_w", "variance_w2", "std_power_w", method=method)
    values |= design.last_figures(shows_shares=True)
    warnings = (*warnings_of(design, method, goal), *beaten_at_limit(design, goal))
    return _result("compare-omni", scenario, values, warnings, goal, design)


def compare_allocations(scenario: Scenario, *, objective: str = "active") -> Result:
    """The three allocations, each at its own best radius unless the scenario has one."""
    goal = Objective(objective)
    designs = {name: Design.of(scenario.replace(allocation=name), goal) for name in ALLOCATIONS}
    figures = {
        name: design.radius_figures() | design.mean_figures() | design.active_figures("exact")
        for name, design in designs.items()
    }
    best = max(figures, key=lambda name: figures[name][goal.key])
    rows = []
    for name, design in designs.items():
        row = {"allocation": name} | {key: figures[name][key] for key in _ALLOCATION_KEYS}
        rows.append(row | design.model.wall_figures(design.radius_m))
    values = {
        "rows": rows,
        "best_allocation": best,
        "omni_mean_power_w": figures[best]["omni_mean_power_w"],
        "omni_active_probability": figures[best]["omni_active_probability"],
        "peak_eirp_w": max(each["peak_eirp_w"] for each in figures.values()),
        "objective": objective,
    }
    values |= designs[best].at_limit_figures("active_probability", "mean_power_w")
    values |= designs[best].power_figures() | limit_power_figures(scenario)
    warnings = [each for design in designs.values() for each in figure_warnings(design, "exact")]
    warnings += warnings_of(designs[best], "exact", goal)
    drawn = list(designs.values())
    return _result("compare-allocations", scenario, values, last_of_each_code(warnings), goal, designs[best], drawn)


def _result(
    name: str,
    scenario: Scenario,
    values: Figures,
    warnings: Iterable[CodedWarning],
    goal: Objective,
    design: Design,
    drawn: Sequence[Design] = (),
) -> Result:
    """Its chart has the `design`, unless others are to be `drawn`."""
    chart = partial(radius_chart, goal, *(drawn or [design]))
    return Result(name, scenario, values, tuple(warnings), chart, _why_small=partial(why_small, design, goal))


def _good_radii(design: Design, objective: Objective) -> Figures:
    best = optimum(design.model, objective)
    low_m, high_m = good_radii_m(best)
    return {"radius_low_m": low_m, "radius_high_m": high_m, "regime": regime(best)}
