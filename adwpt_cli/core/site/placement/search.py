"""The third step of a placement: a local search for the most active sensors with a given number of beacons.

A move lifts a beacon, and puts it down on the best row among some mounts: mostly those like its own, and sometimes
those near a sensor that is short. The search stops by the work done, so one seed gives one answer. All counts here
are the goal's, so they are only a guide.
"""

import copy

import numpy as np

from adwpt_cli.core.arrays import Flags, Floats, Ints, Progress, no_progress
from adwpt_cli.core.site.placement.goals import Goal
from adwpt_cli.core.site.placement.matrix import Matrix, Picks

_NEARNESS = 6
"""A move draws its mounts with odds of about 1 / (rank in likeness + this)."""
_JUMP_SHARE = 0.3
"""Of the moves, those that try a needy sensor's mounts."""
_AIMED_SHARE = 0.5
"""Those that lift one of its beacons."""
_LEAST_MOVES, _MOST_MOVES_A_ROW = 3000, 40
_MOST_ROUNDS = 6
_FEW_BEACONS = 24
_LEAST_SWEEPS, _LESSONS_A_SWEEP = 20, 4
"""A sweep is as many moves as there are beacons."""
_LEAST_POLISH = 500
_WARM_SHARE = 0.85
"""Of a round's moves. The rest have no noise."""


