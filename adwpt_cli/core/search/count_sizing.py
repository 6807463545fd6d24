"""Sizing in whole beacons.

One more beacon moves all the others, so the share need not rise with each. The answer is a count that meets the
target where one fewer does not, each judged by the very figure that the other commands report for it.
"""

import math
from dataclasses import replace

from scipy.special import logit

from adwpt_cli.core.counts import most_beacons
from adwpt_cli.core.search.best_radius import Optimum, optimum
from adwpt_cli.core.search.reach import highest_likely
from adwpt_cli.core.search.sizing import UNDERCUT, Sizing

_FIRST_COUNT = 8
"""Small rooms are quick. A fixed start also keeps the answer independent of the count that it replaces."""
_USUAL_SLOPE, _SLOPES = 3.0, (0.5, 20.0)
"""Of the level against the logarithm of the count."""
_NEARBY = 0.85
_LEAST_RUN = 0.05
"""Counts that are closer than this, relatively, show the draws' noise and not the slope."""
_LONGEST_STRIDE = math.log(4)
_GUESSES = 10
"""After so many, the search only halves its bracket."""
_SURE = 1e-6
_DEAR_PART = 1 / 16
"""Before the search at a held radius draws a count over this part of the highest, it asks whether any can do."""


class CountSizing(Sizing):
    @property
    def highest(self) -> int:
        sensors = self.model_with(1).scenario.sensor_count or 1
        return most_beacons(sensors, self.scenario.sectors)

    def least_at_radius(self, radius_m: float, start: float | None = None) -> int | None:
        return self._least_count(radius_m, int(start or _FIRST_COUNT), _USUAL_SLOPE)

    def least(self, omni: float | None) -> tuple[float, float] | None:
        """Each count takes a whole search for its radius, so cheap omnidirectional figures guide the first guess."""
        if omni is None and self.is_hopeless(None):
            return None
        start = int(omni or self.highest)
        slope = _USUAL_SLOPE
        if omni and omni > _FIRST_COUNT:
            counts = (round(_NEARBY * start), start)
            slope = _slope({count: self._level(self._value_at(0.0, count)) for count in counts}, slope)
        count = self._least_count(None, start, slope)
        if count is None:
            return None
        radius_m = self._best(count).radius_m
        while count > 1 and (rival_m := self._rival_radius_m(count - 1)):
            count -= 1
            radius_m = rival_m
        return count, radius_m

    def is_hopeless(self, radius_m: float | None) -> bool:
        """Tell from a few draws whether even the highest count misses the target. None is the best radius."""
        model = replace(self, is_rough=True).model_with(self.highest)
        if radius_m is None:
            radius_m = optimum(model, self.objective).radius_m
        return highest_likely(model, self.objective, radius_m) < self.target

    def _rival_radius_m(self, count: int) -> float | None:
        """Return a radius that meets the target where the best one for the share does not.

        It must do so with power to spare, or the luck of its draws alone would save a beacon.
        """
        model = self.model_with(count)
        level_w = model.scenario.threshold_w / (1 - UNDERCUT)
        for radius_m in self._rival_radii_m(model):
            if model.share(radius_m, level_w).value >= self.target:
                return radius_m
        return None

    def _value_at(self, radius_m: float | None, count: int) -> float:
        return self._best(count).value if radius_m is None else self.objective.value(self.model_with(count), radius_m)

    def _best(self, count: int) -> Optimum:
        return optimum(self.model_with(count), self.objective)

    def _least_count(self, radius_m: float | None, start: int, first_slope: float) -> int | None:
        if not self.is_resolvable:
            return None
        highest = self.highest
        short = 0
        enough = highest + 1
        count = min(start, highest)
        levels: dict[int, float] = {}
        while enough > short + 1:
            is_dear = enough > highest and count > _DEAR_PART * highest
            if is_dear and radius_m is not None and self.is_hopeless(radius_m):
                return None
            value = self._value_at(radius_m, count)
            if value >= self.target:
                enough = count
            else:
                short = count
            levels[count] = self._level(value) - self._level(self.target)
            stride = min(max(-levels[count] / _slope(levels, first_slope), -_LONGEST_STRIDE), _LONGEST_STRIDE)
            guess = math.ceil(count * math.exp(stride) if len(levels) <= _GUESSES else math.sqrt(short * enough))
            count = min(max(guess, short + 1), enough - 1)
        return enough if enough <= highest else None

    def _level(self, value: float) -> float:
        """On a scale where it rises about evenly with the logarithm of the count."""
        if self.objective.name == "power":
            return math.log(value)
        return float(logit(min(max(value, _SURE), 1 - _SURE)))


def _slope(levels: dict[int, float], otherwise: float) -> float:
    """Of the secant through the last count, and the latest one that is not right beside it."""
    *earlier, last = levels
    for count in reversed(earlier):
        run = math.log(last / count)
        if abs(run) > _LEAST_RUN:
            return min(max((levels[last] - levels[count]) / run, _SLOPES[0]), _SLOPES[1])
    return otherwise
