"""The sensors that must work, whatever the share."""

from dataclasses import dataclass, field

import numpy as np

from adwpt_cli.core.arrays import Floats, Ints


@dataclass(frozen=True)
class Vital:
    sensors: Ints = field(default_factory=lambda: np.empty(0, int))
    chance: float = 1.0
    """What each of them must have."""

    def __len__(self) -> int:
        return len(self.sensors)

    def short(self, chances: Floats) -> Ints:
        """Those that lack it, the weakest first. `chances` has all sensors."""
        short = self.sensors[chances[self.sensors] < self.chance]
        return short[np.argsort(chances[short], kind="stable")]


@dataclass(frozen=True)
class Verdict:
    """A design by the accurate method."""

    chances: Floats
    vital: Vital

    @property
    def active(self) -> float:
        """The expected count."""
        return float(self.chances.sum())

    @property
    def rank(self) -> tuple[float, float]:
        """Higher is better. The vital sensors come before the share."""
        lacks = np.maximum(self.vital.chance - self.chances[self.vital.sensors], 0)
        return -float(lacks.sum()), self.active

    def meets(self, wanted: float) -> bool:
        return self.active >= wanted and not len(self.vital.short(self.chances))
