"""Which radius gives the most mean power?"""

from adwpt_cli.core.poisson.objectives import POWER
from adwpt_cli.core.result import Result
from adwpt_cli.core.scenario import Scenario
from adwpt_cli.questions.common.field_figures import Design
from adwpt_cli.questions.common.optimized import optimized


def optimize_power(scenario: Scenario) -> Result:
    """The radius that gives the most mean power. The scenario's own radius is ignored."""
    design = Design.of(scenario.replace(radius_m=None), POWER)
    return optimized("optimize-power", design, POWER, design.mean_figures(), design.warnings())
