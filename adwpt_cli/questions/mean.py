"""How much power does a sensor receive on average?"""

from adwpt_cli.core.poisson.objectives import POWER
from adwpt_cli.core.result import Result
from adwpt_cli.core.scenario import Scenario
from adwpt_cli.questions.common.field_figures import Design


def mean(scenario: Scenario) -> Result:
    """The mean power at a sensor, with its near and far parts. The default radius is the best for it."""
    design = Design.of(scenario, POWER)
    values = design.radius_figures() | design.mean_figures() | design.mean_part_figures()
    return Result("mean", scenario, values, tuple(design.warnings()))
