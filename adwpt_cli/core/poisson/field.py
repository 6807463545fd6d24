"""A Poisson field of beacons as one sensor sees it, in the model's own units."""

import math
from dataclasses import dataclass

from adwpt_cli.core.derived import height_gap_m, level_reach_m, require_finite_field_power
from adwpt_cli.core.link import sensor_spread, shadow_spread, unit_power_w
from adwpt_cli.core.poisson.floor import Floor
from adwpt_cli.core.poisson.gains import FULL_DETAIL, BeaconGains, beacon_gains
from adwpt_cli.core.scenario import Scenario


@dataclass(frozen=True)
class Field:
    """A beacon's place is the area u = (d/d0)², and it delivers G X max(u, 1)^(-α/2) units of power.

    On an endless field the beacons are uniform in u, from `start_area` on.
    """

    gains: BeaconGains
    beacons_per_area: float
    """λp π d0²."""
    start_area: float
    """(h/d0)²."""
    reach_area: float
    """(ρ² - h²)/d0², or 0: the part of u that near beacons take."""
    alpha: float
    unit_power_w: float
    shadow_spread: float
    sensor_spread: float
    floor: Floor | None

    @property
    def near_area(self) -> float:
        """Where the far beacons start."""
        return self.start_area + self.reach_area


def field_of(scenario: Scenario, radius_m: float, detail: int = FULL_DETAIL) -> Field:
    require_finite_field_power(scenario)
    flat_m = scenario.reference_distance_m
    start_area = (height_gap_m(scenario) / flat_m) ** 2
    floor = None
    if scenario.floor_m:
        floor = Floor(scenario.floor_m[0] / flat_m, scenario.floor_m[1] / flat_m, start_area, scenario.alpha)
    return Field(
        gains=beacon_gains(scenario, radius_m, detail),
        beacons_per_area=scenario.beacon_density_per_m2 * math.pi * flat_m**2,
        start_area=start_area,
        reach_area=(level_reach_m(scenario, radius_m) / flat_m) ** 2,
        alpha=scenario.alpha,
        unit_power_w=unit_power_w(scenario),
        shadow_spread=shadow_spread(scenario),
        sensor_spread=sensor_spread(scenario),
        floor=floor,
    )
