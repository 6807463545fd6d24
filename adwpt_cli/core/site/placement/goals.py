"""What the search climbs. Powers are in thresholds, and a share is a count of sensors.

`totals` holds the sensors' powers along its last axis, and along its first the moments: the mean, and perhaps the
variance. `values` gives what each sensor is worth to the search, before its weight, and overwrites its argument.
"""

import math

import numpy as np

from adwpt_cli.core.arrays import Floats
from adwpt_cli.core.limits import MAX_EXPECTED_SHARE
from adwpt_cli.core.site.chances import rough_chances
from adwpt_cli.core.site.placement.matrix import Matrix

_AWAKE = 1 - 1e-6
"""Rows have single precision."""
_RAMP_START, _SLOPE_BELOW_RAMP = 0.4, 0.15
"""Power counts most where it is about to wake a sensor, but a little everywhere, so that no move is blind."""
_DEBT_STEP, _FORGETTING = 0.5, 0.03
"""For each lesson. These, like the other constants of the search, did best on floors of 50 and 300 sensors."""
_NORMAL_SLOPE = 1.7
"""Φ(z) is close to 1 / (1 + exp(-1.7 z)), which is many times faster."""
_LEAST_POWER = 1e-15
"""Its square fits single precision."""
_LEAST_LOG_VARIANCE = 0.02
"""Where little is random, this keeps a slope to climb."""
_TRIED_SENSORS = 8


class SharpGoal:
    """Where nothing is random. The count is flat almost everywhere, so the search climbs a ramp up to the threshold.

    A sensor that stays short gains weight, until a move serves it. The costliest of them, as many as the
    target allows, are given up and weigh nothing.
    """

    move_entries, moves_a_beacon, temperatures = 60_000, 170, (0.15, 0.15)
    most_share, served_share = 1.0, 1.0

    def __init__(self, sensors: int) -> None:
        self._debts, self.weights = np.ones(sensors), np.ones(sensors, np.float32)

    def values(self, totals: Floats) -> Floats:
        powers = totals[0].clip(0, 1, out=totals[0])
        values: Floats = powers.clip(_RAMP_START, 1)
        powers *= _SLOPE_BELOW_RAMP
        values += powers
        return values

    def count(self, totals: Floats) -> float:
        return float(np.count_nonzero(totals[0] >= _AWAKE))

    def needy_sensor(self, powers: Floats, rng: np.random.Generator) -> int:
        short = np.flatnonzero((powers < _AWAKE) & (self.weights > 0))
        return int(short[rng.integers(len(short))] if len(short) else rng.integers(len(powers)))

    def learn(self, powers: Floats, wanted: float, ceilings: Floats) -> None:
        is_short = powers < _AWAKE
        costs = np.where(ceilings < _AWAKE, np.inf, (1 - powers) * self._debts)
        given_up = np.argsort(-costs, kind="stable")[: max(0, len(powers) - math.ceil(wanted))]
        given_up = given_up[is_short[given_up]]
        is_short[given_up] = False
        self._debts += _DEBT_STEP * is_short - _FORGETTING * (self._debts - 1)
        self.weights = self._debts.astype(np.float32)
        self.weights[given_up] = 0


class ChanceGoal:
    """With shadowing or errors. The expected count is smooth, so the search climbs a rough form of it, and anneals."""

    move_entries, moves_a_beacon, temperatures = 30_000, 130, (0.2, 0.03)
    """The temperatures are for few beacons, whose choices are more rugged, and for many."""
    most_share, served_share = MAX_EXPECTED_SHARE, 0.9
    """The most that its count can tell apart; and the share at the threshold from which more power helps more."""

    def __init__(self, sensors: int) -> None:
        self.weights = np.ones(sensors, np.float32)

    def values(self, totals: Floats) -> Floats:
        """As `rough_chances`, in place and in single precision."""
        powers, variances = totals
        powers += _LEAST_POWER
        variances /= powers * powers
        variances += 1 + _LEAST_LOG_VARIANCE
        log_variances = np.log(variances, out=variances)
        odds_against = log_variances / 2 - np.log(powers, out=powers)
        odds_against /= np.sqrt(log_variances, out=log_variances)
        odds_against *= _NORMAL_SLOPE
        np.exp(odds_against.clip(-50, 50, out=odds_against), out=odds_against)
        odds_against += 1
        chances: Floats = np.reciprocal(odds_against, out=odds_against)
        return chances

    def count(self, totals: Floats) -> float:
        return float(rough_chances(*totals).sum())

    def needy_sensor(self, powers: Floats, rng: np.random.Generator) -> int:
        tried = rng.integers(len(powers), size=_TRIED_SENSORS)
        return int(tried[powers[tried].argmin()])

    def learn(self, powers: Floats, wanted: float, ceilings: Floats) -> None:
        """The chances weigh the sensors by themselves."""


def goal_for(matrix: Matrix) -> SharpGoal | ChanceGoal:
    return (SharpGoal if len(matrix.moments) == 1 else ChanceGoal)(matrix.sensor_count)
