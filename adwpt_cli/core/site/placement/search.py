"""The third step of a placement: beacons on rows of the matrix, and the moves of a local search among them.

A move lifts a beacon, and puts it down on the best row among some mounts: mostly those like its own, and sometimes
those near a sensor that is short. All counts here are the goal's, so they are only a guide.
"""

from collections.abc import Iterable

import numpy as np

from adwpt_cli.core.arrays import Floats, Ints
from adwpt_cli.core.site.placement.goals import ChanceGoal, Goal, SharpGoal
from adwpt_cli.core.site.placement.matrix import Matrix

_LEAST_MOUNTS_A_MOVE = 4
_NEARNESS = 6
"""A move draws its mounts with odds of about 1 / (rank in likeness + this)."""
_JUMP_SHARE, _AIMED_SHARE = 0.3, 0.5
"""Of the moves, those that try a needy sensor's mounts, and those that lift one of its beacons."""
_HIGHER_LEVEL, _HIGHEST_LEVEL = 1.5, 1e12


class Search:
    """It has room for `most` beacons, and starts with the installed ones or with the rows of `start`."""

    def __init__(self, matrix: Matrix, most: int, seed: int, start: Iterable[int] = ()) -> None:
        moments, sensors = len(matrix.moments), matrix.sensor_count
        self._matrix, self._most, self._rng = matrix, most, np.random.default_rng(seed)
        self.goal: Goal = SharpGoal(sensors) if moments == 1 else ChanceGoal(sensors)
        self.picks: list[int] = []
        """Each beacon's row."""
        self._rows, self._totals = np.empty((most, moments, sensors)), np.zeros((moments, sensors))
        self._crowders = np.zeros(matrix.mount_count, int)
        """For each mount, the beacons that rule it out."""
        self.row_count = len(matrix.setups)
        entries_a_mount = matrix.moments.shape[2] * self.row_count / matrix.mount_count
        self._mounts_a_move = max(_LEAST_MOUNTS_A_MOVE, int(self.goal.move_entries / entries_a_mount))
        self.entries_a_move = entries_a_mount * min(self._mounts_a_move, matrix.mount_count)
        for row in start:
            self._append(row)
        for mount in range(len(self.picks), matrix.installed_count):
            self._append(self._best_among(np.array([mount])))

    def count(self) -> float:
        return self.goal.count(self._totals)

    def learn(self, wanted: float) -> None:
        self.goal.learn(self._totals[0], wanted, self._matrix.ceilings)

    def fill(self, wanted: float) -> None:
        """Adds beacons until `wanted` is reached, or there is no room.

        Each takes the row that adds the most power up to the threshold, as in HIPO (Dai and others, IEEE TMC, 2020).
        """
        level, promises = 1.0, np.full(self._matrix.mount_count, np.inf)
        while len(self.picks) < self._most and not self._crowders.all() and not (self.picks and self.count() >= wanted):
            # Where power is random, the threshold is not enough.
            while np.count_nonzero(self._totals[0] >= level) >= min(wanted, self._matrix.sensor_count):
                if level >= _HIGHEST_LEVEL:
                    break
                level, promises[:] = level * _HIGHER_LEVEL, np.inf
            self._append(self._most_helpful(np.maximum(level - self._totals[0], 0).astype(np.float32), promises))

    def _most_helpful(self, needs: Floats, promises: Floats) -> int:
        """What a mount adds can only fall as others join, so only the most promising need a new look."""
        matrix, free = self._matrix, np.flatnonzero(self._crowders == 0)
        order = free[np.argsort(-promises[free], kind="stable")]
        best_gain, best = -np.inf, 0
        for first in range(0, len(order), self._mounts_a_move):
            mounts = order[first : first + self._mounts_a_move]
            if promises[mounts[0]] <= best_gain:
                break
            rows, counts = matrix.rows_of(mounts)
            wants = needs if matrix.columns is None else needs[matrix.columns[mounts]].repeat(counts, axis=0)
            gains = np.minimum(matrix.moments[0, rows], wants).sum(axis=1)
            promises[mounts] = np.maximum.reduceat(gains, counts.cumsum() - counts)
            if gains.max() > best_gain:
                best_gain, best = gains.max(), int(rows[gains.argmax()])
        return best

    def drop(self) -> None:
        """Takes away the new beacon that is missed least."""
        installed, last = self._matrix.installed_count, len(self.picks) - 1
        without = (self._totals[:, None] - self._rows[installed : last + 1].swapaxes(0, 1)).clip(0).astype(np.float32)
        beacon = installed + int((self.goal.values(without) @ self.goal.weights).argmax())
        self._lift(beacon)
        self.picks[beacon], self._rows[beacon] = self.picks[last], self._rows[last]
        self.picks.pop()

    def move(self, temperature: float) -> bool:
        """Whether it changed anything."""
        luck, count = self._rng.random(), len(self.picks)
        beacon = int(self._rng.integers(count))
        if luck > 1 - _AIMED_SHARE:  # with odds by the power that each gives to that sensor
            powers = self._rows[:count, 0, self._needy_sensor()].cumsum()
            beacon = min(int(powers.searchsorted(self._rng.random() * powers[-1])), count - 1)
        old = self.picks[beacon]
        mounts = self._matrix.setups.mounts[old, None]
        centre = self._matrix.best_mounts[self._needy_sensor()] if luck < _JUMP_SHARE else mounts[0]
        self._lift(beacon)
        if beacon >= self._matrix.installed_count:
            mounts = np.append(mounts, self._free_like(int(centre), but=int(mounts[0])))
        self.picks[beacon] = new = self._best_among(mounts, temperature)
        if new != old:
            self._rows[beacon] = self._matrix.whole_row(new)
        self._lay(beacon)
        return new != old

    def _needy_sensor(self) -> int:
        return self.goal.needy_sensor(self._totals[0], self._rng)

    def _free_like(self, mount: int, but: int) -> Ints:
        alike = self._matrix.alike[mount]
        alike = alike[(self._crowders[alike] == 0) & (alike != but)]
        order = np.argsort(self._rng.random(len(alike)) * (np.arange(len(alike)) + _NEARNESS))
        chosen: Ints = alike[order[: self._mounts_a_move]]
        return chosen

    def _best_among(self, mounts: Ints, temperature: float = 0.0) -> int:
        """Gumbel noise on the scores draws each row with odds of exp(score / temperature)."""
        matrix, goal = self._matrix, self.goal
        rows, counts = matrix.rows_of(mounts)
        totals, others = matrix.moments.take(rows, axis=1), self._totals.clip(0).astype(np.float32)
        if matrix.columns is None:
            totals += others[:, None]
            scores = goal.values(totals) @ goal.weights
        else:  # mounts with different columns compare by what they add
            others, weights = others[:, matrix.columns[mounts]], goal.weights[matrix.columns[mounts]]
            totals += others.repeat(counts, axis=1)
            scores = np.einsum("ij,ij->i", goal.values(totals), weights.repeat(counts, axis=0))
            scores -= np.einsum("ij,ij->i", goal.values(others), weights).repeat(counts)
        if temperature:
            scores += temperature * self._rng.gumbel(size=len(scores))
        return int(rows[scores.argmax()])

    def _append(self, row: int) -> None:
        self._rows[len(self.picks)] = self._matrix.whole_row(row)
        self.picks.append(row)
        self._lay(len(self.picks) - 1)

    def _lay(self, beacon: int) -> None:
        self._totals += self._rows[beacon]
        self._crowders[self._matrix.crowded_by(self._matrix.setups.mounts[self.picks[beacon]])] += 1

    def _lift(self, beacon: int) -> None:
        self._totals -= self._rows[beacon]
        self._crowders[self._matrix.crowded_by(self._matrix.setups.mounts[self.picks[beacon]])] -= 1
