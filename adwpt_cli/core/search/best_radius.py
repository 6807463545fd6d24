"""The best charging radius, the radii nearly as good, and the paper's regime."""

import math
from dataclasses import dataclass
from functools import lru_cache, partial

import numpy as np
from scipy.optimize import brentq

from adwpt_cli.core.arrays import Floats
from adwpt_cli.core.limits import NEGLIGIBLE_GAIN
from adwpt_cli.core.link import max_gain
from adwpt_cli.core.model import POWER, Curve, Model, Objective, Purpose, Resolution
from adwpt_cli.core.peaks import SCAN_RATIO, highest_point, sampled
from adwpt_cli.core.scenario import MAX_RADIUS_M
from adwpt_cli.core.search.models import model_of

KEPT_SHARE_OF_GAIN = 0.95
_MEDIUM_REGIME_WIDTH = 0.02
"""The paper's medium case has its optimum at d0, and its own example lies 0.6% below."""


@dataclass(frozen=True)
class Optimum:
    model: Model
    objective: Objective
    curve: Curve
    radius_m: float
    value: float
    omni_value: float
    scanned_radii_m: Floats
    scanned_values: Floats

    @property
    def gain(self) -> float:
        return self.objective.gain(self.value, over=self.omni_value)

    @property
    def resolution(self) -> Resolution:
        return self.model.resolution(self.objective)


@lru_cache(maxsize=32)
def optimum(model: Model, objective: Objective) -> Optimum:
    """The global optimum. Its radius is 0 where none beats omnidirectional by the least gain."""
    omni = objective.value(model, 0.0)
    unit = objective.gain_unit(omni)
    curve = model.curve(objective)
    resolution = model.resolution(objective)

    def at_reach(reach_m: float, purpose: Purpose) -> float:
        return curve.at(math.hypot(reach_m, curve.start_m), purpose)

    reaches_m = curve.reaches_m
    scanned = sampled(partial(at_reach, purpose=Purpose.SCAN), reaches_m)
    tie = unit * resolution.tie
    # Greedy and robust curves settle slowly: follow one that still rises.
    while scanned[-1] > scanned[-2] + tie and reaches_m[-1] * SCAN_RATIO < MAX_RADIUS_M:
        reaches_m = np.append(reaches_m, reaches_m[-1] * SCAN_RATIO)
        scanned = np.append(scanned, at_reach(float(reaches_m[-1]), Purpose.SCAN))
    refined = partial(at_reach, purpose=Purpose.REFINE)
    reach_m = highest_point(refined, reaches_m, scanned, tie, resolution.radius_precision)
    radius_m = min(math.hypot(reach_m, curve.start_m), MAX_RADIUS_M)
    if resolution.rounding_loss:
        radius_m = _rounded_m(curve, radius_m, unit * resolution.rounding_loss)
    # Where the curve has draws of its own, the gain must show on those and on the reported ones.
    least_value = omni + unit * resolution.least_gain
    if curve.at(radius_m, Purpose.REPORT) < least_value or objective.value(model, radius_m) < least_value:
        radius_m = 0.0
    value = objective.value(model, radius_m)
    return Optimum(model, objective, curve, radius_m, value, omni, np.hypot(reaches_m, curve.start_m), scanned)


def _rounded_m(curve: Curve, radius_m: float, most_loss: float) -> float:
    """With the fewest digits that lose no more than that, and at least two."""
    least_value = curve.at(radius_m, Purpose.REFINE) - most_loss
    for digits in range(2, 16):
        rounded_m = float(f"{radius_m:.{digits}g}")
        if curve.at(rounded_m, Purpose.REFINE) >= least_value:
            return rounded_m
    return radius_m


def good_radii_m(best: Optimum) -> tuple[float, float | None]:
    """The interval around the optimum that keeps 95% of its gain. It may have no upper end."""
    if best.radius_m == 0:
        return 0.0, 0.0
    top = best.curve.at(best.radius_m, Purpose.REPORT)
    level = best.omni_value + KEPT_SHARE_OF_GAIN * (top - best.omni_value)

    least_m = best.curve.start_m
    precision = best.resolution.radius_precision * (1 - least_m / best.radius_m)

    def margin(radius_m: float) -> float:
        if radius_m in (least_m, best.radius_m):
            return (best.omni_value if radius_m == least_m else top) - level
        return best.curve.at(radius_m, Purpose.REFINE) - level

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
    scenario = best.model.scenario
    if best.objective.name == "power":
        if best.radius_m == 0 and max_gain(scenario) < 2:  # a flat curve: ask where beams would peak
            with_beams = scenario.replace(sectors=max(2, scenario.sectors), max_eirp_w=None, side_lobe=0.0)
            best = optimum(model_of(with_beams), POWER)
        peak_m = best.radius_m or best.scanned_radii_m[best.scanned_values.argmax()]
        offset = peak_m / scenario.reference_distance_m - 1
        if abs(offset) <= _MEDIUM_REGIME_WIDTH:
            return "medium"
        return "low" if offset > 0 else "high"
    if best.gain < NEGLIGIBLE_GAIN and best.omni_value >= 0.5:
        return "high"
    omni = best.curve.at(0.0, Purpose.REFINE)
    for radius_m in best.scanned_radii_m[best.scanned_radii_m < best.radius_m]:
        change = best.curve.at(float(radius_m), Purpose.REFINE) - omni
        if change > best.resolution.least_gain:
            return "low"
        if change < -best.resolution.least_gain:
            return "medium" if best.gain >= NEGLIGIBLE_GAIN else "high"
    return "low"
