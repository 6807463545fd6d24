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
UNDERCUT = 0.025
"""An answer stands only if no radius is found to meet the target with this much less."""


@dataclass(frozen=True)
class Sizing:
    """Find the least value of the input `key` at which the objective reaches `target`."""

    scenario: Scenario
    key: str
    objective: Objective
    target: float
    is_rough: bool = False
    """True to judge by rough models."""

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
        return model_of(self.scenario.replace(**{self.key: value}), self.is_rough)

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
        """Return the answer and its radius, or None if the target is out of reach. `omni` is the answer at radius 0.

        The best radius for the share need not be the one that takes the least hardware. Near none or all, and on a
        step of the distribution, a radius can save much while it gains next to no share. So each answer at which
        the search settles is undercut, and the search goes on from any radius that meets the target there.
        """
        answer = self._settled(omni, 0.0) if omni else self._least_from(self.highest, tries_the_best=True)
        for _ in range(_MAX_ROUNDS):
            cheaper = answer and self._least_from(answer[0] * (1 - UNDERCUT))
            if not cheaper:
                break
            answer = cheaper
        return answer

    def _least_from(self, value: float, tries_the_best: bool = False) -> tuple[float, float] | None:
        """Search on from this value, if some radius meets the target with it."""
        if not self.is_resolvable or value < PARAMETERS[self.key].low:
            return None
        model = self.model_with(value)
        radii_m = [optimum(model, self.objective).radius_m] if tries_the_best else []
        for radius_m in radii_m + self._rival_radii_m(model):
            if self.objective.value(model, radius_m, self.resolution.sizing_purpose) >= self.target:
                return self._settled(self.least_at_radius(radius_m, value) or value, radius_m)
        return None

    def _rival_radii_m(self, model: Model) -> list[float]:
        """A mean has none, since its gain is the very part of the hardware that a radius saves."""
        return model.radii_that_may_keep_m(self.target) if self.objective.is_exact_share else []

    def _settled(self, value: float, radius_m: float) -> tuple[float, float]:
        """Take turns: the best radius for the value so far, and then the least value at that radius."""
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