class Search:
    def __init__(self, matrix: Matrix, goal: Goal, start: Picks, seed: int, is_open: Flags | None = None) -> None:
        """`is_open` marks the rows that it may take; by default all."""
        self._matrix = matrix
        self._goal = copy.deepcopy(goal)
        self._rng = np.random.default_rng(seed)
        self._picks = list(start)
        self._is_open = is_open
        self._rows = np.array([matrix.whole_row(row) for row in start], dtype=float)
        """By beacon, moment and sensor."""
        self._totals = np.zeros(self._rows.shape[1:])
        self._crowders = np.zeros(matrix.mount_count, int)
        """For each mount, the beacons that rule it out."""
        self._mounts_a_move = matrix.mounts_holding(self._goal.move_entries)
        for beacon in range(len(start)):
            self._lay(beacon)

    def best(self, effort: float, progress: Progress) -> Picks:
        """`effort` scales the number of moves."""
        temperature = self._goal.temperatures[len(self._picks) > _FEW_BEACONS]
        return self._annealed(*self._rounds_and_moves(effort), temperature, progress)

    def polished(self) -> Picks:
        """A short, cool round, which stays near its start."""
        moves = min(max(_LEAST_SWEEPS * len(self._picks), _LEAST_POLISH), _MOST_MOVES_A_ROW * len(self._matrix.setups))
        return self._annealed(1, min(moves, _LEAST_MOVES), self._goal.temperatures[1], no_progress)

    def _annealed(self, rounds: int, moves: int, temperature: float, progress: Progress) -> Picks:
        """Each round starts hot and cools down."""
        goal = self._goal
        sensors = self._matrix.sensor_count
        best = tuple(self._picks)
        best_count = goal.count(self._totals)
        for move in range(rounds * moves):
            if best_count >= sensors:
                break
            heat = max(0.0, 1 - move % moves / (_WARM_SHARE * moves))
            if move % max(1, len(best) // _LESSONS_A_SWEEP) == 0:
                # Aiming too high at first keeps it from giving up on the wrong sensors.
                overreach = int(heat * (sensors - best_count)) if move < moves else 0
                goal.learn(self._totals, best_count + 1 + overreach, self._matrix.ceilings)
                progress(move / (rounds * moves))
            if self._move(heat * temperature) and (count := goal.count(self._totals)) > best_count:
                best = tuple(self._picks)
                best_count = count
        return tuple(sorted(best))

    def _rounds_and_moves(self, effort: float) -> tuple[int, int]:
        """A few beacons get several rounds, unless the matrix is soon searched through. Costly moves are fewer."""
        goal = self._goal
        matrix = self._matrix
        beacons = len(self._picks)
        cost = max(1.0, self._mounts_a_move * matrix.entries_a_mount / (2 * goal.move_entries))
        moves = max(min(goal.moves_a_beacon * beacons, goal.most_moves) / cost, _LEAST_SWEEPS * beacons)
        most = _MOST_MOVES_A_ROW * len(matrix.setups)
        moves = int(min(effort * moves, most))
        return round(np.clip(min(_LEAST_MOVES / cost, most) / moves, 1, _MOST_ROUNDS)), moves

    def _move(self, temperature: float) -> bool:
        """Whether it changed anything."""
        luck = self._rng.random()
        count = len(self._picks)
        beacon = int(self._rng.integers(count))
        if luck > 1 - _AIMED_SHARE:  # with odds by the power that each gives to that sensor
            powers = self._rows[:, 0, self._needy_sensor()].cumsum()
            beacon = min(int(powers.searchsorted(self._rng.random() * powers[-1])), count - 1)
        old = self._picks[beacon]
        own = self._mount_of(beacon)
        centre = int(self._matrix.best_mounts[self._needy_sensor()]) if luck < _JUMP_SHARE else own
        self._lift(beacon)
        mounts = np.array([own]) if beacon < self._matrix.installed_count else self._free_like(centre, own)
        self._picks[beacon] = new = self._best_among(mounts, temperature)
        if new != old:
            self._rows[beacon] = self._matrix.whole_row(new)
        self._lay(beacon)
        return new != old

    def _needy_sensor(self) -> int:
        return self._goal.needy_sensor(self._totals[0], self._rng)

    def _free_like(self, centre: int, own: int) -> Ints:
        """Some free mounts like the centre, and the beacon's own."""
        alike = self._matrix.alike[centre]
        alike = alike[(self._crowders[alike] == 0) & (alike != own)]
        order = (self._rng.random(len(alike)) * np.arange(_NEARNESS, _NEARNESS + len(alike))).argsort()
        return np.concatenate([[own], alike[order[: self._mounts_a_move]]])

    def _best_among(self, mounts: Ints, temperature: float) -> int:
        """Gumbel noise on the scores draws each row with odds of exp(score / temperature)."""
        rows, scores = row_scores(self._matrix, self._goal, self._totals, mounts)
        if self._is_open is not None:
            scores[~self._is_open[rows]] = -np.inf
        if temperature:
            scores += temperature * self._rng.gumbel(size=len(scores))
        return int(rows[scores.argmax()])

    def _mount_of(self, beacon: int) -> int:
        return int(self._matrix.setups.mounts[self._picks[beacon]])

    def _lay(self, beacon: int) -> None:
        self._totals += self._rows[beacon]
        self._crowders[self._matrix.crowded_by(self._mount_of(beacon))] += 1

    def _lift(self, beacon: int) -> None:
        self._totals -= self._rows[beacon]
        self._crowders[self._matrix.crowded_by(self._mount_of(beacon))] -= 1


def row_scores(matrix: Matrix, goal: Goal, others: Floats, mounts: Ints) -> tuple[Ints, Floats]:
    """The mounts' rows, and how good each is beside the totals of the other beacons."""
    rows, counts = matrix.rows_of(mounts)
    totals = matrix.moments.take(rows, axis=1)
    others = np.maximum(others, 0).astype(np.float32)
    if matrix.columns is None:
        totals += others[:, None]
        return rows, goal.values(totals, goal.bars) @ goal.weights
    # Mounts with different columns compare by what they add.
    columns = matrix.columns[mounts]
    others = others.take(columns, axis=1)
    weights = goal.weights[columns]
    bars = None if goal.bars is None else goal.bars[columns]
    totals += others.repeat(counts, axis=1)
    values = goal.values(totals, None if bars is None else bars.repeat(counts, axis=0))
    scores = np.einsum("ij,ij->i", values, weights.repeat(counts, axis=0))
    return rows, scores - np.einsum("ij,ij->i", goal.values(others, bars), weights).repeat(counts)
