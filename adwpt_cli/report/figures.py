"""A result's figures, with the digits that are known. The formulas give many, and a room's draws give few."""

import math

from adwpt_cli.commands.options import SOLVED_KEYS
from adwpt_cli.core.counts import is_room
from adwpt_cli.core.derived import height_gap_m
from adwpt_cli.core.limits import ROOM_LEAST_PART
from adwpt_cli.core.result import Result
from adwpt_cli.core.scenario import inputs_of
from adwpt_cli.report import units

_SPREAD_KEYS = ("variance_w2", "std_power_w")
_PART_KEYS = ("near_mean_power_w", "far_mean_power_w")
_ROUGH_DIGITS = 2
_ROOM_DIGITS = 3
_MOST_SHARE_DECIMALS = 4
"""A share next to none or all is known better than one in the middle."""


def shows_room(result: Result) -> bool:
    """For a command with no positions. `size` and `sweep` may count the beacons where the scenario does not."""
    figures = result.values.get("rows", [result.values])[0]
    solved = next((key for key in SOLVED_KEYS.values() if f"omni_{key}" in figures), None)
    return is_room(inputs_of(result.scenario), [solved, *result.values.get("varied", ())])


def figure(result: Result, key: str, value: float | None, count: int = 3, decimals: int = 1) -> str:
    """`count` and `decimals` are as for `units.shown`. A room's figure gets no more than its error allows."""
    if not isinstance(value, float) or not shows_room(result):
        return units.shown(key, value, count, decimals=decimals)
    if key == "radius_m":  # typed, or rounded by the search
        return units.shown(key, value, 9, typed=True)
    if units.unit_of(key) == "%":
        return units.percent(round(value, _MOST_SHARE_DECIMALS), 0 if key == "wall_active_probability" else 1)
    is_small_part = key.endswith(_PART_KEYS) and value < ROOM_LEAST_PART * result["mean_power_w"]
    is_rough = is_small_part or key.endswith(_SPREAD_KEYS)
    return units.shown(key, value, min(count, _ROUGH_DIGITS if is_rough else _ROOM_DIGITS))


def share_text(result: Result, share: float, decimals: int = 1) -> str:
    return figure(result, "active_probability", share, decimals=decimals)


def share_decimals(result: Result, *shares: float | None) -> int:
    return units.share_decimals(*shares, tolerance=1e-4 if result.scenario.floor_m else 1e-6)


def told_apart(result: Result, *keys: str) -> list[str]:
    """Those shares, with the digits that it takes."""
    shares = [result[key] for key in keys]
    return [share_text(result, share, share_decimals(result, *shares)) for share in shares]


def radius(result: Result) -> str:
    radius_m = result["radius_m"]
    return figure(result, "radius_m", radius_m, _radius_digits(result, radius_m))


def good_radius(result: Result, key: str) -> str:
    """An end of the good radii. In a room it has as many digits as the best one, which so stays between them."""
    if not shows_room(result):
        return units.metres(result[key], _radius_digits(result, result[key]))
    best_m = result["radius_m"]
    count = next(each for each in range(_ROUGH_DIGITS, 18) if float(f"{best_m:.{each}g}") == best_m)
    return units.shown(key, result[key], count, typed=True)


def _radius_digits(result: Result, radius_m: float) -> int:
    """Just above the beacons' height, it is the excess that needs three digits."""
    excess_m = radius_m - height_gap_m(result.scenario)
    return 3 + min(9, math.floor(math.log10(radius_m / excess_m))) if excess_m > 0 else 3
