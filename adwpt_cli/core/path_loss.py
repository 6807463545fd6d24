"""The path-loss law, fitted to measured links by least squares. No result depends on the order of the readings."""

import math
from dataclasses import dataclass, replace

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
    margin_db: float
    """t s √(p/n), with p fitted values: the level's 95% half-width, as a root mean square over the n links."""
    wall_loss_db: float | None = None
    """Of each wall that was counted."""

    @property
    def mean_level_db(self) -> float:
        return self.level_db + MEAN_OVER_MEDIAN * self.shadowing_db**2

    def median_db(self, relative_distances: Floats) -> Floats:
        return self.level_db - 10 * self.alpha * np.log10(relative_distances)


def group_means(groups: Ints, values: Floats) -> Floats:
    """For the groups 0, 1, 2 and so on. Each is summed in rising order, so that not even rounding follows the rows'."""
    order = np.lexsort((values, groups))
    return np.bincount(groups[order], values[order]) / np.bincount(groups)


def fitted_law(relative_distances: Floats, levels_db: Floats, wall_counts: Floats | None = None) -> Law:
    """Distances are in d0. The shadowing is the residuals' deviation, with n - p degrees of freedom.

    With the number of walls on each link, one loss for them all is fitted too. It is never negative.
    """
    terms = np.array([-10 * np.log10(relative_distances), *([] if wall_counts is None else [-wall_counts])])
    order = np.lexsort((levels_db, *terms))
    terms = terms[:, order]
    ordered_db = levels_db[order]
    count = len(levels_db)
    centred = terms - terms.mean(axis=1, keepdims=True)
    inverse = np.linalg.inv(centred @ centred.T)
    slopes = inverse @ (centred @ (ordered_db - ordered_db.mean()))
    if wall_counts is not None and slopes[1] < 0:
        return replace(fitted_law(relative_distances, levels_db), wall_loss_db=0.0)
    level_db = float(ordered_db.mean() - slopes @ terms.mean(axis=1))
    fitted = len(terms) + 1
    shadowing_db = math.sqrt(float(np.sum((ordered_db - level_db - slopes @ terms) ** 2)) / (count - fitted))
    reach_db = float(stdtrit(count - fitted, 0.975)) * shadowing_db
    return Law(
        level_db,
        alpha=float(slopes[0]),
        alpha_ci95=reach_db * math.sqrt(inverse[0, 0]),
        shadowing_db=shadowing_db,
        margin_db=reach_db * math.sqrt(fitted / count),
        wall_loss_db=None if wall_counts is None else float(slopes[1]),
    )


def tells_walls_from_distance(relative_distances: Floats, wall_counts: Floats) -> bool:
    terms = np.array([np.ones(len(wall_counts)), np.log10(relative_distances), wall_counts])
    return bool(np.linalg.matrix_rank(terms, tol=1e-6) == len(terms))


def law_of_distances(relative_distances: Floats, levels_db: Floats) -> Law:
    """With one link for each distance. Its interval holds whether the rows at a distance are one link or many."""
    distances, groups = np.unique(relative_distances, return_inverse=True)
    return fitted_law(distances, group_means(groups, levels_db))


def explained_scatter(distances: Floats, levels_db: Floats, groups: Ints) -> tuple[float, float]:
    """The share of the scatter that a level of its own for each group removes, and the chance of that by luck."""

    def squares(within: Ints) -> float:
        falls, levels = (each - group_means(within, each)[within] for each in (np.log10(distances), levels_db))
        return float(levels @ levels - (falls @ levels) ** 2 / max(float(falls @ falls), 1e-12))

    pooled = squares(np.zeros_like(groups))
    apart = max(squares(groups), 1e-12)
    extra = int(groups.max())
    freedom = len(groups) - extra - 2
    if pooled <= apart or freedom < 1:
        return 0.0, 1.0
    return 1 - apart / pooled, float(fdtrc(extra, freedom, (pooled - apart) / extra / (apart / freedom)))
