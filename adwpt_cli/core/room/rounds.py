"""Draws in rounds of a fixed size, as many as a figure needs. Installations are independent; their sensors are not."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import stdtrit

from adwpt_cli.core.arrays import Floats
from adwpt_cli.core.progress import followed
from adwpt_cli.core.room.installations import Installations

ROUND_SENSORS = 120_000
"""So many independent sensors give any share to 0.003. Most rooms thus need one round, the same at every radius."""
_MOST_ROUNDS = 32
_MOST_WORK = 8e8
"""In links, at about 15 ns each."""
_LEAST_INSTALLATIONS = 8
Columns = tuple[NDArray[Any], ...]
"""Arrays that each have a row for every installation."""


def batches_for(installations: Installations, sensors: float, most_work: float) -> int:
    """As many as measure that many sensors, or else as the work allows."""
    wanted = math.ceil(sensors / (installations.batch_size * installations.measured))
    allowed = int(most_work / installations.batch_work)
    return max(min(wanted, allowed), math.ceil(_LEAST_INSTALLATIONS / installations.batch_size))


class Rounds:
    """A figure depends on its own rule for stopping alone, never on what was drawn for another."""

    def __init__(self, installations: Installations, draw: Callable[[int], Columns], effort: float) -> None:
        """`effort` is the part of the usual most work that the draws may take."""
        most_work = effort * _MOST_WORK
        self._draw = draw
        self._batch_size = installations.batch_size
        self._round_batches = batches_for(installations, ROUND_SENSORS, most_work / 2)
        allowed = int(most_work / (self._round_batches * installations.batch_work))
        self._most_rounds = min(max(allowed, 1), _MOST_ROUNDS)
        self._drawn: Columns = ()

    def enough(self, excess_of: Callable[[Columns], float]) -> Columns:
        """`excess_of` gives a figure's error over its aim. The draws stop once that is 1, or the work is spent."""
        rounds = 1
        while True:
            drawn = self._first(rounds * self._round_batches)
            excess = excess_of(drawn)
            if excess <= 1 or rounds == self._most_rounds:
                return drawn
            rounds = math.ceil(min(rounds * excess**2, self._most_rounds))

    def _first(self, batches: int) -> Columns:
        had = len(self._drawn[0]) // self._batch_size if self._drawn else 0
        if had < batches:
            parts = [self._drawn] if self._drawn else []
            parts += [self._draw(batch) for batch in followed(range(had, batches))]
            self._drawn = tuple(np.concatenate(column) for column in zip(*parts, strict=True))
        return tuple(column[: batches * self._batch_size] for column in self._drawn)


def half_width(values: Floats) -> float:
    """Of the 95% interval for the mean of these, one from each installation."""
    return float(stdtrit(len(values) - 1, 0.975) * values.std(ddof=1)) / math.sqrt(len(values))


def ratio_of(parts: Floats, wholes: Floats) -> tuple[float, float]:
    """Σ parts / Σ wholes, and its half-width by the delta method."""
    ratio = float(parts.sum() / wholes.sum())
    return ratio, half_width(parts - ratio * wholes) / float(wholes.mean())
