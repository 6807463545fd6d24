"""Sizing in whole beacons.

One more beacon moves all the others, so the share need not rise with each. The answer is a count that meets the
target where one fewer does not, each judged by the very figure that the other commands report for it.
"""

import math
from collections.abc import Callable

from scipy.special import logit

from adwpt_cli.core.counts import most_beacons
from adwpt_cli.core.search.best_radius import optimum
from adwpt_cli.core.search.sizing import Sizing

_FIRST_COUNT = 8
"""Small rooms are quick. A fixed start also keeps the answer independent of the count that it replaces."""
_USUAL_SLOPE, _SLOPES = 3.0, (0.5, 20.0)
"""Of the level against the logarithm of the count."""
_LEAST_RUN = 0.05
"""Counts that are closer than this, relatively, show the draws' noise and not the slope."""
_LONGEST_STRIDE = math.log(4)
_GUESSES = 10
"""After so many, the search only halves its bracket."""
_SURE = 1e-6


class CountSizing(Sizing):
    @property
    def highest(self) -> int:
        sensors = self.model_with(1).scenario.sensor_count or 1
        return most_beacons(sensors, self.scenario.sectors)

    def least_at_radius(self, radius_m: float, start: float | None = None) -> int | None:
        return self._least_count(lambda count: self.objective.value(self.model_with(count), radius_m), start)

    def least(self, omni: float | None) -> tuple[float, float] | None:
        start = omni or self.highest
        count = self._least_count(lambda count: optimum(self.model_with(count), self.objective).value, start)
        return None if count is None else (count, optimum(self.model_with(count), self.objective).radius_m)

    def _least_count(self, value_of: Callable[[int], float], start: float | None) -> int | None:
        if not self.is_resolvable:
            return None
        highest = self.highest
        short, enough = 0, highest + 1
        count = min(int(start or _FIRST_COUNT), highest)
        levels: dict[int, float] = {}
        while enough > short + 1:
            value = value_of(count)
            if value >= self.target:
                enough = count
            else:
                short = count
            levels[count] = self._level(value) - self._level(self.target)
            guess = _guessed_count(levels) if len(levels) <= _GUESSES else round(math.sqrt(short * enough))
            count = min(max(guess, short + 1), enough - 1)
        return enough if enough <= highest else None

    def _level(self, value: float) -> float:
        """On a scale where it rises about evenly with the logarithm of the count."""
        if self.objective.name == "power":
            return math.log(value)
        return float(logit(min(max(value, _SURE), 1 - _SURE)))


def _guessed_count(levels: dict[int, float]) -> int:
    """Where the level reaches 0, by the secant through the last count and the latest one that is not beside it."""
    *earlier, last = levels
    slope = _USUAL_SLOPE
    for count in earlier:
        run = math.log(last / count)
        if abs(run) > _LEAST_RUN:
            slope = min(max((levels[last] - levels[count]) / run, _SLOPES[0]), _SLOPES[1])
    stride = min(max(-levels[last] / slope, -_LONGEST_STRIDE), _LONGEST_STRIDE)
    return math.ceil(last * math.exp(stride))
