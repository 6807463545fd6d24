"""Why `size` has no answer, and what would give one."""

from adwpt_cli.core.counts import is_room
from adwpt_cli.core.derived import advice_to_count
from adwpt_cli.core.model import ACTIVE, Objective
from adwpt_cli.core.scenario import inputs_of
from adwpt_cli.core.search.sizing import Sizing
from adwpt_cli.questions.field.design import Design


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

    limit, fix = _limit_and_fix(sizing)
    message = (
        f"{opening}: the best is {_best_text(best, sizing.objective, is_counted)}, "
        f"with a radius of {design.radius_m:.3g} m at {limit}; {fix} or lower the target"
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


def _limit_and_fix(sizing: Sizing) -> tuple[str, str]:
    if sizing.key == "beacon_count":
        return f"{sizing.highest:,} beacons, the most that this room may have", "raise --beacon-power"
    if sizing.key == "beacon_density_per_m2":
        return f"{sizing.highest:.4g} /m2, the highest density accepted", "raise --beacon-power"
    within = "the EIRP limit" if sizing.highest == sizing.scenario.max_eirp_w else "the highest power accepted"
    solve = "beacon-count" if sizing.scenario.floor_m else "beacon-density"
    return f"{sizing.highest:.4g} W, {within}", f"add beacons (--solve {solve})"
