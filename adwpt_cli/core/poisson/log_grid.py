"""Factors on a grid that is even in their logarithm, where a product of factors is a convolution."""

from functools import lru_cache

import numpy as np

from adwpt_cli.core.arrays import Floats, Ints
from adwpt_cli.core.link import shadow_points
from adwpt_cli.core.poisson.gains import Gains

_LEAST_FACTOR = 1e-290
"""A smaller one counts as this, since 0 has no logarithm."""


def linear_shares(factors: Floats, step: float) -> tuple[Ints, Floats]:
    """The node below each factor, and the share for the node above that keeps the mean. Node i is exp(i × step)."""
    places = np.log(np.maximum(factors, _LEAST_FACTOR)) / step
    below = np.floor(places)
    return below.astype(np.intp), np.expm1((places - below) * step) / np.expm1(step)


def link_kernel(gains: Gains, spread: float, step: float, scale: float = 1.0) -> tuple[int, Floats]:
    """The distribution of scale × G × X: its first node, and the weights from there on."""
    first, weights = _on_nodes(scale * gains.values, gains.weights, step)
    if not spread:
        return first, weights
    shadow_first, shadow_weights = _shadow_kernel(spread, step)
    return first + shadow_first, np.convolve(weights, shadow_weights)


@lru_cache(maxsize=16)
def _shadow_kernel(spread: float, step: float) -> tuple[int, Floats]:
    return _on_nodes(*shadow_points(spread, step), step)


def _on_nodes(factors: Floats, weights: Floats, step: float) -> tuple[int, Floats]:
    below, shares = linear_shares(factors, step)
    first = int(below.min())
    nodes = np.concatenate([below, below + 1]) - first
    return first, np.asarray(np.bincount(nodes, np.concatenate([weights * (1 - shares), weights * shares])), float)
