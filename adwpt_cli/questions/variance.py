"""How much does the power vary among sensors?"""

from adwpt_cli.core.poisson.objectives import POWER
from adwpt_cli.core.result import Result
from adwpt_cli.core.scenario import Scenario
from adwpt_cli.questions.common.field_figures import Design


def variance(scenario: Scenario) -> Result:
    """The variance of the power among sensors. The default radius is the best for the mean."""
    design = Design.of(scenario, POWER)
    values = design.radius_figures() | design.variance_figures() | design.mean_figures()
    return Result("variance", scenario, values, tuple(design.warnings()))
