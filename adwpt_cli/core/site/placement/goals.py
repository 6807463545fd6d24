"""What the search climbs. Powers are in thresholds, and a share is a count of sensors.

`scores` takes some mounts' rows, which it overwrites, and the other beacons' sums of powers and of squares.
"""

import math

import numpy as np

from adwpt_cli.core.arrays import Floats, Ints
from adwpt_cli.core.site.chances import active_chances, rough_chances

_RAMP_START, _SLOPE_BELOW_RAMP = 0.4, 0.15
"""Power counts most where it is about to wake a sensor, but a little everywhere, so that no move is blind."""
_DEBT_STEP, _FORGETTING = 0.5, 0.007
"""For each lesson. These, like the other constants of the search, did best on floors of 50 and 300 sensors."""
_NORMAL_SLOPE = 0.85
"""Φ(z) is close to (1 + tanh(0.85 z)) / 2, which is many times faster."""
_VARIANCE_SHARE = 0.75
"""One log-normal overrates the chance of a deep fade of a sum, so the score takes a narrower one."""
_LEAST_SUM, _MOST_SUM = 1e-15, 1e12
"""Their squares fit single precision."""
_LEAST_LOG_VARIANCE = 0.02
"""Under slight shadowing, this keeps a slope to climb."""
_TRIED_SENSORS = 8


class SharpGoal:
    """With no shadowing. The count is flat almost everywhere, so the search climbs a weighted ramp up to the threshold.

    A sensor that stays short gains weight, until a move serves it. The costliest of them, as many as the
    target allows, are given up and weigh nothing.
    """

    move_entries, moves_a_beacon, temperature = 60_000, 400, 0.0

    def __init__(self, sensors: int) -> None:
        self._debts, self._weights = np.ones(sensors), np.ones(sensors, np.float32)

    def scores(self, rows: Floats, sums: Floats, squares: Floats, columns: Ints | slice) -> Floats:
        weights = self._weights[columns][..., None]
        rows += np.minimum(sums, 1).astype(rows.dtype)[columns][..., None, :]
        np.minimum(rows, 1, out=rows)
        scores: Floats = _SLOPE_BELOW_RAMP * (rows @ weights) + np.maximum(rows, _RAMP_START, out=rows) @ weights
        return scores[..., 0]

    def rough_count(self, sums: Floats, squares: Floats) -> float:
        return float(np.count_nonzero(sums >= 1))

    def count(self, rows: Floats) -> float:
        return float(np.count_nonzero(rows.sum(axis=0) >= 1))

    def needy_sensor(self, sums: Floats, rng: np.random.Generator) -> int:
        short = np.flatnonzero((sums < 1) & (self._weights > 0))
        return int(short[rng.integers(len(short))] if len(short) else rng.integers(len(sums)))

    def learn(self, sums: Floats, wanted: float, ceilings: Floats) -> None:
        is_short = sums < 1
        costs = np.where(ceilings < 1, np.inf, (1 - sums) * self._debts)
        given_up = np.argsort(-costs, kind="stable")[: max(0, len(sums) - math.ceil(wanted))]
        given_up = given_up[is_short[given_up]]
        is_short[given_up] = False
        self._debts += _DEBT_STEP * is_short - _FORGETTING * (self._debts - 1)
        self._weights = self._debts.astype(np.float32)
        self._weights[given_up] = 0


class ChanceGoal:
    """With shadowing. The expected count is smooth, so the search climbs a rough form of it, and anneals."""

    move_entries, moves_a_beacon, temperature = 30_000, 200, 0.04

    def __init__(self, spread: float) -> None:
        self._spread = spread

    def scores(self, rows: Floats, sums: Floats, squares: Floats, columns: Ints | slice) -> Floats:
        """As `rough_chances`, in place and in single precision."""
        sums = np.clip(sums, _LEAST_SUM, _MOST_SUM)
        variances = rows * rows
        variances += np.clip(squares, 0, sums * sums).astype(rows.dtype)[columns][..., None, :]
        rows += sums.astype(rows.dtype)[columns][..., None, :]
        variances /= rows * rows
        variances *= math.expm1(_VARIANCE_SHARE * self._spread**2)
        variances += 1 + _LEAST_LOG_VARIANCE
        np.log(variances, out=variances)
        np.log(rows, out=rows)
        rows -= variances / 2
        rows *= _NORMAL_SLOPE
        rows /= np.sqrt(variances, out=variances)
        scores: Floats = np.tanh(rows, out=rows).sum(axis=-1) / 2
        return scores

    def rough_count(self, sums: Floats, squares: Floats) -> float:
        return float(rough_chances(sums, squares, self._spread).sum())

    def count(self, rows: Floats) -> float:
        return float(active_chances(rows, self._spread).sum())

    def needy_sensor(self, sums: Floats, rng: np.random.Generator) -> int:
        tried = rng.integers(len(sums), size=_TRIED_SENSORS)
        return int(tried[sums[tried].argmin()])

    def learn(self, sums: Floats, wanted: float, ceilings: Floats) -> None:
        """The chances weigh the sensors by themselves."""


Goal = SharpGoal | ChanceGoal
