"""What the search climbs. Powers are in thresholds, and a share is a count of sensors.

`totals` holds the sensors' powers along its last axis, and along its first the moments: the mean, and perhaps the
variance. `values` gives what each sensor is worth to the search, before its weight, and overwrites its argument.
A vital sensor that is short costs more than its place in the count.
"""

import copy
import math

import numpy as np
from scipy.special import ndtri

from adwpt_cli.core.arrays import Floats
from adwpt_cli.core.limits import MAX_EXPECTED_SHARE
from adwpt_cli.core.site.chances import rough_chances
from adwpt_cli.core.site.placement.matrix import Matrix
from adwpt_cli.core.site.placement.vital import Vital

_AWAKE = 1 - 1e-6
"""Rows have single precision."""
_RAMP_START, _SLOPE_BELOW_RAMP = 0.4, 0.15
"""Power counts most where it is about to wake a sensor, but a little everywhere, so that no move is blind."""
_DEBT_STEP, _FORGETTING = 0.5, 0.02
"""For each lesson. These, like the other constants of the search, did best on floors of 50 and 300 sensors."""
_NORMAL_SLOPE = 1.7
"""Φ(z) is close to 1 / (1 + exp(-1.7 z)), which is many times faster."""
_LEAST_POWER = 1e-15
"""Its square fits single precision."""
_LEAST_LOG_VARIANCE = 0.002
"""Where little is random, this keeps a slope to climb. It must stay under what errors alone give, about 0.01, or
the search spends beacons on reserves that no sensor needs."""
_TRIED_SENSORS = 8
_VITAL_PRICE = 2.0
"""The sensors that a unit of a vital one's log odds is worth while it is short."""
_VITAL_RESERVE = 0.1
"""The log odds that are aimed at beyond its need."""
_SUREST = 0.9995


class SharpGoal:
    """Where nothing is random. The count is flat almost everywhere, so the search climbs a ramp up to the threshold.

    A sensor that stays short gains weight, until a move serves it. The costliest of them, as many as the
    target allows, are given up and weigh nothing. A vital one is never given up.
    """

    move_entries = 60_000
    moves_a_beacon = 170
    most_moves = 80_000
    temperatures = (0.15, 0.04)
    """For few beacons, whose choices are more rugged, and for many, which noise only disorders."""
    most_share = 1.0
    served_share = 1.0
    steepness = 5.0
    """How fast the share usually rises with the count of beacons, as `counts` measures it."""

    bars = None

    def __init__(self, sensors: int, vital: Vital) -> None:
        self._debts = np.ones(sensors)
        self.weights = np.ones(sensors, np.float32)
        self._vital = vital

    def values(self, totals: Floats, bars: Floats | None) -> Floats:
        powers = totals[0].clip(0, 1, out=totals[0])
        values: Floats = powers.clip(_RAMP_START, 1)
        powers *= _SLOPE_BELOW_RAMP
        values += powers
        return values

    def count(self, totals: Floats) -> float:
        is_awake = totals[0] >= _AWAKE
        return float(np.count_nonzero(is_awake) - len(is_awake) * np.count_nonzero(~is_awake[self._vital.sensors]))

    def needy_sensor(self, powers: Floats, rng: np.random.Generator) -> int:
        short = np.flatnonzero((powers < _AWAKE) & (self.weights > 0))
        return int(short[rng.integers(len(short))] if len(short) else rng.integers(len(powers)))

    def learn(self, totals: Floats, wanted: float, ceilings: Floats) -> None:
        powers = totals[0]
        is_short = powers < _AWAKE
        costs = np.where(ceilings < _AWAKE, np.inf, (1 - powers) * self._debts)
        costs[self._vital.sensors] = -np.inf
        given_up = np.argsort(-costs, kind="stable")[: max(0, len(powers) - math.ceil(wanted))]
        given_up = given_up[is_short[given_up] & (costs[given_up] > -np.inf)]
        is_short[given_up] = False
        self._debts += _DEBT_STEP * is_short - _FORGETTING * (self._debts - 1)
        self.weights = self._debts.astype(np.float32)
        self.weights[given_up] = 0

    def corrected(self, totals: Floats, chances: Floats) -> "SharpGoal":
        """Its count is exact."""
        return self


