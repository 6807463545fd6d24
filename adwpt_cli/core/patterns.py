"""The shape of a beacon's antenna: one beam in the plan, and the pattern in elevation, each with its peak gain.

Both use the parabolic lobe of 3GPP TR 38.901. The peak gains are those of an antenna that loses no power.
"""

import math
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from adwpt_cli.core.arrays import Floats
from adwpt_cli.core.scenario import Scenario, has_antenna

_FALL = 1.2 * math.log(10)
"""A lobe is exp(-this × (angle / width)²), which is 3 dB down at half the width."""
_FAINTEST_LOBE = 1e-12
_LOWEST_IN_ELEVATION = 0.01
"""Reflections fill a real antenna's nulls, so the pattern in elevation never falls under -20 dB."""
_GAUSS_POINTS = 32
_RIGHT_ANGLE = math.pi / 2


@dataclass(frozen=True)
class SoftLobe:
    """One soft beam in the plan. Its angles count in sectors."""

    fall: float
    """The lobe is exp(-fall × angle²)."""
    reach: float
    """The angle at which the lobe meets the side lobes."""
    peak_gain: float
    """f(0), which gives the beam a mean gain of 1 over the circle."""

    @classmethod
    def of(cls, scenario: Scenario, beamwidth_deg: float) -> "SoftLobe":
        sectors = scenario.sectors
        side_lobe = scenario.side_lobe
        width = beamwidth_deg * sectors / 360
        fall = _FALL / width**2
        reach = min(sectors / 2, math.sqrt(-math.log(max(side_lobe, _FAINTEST_LOBE)) / fall))
        lobe_area = math.sqrt(math.pi / fall) * math.erf(math.sqrt(fall) * reach)
        return cls(fall, reach, sectors / (lobe_area + side_lobe * (sectors - 2 * reach)))


def soft_beamwidth_deg(scenario: Scenario) -> float | None:
    """Return the width of a soft beam, or None where the beams are flat.

    A datasheet's antenna with one sector of 360°, such as a dipole, is uniform in the plan. That is one flat beam.
    """
    is_uniform = is_fixed_antenna(scenario) and scenario.beamwidth_deg == 360
    return None if is_uniform else scenario.beamwidth_deg


def is_fixed_antenna(scenario: Scenario) -> bool:
    """Tell whether the beacon has a real antenna with one sector, which was never meant to steer."""
    return has_antenna(scenario) and scenario.sectors == 1


def is_panel(scenario: Scenario) -> bool:
    """Tell whether the beacon has one sector with a beam under 360°, as a fixed panel does."""
    return scenario.sectors == 1 and (scenario.beamwidth_deg or 360) < 360


def plan_gain(scenario: Scenario) -> float:
    """Return b, the peak gain of one beam in the plan, before any limit."""
    if beamwidth_deg := soft_beamwidth_deg(scenario):
        return SoftLobe.of(scenario, beamwidth_deg).peak_gain
    return scenario.sectors / (1 + (scenario.sectors - 1) * scenario.side_lobe)


@dataclass(frozen=True)
class ElevationPattern:
    """The antenna's level against a link's angle e below the horizon, relative to its peak:

    v(e) = max(10^(-1.2 ((e - downtilt) / width)²), lowest)
    """

    width_rad: float
    downtilt_rad: float
    lowest: float

    def with_width(self, width_deg: float) -> "ElevationPattern":
        return replace(self, width_rad=math.radians(width_deg))

    @property
    def peak_gain(self) -> float:
        """The gain k = 1 / (½ ∫ v(e) cos e de), with which the antenna radiates the power that goes in."""
        return _lossless_peak_gain(self)

    def levels(self, angles_rad: Floats, strays_rad: Floats | None = None, order: int = 1) -> Floats:
        """Return v(e) to the power `order`, or about its mean where e has normal errors with the deviations given.

        The mean of a Gaussian lobe over a normal error is a wider and lower lobe.
        """
        fall = order * _FALL / self.width_rad**2
        lobes: Floats = np.square(angles_rad - self.downtilt_rad)
        lobes *= -fall
        if strays_rad is None:
            np.exp(lobes, out=lobes)
        else:
            widening = 1 + 2 * fall * strays_rad**2
            lobes = np.exp(lobes / widening) / np.sqrt(widening)
        return lobes.clip(self.lowest**order, 1.0, out=lobes)

    def footprint_width_m(self, drop_m: float) -> float:
        """Return the width of the ring or disc that the half-power lobe lights on a level `drop_m` below the beacon.

        It is infinite where the lobe reaches the horizon, or misses that level.
        """
        toward_rad = self.downtilt_rad * np.sign(drop_m)
        shallow_rad = toward_rad - self.width_rad / 2
        if shallow_rad <= 0:
            return math.inf
        # Past the vertical the tangent is negative, so the ring's two sides join into a disc.
        steep_rad = toward_rad + self.width_rad / 2
        return abs(drop_m) * (1 / math.tan(shallow_rad) - 1 / math.tan(steep_rad))


def elevation_pattern(scenario: Scenario) -> ElevationPattern | None:
    """Return the scenario's pattern, or None where the beacon is the same at every elevation."""
    if scenario.elevation_width_deg is None:
        return None
    width_rad = math.radians(scenario.elevation_width_deg)
    downtilt_rad = math.radians(scenario.downtilt_deg or 0.0)
    return ElevationPattern(width_rad, downtilt_rad, max(scenario.side_lobe, _LOWEST_IN_ELEVATION))


def angles_below_rad(drops_m: Floats, distances_m: Floats) -> Floats:
    """Return each link's angle below the horizon, from its drop in height and its length. A length of 0 is level."""
    sines: Floats = drops_m / (distances_m + 1e-30)
    sines.clip(-1.0, 1.0, out=sines)
    angles_rad: Floats = np.arcsin(sines, out=sines)
    return angles_rad


@lru_cache(maxsize=256)
def _lossless_peak_gain(pattern: ElevationPattern) -> float:
    """Integrate the part of the lobe above the lowest level, which is smooth, by Gauss and Legendre's rule."""
    reach_rad = pattern.width_rad * math.sqrt(-math.log(pattern.lowest) / _FALL)
    low_rad = max(pattern.downtilt_rad - reach_rad, -_RIGHT_ANGLE)
    high_rad = min(pattern.downtilt_rad + reach_rad, _RIGHT_ANGLE)
    half_rad = (high_rad - low_rad) / 2
    points, weights = np.polynomial.legendre.leggauss(_GAUSS_POINTS)
    angles_rad = low_rad + half_rad * (points + 1)
    above_lowest = (pattern.levels(angles_rad) - pattern.lowest) * np.cos(angles_rad)
    return 1 / (pattern.lowest + half_rad * float(weights @ above_lowest) / 2)
