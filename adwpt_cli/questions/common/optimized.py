"""The result that both optimizers give."""

from functools import partial

from adwpt_cli.core.poisson.best_radius import good_radii_m, optimum, regime
from adwpt_cli.core.poisson.objectives import Objective
from adwpt_cli.core.result import Caution, Result
from adwpt_cli.questions.common.charts import radius_chart
from adwpt_cli.questions.common.field_figures import Design, Figures


def optimized(command: str, design: Design, objective: Objective, figures: Figures, found: list[Caution]) -> Result:
    best = optimum(design.scenario, objective)
    low_m, high_m = good_radii_m(best)
    values = design.radius_figures() | figures
    values |= {"radius_low_m": low_m, "radius_high_m": high_m, "regime": regime(best)}
    chart = partial(radius_chart, objective, [("Steered", design.scenario, design.radius_m)])
    return Result(command, design.scenario, values, tuple(found), chart)
