"""The sentences that the views of sites share with those of other commands."""

import re
from collections.abc import Collection

from adwpt_cli.core.as_built import BUILT_KEYS
from adwpt_cli.core.derived import terms_left_out
from adwpt_cli.core.design_at_limit import limit_name, power_clause
from adwpt_cli.core.errors import listed_with_and
from adwpt_cli.core.scenario import Scenario
from adwpt_cli.report import units
from adwpt_cli.report.page import Page


def against(radius_m: float | None, steered_text: str, omni_text: str) -> str:
    """Return the clause that compares a steered figure with the omnidirectional one, both as they are printed.

    It is empty at a radius of 0, where there is only one design.
    """
    if radius_m == 0:
        return ""
    if steered_text == omni_text:
        return ", about the same as with omnidirectional beacons"
    return f", against {omni_text} omnidirectional"


def sentence(message: str) -> str:
    """Return a message as a sentence, in which a flag stays on one line with its value, and a number with its watts."""
    joined = re.sub(r"(--[a-z-]+|\d(?= W\b)) ", rf"\1{units.JOINER}", message)
    return f"{joined[0].upper()}{joined[1:]}." if joined else ""


def at_limit(page: Page, scenario: Scenario, outcome: str) -> str:
    """Say what the third design achieves, which is the `outcome`, and what power it takes."""
    page.covered_codes.add("omni_at_limit_does_better")
    return sentence(
        f"omnidirectional beacons at the full {limit_name(scenario)} {outcome}. Each {power_clause(scenario)}"
    )


def unsaid_power_at_limit(page: Page, scenario: Scenario) -> str:
    """Say what power the third design takes, for a table that shows it, unless the page has said so already."""
    if "omni_at_limit_does_better" in page.covered_codes:
        return ""
    page.covered_codes.add("omni_at_limit_does_better")
    return sentence(f"an omnidirectional beacon at the {limit_name(scenario)} {power_clause(scenario)}")


def what_building_adds(scenario: Scenario, keys: Collection[str] = BUILT_KEYS) -> str:
    """`keys` has the terms that the command uses."""
    terms = {key: value for key, value in terms_left_out(scenario).items() if key in keys}
    spread = units.shown("sensor_spread_db", terms.get("sensor_spread_db"), 3, typed=True)
    words = {"beamwidth_deg": "soft beams", "sensor_spread_db": f"a sensor spread of {spread}"}
    added = listed_with_and(dict.fromkeys(words.get(key, "usual errors") for key in terms))
    return f"On paper is with the inputs below; --as-built adds {added}."
