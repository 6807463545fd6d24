"""Changes of a scenario as a user would type them, so that an advice is tried just as it will be followed."""

from adwpt_cli.core.decibels import dbm
from adwpt_cli.core.scenario import PARAMETERS, Scenario
from adwpt_cli.inputs.quantities import parse_quantity

Typed = dict[str, str]
"""Values by their key, as a user would type them."""


def as_flags(typed: Typed) -> str:
    return " ".join(f"--{PARAMETERS[key].name} {text}" for key, text in typed.items())


def with_typed(scenario: Scenario, typed: Typed) -> Scenario:
    """Return the scenario with these values. Raises BadInputError if the command line would refuse them."""
    return scenario.replace(**{key: parse_quantity(PARAMETERS[key], text, key) for key, text in typed.items()})


def scaled_need(scenario: Scenario, factor: float) -> Typed:
    """Return the sensors' need times the factor, stated as the user did. A harvester's curve cannot be scaled."""
    if scenario.harvester:
        return {}
    keys = [key for key in ("sensitivity_w", "load_w") if getattr(scenario, key)] or ["threshold_w"]
    return {key: f"{dbm(getattr(scenario, key) * factor):.1f}dBm" for key in keys}
