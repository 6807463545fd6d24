"""A local search over a matrix of powers.

After a greedy start, each move lifts a beacon, and puts it down on the best row among some mounts: mostly
those like its own, and sometimes those near a sensor that is short. Whenever the target is met, the least
useful beacon is dropped. It stops by the work done, so one seed gives one answer.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from adwpt_cli.core.arrays import Floats, Ints, Progress
from adwpt_cli.core.site.placement.goals import Goal
from adwpt_cli.core.site.placement.matrix import Matrix, Pick

_LEAST_MOUNTS_A_MOVE = 4
_NEARNESS = 6
"""A move draws its mounts with odds of about 1 / (rank in likeness + this)."""
_JUMP_SHARE, _AIMED_SHARE = 0.3, 0.5
"""Of the moves, those that try a needy sensor's mounts, and those that lift one of its beacons."""
_LEAST_BEACONS, _MOST_MOVES, _MOST_MOVES_A_ROW = 30, 150_000, 3
"""Fewer beacons get as many moves as this many would."""
_LEAST_SWEEPS = 30
_LESSONS_A_SWEEP = 4
"""A sweep is as many moves as there are beacons."""
_HIGHER_LEVEL, _HIGHEST_LEVEL = 1.5, 1e12
_COLD_START = 0.1
"""This share of the moves has no noise, and finds about the right count. The rest start hot and cool down."""


@dataclass(frozen=True)
class Found:
    picks: tuple[Pick, ...]
    count: float
    """The active sensors, by the accurate method."""


