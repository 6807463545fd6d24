"""A rectangular floor as a sensor sees it: how much of it lies at each distance.

Lengths are in reference distances. Areas are divided by π, so that a whole disc of radius r has the area r².
"""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from scipy.special import exprel

from adwpt_cli.core.arrays import Floats


@dataclass(frozen=True)
class Floor:
    width: float
    depth: float
    start_area: float
    """(h/d0)²."""
    alpha: float

    @property
    def log_span(self) -> float:
        """The range of ln u over which the path gain falls, from the nearest beacon to the far corner."""
        beyond_flat = self.width**2 + self.depth**2 - max(1 - self.start_area, 0.0)
        return math.log1p(max(beyond_flat, 0.0) / max(self.start_area, 1.0))


class Rings:
    """The floor in rings around each of `side` × `side` places. Arrays have a row for each place.

    The places are Gauss-Legendre points on a quarter of the floor. They are crowded toward the walls, where
    the power changes most, by x = t² × width/2. The first ring is the flat zone; the others are even in ln u.
    """

    def __init__(self, floor: Floor, side: int, count: int) -> None:
        points, weights = np.polynomial.legendre.leggauss(side)
        self._floor = floor
        self._shares = ((points + 1) / 2) ** 2 / 2
        along = weights * (points + 1) / 2
        self.weights: Floats = np.outer(along, along).ravel()
        self._first_area = max(floor.start_area, 1.0)
        self._log_step = floor.log_span / count
        flat_area = self._first_area - floor.start_area
        self._edges = np.append(0.0, flat_area + self._first_area * np.expm1(self._log_step * np.arange(count + 1)))
        self._within = self._areas_within(self._edges)

    def path_gains(self, order: int = 1) -> Floats:
        """Each ring's mean of max(u, 1)^(-nα/2)."""
        decay = order * self._floor.alpha / 2
        step = self._log_step
        log_starts = math.log(self._first_area) + step * np.arange(len(self._edges) - 2)
        return np.append(1.0, np.exp(-decay * log_starts) * exprel((1 - decay) * step) / exprel(step))

    def split(self, reach_area: float) -> tuple[int, Floats, Floats]:
        """The ring that the reach cuts, the near areas up to that ring, and the far areas from it on."""
        ring, reached = self._cut(reach_area)
        near = np.diff(self._within[:, : ring + 1], append=reached[:, None])
        return ring, near, np.diff(self._within[:, ring + 1 :], prepend=reached[:, None])

    def path_integrals(self, reach_area: float, order: int) -> tuple[Floats, Floats]:
        """∫ max(u, 1)^(-nα/2) over the near part of the floor, and over the far part. The order is 1 or 2."""
        ring, reached = self._cut(reach_area)
        paths, before, after = self._running_integrals[order]
        near = before[:, ring] + (reached - self._within[:, ring]) * paths[ring]
        return near, after[:, ring] + (self._within[:, ring + 1] - reached) * paths[ring]

    @cached_property
    def _running_integrals(self) -> dict[int, tuple[Floats, Floats, Floats]]:
        found: dict[int, tuple[Floats, Floats, Floats]] = {}
        for order in (1, 2):
            paths = self.path_gains(order)
            parts = np.pad(np.diff(self._within) * paths, ((0, 0), (1, 1)))
            found[order] = (paths, np.cumsum(parts, axis=1), np.cumsum(parts[:, :1:-1], axis=1)[:, ::-1])
        return found

    def _cut(self, reach_area: float) -> tuple[int, Floats]:
        reach_area = min(reach_area, float(self._edges[-1]))
        ring = min(int(np.searchsorted(self._edges, reach_area, "right")), len(self._edges) - 1) - 1
        return ring, self._areas_within(np.array([reach_area]))[:, 0]

    def _areas_within(self, squared_radii: Floats) -> Floats:
        """Disc ∩ rectangle. In each quadrant that is a triangle up to each wall, and the sector between them."""
        total = np.zeros((len(self._shares), len(self._shares), len(squared_radii)))
        to_walls = (self._shares, 1 - self._shares)
        for across in (self._floor.width * shares[:, None, None] for shares in to_walls):
            rise = np.sqrt(np.maximum(squared_radii - across**2, 0.0))
            for along in (self._floor.depth * shares[:, None] for shares in to_walls):
                run = np.sqrt(np.maximum(squared_radii - along**2, 0.0))
                total += across * np.minimum(rise, along) + along * np.minimum(run, across)
                total += squared_radii * np.maximum(np.arctan2(along, run) - np.arctan2(rise, across), 0.0)
        # Rounding must not leave a ring with less than no area.
        return np.maximum.accumulate(total.reshape(-1, len(squared_radii)), axis=1) / math.tau


rings_of = lru_cache(maxsize=8)(Rings)
