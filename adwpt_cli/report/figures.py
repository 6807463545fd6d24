"""Figures as text, with the digits that are known. The formulas give many, and a room's draws give few."""

import math
from dataclasses import dataclass

from adwpt_cli.core.derived import height_gap_m
from adwpt_cli.core.limits import ROOM_LEAST_PART
from adwpt_cli.core.scenario import Scenario
from adwpt_cli.report import units

_ROUGH_DIGITS = 2
_ROOM_DIGITS = 3
_MOST_ROOM_DECIMALS = 2
"""A share next to none or all is known better than one in the middle."""


@dataclass(frozen=True)
class Precision:
    """Writes the figures of one network. A `count` is of significant digits, and `decimals` are those of a percent."""

    scenario: Scenario
    is_room: bool

    def share(self, share: float, decimals: int = 1) -> str:
        return units.percent(share, 1, _MOST_ROOM_DECIMALS) if self.is_room else units.percent(share, decimals)

    def wall_share(self, share: float) -> str:
        return units.percent(share, 0, _MOST_ROOM_DECIMALS)

    def share_decimals(self, *shares: float | None) -> int:
        """Return the decimals that it takes to tell these shares apart."""
        return units.share_decimals(*shares, tolerance=1e-4 if self.scenario.floor_m else 1e-6)

    def told_apart(self, *shares: float) -> list[str]:
        return [self.share(each, self.share_decimals(*shares)) for each in shares]

    def mean(self, power_w: float, count: int = 3) -> str:
        return units.power(power_w, self._at_most(_ROOM_DIGITS, count))

    def part_of_mean(self, part_w: float, mean_w: float) -> str:
        is_small = part_w < ROOM_LEAST_PART * mean_w
        return units.power(part_w, self._at_most(_ROUGH_DIGITS if is_small else _ROOM_DIGITS))

    def std(self, power_w: float) -> str:
        return units.power(power_w, self._at_most(_ROUGH_DIGITS))

    def variance(self, variance_w2: float, count: int = 3) -> str:
        return units.shown("variance_w2", variance_w2, self._at_most(_ROUGH_DIGITS, count))

    def radius(self, radius_m: float, count: int | None = None) -> str:
        """A room's radius was typed, or rounded by the search, so it keeps all its digits."""
        if self.is_room:
            return units.shown("radius_m", radius_m, 9, typed=True)
        return units.metres(radius_m, count or self._radius_digits(radius_m))

    def good_radius(self, end_m: float, best_m: float) -> str:
        """An end of the good radii. In a room it has as many digits as the best one, which so stays between them."""
        if not self.is_room:
            return self.radius(end_m)
        count = next(each for each in range(_ROUGH_DIGITS, 18) if float(f"{best_m:.{each}g}") == best_m)
        return units.shown("radius_m", end_m, count, typed=True)

    def of_key(self, key: str, value: float, count: int, decimals: int) -> str:
        """Write a figure of a result that has no typed answer. Its JSON key tells what it is."""
        if not isinstance(value, float) or not self.is_room:
            return units.shown(key, value, count, decimals=decimals)
        if key == "radius_m":
            return self.radius(value)
        if key == "wall_active_probability":
            return self.wall_share(value)
        if units.unit_of(key) == "%":
            return self.share(value)
        if key.endswith("variance_w2"):
            return self.variance(value, count)
        return units.shown(key, value, self._at_most(_ROOM_DIGITS, count))

    def _at_most(self, in_a_room: int, count: int = 3) -> int:
        return min(count, in_a_room) if self.is_room else count

    def _radius_digits(self, radius_m: float) -> int:
        """Just above the beacons' height, it is the excess that needs three digits."""
        excess_m = radius_m - height_gap_m(self.scenario)
        return 3 + min(9, math.floor(math.log10(radius_m / excess_m))) if excess_m > 0 else 3
