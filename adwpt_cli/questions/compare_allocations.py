"""Which allocation rule does best?"""

from functools import partial

from adwpt_cli.core.poisson.objectives import Objective
from adwpt_cli.core.result import Result
from adwpt_cli.core.scenario import ALLOCATIONS, Scenario
from adwpt_cli.questions.common.charts import radius_chart
from adwpt_cli.questions.common.field_figures import Design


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
