"""From a scenario and mounts to a plan, in three steps: the setups, their rows, and the search."""

from dataclasses import dataclass

import numpy as np

from adwpt_cli.core.arrays import Ints, Progress, part_of
from adwpt_cli.core.scenario import Scenario, is_random
from adwpt_cli.core.site.layout import Nodes
from adwpt_cli.core.site.links import Links
from adwpt_cli.core.site.placement.counts import Counts
from adwpt_cli.core.site.placement.matrix import Picks, matrix_of
from adwpt_cli.core.site.placement.setups import Mounts, Setups, setups_to_try
from adwpt_cli.core.site.shares import built_chances

_BUILDING_SHARE = 0.2
"""Of the work, for the progress bar."""
_OMNI_EFFORT = 0.3
"""With one row for each mount, a move tries more mounts, so fewer moves do."""


@dataclass(frozen=True)
class Plan:
    setups: Setups
    active: float
    """The expected count."""
    unserved: Ints
    """The sensors that all mounts together cannot serve."""

    def __len__(self) -> int:
        return len(self.setups)


def planned(
    scenario: Scenario,
    sensors: Nodes,
    mounts: Mounts,
    seed: int,
    progress: Progress,
    *,
    wanted: float | None = None,
    count: int = 0,
) -> Plan:
    """The fewest beacons for `wanted` active sensors, or else the best of `count`. It is empty if there is no hope."""
    setups = setups_to_try(scenario, sensors.positions_m, mounts)
    matrix = matrix_of(scenario, sensors.positions_m, mounts, setups, part_of(progress, 0, _BUILDING_SHARE))
    unserved = np.flatnonzero(matrix.ceilings < 1 - 1e-9)
    if wanted is not None and not is_random(scenario) and len(sensors) - len(unserved) < wanted:
        return Plan(setups[:0], 0.0, unserved)

    def judge(picks: Picks) -> float:
        return expected_active(scenario, sensors, mounts, matrix.setups[np.array(picks)], wanted)

    counts = Counts(matrix, judge, seed, 1.0 if setups.radii_m.any() else _OMNI_EFFORT)
    searching = part_of(progress, _BUILDING_SHARE, 1)
    found = counts.strongest(count, searching) if wanted is None else counts.fewest(wanted, searching)
    return Plan(matrix.setups[np.array(found.picks)], found.active, unserved)


def expected_active(scenario: Scenario, sensors: Nodes, mounts: Mounts, setups: Setups, wanted: float | None) -> float:
    """As the result will give it, or well enough to say on which side of `wanted` that lies."""
    beacons = Nodes(("",) * len(setups), mounts.positions_m[setups.mounts], setups.rotations_deg, has_heights=True)
    links, against = Links(mounts.layout(sensors, beacons, setups), scenario), wanted and wanted / len(sensors)
    return float(built_chances(links, setups.radii_m, for_each_sensor=True, against=against).sum())
