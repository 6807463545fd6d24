"""The chance that a sum of shadowed links reaches the threshold. Powers are mean powers, in thresholds.

The links are independent, so the logarithms of their Laplace transforms add. Those are read from a table,
and the sum is inverted by the Euler algorithm of Abate and Whitt (ORSA Journal on Computing 7, 1995):

    P(sum < 1) = exp(A/2) Σ (-1)^k Re[L(s_k) / s_k],    s_k = A/2 + iπk,    with half of the term k = 0

The same terms give P(sum < x) for any x under 1, and so its mean over the sensor spread.
"""

import math
from functools import lru_cache

import numpy as np
from scipy.special import bdtrc, ndtr

from adwpt_cli.core.arrays import Complexes, Floats
from adwpt_cli.core.link import shadow_factors
from adwpt_cli.core.sensor_spread import Window, windows_of
from adwpt_cli.core.waking import spread_chances

_DAMPING = 9.0
"""A. The series errs by exp(-A) = 1e-4, and magnifies the table's error by exp(A/2)."""
_TERMS = (32, 128, 512)
_SETTLED = 1e-3
"""More terms are taken for the sensors at which half of them give another answer, by more than this."""
_LOG_STEP = 0.02
_LEAST_POWER = 1e-6
"""Weaker links add their mean, and too little variance to matter."""
_SURE_DEVIATIONS = 5
_MILD_SPREAD, _MILD_SKEW = 0.35, 0.3
"""Under either, a shifted log-normal is good to 0.002, while the series would need many terms."""
_SPREAD_DEVIATIONS = 3.7
"""The sensor spread passes this with a chance of 1e-4."""
_NORMALS = np.linspace(-4.5, 4.5, 19)
_NORMAL_WEIGHTS = np.exp(-(_NORMALS**2) / 2) / np.exp(-(_NORMALS**2) / 2).sum()
_BLOCK_VALUES = 2**19
_TINY = 1e-300


def rough_chances(means: Floats, variances: Floats, sensor_spread: float) -> Floats:
    """By one log-normal of the sum's mean and variance: a guide for searches, too rough to report."""
    means = np.maximum(means, 1e-30)
    log_variances = np.log1p(np.clip(variances / (means * means), 1e-30, 1e30)) + sensor_spread**2
    chances: Floats = ndtr((np.log(means) - log_variances / 2) / np.sqrt(log_variances))
    return chances


