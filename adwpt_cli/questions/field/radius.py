"""Which radius is best?"""

from collections.abc import Iterable
from functools import partial

from adwpt_cli.core.errors import CodedWarning
from adwpt_cli.core.poisson.best_radius import good_radii_m, optimum, regime
from adwpt_cli.core.poisson.objectives import GAMMA_ACTIVE, POWER, Objective
from adwpt_cli.core.result import Figures, Result
from adwpt_cli.core.scenario import Scenario
from adwpt_cli.questions.field.charts import radius_chart
from adwpt_cli.questions.field.design import Design
from adwpt_cli.questions.field.warnings import warnings_of


def optimize_active(scenario: Scenario, *, method: str = "exact") -> Result:
    """The radius that keeps the most sensors active. The scenario's own radius is ignored."""
    objective = Objective("active", method)
    design = Design.of(scenario.replace(radius_m=None), objective)
    figures = design.active_figures(method) | design.mean_figures()
    figures["gamma_radius_m"] = optimum(design.scenario, GAMMA_ACTIVE).radius_m
    return _optimized("optimize-active", design, objective, figures, warnings_of(design, method))


def optimize_power(scenario: Scenario) -> Result:
    """The radius that gives the most mean power. The scenario's own radius is ignored."""
    design = Design.of(scenario.replace(radius_m=None), POWER)
    return _optimized("optimize-power", design, POWER, design.mean_figures(), warnings_of(design))


def _optimized(
    command: str, design: Design, objective: Objective, figures: Figures, found: Iterable[CodedWarning]
) -> Result:
    best = optimum(design.scenario, objective)
    low_m, high_m = good_radii_m(best)
    values = design.radius_figures() | figures
    values |= {"radius_low_m": low_m, "radius_high_m": high_m, "regime": regime(best)}
    chart = partial(radius_chart, objective, [("Steered", design.scenario, design.radius_m)])
    return Result(command, design.scenario, values, tuple(found), chart)
