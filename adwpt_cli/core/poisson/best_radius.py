"""The best charging radius for a Poisson field, the radii nearly as good, and the paper's regime."""

import math
from dataclasses import dataclass
from functools import lru_cache, partial

import numpy as np
from scipy.optimize import brentq

from adwpt_cli.core.arrays import Floats
from adwpt_cli.core.limits import LEAST_GAIN, NEGLIGIBLE_GAIN
from adwpt_cli.core.link import max_gain, waking_distance_m
from adwpt_cli.core.poisson.effort import REFINE, SCAN, Effort
from adwpt_cli.core.poisson.objectives import POWER, Objective
from adwpt_cli.core.poisson.peaks import highest_point, sampled
from adwpt_cli.core.scenario import MAX_RADIUS_M, Scenario, height_gap_m

KEPT_SHARE_OF_GAIN = 0.95
_ROUGH_NOISE, _ROUGH_LEAST_GAIN = 1e-6, 1e-4
"""A share on a floor is known to about 1e-4, so a smaller gain may be no gain."""
_SCAN_RATIO = 1.15
_SATURATED_LOAD = 25.0
"""With this many sensors a sector, uniform beacons light every sector."""
_MEDIUM_REGIME_WIDTH = 0.02
"""The paper's medium case has its optimum at d0, and its own example lies 0.6% below."""


@dataclass(frozen=True)
class Optimum:
    scenario: Scenario
    objective: Objective
    radius_m: float
    value: float
    omni_value: float
    scanned_radii_m: Floats
    scanned_values: Floats

    @property
    def gain(self) -> float:
        return (self.value - self.omni_value) / self.objective.gain_unit(self.omni_value)


@lru_cache(maxsize=32)
def optimum(scenario: Scenario, objective: Objective) -> Optimum:
    """The global optimum. Its radius is 0 where none beats omnidirectional by the least gain.

    The search runs over the reach √(ρ² - h²), in which a peak just above the ceiling's height is as wide
    as any other.
    """
    gap_m = height_gap_m(scenario)

    def at_reach(reach_m: float, effort: Effort) -> float:
        return objective.value(scenario, math.hypot(reach_m, gap_m), effort)

    omni = objective.value(scenario, 0.0)
    unit, is_rough = objective.gain_unit(omni), objective.is_rough(scenario)
    reaches_m = _scan_reaches_m(scenario, objective)
    scanned = sampled(partial(at_reach, effort=SCAN), reaches_m)
    noise = unit * (_ROUGH_NOISE if is_rough else 1e-13 if objective.name == "power" else 1e-9)
    # Greedy and robust curves settle slowly: follow one that still rises.
    while scanned[-1] > scanned[-2] + noise and reaches_m[-1] * _SCAN_RATIO < MAX_RADIUS_M:
        reaches_m = np.append(reaches_m, reaches_m[-1] * _SCAN_RATIO)
        scanned = np.append(scanned, at_reach(float(reaches_m[-1]), SCAN))
    reach_m = highest_point(partial(at_reach, effort=REFINE), reaches_m, scanned, noise, _precision(is_rough))
    radius_m = min(math.hypot(reach_m, gap_m), MAX_RADIUS_M)
    value = objective.value(scenario, radius_m)
    if value - omni < _least_gain(is_rough) * unit:
        radius_m, value = 0.0, omni
    return Optimum(scenario, objective, radius_m, value, omni, np.hypot(reaches_m, gap_m), scanned)


def _least_gain(is_rough: bool) -> float:
    return _ROUGH_LEAST_GAIN if is_rough else LEAST_GAIN


def _precision(is_rough: bool) -> float:
    """Of a radius, relatively."""
    return 1e-3 if is_rough else 1e-6


def _scan_reaches_m(scenario: Scenario, objective: Objective) -> Floats:
    """From well below to well above every length at which the objective can turn."""
    one_sensor_m = 1 / math.sqrt(math.pi * scenario.sensor_density_per_m2)
    saturated_m = one_sensor_m * math.sqrt(_SATURATED_LOAD * scenario.sectors)
    reach_m = max(scenario.reference_distance_m, height_gap_m(scenario))
    if objective.name == "active":
        # Greedy and robust beams never even out, so they can pay as far as one beam wakes a sensor
        # or its nearest lit beacons lie.
        nearest_m = math.sqrt(scenario.sectors / scenario.beacon_density_per_m2)
        reach_m = max(reach_m, min(waking_distance_m(scenario), 2 * nearest_m))
    low_m = 0.1 * min(one_sensor_m, scenario.reference_distance_m)
    high_m = min(max(saturated_m, 4 * reach_m), MAX_RADIUS_M)
    return np.geomspace(low_m, high_m, math.ceil(math.log(high_m / low_m, _SCAN_RATIO)) + 1)


def good_radii_m(best: Optimum) -> tuple[float, float | None]:
    """The interval around the optimum that keeps 95% of its gain. It may have no upper end."""
    if best.radius_m == 0:
        return 0.0, 0.0
    level = best.omni_value + KEPT_SHARE_OF_GAIN * (best.value - best.omni_value)

    least_m = height_gap_m(best.scenario)
    precision = _precision(best.objective.is_rough(best.scenario)) * (1 - least_m / best.radius_m)

    def margin(radius_m: float) -> float:
        if radius_m in (least_m, best.radius_m):
            return (best.omni_value if radius_m == least_m else best.value) - level
        return best.objective.value(best.scenario, radius_m, REFINE) - level

    def first_crossing(outwards_m: list[float]) -> float | None:
        inside_m = best.radius_m
        for radius_m in outwards_m:
            if margin(radius_m) < 0:
                return float(brentq(margin, inside_m, radius_m, rtol=max(precision, 1e-12)))
            inside_m = radius_m
        return None

    radii_m = best.scanned_radii_m
    below_m = [*radii_m[radii_m < best.radius_m][::-1].tolist(), least_m]
    beyond_m = np.geomspace(radii_m[-1], MAX_RADIUS_M, 8)[1:]
    above_m = [*radii_m[radii_m > best.radius_m].tolist(), *beyond_m.tolist()]
    return first_crossing(below_m) or least_m, first_crossing(above_m)


def regime(best: Optimum) -> str:
    """The paper's case: of sensor density for the mean power, of beacon power for the active share."""
    if best.objective.name == "power":
        if best.radius_m == 0 and max_gain(best.scenario) < 2:  # a flat curve: ask where beams would peak
            best = optimum(
                best.scenario.replace(sectors=max(2, best.scenario.sectors), max_eirp_w=None, side_lobe=0.0), POWER
            )
        peak_m = best.radius_m or best.scanned_radii_m[best.scanned_values.argmax()]
        offset = peak_m / best.scenario.reference_distance_m - 1
        return "medium" if abs(offset) <= _MEDIUM_REGIME_WIDTH else "low" if offset > 0 else "high"
    if best.gain < NEGLIGIBLE_GAIN and best.omni_value >= 0.5:
        return "high"
    omni = best.objective.value(best.scenario, 0.0, REFINE)
    for radius_m in best.scanned_radii_m[best.scanned_radii_m < best.radius_m]:
        change = best.objective.value(best.scenario, float(radius_m), REFINE) - omni
        if abs(change) > _least_gain(best.objective.is_rough(best.scenario)):
            return "low" if change > 0 else "medium" if best.gain >= NEGLIGIBLE_GAIN else "high"
    return "low"
