"""The mean over a sensor's own factor Y, for the engines that invert a Laplace transform. Powers are in thresholds.

A sensor is short if the sum of its links is under 1/Y, so its chance to be short is the mean of that sum's CDF at
1/Y. One inversion gives the CDF on even steps up to some top power, and resolves it badly far below that. So a wide
spread is cut into windows, each with an inversion of its own. They fade into each other, since a sharp edge would
need as fine a lattice as a step of the CDF does.
"""

import itertools
import math
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from adwpt_cli.core.arrays import Floats

_LEAST_SPREAD = 1e-12
"""Rounding hides a smaller one."""
_LOG_WIDTH = 1.5
"""From one edge to the next, and of the fade across each."""
_POINTS_A_DEVIATION = 1.5
_WEIGHING_POINTS = 20_000


@dataclass(frozen=True)
class Window:
    """The part of ln(1/Y) between two edges, each of which is the middle of a fade, or infinite."""

    spread: float = 0.0
    log_edges: tuple[float, float] = (-math.inf, math.inf)
    log_lowest: float = 0.0
    log_top: float = 0.0
    chance: float = 1.0

    @property
    def top(self) -> float:
        return math.exp(self.log_top)

    @property
    def lowest(self) -> float:
        """As a share of the top."""
        return math.exp(self.log_lowest - self.log_top)

    def points(self, step: float) -> tuple[Floats, Floats]:
        """Depths below the top, as shares of it, and their weights. They lie a `step` or a whole part of one apart."""
        if not self.spread:
            return np.zeros(1), np.ones(1)
        step /= math.ceil(_POINTS_A_DEVIATION * step / (min(self.spread, _LOG_WIDTH / 4) * self.lowest))
        depths = np.arange(0.0, -math.expm1(self.log_lowest - self.log_top), step)
        weights = self.density(self.log_top + np.log1p(-depths)) / (1 - depths)
        return depths, weights * (self.chance / weights.sum())

    def density(self, logs: Floats) -> Floats:
        """Of ln(1/Y), but for a constant factor. The fades have no jump in their first two derivatives."""
        along = ((logs - np.array(self.log_edges)[:, None]) / _LOG_WIDTH + 0.5).clip(0, 1)
        faded_in, faded_out = along - np.sin(math.tau * along) / math.tau
        density: Floats = (faded_in - faded_out) * np.exp(-((logs / self.spread - self.spread / 2) ** 2) / 2)
        return density


@lru_cache(maxsize=16)
def windows_of(spread: float, deviations: float) -> tuple[Window, ...]:
    """They cover that many deviations of ln Y to each side. With no spread, there is the threshold alone."""
    if spread < _LEAST_SPREAD:
        return (Window(),)
    low, high = (spread**2 / 2 + side * deviations * spread for side in (-1, 1))
    count = max(1, math.ceil((high - low) / _LOG_WIDTH) - 2)  # the outer ones have more room: the bell is their fade
    edges = [-math.inf, *((low + high) / 2 + _LOG_WIDTH * (edge - count / 2) for edge in range(1, count)), math.inf]
    windows = [
        Window(spread, (below, above), max(low, below - _LOG_WIDTH / 2), min(high, above + _LOG_WIDTH / 2))
        for below, above in itertools.pairwise(edges)
    ]
    weights = [float(each.density(np.linspace(low, high, _WEIGHING_POINTS)).sum()) for each in windows]
    return tuple(replace(each, chance=weight / sum(weights)) for each, weight in zip(windows, weights, strict=True))
