"""Sizing: how little power, or how few beacons, a target takes."""

import math
from dataclasses import dataclass
from functools import cache

from scipy.optimize import brentq

from adwpt_cli.core.beacon_power import highest_power_w
from adwpt_cli.core.model import Model, Objective, Resolution
from adwpt_cli.core.scenario import PARAMETERS, Scenario
from adwpt_cli.core.search.best_radius import optimum
from adwpt_cli.core.search.models import model_of

_MAX_ROUNDS = 30


@dataclass(frozen=True)
class Sizing:
    """Find the least value of the input `key` at which the objective reaches `target`."""

    scenario: Scenario
    key: str
    objective: Objective
    target: float

    @property
    def highest(self) -> float:
        return highest_power_w(self.scenario) if self.key == "beacon_power_w" else PARAMETERS[self.key].high

    @property
    def is_resolvable(self) -> bool:
        """A probability closer to 0 or 1 than its own error cannot be aimed at."""
        lowest, highest = self.resolution.target_shares
        return self.objective.name == "power" or lowest <= self.target <= highest

    @property
    def resolution(self) -> Resolution:
        return self.model_with(self.highest).resolution(self.objective)

    def model_with(self, value: float) -> Model:
        return model_of(self.scenario.replace(**{self.key: value}))

    def least_at_radius(self, radius_m: float, start: float | None = None) -> float | None:
        """The answer with the radius held, or None if even the highest value falls short."""
        if not self.is_resolvable:
            return None
        lowest = PARAMETERS[self.key].low
        highest = self.highest
        purpose = self.resolution.sizing_purpose
        tolerance = self.resolution.sizing_precision

        def value_of(log_value: float) -> float:
            return min(max(math.exp(log_value), lowest), highest)

        @cache
        def margin(log_value: float) -> float:
            return self.objective.value(self.model_with(value_of(log_value)), radius_m, purpose) / self.target - 1

        # Starting from the default keeps the answer independent of the value that it replaces.
        here = math.log(start or min(getattr(Scenario, self.key), highest))
        step = 0.2 if margin(here) < 0 else -0.2
        while (margin(here + step) < 0) == (step > 0):
            if value_of(here + step) in (lowest, highest):
                return None if step > 0 else lowest
            here = here + step
            step = 2 * step
        root = brentq(margin, here, here + step, xtol=tolerance)
        nudge = tolerance
        while margin(root) < 0:  # hardware bought on this figure must meet the target, not just miss it
            root = root + nudge
            nudge = 2 * nudge
        return value_of(root)

    def least(self, omni: float | None) -> tuple[float, float] | None:
        """The answer and its radius, or None if the target is out of reach. `omni` is the answer at radius 0.

        Each round takes the best radius for the value so far, then lowers the value at that radius. Both
        steps keep the target met, and they settle only where no radius has any to spare.
        """
        value = omni
        radius_m = 0.0
        if value is None:
            best = optimum(self.model_with(self.highest), self.objective)
            value = self.least_at_radius(best.radius_m, self.highest)
            radius_m = best.radius_m
            if value is None:
                return None
        for _ in range(_MAX_ROUNDS):
            trial_m = optimum(self.model_with(value), self.objective).radius_m
            lowered = self.least_at_radius(trial_m, value)
            if lowered is None or lowered >= value:
                break
            settled = lowered > value * (1 - self.resolution.sizing_settled)
            value = lowered
            radius_m = trial_m
            if settled:
                break
        return value, radius_m
