"""The path-loss law, fitted to measured links by least squares. No result depends on the order of the readings."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import fdtrc, stdtrit

from adwpt_cli.core.arrays import Floats, Ints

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


def group_means(groups: Ints, values: Floats) -> Floats:
    """For the groups 0, 1, 2 and so on. Each is summed in rising order, so that not even rounding follows the rows'."""
    order = np.lexsort((values, groups))
    means: Floats = np.bincount(groups[order], values[order]) / np.bincount(groups)
    return means


def fitted_law(relative_distances: Floats, levels_db: Floats) -> Law:
    """Distances are in d0. The shadowing is the residuals' deviation, with n - 2 degrees of freedom."""
    order = np.lexsort((levels_db, relative_distances))
    falls_db, levels_db = -10 * np.log10(relative_distances[order]), levels_db[order]
    centred_db, freedom = falls_db - falls_db.mean(), len(levels_db) - 2
    alpha = float(centred_db @ (levels_db - levels_db.mean()) / (centred_db @ centred_db))
    level_db = float(levels_db.mean() - alpha * falls_db.mean())
    shadowing_db = math.sqrt(float(np.sum((levels_db - level_db - alpha * falls_db) ** 2)) / freedom)
    half_width = float(stdtrit(freedom, 0.975)) * shadowing_db / math.sqrt(centred_db @ centred_db)
    return Law(level_db, alpha, half_width, shadowing_db)


def law_of_distances(relative_distances: Floats, levels_db: Floats) -> Law:
    """With one link for each distance. Its interval holds whether the rows at a distance are one link or many."""
    distances, groups = np.unique(relative_distances, return_inverse=True)
    return fitted_law(distances, group_means(groups, levels_db))


def explained_scatter(distances: Floats, levels_db: Floats, groups: Ints) -> tuple[float, float]:
    """The share of the scatter that a level of its own for each group removes, and the chance of that by luck."""

    def squares(within: Ints) -> float:
        falls, levels = (each - group_means(within, each)[within] for each in (np.log10(distances), levels_db))
        return float(levels @ levels - (falls @ levels) ** 2 / max(float(falls @ falls), 1e-12))

    pooled, apart, extra = squares(np.zeros_like(groups)), max(squares(groups), 1e-12), int(groups.max())
    freedom = len(groups) - extra - 2
    if pooled <= apart or freedom < 1:
        return 0.0, 1.0
    return 1 - apart / pooled, float(fdtrc(extra, freedom, (pooled - apart) / extra / (apart / freedom)))
