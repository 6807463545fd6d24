"""Why `size` has no answer, and what would give one."""

import math

from adwpt_cli.core.beacon_power import is_power_limit_lower, power_at_eirp_limit_w
from adwpt_cli.core.counts import is_room
from adwpt_cli.core.derived import advice_to_count
from adwpt_cli.core.model import ACTIVE, Objective
from adwpt_cli.core.scenario import has_antenna, inputs_of
from adwpt_cli.core.search.sizing import Sizing
from adwpt_cli.questions.field.design import Design
from adwpt_cli.questions.warnings import advice_to_raise_power, one_of


def why_unreachable(sizing: Sizing, radius_m: float | None) -> str:
    strongest = sizing.model_with(sizing.highest).scenario
    is_counted = is_room(inputs_of(strongest))
    highest_share = sizing.resolution.target_shares[1]
    opening = f"{_target_text(sizing)} is out of reach"
    too_high = f"the highest possible target is {100 * highest_share:.7g}%"
    if is_counted and not sizing.is_resolvable:
        return f"{opening}: a room's draws cannot show so few sensors short; {too_high}"
    design = Design.of(strongest.replace(radius_m=radius_m), sizing.objective)
    best = sizing.objective.value(design.model, design.radius_m)
    if sizing.objective == ACTIVE and best >= highest_share:
        return f"{opening}: a random field always leaves some sensors short; {too_high}"

    limit, fixes = _limit_and_fixes(sizing)
    message = (
        f"{opening}: the best is {_best_text(best, sizing.objective, is_counted)}, "
        f"with a radius of {design.radius_m:.3g} m at {limit}; {one_of([*fixes, 'lower the target'])}"
    )
    if strongest.floor_m and not is_counted:
        advice = advice_to_count(sizing.scenario) if sizing.key == "beacon_power_w" else "give --solve beacon-count"
        message += f". The beacons' places and their number are random here; for evenly spaced ones, {advice}"
    return message


def _target_text(sizing: Sizing) -> str:
    if sizing.objective == ACTIVE:
        return f"{100 * sizing.target:.7g}% active"
    return f"a mean power of {sizing.target:.4g} W"


def _best_text(best: float, objective: Objective, is_counted: bool) -> str:
    """A room's draws give fewer digits than the formulas."""
    if objective == ACTIVE:
        return f"{best:.1%}" if is_counted else f"{100 * best:.4g}% ({best:.6f})"
    return f"{best:.3g} W" if is_counted else f"{best:.4g} W"


def _limit_and_fixes(sizing: Sizing) -> tuple[str, list[str]]:
    scenario = sizing.scenario
    if sizing.key == "beacon_count":
        return f"{sizing.highest:,} beacons, the most that this room may have", advice_to_raise_power(scenario)
    if sizing.key == "beacon_density_per_m2":
        return f"{sizing.highest:.4g} /m2, the highest density accepted", advice_to_raise_power(scenario)
    solve = "--solve beacon-count" if scenario.floor_m else "--solve beacon-density, or --solve beacon-count in a room"
    return f"{sizing.highest:.4g} W, {_power_bound(sizing)}", [f"add beacons ({solve})"]


def _power_bound(sizing: Sizing) -> str:
    if is_power_limit_lower(sizing.scenario):
        return "the most that --max-power allows"
    if not math.isclose(sizing.highest, power_at_eirp_limit_w(sizing.scenario)):
        return "the highest power accepted"
    return "the EIRP limit for this antenna" if has_antenna(sizing.scenario) else "the EIRP limit"
