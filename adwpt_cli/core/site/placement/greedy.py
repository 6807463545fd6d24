"""Where every search starts: one beacon after another, each on the row that adds the most power up to the threshold,
as in HIPO (Dai and others, IEEE TMC, 2020)."""

import numpy as np

from adwpt_cli.core.arrays import Ints
from adwpt_cli.core.site.placement.goals import goal_for
from adwpt_cli.core.site.placement.matrix import Matrix, Picks
from adwpt_cli.core.site.placement.vital import Vital

_HIGHER_LEVEL = 1.5
_HIGHEST_LEVEL = 1e12
_BLOCK_ENTRIES = 60_000


class Greedy:
    """The installed beacons come first, unchanged. The order is found once, however far it is followed."""

    def __init__(self, matrix: Matrix) -> None:
        self._matrix = matrix
        self._goal = goal_for(matrix, Vital())
        self._picks: list[int] = []
        self._totals = np.zeros((len(matrix.moments), matrix.sensor_count))
        self._is_free = np.ones(matrix.mount_count, bool)
        self._level, self._promises = 1.0, np.full(matrix.mount_count, np.inf)
        """The power aimed at, and the most that each mount can still add."""

    def first(self, count: int) -> Picks:
        """Fewer, if there is no room for that many."""
        while len(self._picks) < count and self._add():
            pass
        return tuple(self._picks[:count])

    def reaching(self, wanted: float, most: int) -> Picks:
        """As many as the guide says it takes, up to `most`."""
        wanted = min(wanted, self._goal.most_share * self._matrix.sensor_count)
        self.first(max(self._matrix.installed_count, 1))
        while self._goal.count(self._totals) < wanted and len(self._picks) < most and self._add():
            pass
        return tuple(self._picks)

    def _add(self) -> bool:
        matrix = self._matrix
        beacon = len(self._picks)
        mounts = np.array([beacon]) if beacon < matrix.installed_count else np.flatnonzero(self._is_free)
        if not len(mounts):
            return False
        while np.mean(self._totals[0] >= self._level) >= self._goal.served_share and self._level < _HIGHEST_LEVEL:
            self._level = self._level * _HIGHER_LEVEL
            self._promises[:] = np.inf
        row = self._most_helpful(mounts)
        self._picks.append(row)
        self._totals += matrix.whole_row(row)
        self._is_free[matrix.crowded_by(int(matrix.setups.mounts[row]))] = False
        return True

    def _most_helpful(self, free: Ints) -> int:
        """What a mount adds can only fall as others join, so only the most promising need a new look."""
        matrix = self._matrix
        needs = np.maximum(self._level - self._totals[0], 0).astype(np.float32)
        order = free[np.argsort(-self._promises[free], kind="stable")]
        size = matrix.mounts_holding(_BLOCK_ENTRIES)
        best_gain = -np.inf
        best = 0
        for first in range(0, len(order), size):
            mounts = order[first : first + size]
            if self._promises[mounts[0]] <= best_gain:
                break
            rows, counts = matrix.rows_of(mounts)
            wants = needs if matrix.columns is None else needs[matrix.columns[mounts]].repeat(counts, axis=0)
            gains = np.einsum("ij->i", np.minimum(matrix.moments[0, rows], wants))
            gains[matrix.changes[rows] > 0] = -1
            self._promises[mounts] = np.maximum.reduceat(gains, counts.cumsum() - counts)
            if gains.max() > best_gain:
                best_gain = gains.max()
                best = int(rows[gains.argmax()])
        return best
