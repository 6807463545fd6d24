"""The second step of a placement: what each setup gives to each sensor, in thresholds.

Where nothing is random, a row holds powers. Else it holds their means and their variances, which guide the search
and are never reported.
"""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np

from adwpt_cli.core.antenna import Facing, antenna_of, quick_directions, sector_counts
from adwpt_cli.core.arrays import THREE_NORMALS, THREE_WEIGHTS, Floats, Ints
from adwpt_cli.core.derived import has_errors, is_random
from adwpt_cli.core.deviations import Normals
from adwpt_cli.core.link import link_gains, pattern_levels, shadow_spread, unit_power_w
from adwpt_cli.core.scenario import Scenario
from adwpt_cli.core.site.installations import SEARCH_SEED
from adwpt_cli.core.site.layout import length_tolerance_m
from adwpt_cli.core.site.links import directions
from adwpt_cli.core.site.placement.setups import Mounts, Setups

_MOST_POWER = 1e6
"""A power far over the threshold does no more, and its variance must fit single precision."""
_VARIANCE_SHARE = 0.75
"""The search takes a sum for one log-normal, which overrates its deep fades, so it gets a narrower shadowing."""
_DRAWS = 64
_LEAST_DRAWS = 8
_DRAWN_VALUES = 4096
"""For each setup. One with many sensors in range, or many sectors, gets fewer installations."""
_STRAY_DEVIATIONS = 3
_WIDEST_TURN = 0.2


@dataclass(frozen=True)
class Sight:
    """What some mounts see. The last two axes run over the mounts and the sensors."""

    offsets_m: Floats
    distances_m: Floats
    omni_powers: Floats

    def of(self, sensors: Ints) -> "Sight":
        """`sensors` has a row for each mount."""
        mounts = np.arange(len(sensors))[:, None]
        return Sight(*(part[..., mounts, sensors] for part in (self.offsets_m, self.distances_m, self.omni_powers)))


