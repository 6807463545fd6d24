"""The third design: the same antenna, not steering, with the most power that the limits allow."""

from adwpt_cli.core.beacon_power import can_raise_power, highest_power_text, highest_power_w, is_power_limit_lower
from adwpt_cli.core.result import AT_LIMIT, LIMIT_POWER_KEY, Figures
from adwpt_cli.core.scenario import Scenario

UNCHECKED = " (power not checked)"
"""What follows that design's name in a picture, where no limit on its power was given."""
NOT_CHECKED_CLAUSE = "which was not checked against any rule; give your rule's limit as --max-power"


def omni_at_limit(scenario: Scenario) -> Scenario | None:
    """Return that design's scenario. It exists only under an EIRP limit, where it radiates more than the given one."""
    if scenario.max_eirp_w is None or not can_raise_power(scenario):
        return None
    return scenario.replace(beacon_power_w=highest_power_w(scenario), radius_m=0.0)


def limit_power_figures(scenario: Scenario) -> Figures:
    """Return that design's power into the antenna as a result's figure, if the design exists."""
    strong = omni_at_limit(scenario)
    return {LIMIT_POWER_KEY: strong.beacon_power_w} if strong else {}


def limit_name(scenario: Scenario) -> str:
    """Name the limit that holds the power back."""
    return "power limit" if is_power_limit_lower(scenario) else "EIRP limit"


def limit_label(scenario: Scenario) -> str:
    """Name that design in a picture."""
    unchecked = "" if scenario.max_power_w else UNCHECKED
    return f"{AT_LIMIT} the {limit_name(scenario)}{unchecked}"


def power_clause(scenario: Scenario) -> str:
    """Say what power that design takes, and what follows from it. The clause follows a subject such as "each"."""
    puts = f"puts {highest_power_w(scenario):.4g} W into its antenna"
    if scenario.max_power_w is None:
        return f"{puts}, {NOT_CHECKED_CLAUSE}"
    if is_power_limit_lower(scenario):
        return f"{puts}; a steered beacon may too, so try --beacon-power {highest_power_text(scenario)}"
    return f"{puts}, which --max-power allows"
