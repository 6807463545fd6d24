"""How far a probability is refined."""

from dataclasses import dataclass

from adwpt_cli.core.poisson.gains import ROUGH_DETAIL


@dataclass(frozen=True)
class Effort:
    """Searches try many radii, so they settle for less."""

    relative_aim: float
    max_cells: int
    max_detail: int
    floor_levels: tuple[int, int] = (1, 4)
    """The first and the last pass on a floor. The two roughest can agree by chance, so they serve searches only."""
    floor_slack: float = 1.0
    """On a floor, this many times the usual error will do."""


SCAN = Effort(1e-3, 2**13, ROUGH_DETAIL, floor_levels=(0, 2), floor_slack=15)
REFINE = Effort(0.0, 2**16, 96, floor_levels=(0, 3), floor_slack=3)
FULL = Effort(0.0, 2**19, 512)