class Rows:
    def __init__(self, scenario: Scenario, sensors_m: Floats, mounts: Mounts) -> None:
        self._scenario = scenario
        self._antenna = antenna_of(scenario)
        self._mounts = mounts
        self._sensors_m = np.ascontiguousarray(sensors_m.T)
        self._tolerance_m = length_tolerance_m(sensors_m, mounts.positions_m)
        self.moment_count = 2 if is_random(scenario) else 1
        self.draws = _DRAWS if has_errors(scenario) else 1
        normals = Normals(SEARCH_SEED)
        self._beacon_normals, self._sensor_normals = (
            normals.drawn(4, _DRAWS, 1),
            normals.drawn(4, _DRAWS, len(sensors_m)),
        )
        """For x, y and z; then for a beacon's aim, and for a link's range. A mount's nearest sensor takes the first."""

    def sight(self, mounts: Ints | slice) -> Sight:
        scenario = self._scenario
        offsets_m = self._sensors_m[:, None] - self._mounts.positions_m[mounts].T[:, :, None]
        distances_m = np.sqrt(np.einsum("ijk,ijk->jk", offsets_m, offsets_m))
        gains = link_gains(scenario, distances_m, -offsets_m[2], scenario.position_error_m or 0.0)
        omni_powers = unit_power_w(scenario) / scenario.threshold_w * gains
        if self._mounts.wall_gains is not None:
            omni_powers *= self._mounts.wall_gains[mounts]
        return Sight(offsets_m, distances_m, omni_powers)

    def moments(self, setups: Setups, sight: Sight, columns: Sight) -> Floats:
        """By moment, setup and column. The setups' mounts count along `sight`, of which `columns` is a part."""
        omni_powers = np.minimum(columns.omni_powers, _MOST_POWER).astype(np.float32)[setups.mounts]
        if has_errors(self._scenario) and setups.radii_m.any():
            gains, square_gains = self._built_gains(setups, sight, columns)
        else:
            gains = self._paper_gains(setups, sight, columns) if setups.radii_m.any() else np.ones_like(omni_powers)
            square_gains = gains * gains
        if self.moment_count == 1:
            return (gains * omni_powers)[None]
        spread = self._link_spread(columns).astype(np.float32)[setups.mounts]
        return np.stack([gains * omni_powers, (square_gains * spread - gains * gains).clip(0) * omni_powers**2])

    def _link_spread(self, links: Sight) -> Floats:
        """A link's mean square over its squared mean, from the shadowing and from the slips of both its ends.

        A slip along the link changes its path loss, and one across it changes its level in the pattern.
        """
        scenario = self._scenario
        slip_m = scenario.position_error_m or 0.0
        slip = scenario.alpha * slip_m / np.maximum(links.distances_m, scenario.reference_distance_m)
        spread: Floats = math.exp(_VARIANCE_SHARE * shadow_spread(scenario) ** 2) * (1 + np.minimum(2 * slip**2, 1))
        if slip_m and scenario.elevation_width_deg:
            mean_level = partial(pattern_levels, scenario, links.distances_m, -links.offsets_m[2], slip_m)
            spread *= mean_level(order=2) / mean_level(order=1) ** 2
        return spread

    def _paper_gains(self, setups: Setups, sight: Sight, columns: Sight) -> Floats:
        def facing(seen: Sight) -> Facing:
            turns = directions(seen.offsets_m[0], seen.offsets_m[1], self._tolerance_m)
            return self._antenna.facing(turns[setups.mounts], setups.rotations_deg[:, None])

        near = _nearest(sight, setups.radii_m.max() + self._tolerance_m)
        radii_m = setups.radii_m[:, None]
        in_range = (near.distances_m[setups.mounts] <= radii_m + self._tolerance_m) & (radii_m > 0)
        counts = sector_counts(self._antenna.sector(facing(near)), in_range, self._scenario.sectors)
        return self._antenna.gains(self._antenna.levels(counts), facing(columns)).astype(np.float32)

    def _built_gains(self, setups: Setups, sight: Sight, columns: Sight) -> tuple[Floats, Floats]:
        """The mean gain and its mean square. A link's direction is taken to stray independently of the beams."""
        scenario = self._scenario
        east_m, north_m, _ = columns.offsets_m.astype(np.float32)
        levels = self._drawn_levels(setups, sight)
        mean_and_deviation = np.stack([levels.mean(axis=1), levels.std(axis=1)]).astype(np.float32)
        slip_turns = math.sqrt(2) * (scenario.position_error_m or 0.0) / math.tau / (np.hypot(east_m, north_m) + 1e-9)
        strays = np.minimum(np.hypot(slip_turns, (scenario.aim_error_deg or 0.0) / 360), _WIDEST_TURN)[setups.mounts]
        turns = self._turns(columns.offsets_m).astype(np.float32)[setups.mounts]
        gains = np.zeros_like(turns)
        square_gains = np.zeros_like(turns)
        for deviations, weight in zip(THREE_NORMALS, THREE_WEIGHTS, strict=True):
            facing = self._antenna.facing(turns + deviations * strays, setups.rotations_deg[:, None])
            mean, deviation = self._antenna.gains(mean_and_deviation, facing)
            gains += weight * mean
            square_gains += weight * (mean * mean + deviation * deviation)
        return gains, square_gains

    def _drawn_levels(self, setups: Setups, sight: Sight) -> Floats:
        """By setup and installation: the beams that it forms."""
        scenario = self._scenario
        radii_m = setups.radii_m[:, None, None]
        slip_m = scenario.position_error_m or 0.0
        range_error = scenario.range_error or 0.0
        near = _nearest(
            sight, radii_m.max() * math.exp(_STRAY_DEVIATIONS * range_error) + 2 * _STRAY_DEVIATIONS * slip_m
        )
        count = near.distances_m.shape[1]
        draws = np.clip(_DRAWN_VALUES // max(count, scenario.sectors), _LEAST_DRAWS, _DRAWS)
        beacon = self._beacon_normals[:, :draws]
        sensor = self._sensor_normals[:, :draws, :count]
        offsets_m = (near.offsets_m[:, :, None] + slip_m * (sensor[:3] - beacon[:3])[:, None]).astype(np.float32)
        judged_m = np.linalg.norm(offsets_m, axis=0) * np.exp(range_error * sensor[3])
        rotations_deg = setups.rotations_deg[:, None, None] + (scenario.aim_error_deg or 0.0) * beacon[3]
        sector = self._antenna.sector(self._antenna.facing(self._turns(offsets_m)[setups.mounts], rotations_deg))
        in_range = (judged_m[setups.mounts] <= radii_m.astype(np.float32)) & (radii_m > 0)
        return self._antenna.levels(sector_counts(sector, in_range, scenario.sectors))

    def _turns(self, offsets_m: Floats) -> Floats:
        if self._scenario.position_error_m:
            return quick_directions(offsets_m[0], offsets_m[1])
        return directions(offsets_m[0], offsets_m[1], self._tolerance_m)


def _nearest(sight: Sight, reach_m: float) -> Sight:
    """Each mount's nearest sensors, in order, and enough of them to hold all within the reach."""
    count = max(1, int(np.count_nonzero(sight.distances_m <= reach_m, axis=1).max()))
    nearest = sight.of(np.argpartition(sight.distances_m, count - 1, axis=1)[:, :count])
    return nearest.of(np.argsort(nearest.distances_m, axis=1))
