"""Whether a sensor wakes, once the sum of its links is known."""

import numpy as np
from scipy.special import ndtr

from adwpt_cli.core.arrays import Floats
from adwpt_cli.core.link import sensor_spread
from adwpt_cli.core.scenario import Scenario

RELATIVE_TIE = 1e-10
"""Powers this close are equal, so that rounding decides neither a tie nor whether a sensor wakes."""
_TINY = 1e-300


def waking_power_w(scenario: Scenario) -> float:
    return scenario.threshold_w * (1 - RELATIVE_TIE)


def waking_chances(scenario: Scenario, power_w: Floats) -> Floats:
    """For sensors whose links add up to these powers. With no sensor spread, each is 0 or 1."""
    return chances_at(power_w, scenario.threshold_w, sensor_spread(scenario))


def chances_at(sums: Floats, threshold: float, sensor_spread: float) -> Floats:
    """The same at any threshold, in the unit of the sums."""
    sums = np.asarray(sums, dtype=float)
    if not sensor_spread:
        return (sums >= threshold * (1 - RELATIVE_TIE)).astype(float)
    return spread_chances(sums / threshold, sensor_spread)


def spread_chances(sums: Floats, sensor_spread: float) -> Floats:
    """For sensors whose links add up to exactly these sums, so that only their own factor is left to chance."""
    chances: Floats = ndtr(np.log(np.maximum(sums, _TINY)) / max(sensor_spread, 1e-100) - sensor_spread / 2)
    return chances
