"""The third design: the same antenna, not steering, with the most power that the limits allow."""

from adwpt_cli.core.beacon_power import can_raise_power, highest_power_w, is_power_limit_lower, typed_limit
from adwpt_cli.core.result import AT_LIMIT, LIMIT_POWER_KEY, Figures
from adwpt_cli.core.scenario import Scenario

UNCHECKED = " (power not checked)"
"""What follows that design's name in a picture, where no limit on its power was given."""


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
    ending = power_verdict(scenario.max_power_w, is_power_limit_lower(scenario))
    return f"puts {highest_power_w(scenario):.4g} W into its antenna{ending}"


def power_verdict(max_power_w: float | None, is_held_by_it: bool) -> str:
    """Return the words that follow that design's power: whether it was checked, and what else may use it."""
    if max_power_w is None:
        return ", which was not checked against any rule; give your rule's limit as --max-power"
    if is_held_by_it:
        return f"; a steered beacon may too, so try --beacon-power {typed_limit(max_power_w)}"
    return ", which --max-power allows"
