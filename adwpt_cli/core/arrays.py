"""Type names and helpers shared by the numerical code."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Complexes = NDArray[np.complexfloating[Any, Any]]
Flags = NDArray[np.bool_]
Ints = NDArray[np.integer[Any]]

Progress = Callable[[float], None]
"""Long work calls this with the share that is done, from 0 to 1."""

ARCTAN_SERIES = (0.0208351, -0.0851330, 0.1801410, -0.3302995, 0.9998660)
"""Of arctan(t)/t in t², highest power first. Good to 1e-5 for |t| ≤ 1: Abramowitz and Stegun, 4.4.47."""
THREE_NORMALS, THREE_WEIGHTS = (-(3**0.5), 0.0, 3**0.5), (1 / 6, 2 / 3, 1 / 6)
"""Gauss and Hermite's rule, which keeps five moments."""


def joined_ranges(firsts: Ints, sizes: Ints) -> Ints:
    """The ranges that start at `firsts` and have those sizes, one after another."""
    offsets = firsts - (sizes.cumsum() - sizes)
    return np.asarray(np.arange(sizes.sum()) + offsets.repeat(sizes))


def no_progress(share: float) -> None:
    """The `Progress` for callers that show none."""


def part_of(progress: Progress, start: float, end: float) -> Progress:
    """For a stage that takes the work from `start` to `end`."""
    return lambda share: progress(start + (end - start) * share)
