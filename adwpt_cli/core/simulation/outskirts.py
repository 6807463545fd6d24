"""The power from beacons beyond the simulated square. At α = 2.2 it is more than half of the mean."""

import math

import numpy as np

from adwpt_cli.core.allocation import sector_gains
from adwpt_cli.core.arrays import Floats
from adwpt_cli.core.derived import height_gap_m
from adwpt_cli.core.link import shadow_points, shadow_spread
from adwpt_cli.core.simulation.arena import Arena

_LEAST_POOL_BEACONS = 2**14
_MAX_POOL_SECTORS = 2**21
"""The pool has a beacon for each sample, between these bounds on its error and on its memory."""
_SHADOW_LOG_STEP = 0.4
"""Fine enough, since each beacon's random distance fills the gaps."""
_RIM_POINTS = 16
"""Gauss points along half a side of a square, where the integrand is smooth."""
_STRONGEST = 16
"""About this many of a sensor's strongest beacons are placed one by one, wherever they lie."""


class Outskirts:
    """Distant beacons take their gains from a pool of beacons that steered at sensors of their own.

    Those strong enough to matter singly are scattered one by one. The countless rest are one Gamma
    variable with their mean and variance. Lengths are in reference distances, and powers in Pσ.
    """

    def __init__(self, arena: Arena, samples: int, rng: np.random.Generator) -> None:
        scenario = arena.scenario
        load = scenario.sensor_density_per_m2 * math.pi * arena.reach_m**2 / scenario.sectors
        beacons = min(max(samples, _LEAST_POOL_BEACONS), _MAX_POOL_SECTORS // scenario.sectors)
        pool = sector_gains(scenario, rng.poisson(load, (beacons, scenario.sectors)))
        gains, tally = np.unique(pool[pool > 0], return_counts=True)
        densities = tally / pool.size * scenario.beacon_density_per_m2 * scenario.reference_distance_m**2
        # Shadowing counts as a part of the gain, so that a lucky link far away is placed singly too.
        factors, weights = shadow_points(shadow_spread(scenario), _SHADOW_LOG_STEP)
        self._gains = np.outer(gains, factors).ravel()
        densities = np.outer(densities, weights).ravel()
        self._alpha = scenario.alpha
        self._gap_squared = (height_gap_m(scenario) / scenario.reference_distance_m) ** 2

        # For each gain, beacons are placed singly from the torus's square out to a square of this area.
        self._inner_area = (arena.side_m / scenario.reference_distance_m) ** 2
        reach = self._gains ** (2 / self._alpha)
        self._outer_areas = np.maximum(self._inner_area, _STRONGEST * reach / np.sum(densities * reach))
        self._single_rates = densities * (self._outer_areas - self._inner_area)

        self.rest_mean, self._rest_variance = (
            float(np.sum(densities * self._gains**order * self._beyond_square(self._outer_areas, order * self._alpha)))
            for order in (1, 2)
        )
        # Under an EIRP limit the pool's mean gain is itself an estimate, and all samples share its error.
        beacon_means = pool.mean(axis=1)
        relative_error = beacon_means.std() / beacon_means.mean() / math.sqrt(len(pool))
        outside_mean = np.sum(densities * self._gains * self._beyond_square(np.array(self._inner_area), self._alpha))
        self.mean_error = float(outside_mean * relative_error)

    def received(self, samples: int, rng: np.random.Generator) -> Floats:
        power = np.zeros(samples)
        if self._rest_variance > 0 and self.rest_mean > 0:
            scale = self._rest_variance / self.rest_mean
            power += rng.gamma(self.rest_mean / scale, scale, samples)
        kinds = np.repeat(np.arange(len(self._gains)), rng.poisson(self._single_rates * samples))
        areas = self._inner_area + rng.random(len(kinds)) * (self._outer_areas[kinds] - self._inner_area)
        squared_distances = areas / 4 * (1 + rng.random(len(kinds)) ** 2)  # a point on that square's rim
        singles = self._gains[kinds] * (squared_distances + self._gap_squared) ** (-self._alpha / 2)
        return power + np.bincount(rng.integers(samples, size=len(kinds)), singles, samples)

    def _beyond_square(self, areas: Floats, exponent: float) -> Floats:
        """∫ (r² + h²)^(-e/2) over the plane outside a centred square of half-side a.

        Over one of its eight octants that is ∫ (a² (1 + t²) + h²)^(1 - e/2) / (1 + t²) dt / (e - 2), for t from 0 to 1.
        """
        points, weights = np.polynomial.legendre.leggauss(_RIM_POINTS)
        stretches = 1 + ((points + 1) / 2) ** 2
        along_rim = (np.multiply.outer(areas / 4, stretches) + self._gap_squared) ** (1 - exponent / 2)
        return 8 * along_rim @ (weights / 2 / stretches) / (exponent - 2)


class Walls:
    """In place of the outskirts on a floor: no beacon lies outside."""

    rest_mean = mean_error = 0.0

    def received(self, samples: int, rng: np.random.Generator) -> Floats:
        return np.zeros(samples)
