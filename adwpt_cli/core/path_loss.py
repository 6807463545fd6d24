"""The path-loss law, fitted to measured links by least squares."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from adwpt_cli.core.arrays import Floats

MEAN_OVER_MEDIAN = math.log(10) / 20
"""A log-normal's mean lies this many dB above its median, for each dB² of its variance: 0.115."""


@dataclass(frozen=True)
class Law:
    """level - 10 α log10(d/d0), in dB, is the median of the links."""

    level_db: float
    alpha: float
    alpha_ci95: float
    """Half the width of the 95% interval."""
    shadowing_db: float

    @property
    def mean_level_db(self) -> float:
        return self.level_db + MEAN_OVER_MEDIAN * self.shadowing_db**2

    def median_db(self, relative_distances: Floats) -> Floats:
        levels_db: Floats = self.level_db - 10 * self.alpha * np.log10(relative_distances)
        return levels_db


def links_of(distances_m: Floats, levels_db: Floats) -> tuple[Floats, Floats]:
    """Neighbouring readings at one distance are one link, averaged in dB: they share its shadowing."""
    starts = np.flatnonzero(np.diff(distances_m, prepend=-1.0))
    return distances_m[starts], np.add.reduceat(levels_db, starts) / np.diff(starts, append=len(levels_db))


def fitted_law(relative_distances: Floats, levels_db: Floats) -> Law:
    """Distances are in d0. The shadowing is the residuals' deviation, with n - 2 degrees of freedom."""
    falls_db = -10 * np.log10(relative_distances)
    centred_db, freedom = falls_db - falls_db.mean(), len(levels_db) - 2
    alpha = float(centred_db @ (levels_db - levels_db.mean()) / (centred_db @ centred_db))
    level_db = float(levels_db.mean() - alpha * falls_db.mean())
    shadowing_db = math.sqrt(float(np.sum((levels_db - level_db - alpha * falls_db) ** 2)) / freedom)
    half_width = float(stdtrit(freedom, 0.975)) * shadowing_db / math.sqrt(centred_db @ centred_db)
    return Law(level_db, alpha, half_width, shadowing_db)
