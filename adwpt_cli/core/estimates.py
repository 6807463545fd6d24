"""Monte Carlo estimates of the received power, with intervals taken across independent fields."""

import math
from dataclasses import dataclass, field

import numpy as np
from scipy.special import stdtrit

from adwpt_cli.core.arrays import Floats
from adwpt_cli.core.result import Figures

LEAST_FIELDS = 100
"""The intervals come from the spread among fields, which takes many to measure."""
RULE_OF_THREE = 3
"""What never happened in n trials has a chance under 3/n, with 95% confidence."""
_SAMPLES, _POWER, _SQUARE, _ACTIVE, _BORDERLINE = range(5)
"""The sums kept for each field. A sensor is borderline if the error of the centre could switch it."""


@dataclass(frozen=True)
class Estimate:
    value: float
    ci95: float
    """Half the width of the 95% interval."""


@dataclass(frozen=True)
class Simulation:
    mean_power_w: Estimate
    variance_w2: Estimate
    active_probability: Estimate
    fields: int
    wall_figures: Figures = field(default_factory=dict)
    """A room has them."""


def totals_of(power: Floats, wanted: int, threshold: float, centre: float = 0.0, doubt: Floats | float = 0.0) -> Floats:
    """The sums over the first `wanted` samples, then their products two by two. Totals of batches add.

    `power` has a row for each field. The `centre` is a part that all powers share, and that may be off by `doubt`.
    """
    is_wanted = np.arange(power.size).reshape(power.shape) < wanted
    centred = power - centre  # keeps the variance's digits when α is near 2
    terms = (is_wanted, centred, centred**2, power >= threshold, np.abs(power - threshold) < doubt)
    sums = np.array([np.sum(term * is_wanted, axis=1) for term in terms], dtype=float)
    return np.column_stack([sums.sum(axis=1), np.einsum("if,jf->ij", sums, sums)])


def estimates(totals: Floats, fields: int, unit_w: float, centre: float = 0.0, centre_error: float = 0.0) -> Simulation:
    """The delta method over the fields' sums, with Student's t.

    Each figure is a function of ratios Σ term / Σ samples. Made linear, it is a weighted sum w · x of one
    field's sums x, with mean 0. Its variance is then Σ (w · x)² / samples², or wᵀ `products` w / samples².
    """
    sums = totals[:, 0]
    products = totals[:, 1:]
    samples = sums[_SAMPLES]
    means = sums / samples
    quantile = float(stdtrit(fields - 1, 0.975))

    def half_width(slopes: dict[int, float], shared_error: float = 0.0) -> float:
        weights = np.array([slopes.get(term, 0.0) for term in range(len(sums))])
        weights[_SAMPLES] = -np.sum(weights * means)
        variance = max(0.0, float(weights @ products @ weights)) * fields / (fields - 1) / samples**2
        return quantile * math.sqrt(variance + shared_error**2)

    mean_width = half_width({_POWER: 1}, centre_error)
    variance_width = half_width({_SQUARE: 1, _POWER: -2 * means[_POWER]})
    # Where all samples agree, the spread says nothing; the rule of three still bounds the share.
    unanimous = sums[_ACTIVE] in (0, samples)
    active_width = RULE_OF_THREE / fields if unanimous else half_width({_ACTIVE: 1}, means[_BORDERLINE] / 2)
    return Simulation(
        Estimate(float(means[_POWER] + centre) * unit_w, mean_width * unit_w),
        Estimate(float(means[_SQUARE] - means[_POWER] ** 2) * unit_w**2, variance_width * unit_w**2),
        Estimate(float(means[_ACTIVE]), active_width),
        fields,
    )