class Search:
    """It holds no more than `most` beacons. `effort` scales the number of moves."""

    def __init__(self, matrix: Matrix, goal: Goal, most: int, seed: int, effort: float = 1.0) -> None:
        self._matrix, self._goal, self._effort, self._rng = matrix, goal, effort, np.random.default_rng(seed)
        self._most = min(most, len(matrix.usable))
        self._picks: list[Pick] = []
        self._rows = np.empty((self._most, matrix.sensor_count))
        self._sums, self._squares = np.zeros((2, matrix.sensor_count))
        self._is_free = np.ones(len(matrix.usable), bool)
        self._mounts_a_move = max(_LEAST_MOUNTS_A_MOVE, goal.move_entries // matrix.powers[0].size)
        self._wanted = self._bias = 0.0
        """The count aimed at; and the accurate count less the rough one, when last measured."""
        self._level, self._promises = 1.0, np.full(len(matrix.usable), np.inf)
        """For the greedy start: the power aimed at, and the most that each mount can still add."""
        for mount in range(matrix.fixed):
            self._append(self._best_among(np.array([mount])))

    def fewest(self, wanted: float, progress: Progress) -> Found:
        """The fewest beacons that reach `wanted`. If none do, the most that was reached."""
        self._wanted = wanted
        while not (self._picks and self._meets(wanted)) and len(self._picks) < self._most:
            self._add()
        best = self._found()
        if best.count < wanted and self._most < len(self._matrix.usable):
            return best  # at the limit of beacons; moves would take long, and gain little
        for _ in self._moves(progress):
            while self._meets(wanted):
                best, self._wanted = self._found(), wanted
                if len(self._picks) == max(self._matrix.fixed, 1):
                    return best
                self._drop()
            if best.count < wanted:  # all mounts are in use, so aim at one sensor more than the best so far
                best = max(best, self._found(), key=lambda each: each.count) if self._count() > best.count else best
                self._wanted = min(best.count + 1, wanted)
        return best

    def strongest(self, progress: Progress) -> Found:
        """The most active sensors with all the beacons. It always aims at one sensor more than it has had."""
        sensors = self._wanted = self._matrix.sensor_count
        while len(self._picks) < self._most:
            self._add()
        best_picks, best_count = tuple(self._picks), -1.0
        for _ in self._moves(progress):
            if (count := self._count()) > best_count:
                best_picks, best_count, self._wanted = tuple(self._picks), count, min(count + 1, sensors)
            if best_count >= sensors:
                break
        return Found(best_picks, self._goal.count(np.array([self._matrix.whole_row(pick) for pick in best_picks])))

    def _move_count(self) -> int:
        """Fewer for a small matrix, which is soon searched through, and where each move is costly."""
        goal, matrix, beacons = self._goal, self._matrix, len(self._picks)
        moves = min(goal.moves_a_beacon * max(beacons, _LEAST_BEACONS), _MOST_MOVES)
        cost = max(1.0, self._mounts_a_move * matrix.powers[0].size / (2 * goal.move_entries))
        moves = min(int(moves / cost), _MOST_MOVES_A_ROW * int(matrix.usable.sum()))
        return int(self._effort * max(moves, _LEAST_SWEEPS * (beacons + _LEAST_SWEEPS)))

    def _moves(self, progress: Progress) -> Iterator[None]:
        """Yields before each move, and after the last."""
        moves = self._move_count()
        for move in range(moves):
            yield
            done = move / moves
            if move % max(1, len(self._picks) // _LESSONS_A_SWEEP) == 0:
                self._goal.learn(self._sums, self._wanted, self._matrix.ceilings)
                progress(done)
            self._move(0.0 if done < _COLD_START else self._goal.temperature * (1 - done))
        yield

    def _count(self) -> float:
        return self._goal.rough_count(self._sums, self._squares) + self._bias

    def _meets(self, wanted: float) -> bool:
        """The accurate count is taken only when the rough one says so."""
        return self._count() >= wanted and self._found().count >= wanted

    def _found(self) -> Found:
        rows = self._rows[: len(self._picks)]
        self._sums, self._squares = rows.sum(axis=0), np.einsum("ij,ij->j", rows, rows)  # sheds the rounding
        found = Found(tuple(self._picks), self._goal.count(rows))
        self._bias += found.count - self._count()
        return found

    def _add(self) -> None:
        """The row that adds the most power up to the threshold, as in HIPO (Dai and others, IEEE TMC, 2020).

        What a mount adds can only fall as others join, so only the most promising need a new look.
        """
        matrix = self._matrix
        if np.count_nonzero(self._sums >= self._level) >= self._wanted:  # under shadowing, that is not enough
            self._level, self._promises[:] = min(self._level * _HIGHER_LEVEL, _HIGHEST_LEVEL), np.inf
        needs = np.maximum(self._level - self._sums, 0).astype(np.float32)
        promises = np.where(self._is_free, self._promises, -np.inf)
        best_gain, best = -np.inf, (0, 0)
        order = np.argsort(-promises, kind="stable")[: np.count_nonzero(self._is_free)]
        for first in range(0, len(order), self._mounts_a_move):
            mounts = order[first : first + self._mounts_a_move]
            if promises[mounts[0]] <= best_gain:
                break
            wants = needs if matrix.columns is None else needs[matrix.columns[mounts]][:, None]
            gains = np.where(matrix.usable[mounts], np.minimum(matrix.powers[mounts], wants).sum(axis=2), -np.inf)
            self._promises[mounts] = gains.max(axis=1)
            mount, row = divmod(int(gains.argmax()), gains.shape[1])
            if gains[mount, row] > best_gain:
                best_gain, best = gains[mount, row], (int(mounts[mount]), row)
        self._append(best)

    def _drop(self) -> None:
        def score_without(row: Floats) -> float:
            nothing = np.zeros((1, len(row)), np.float32)
            return float(self._goal.scores(nothing, self._sums - row, self._squares - row * row, slice(None))[0])

        index = max(range(self._matrix.fixed, len(self._picks)), key=lambda each: score_without(self._rows[each]))
        self._lift(index)
        self._picks[index], self._rows[index] = self._picks[-1], self._rows[len(self._picks) - 1]
        self._picks.pop()

    def _move(self, temperature: float) -> None:
        luck, count = self._rng.random(), len(self._picks)
        index = int(self._rng.integers(count))
        if luck > 1 - _AIMED_SHARE:  # with odds by the power that each gives to that sensor
            powers = np.cumsum(self._rows[:count, self._goal.needy_sensor(self._sums, self._rng)])
            index = min(int(np.searchsorted(powers, self._rng.random() * powers[-1])), count - 1)
        old = self._picks[index]
        mounts = np.array([old[0]])
        if index >= self._matrix.fixed:
            mounts = np.append(mounts, self._free_like(self._needy_mount() if luck < _JUMP_SHARE else old[0]))
        self._lift(index)
        self._picks[index] = self._best_among(mounts, temperature)
        if self._picks[index] != old:
            self._rows[index] = self._matrix.whole_row(self._picks[index])
        self._lay(index)

    def _needy_mount(self) -> int:
        return int(self._matrix.best_mounts[self._goal.needy_sensor(self._sums, self._rng)])

    def _free_like(self, mount: int) -> Ints:
        alike = self._matrix.alike[mount]
        alike = alike[self._is_free[alike]]
        order = np.argsort(self._rng.random(len(alike)) * (np.arange(len(alike)) + _NEARNESS))
        chosen: Ints = alike[order[: self._mounts_a_move]]
        return chosen

    def _best_among(self, mounts: Ints, temperature: float = 0.0) -> Pick:
        """Gumbel noise on the scores draws each row with odds of exp(score / temperature)."""
        matrix = self._matrix
        columns = slice(None) if matrix.columns is None else matrix.columns[mounts]
        scores = self._goal.scores(matrix.powers[mounts], self._sums, self._squares, columns)
        if matrix.columns is not None:  # mounts with different columns compare by what they add
            nothing = np.zeros((len(mounts), 1, matrix.powers.shape[2]), np.float32)
            scores -= self._goal.scores(nothing, self._sums, self._squares, columns)
        if temperature:
            scores += temperature * self._rng.gumbel(size=scores.shape)
        mount, row = divmod(int(np.where(matrix.usable[mounts], scores, -np.inf).argmax()), scores.shape[1])
        return int(mounts[mount]), row

    def _append(self, pick: Pick) -> None:
        self._rows[len(self._picks)] = self._matrix.whole_row(pick)
        self._picks.append(pick)
        self._lay(len(self._picks) - 1)

    def _lay(self, index: int) -> None:
        self._sums += self._rows[index]
        self._squares += self._rows[index] ** 2
        self._is_free[self._picks[index][0]] = False

    def _lift(self, index: int) -> None:
        self._sums -= self._rows[index]
        self._squares -= self._rows[index] ** 2
        self._is_free[self._picks[index][0]] = True