def active_chances(powers: Floats, spread: float, sensor_spread: float = 0.0) -> Floats:
    """`powers` has a row for each beacon and a column for each sensor. Good to about 0.002."""
    width = max(1, _BLOCK_VALUES // max(len(powers), len(_log_nodes(spread))))
    return np.concatenate(
        [_block_chances(powers[:, at : at + width], spread, sensor_spread) for at in range(0, powers.shape[1], width)]
    )


def _block_chances(powers: Floats, spread: float, sensor_spread: float) -> Floats:
    windows = windows_of(sensor_spread, _SPREAD_DEVIATIONS)
    powers = np.clip(powers, 0.0, (math.exp(_log_nodes(spread)[-1] - _LOG_STEP) + 1) * windows[-1].top)
    chances, skews = _shifted_log_normal(powers, spread, sensor_spread)
    open_ones = np.flatnonzero((skews > _MILD_SKEW) & (spread > _MILD_SPREAD))
    if len(open_ones):
        powers = powers if len(open_ones) == len(chances) else powers[:, open_ones]
        chances[open_ones] = 1 - sum(_short_chances(powers, spread, window) for window in windows)
    return np.clip(chances, 0.0, 1.0)


def _short_chances(powers: Floats, spread: float, window: Window) -> Floats:
    """The window's part of each sensor's chance to be short."""
    first, counts = _counts_by_node(powers / window.top, spread)
    short = np.empty(len(counts))
    open_ones = np.arange(len(counts))
    for terms in _TERMS:
        table = _log_transforms(spread, terms)[first : first + counts.shape[1]]
        transforms = np.exp((counts @ table.view(float)).view(complex))
        below, rougher = ((transforms[:, :count] @ _euler_weights(count, window)).real for count in (terms, terms // 2))
        short[open_ones] = below
        unsettled = np.abs(below - rougher) > _SETTLED * window.chance
        open_ones = open_ones[unsettled]
        counts = counts[unsettled]
        if not len(open_ones):
            break
    return short


def _shifted_log_normal(powers: Floats, spread: float, sensor_spread: float) -> tuple[Floats, Floats]:
    """The chance under the law with the sum's first three moments, and the sum's skewness.

    A log-normal whose deviation is r times its mean has the skewness r³ + 3r, which gives r.
    """
    unit_variance = math.expm1(spread**2)
    squares = powers * powers
    means = powers.sum(axis=0)
    square_sums = np.maximum(squares.sum(axis=0), 1e-100)
    skews = (unit_variance + 3) * unit_variance**0.5 * np.einsum("ij,ij->j", squares, powers) / square_sums**1.5
    ratios = np.maximum(2 * np.sinh(np.arcsinh(skews / 2) / 3), 1e-100)
    deviations = np.maximum(np.sqrt(unit_variance * square_sums), 1e-150)
    log_variances = np.log1p(ratios**2)

    def chances_at(thresholds: Floats | float) -> Floats:
        logs = np.log1p(np.maximum((thresholds - means) * ratios / deviations, 1e-15 - 1))
        chances: Floats = ndtr(-(logs + log_variances / 2) / np.sqrt(log_variances))
        return chances

    if not sensor_spread:
        return chances_at(1.0), skews
    # Of the sum and the sensor's own factor, a few points stand for the narrower, since the wider smooths them.
    sums = means + deviations / ratios * np.expm1(np.sqrt(log_variances) * _NORMALS[:, None] - log_variances / 2)
    by_sum = spread_chances(sums, sensor_spread)
    by_factor = chances_at(1 / shadow_factors(sensor_spread, _NORMALS[:, None]))
    return _NORMAL_WEIGHTS @ np.where(deviations < sensor_spread * means, by_sum, by_factor), skews


@lru_cache(maxsize=4)
def _log_nodes(spread: float) -> Floats:
    """ln of the table's powers. A link past the last wakes a sensor for sure."""
    low = math.log(_LEAST_POWER) - spread**2
    high = spread**2 / 2 + _SURE_DEVIATIONS * spread + 1
    return _LOG_STEP * np.arange(math.floor(low / _LOG_STEP), math.ceil(high / _LOG_STEP), dtype=float)


def _counts_by_node(powers: Floats, spread: float) -> tuple[int, Floats]:
    """The first node in use, and each sensor's links shared between the nodes so that their mean is kept."""
    log_nodes = _log_nodes(spread)
    nodes = np.exp(log_nodes)
    sensors = powers.shape[1]
    places = (np.log(np.maximum(powers, nodes[0])) - log_nodes[0]) / _LOG_STEP
    below = np.minimum(places.astype(np.intp), len(nodes) - 2)
    ratios = np.minimum(powers / nodes[below], math.exp(_LOG_STEP))
    upper = np.maximum(ratios - 1, 0.0) / math.expm1(_LOG_STEP)
    first = int(below.min())
    width = int(below.max()) - first + 2
    cells = (below + (width * np.arange(sensors) - first)).ravel()
    counts = np.bincount(cells, (np.minimum(ratios, 1.0) - upper).ravel(), sensors * width).astype(float, copy=False)
    counts[1:] += np.bincount(cells, upper.ravel(), sensors * width)[:-1]
    return first, counts.reshape(sensors, width)


@lru_cache(maxsize=len(_TERMS))
def _log_transforms(spread: float, terms: int) -> Complexes:
    """ln E[exp(-s_k × power × X)], with a row for each node.

    With v = ln(s_k X), the path of integration can be turned until v is real. The integrand then does not
    oscillate: it is exp(-power × e^v), times a normal density of the complex mean ln s_k - s²/2.
    """
    centres = np.log(_arguments(terms)) - spread**2 / 2
    step = min(spread / 4, 0.2)
    reach = (9 + spread) * spread + 1
    logs = np.arange(centres.real.min() - reach, centres.real.max() + reach, step)
    densities = np.exp(-(((logs[:, None] - centres) / spread) ** 2) / 2) * step / (spread * math.sqrt(math.tau))
    transforms = 1 + np.expm1(-np.exp(_log_nodes(spread)[:, None] + logs)) @ densities
    table: Complexes = np.log(np.maximum(np.abs(transforms), _TINY)) + 1j * np.unwrap(np.angle(transforms), axis=0)
    return table


def _arguments(terms: int) -> Complexes:
    return _DAMPING / 2 + 1j * np.pi * np.arange(terms)


@lru_cache(maxsize=128)
def _euler_weights(terms: int, window: Window) -> Complexes:
    """The last half of the partial sums are averaged with binomial weights, which ends the alternation."""
    half = terms // 2
    arguments = _arguments(terms)
    kept = np.concatenate([[0.5], np.ones(half - 1), bdtrc(np.arange(half), half, 0.5)])
    depths, chances = window.points(1 / terms)
    weights: Complexes = np.exp(np.outer(arguments, 1 - depths)) @ chances * kept / arguments
    return weights