class ChanceGoal:
    """With shadowing or errors. The expected count is smooth, so the search climbs a rough form of it, and anneals."""

    move_entries = 30_000
    moves_a_beacon = 90
    most_moves = 20_000
    temperatures = (0.1, 0.015)
    most_share, served_share = MAX_EXPECTED_SHARE, 0.9
    """The most that its count can tell apart; and the share at the threshold from which more power helps more."""
    steepness = 2.0

    def __init__(self, sensors: int, vital: Vital, sensor_spread: float) -> None:
        self.weights = np.ones(sensors, np.float32)
        self._vital = vital
        self._price = _VITAL_PRICE
        self._spread = sensor_spread
        self.bars = self._bars(_log_odds(np.array(vital.chance))) if vital else None
        """The rough log odds that each sensor must reach."""
        self._short = vital.sensors

    def values(self, totals: Floats, bars: Floats | None) -> Floats:
        """As `rough_chances`, in place and in single precision. `bars` lies as the sensors do in `totals`."""
        odds_against = _log_odds_against(totals, self._spread)
        lacks = None if bars is None else np.maximum(odds_against + bars, 0)
        np.exp(odds_against.clip(-50, 50, out=odds_against), out=odds_against)
        odds_against += 1
        chances: Floats = np.reciprocal(odds_against, out=odds_against)
        return chances if lacks is None else chances - self._price * lacks

    def count(self, totals: Floats) -> float:
        expected = rough_chances(totals[0], totals[1], self._spread).sum()
        return float(expected - (self._price * self._lacks(totals).sum() if self._vital else 0))

    def needy_sensor(self, powers: Floats, rng: np.random.Generator) -> int:
        tried = rng.integers(len(powers), size=_TRIED_SENSORS)
        if len(self._short) and rng.random() < 0.5:
            return int(rng.choice(self._short))
        return int(tried[powers[tried].argmin()])

    def learn(self, totals: Floats, wanted: float, ceilings: Floats) -> None:
        """The chances weigh the sensors by themselves."""
        if self._vital:
            self._short = np.flatnonzero(self._lacks(totals))

    def corrected(self, totals: Floats, chances: Floats) -> "ChanceGoal":
        """With a higher price, and each bar moved by the error that the accurate `chances` show."""
        sensors = self._vital.sensors
        goal = copy.copy(self)
        errors = -_log_odds_against(np.maximum(totals, 0), self._spread)[sensors] - _log_odds(chances[sensors])
        # A chance near 0 or 1 shows only on which side the error lies.
        errors = np.where(chances[sensors] > _SUREST, np.minimum(errors, 0), errors)
        errors = np.where(chances[sensors] < 1 - _SUREST, np.maximum(errors, 0), errors)
        goal.bars = self._bars(_log_odds(np.array(self._vital.chance)) + errors)
        goal._price = 2 * self._price
        return goal

    def _bars(self, log_odds: Floats) -> Floats:
        bars = np.full(len(self.weights), -np.inf, np.float32)
        bars[self._vital.sensors] = log_odds + _VITAL_RESERVE
        return bars

    def _lacks(self, totals: Floats) -> Floats:
        assert self.bars is not None
        return np.maximum(_log_odds_against(np.maximum(totals, 0), self._spread) + self.bars, 0)


def _log_odds_against(totals: Floats, sensor_spread: float) -> Floats:
    powers, variances = totals
    powers += _LEAST_POWER
    variances /= powers * powers
    variances += 1 + _LEAST_LOG_VARIANCE
    log_variances = np.log(variances, out=variances)
    log_variances += sensor_spread**2
    odds_against: Floats = log_variances / 2 - np.log(powers, out=powers)
    odds_against /= np.sqrt(log_variances, out=log_variances)
    odds_against *= _NORMAL_SLOPE
    return odds_against


def _log_odds(chances: Floats) -> Floats:
    log_odds: Floats = _NORMAL_SLOPE * ndtri(chances.clip(1 - _SUREST, _SUREST))
    return log_odds


Goal = SharpGoal | ChanceGoal


def goal_for(matrix: Matrix, vital: Vital) -> Goal:
    if len(matrix.moments) == 1:
        return SharpGoal(matrix.sensor_count, vital)
    return ChanceGoal(matrix.sensor_count, vital, matrix.sensor_spread)
