"""Which radius keeps the most sensors active?"""

from adwpt_cli.core.poisson.best_radius import optimum
from adwpt_cli.core.poisson.objectives import GAMMA_ACTIVE, Objective
from adwpt_cli.core.result import Result
from adwpt_cli.core.scenario import Scenario
from adwpt_cli.questions.common.field_figures import Design
from adwpt_cli.questions.common.optimized import optimized


def optimize_active(scenario: Scenario, *, method: str = "exact") -> Result:
    """The radius that keeps the most sensors active. The scenario's own radius is ignored."""
    objective = Objective("active", method)
    design = Design.of(scenario.replace(radius_m=None), objective)
    figures = design.active_figures(method) | design.mean_figures()
    figures["gamma_radius_m"] = optimum(design.scenario, GAMMA_ACTIVE).radius_m
    return optimized("optimize-active", design, objective, figures, design.warnings(method))
