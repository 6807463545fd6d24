"""From the power into a beacon's antenna to its EIRP, within the limits on both.

A beacon that does not steer has the peak gain U and the EIRP P' = min(P × U, E). With no antenna given, U is 1.
"""

import bisect
import math

from adwpt_cli.core.decibels import dbm, decibels
from adwpt_cli.core.errors import BadInputError
from adwpt_cli.core.patterns import ElevationPattern, elevation_pattern, is_panel, plan_gain
from adwpt_cli.core.result import Figures
from adwpt_cli.core.scenario import PARAMETERS, ROUNDING, Scenario, has_antenna

_GAIN_ALLOWANCE_DB = 1.5
"""Real patterns are not parabolic, so a datasheet's gain may be this far over that of the lossless model."""
_WIDTHS_DEG = (*range(360, 10, -1), *(tenths / 10 for tenths in range(100, 9, -1)))
"""The elevation widths that a refusal may advise, from the least gain to the most."""


def unsteered_gain(scenario: Scenario) -> float:
    """Return U, the beacon's peak gain when it does not steer. A `tx_gain` is that of one beam, with its losses."""
    if scenario.tx_gain is not None:
        return scenario.tx_gain / plan_gain(scenario)
    return _lossless_gain(scenario)


def _lossless_gain(scenario: Scenario) -> float:
    pattern = elevation_pattern(scenario)
    return pattern.peak_gain if pattern else 1.0


def beam_gain(scenario: Scenario) -> float:
    """Return U × b, the peak gain of one beam before any limit, as a datasheet states it."""
    return unsteered_gain(scenario) * plan_gain(scenario)


def unsteered_eirp_w(scenario: Scenario) -> float:
    """Return P', the peak EIRP of the beacon when it does not steer."""
    if not has_antenna(scenario):
        return scenario.beacon_power_w
    return min(scenario.beacon_power_w * unsteered_gain(scenario), scenario.max_eirp_w or math.inf)


def power_to_set_w(scenario: Scenario, is_lit: bool = False) -> float:
    """Return the power into the antenna: the scenario's, or less where the beacon is turned down to the EIRP limit.

    `is_lit` says that the beacon forms its beams. An array cuts each beam to the limit by itself. A fixed panel cannot,
    so its power must be low enough for its one beam.
    """
    if not (has_antenna(scenario) and scenario.max_eirp_w):
        return scenario.beacon_power_w
    gain = beam_gain(scenario) if is_lit and is_panel(scenario) else unsteered_gain(scenario)
    return min(scenario.beacon_power_w, scenario.max_eirp_w / gain)


def power_to_set_figures(scenario: Scenario, is_lit: bool) -> Figures:
    """Return the power to set as a result's figure. With no antenna there is none, since no beacon is turned down."""
    return {"power_to_set_w": power_to_set_w(scenario, is_lit)} if has_antenna(scenario) else {}


def power_at_eirp_limit_w(scenario: Scenario) -> float:
    """Return E / U, the power at which a beacon that does not steer meets the EIRP limit."""
    return (scenario.max_eirp_w or math.inf) / unsteered_gain(scenario)


def highest_power_w(scenario: Scenario) -> float:
    """Return the most power into the antenna that both limits allow."""
    accepted = PARAMETERS["beacon_power_w"]
    useful_w = max(power_at_eirp_limit_w(scenario), accepted.low)
    return min(useful_w, scenario.max_power_w or math.inf, accepted.high)


def can_raise_power(scenario: Scenario) -> bool:
    return highest_power_w(scenario) > scenario.beacon_power_w * (1 + ROUNDING)


def is_power_limit_lower(scenario: Scenario) -> bool:
    """Tell whether a rising power meets `max_power_w` before it meets the EIRP limit."""
    return (scenario.max_power_w or math.inf) < power_at_eirp_limit_w(scenario) * (1 - ROUNDING)


def typed_limit(power_w: float) -> str:
    """Return a highest power as a user can type it: exactly if a short form does that, and else rounded down."""
    short_w = float(f"{power_w:.4g}")
    if math.isclose(short_w, power_w, rel_tol=ROUNDING / 2):
        return f"{short_w:g}W"
    short_dbm = round(dbm(power_w), 2)
    if math.isclose(10 ** (short_dbm / 10 - 3), power_w, rel_tol=ROUNDING / 2):
        return f"{short_dbm:g}dBm"
    step_w = 10.0 ** (math.floor(math.log10(power_w)) - 3)
    return f"{math.floor(power_w / step_w) * step_w:.4g}W"


def require_possible_gain(scenario: Scenario) -> None:
    """Refuse a `tx_gain` with which the antenna would radiate more power than goes in.

    Each question calls this on the inputs as given. A `Scenario` does not, since the designs that a question compares
    by itself may have other beams, and must not be refused.
    """
    if scenario.tx_gain is None:
        return
    lossless = plan_gain(scenario) * _lossless_gain(scenario)
    if decibels(scenario.tx_gain) <= decibels(lossless) + _GAIN_ALLOWANCE_DB + ROUNDING:
        return
    height = (
        f"{scenario.elevation_width_deg:g}° high" if scenario.elevation_width_deg else "the same at every elevation"
    )
    breadth_deg = scenario.beamwidth_deg or 360 / scenario.sectors
    raise BadInputError(
        f"tx-gain {decibels(scenario.tx_gain):.3g} dBi would radiate more power than goes in: even with no loss, "
        f"a beam that is {breadth_deg:.4g}° wide and {height} has {decibels(lossless):.1f} dBi; "
        f"{_fix_for_gain(scenario)}"
    )


def _fix_for_gain(scenario: Scenario) -> str:
    pattern = elevation_pattern(scenario.replace(elevation_width_deg=scenario.elevation_width_deg or _WIDTHS_DEG[0]))
    assert pattern
    width_deg = _widest_with_gain_deg(pattern, unsteered_gain(scenario))
    if width_deg is None:
        return "no elevation width fits that gain, so check it, and --sectors, --beamwidth and --side-lobe"
    return f"give --elevation-width {width_deg:g}deg, which fits that gain, or check --sectors and --beamwidth"


def _widest_with_gain_deg(pattern: ElevationPattern, gain: float) -> float | None:
    """Return the widest elevation width that has this lossless gain, or None if even the narrowest has less."""
    index = bisect.bisect_left(_WIDTHS_DEG, gain, key=lambda width_deg: pattern.with_width(width_deg).peak_gain)
    return _WIDTHS_DEG[index] if index < len(_WIDTHS_DEG) else None
