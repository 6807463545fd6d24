"""The one place that chooses which engine answers for a scenario."""

from adwpt_cli.core.model import Model
from adwpt_cli.core.poisson.model import FieldModel
from adwpt_cli.core.scenario import Scenario


def model_of(scenario: Scenario) -> Model:
    return FieldModel(scenario)
