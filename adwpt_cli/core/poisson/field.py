"""A Poisson field of beacons as one sensor sees it, in the model's own units."""

import math
from dataclasses import dataclass

from adwpt_cli.core.poisson.gains import FULL_DETAIL, BeaconGains, beacon_gains
from adwpt_cli.core.scenario import Scenario, require_finite_field_power, unit_power_w


@dataclass(frozen=True)
class Field:
    """A beacon's place is the area u = (r/d0)², and it delivers G max(u, 1)^(-α/2) units of power."""

    gains: BeaconGains
    beacons_per_area: float
    """λp π d0²."""
    near_area: float
    """(ρ/d0)²."""
    alpha: float
    unit_power_w: float


def field_of(scenario: Scenario, radius_m: float, detail: int = FULL_DETAIL) -> Field:
    require_finite_field_power(scenario)
    return Field(
        gains=beacon_gains(scenario, radius_m, detail),
        beacons_per_area=scenario.beacon_density_per_m2 * math.pi * scenario.reference_distance_m**2,
        near_area=(radius_m / scenario.reference_distance_m) ** 2,
        alpha=scenario.alpha,
        unit_power_w=unit_power_w(scenario),
    )
