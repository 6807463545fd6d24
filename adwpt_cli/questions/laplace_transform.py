"""What is the Laplace transform of the power? This question has no command."""

from adwpt_cli.core.parameter import Parameter
from adwpt_cli.core.poisson.moments import laplace
from adwpt_cli.core.poisson.objectives import POWER
from adwpt_cli.core.scenario import Scenario
from adwpt_cli.questions.common.field_figures import Design

_LAPLACE_VARIABLE = Parameter("s_per_w", "number", "", 0, 1e100)


def laplace_transform(scenario: Scenario, s_per_w: float) -> float:
    """E[exp(-s × power)] at a real s ≥ 0, in 1/W. The default radius is the best for the mean."""
    return laplace(Design.of(scenario, POWER).field, _LAPLACE_VARIABLE.number(s_per_w))
