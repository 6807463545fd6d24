"""The formulas' answers, for beacons and sensors that lie at random."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from adwpt_cli.core.allocation import SATURATED_LOAD
from adwpt_cli.core.arrays import Floats
from adwpt_cli.core.derived import advice_to_count, flat_reach_m, height_gap_m
from adwpt_cli.core.errors import CodedWarning
from adwpt_cli.core.limits import LEAST_GAIN
from adwpt_cli.core.link import max_gain, waking_distance_m
from adwpt_cli.core.model import ACTIVE, Curve, Moments, Objective, Probability, Purpose, Resolution
from adwpt_cli.core.peaks import SCAN_RATIO, sampled
from adwpt_cli.core.poisson.distribution import TOLERANCE, exact_ccdf
from adwpt_cli.core.poisson.effort import FULL, REFINE, SCAN
from adwpt_cli.core.poisson.field import Field, field_of
from adwpt_cli.core.poisson.floor_distribution import FLOOR_TOLERANCE
from adwpt_cli.core.poisson.gains import FULL_DETAIL
from adwpt_cli.core.poisson.moments import cumulant_parts, laplace, mean_beyond_w, mean_power_w, variance_w2
from adwpt_cli.core.scenario import MAX_RADIUS_M, Scenario

_EFFORTS = {Purpose.SCAN: SCAN, Purpose.REFINE: REFINE, Purpose.REPORT: FULL}
_FINE = Resolution(
    tie=1e-9,
    least_gain=LEAST_GAIN,
    radius_precision=1e-6,
    target_shares=(TOLERANCE, 1 - TOLERANCE),
    sizing_purpose=Purpose.REFINE,
    sizing_precision=1e-9,
    sizing_settled=1e-6,
)
_OF_THE_MEAN = replace(_FINE, tie=1e-13)
_OF_A_SHARE_ON_A_FLOOR = replace(
    _FINE,
    tie=1e-6,
    least_gain=1e-4,
    radius_precision=1e-3,
    sizing_purpose=Purpose.REPORT,
    sizing_precision=1e-5,
    sizing_settled=2e-3,
)
"""It is known to about 1e-4. The efforts differ by more than a rounding, so sizing uses the one that is reported."""
_DISTANT_M = 50
_DISTANT_SHARE = 0.1
_FEW_BEACONS = 20


@dataclass(frozen=True)
class _FieldMoments:
    field: Field

    mean_error = 0.0

    @cached_property
    def mean_w(self) -> float:
        return mean_power_w(self.field)

    @cached_property
    def variance_w2(self) -> float:
        return variance_w2(self.field)

    @property
    def near_and_far_w(self) -> tuple[float, float]:
        return cumulant_parts(self.field, 1)


@dataclass(frozen=True)
class FieldModel:
    scenario: Scenario

    is_room = False

    @property
    def share_tolerance(self) -> float:
        return FLOOR_TOLERANCE if self.scenario.floor_m else TOLERANCE

    @property
    def why_inexact(self) -> tuple[str, str]:
        if self.scenario.floor_m:
            cause = "the distribution is very steep there, as on a step or among very dense beacons"
            return cause, "check it with `adwpt simulate`"
        cause = "the power asked about lies on a step of the distribution, which a sparse field leaves sharp"
        return cause, "move it by 1% for full accuracy"

    def share(self, radius_m: float, power_w: float, purpose: Purpose = Purpose.REPORT) -> Probability:
        return exact_ccdf(self.scenario, radius_m, power_w, _EFFORTS[purpose])

    def moments(self, radius_m: float, purpose: Purpose = Purpose.REPORT) -> Moments:
        detail = FULL_DETAIL if purpose is Purpose.REPORT else _EFFORTS[purpose].max_detail
        return _FieldMoments(field_of(self.scenario, radius_m, detail))

    def omni_moments(self, radius_m: float) -> Moments:
        return _FieldMoments(field_of(self.scenario.replace(sectors=1), radius_m))

    def laplace(self, radius_m: float, s_per_w: float) -> float:
        return laplace(field_of(self.scenario, radius_m), s_per_w)

    def curve(self, objective: Objective) -> Curve:
        reaches_m = _scan_reaches_m(self.scenario, objective)
        return Curve(partial(objective.value, self), height_gap_m(self.scenario), reaches_m)

    def radii_that_may_keep_m(self, share: float) -> list[float]:
        radii_m = np.hypot(_scan_reaches_m(self.scenario, ACTIVE), height_gap_m(self.scenario))
        shares = sampled(partial(ACTIVE.value, self, purpose=Purpose.SCAN), radii_m)
        return [float(radii_m[shares.argmax()])] if shares.max() >= share - self.share_tolerance else []

    def resolution(self, objective: Objective) -> Resolution:
        if objective.name == "power":
            return _OF_THE_MEAN
        return _OF_A_SHARE_ON_A_FLOOR if objective.is_exact_share and self.scenario.floor_m else _FINE

    def peak_gain(self, radius_m: float) -> float:
        return max_gain(self.scenario) if radius_m > height_gap_m(self.scenario) else 1.0

    def wall_share(self, radius_m: float) -> None:
        return None

    def room_layout(self) -> None:
        return None

    def warnings(self, radius_m: float, shows_shares: bool) -> Iterator[CodedWarning]:
        if self.scenario.floor_m:
            beacons = self.scenario.beacon_density_per_m2 * math.prod(self.scenario.floor_m)
            if beacons < _FEW_BEACONS * (1 - 1e-12):
                cause = f"the beacons' places and their number are random, with only {beacons:.3g} on average"
                fix = f"for evenly spaced ones, {advice_to_count(self.scenario)}"
                yield CodedWarning("beacon_count_random", cause, fix)
            return
        field = field_of(self.scenario, radius_m)
        distant_area = (_DISTANT_M / self.scenario.reference_distance_m) ** 2
        share = mean_beyond_w(field, distant_area) / mean_power_w(field)
        if share > _DISTANT_SHARE:
            cause = (
                f"beacons past {_DISTANT_M} m supply {share:.0%} of the mean power, and a real room has few of those"
            )
            yield CodedWarning("endless_field", cause, "give its size, as in --floor 60x40m")


def _scan_reaches_m(scenario: Scenario, objective: Objective) -> Floats:
    one_sensor_m = 1 / math.sqrt(math.pi * scenario.sensor_density_per_m2)
    saturated_m = one_sensor_m * math.sqrt(SATURATED_LOAD * scenario.sectors)
    reach_m = flat_reach_m(scenario)
    if objective.name == "active":
        # Greedy and robust beams never even out, so they can pay as far as one beam wakes a sensor
        # or its nearest lit beacons lie.
        nearest_m = math.sqrt(scenario.sectors / scenario.beacon_density_per_m2)
        reach_m = max(reach_m, min(waking_distance_m(scenario), 2 * nearest_m))
    low_m = 0.1 * min(one_sensor_m, scenario.reference_distance_m)
    high_m = min(max(saturated_m, 4 * reach_m), MAX_RADIUS_M)
    return np.geomspace(low_m, high_m, math.ceil(math.log(high_m / low_m, SCAN_RATIO)) + 1)
