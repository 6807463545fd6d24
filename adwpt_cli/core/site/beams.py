"""The beams and the received power on a real site as drawn on paper, at given radii."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from adwpt_cli.core.arrays import Flags, Floats, Ints
from adwpt_cli.core.link import sensor_spread, shadow_spread
from adwpt_cli.core.site.chances import active_chances
from adwpt_cli.core.site.layout import rounded_radius_m
from adwpt_cli.core.site.links import Geometry, Links
from adwpt_cli.core.waking import waking_chances, waking_power_w

_OPEN_END_MARGIN = 1.05
"""An interval with no upper end has no middle; the radius lies this far past its start."""
_BLOCK_PAIRS = 2**17


@dataclass(frozen=True)
class SiteState:
    radii_m: Floats
    """One for each beacon."""
    power_w: Floats
    active: Flags
    counts: Ints
    """Sensors in range, by beacon and sector."""
    levels: Floats
    """Each beacon's beams, as its antenna holds them."""


def reach_m(links: Links, radius_m: float) -> float:
    """The greatest distance in range. A radius of 0 is omnidirectional, even for a sensor at a beacon's very place."""
    return radius_m + links.tolerance_m if radius_m > 0 else -1.0


class BestLinks(NamedTuple):
    """For each beacon. With a pattern or walls, its nearest sensor need not get its strongest link."""

    nearest_m: Floats
    strongest_w: Floats
    """When it does not steer."""


def site_states(links: Links, radii_m: Sequence[float | Floats]) -> tuple[list[SiteState], BestLinks]:
    """The state at each radius (common, or one for each beacon), and each beacon's best links.

    They come from one pass, since a large site computes its geometry anew for each.
    """
    scenario = links.scenario
    antenna = links.antenna
    counts = np.zeros((len(radii_m), links.beacon_count, scenario.sectors), dtype=np.int32)
    levels = np.empty((*counts.shape[:2], len(antenna.levels(counts[0, 0]))))
    power_w = np.zeros((len(radii_m), links.sensor_count))
    best = BestLinks(*np.empty((2, links.beacon_count)))
    own_radii_m = np.array([np.broadcast_to(each_m, links.beacon_count) for each_m in radii_m], dtype=float)
    for beacon, row in links.by_beacon():
        sector = antenna.sector(row.facing)
        for index, radius_m in enumerate(own_radii_m[:, beacon].tolist()):
            inside = sector[row.distance_m <= reach_m(links, radius_m)]
            counts[index, beacon] = np.bincount(inside, minlength=scenario.sectors)
        levels[:, beacon] = antenna.levels(counts[:, beacon])
        power_w += antenna.gains(levels[:, beacon], row.facing) * row.omni_power_w
        best.nearest_m[beacon] = row.distance_m.min()
        best.strongest_w[beacon] = row.omni_power_w.max()
    active = power_w >= waking_power_w(scenario)
    return [SiteState(*parts) for parts in zip(own_radii_m, power_w, active, counts, levels, strict=True)], best


def state_at(links: Links, radii_m: float | Floats) -> SiteState:
    return site_states(links, [radii_m])[0][0]


def sensor_chances(links: Links, state: SiteState, boost: float = 1.0) -> Floats:
    """Each sensor's chance to be active, with `boost` times the power on every link. It counts no errors."""
    scenario = links.scenario
    if not scenario.shadowing_db:
        return waking_chances(scenario, state.power_w * boost)
    chances = []
    width = max(1, _BLOCK_PAIRS // links.beacon_count)
    for group in links.by_sensor_group():
        for first in range(0, group.facing.shape[1], width):
            part = slice(first, first + width)
            powers = links.antenna.gains(state.levels, group.facing[:, part]) * group.omni_power_w[:, part]
            powers *= boost / scenario.threshold_w
            chances.append(active_chances(powers, shadow_spread(scenario), sensor_spread(scenario)))
    return np.concatenate(chances)


def steady_radii_m(links: Links, state: SiteState) -> tuple[float, float | None]:
    """The interval around the state's common radius in which no beam changes. It may have no upper end."""
    low_m, high_m = 0.0, math.inf
    for beacon, row in links.by_beacon():
        low_m, high_m = _narrowed_m(links, state, beacon, row, low_m, high_m)
    return low_m, high_m if math.isfinite(high_m) else None


def middle_radii_m(links: Links, state: SiteState) -> Floats:
    """For each beacon, the rounded middle of the interval in which its own beams stay the same. 0 stays 0."""
    intervals_m = (_narrowed_m(links, state, beacon, row, 0.0, math.inf) for beacon, row in links.by_beacon())
    return np.where(state.radii_m > 0, [rounded_radius_m(middle_m(links, *each), *each) for each in intervals_m], 0.0)


def middle_m(links: Links, low_m: float, high_m: float | None) -> float:
    if high_m is None or math.isinf(high_m):
        return _OPEN_END_MARGIN * low_m or links.scenario.reference_distance_m
    return (low_m + high_m) / 2


def _narrowed_m(
    links: Links, state: SiteState, beacon: int, row: Geometry, low_m: float, high_m: float
) -> tuple[float, float]:
    """Only sensors inside the interval so far can narrow it, which leaves few for most beacons."""
    inside = row.distance_m <= reach_m(links, float(state.radii_m[beacon]))
    leaving = np.flatnonzero(inside & (row.distance_m > low_m))
    joining = np.flatnonzero(~inside & (row.distance_m < high_m))
    next_m = _first_change_m(links, state, beacon, row, joining, 1)
    return _first_change_m(links, state, beacon, row, leaving, -1) or low_m, high_m if next_m is None else next_m


def _first_change_m(
    links: Links, state: SiteState, beacon: int, row: Geometry, sensors: Ints, direction: int
) -> float | None:
    """The distance of the first of `sensors` to change the beams, as the radius grows (1) or shrinks (-1)."""
    counts = state.counts[beacon]
    antenna = links.antenna
    if direction > 0 and links.scenario.allocation == "uniform":
        sensors = sensors[counts[antenna.sector(row.facing[sensors])] == 0]
    sensors = sensors[np.argsort(direction * row.distance_m[sensors])]
    distances_m = row.distance_m[sensors]
    ends_tie = np.abs(np.diff(distances_m, append=np.inf)) > links.tolerance_m
    for first in range(0, len(sensors), 256):
        part = slice(first, first + 256)
        moves = antenna.sector(row.facing[sensors[part], None]) == np.arange(len(counts))
        history = counts + direction * np.cumsum(moves, axis=0)
        changed = (antenna.levels(history) != state.levels[beacon]).any(axis=1) & ends_tie[part]
        if changed.any():
            return float(distances_m[first + changed.argmax()])
        counts = history[-1]
    return None
