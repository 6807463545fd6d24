"""A plan as it may get built. One installation is one draw of its `Deviations`.

A saved plan must keep its figures, so the order of the draws and the size of a batch are fixed for good.
"""

import numpy as np

from adwpt_cli.core.antenna import Facing, quick_directions, sector_counts
from adwpt_cli.core.arrays import Floats
from adwpt_cli.core.deviations import Deviations, farthest_in_range_m
from adwpt_cli.core.link import link_gains_of_squares, unit_power_w
from adwpt_cli.core.site.beams import reach_m
from adwpt_cli.core.site.links import Links, directions

REPORT_SEED, SCAN_SEED, SEARCH_SEED = range(3)
"""A search learns the draws that it sees, so its choice is judged and reported on others."""
_BATCH_VALUES = 2**15
_LEAST_BATCH = 4


def batch_size(links: Links, most: int) -> int:
    widest = max(links.sensor_count, links.scenario.sectors)
    return min(max(_BATCH_VALUES // widest, _LEAST_BATCH), most)


def drawn_powers_w(links: Links, radii_m: Floats, size: int, seed: tuple[int, int]) -> Floats:
    """A batch of installations, by set of radii, installation and sensor. Every set meets the same installations.

    `radii_m` has a row for each set, and a column for each beacon.
    """
    batch = _Batch(links, size, seed)
    total = np.zeros((len(radii_m), size, links.sensor_count))
    for beacon in range(links.beacon_count):
        total += batch.received(beacon, radii_m[:, beacon])
    return total * unit_power_w(links.scenario)


def drawn_factors(links: Links, size: int, seed: tuple[int, int]) -> Floats:
    """The sensors' own, by installation and sensor. Only a low share needs them; a chance is their exact mean."""
    return Deviations(links.scenario, *seed).sensor_factors(size, links.sensor_count)


def drawn_parts_w(links: Links, radii_m: Floats, size: int, seed: tuple[int, int]) -> Floats:
    """What each beacon gives in a batch: by beacon, installation and sensor."""
    batch = _Batch(links, size, seed)
    parts = np.empty((links.beacon_count, size, links.sensor_count))
    for beacon in range(links.beacon_count):
        parts[beacon] = batch.received(beacon, radii_m[beacon, None])
    return parts * unit_power_w(links.scenario)


class _Batch:
    """Arrays have a row for each installation, or one row for all where no error moves them."""

    def __init__(self, links: Links, size: int, seed: tuple[int, int]) -> None:
        self._links = links
        self._scenario = links.scenario
        self._size = size
        self._deviations = Deviations(links.scenario, *seed)
        self._sensors_m = np.ascontiguousarray(links.layout.sensors.positions_m.T)
        self._sensor_slips_m = self._deviations.slips_m(size, links.sensor_count)

    def received(self, beacon: int, radii_m: Floats) -> Floats:
        """What the next beacon gives at each of its radii, over the unit power."""
        links = self._links
        scenario = self._scenario
        planned_m = self._sensors_m - links.layout.beacons.positions_m[beacon, :, None]
        offsets_m = planned_m[:, None]
        if scenario.position_error_m:  # no sensor now lies on an edge, so single precision will do
            offsets_m = offsets_m.astype(np.float32) + self._sensor_slips_m
            offsets_m -= self._deviations.slips_m(self._size, 1)
        squares_m2 = np.einsum("ijk,ijk->jk", offsets_m, offsets_m)
        gains = link_gains_of_squares(scenario, squares_m2, -offsets_m[2])
        if (wall_gains := links.layout.wall_gains) is not None:  # between the planned places
            gains *= wall_gains[beacon].astype(gains.dtype)
        if radii_m.any():
            facing = self._facing(beacon, *offsets_m[:2])
            levels = self._levels(planned_m, squares_m2, facing, radii_m).astype(squares_m2.dtype)
            facing = np.broadcast_to(facing, (levels.shape[1], links.sensor_count))
            gains = gains * links.antenna.gains(levels, facing)
        if scenario.shadowing_db:
            return gains * self._deviations.shadows(self._size, links.sensor_count)
        return gains

    def _facing(self, beacon: int, east_m: Floats, north_m: Floats) -> Facing:
        links = self._links
        scenario = self._scenario
        rotations_deg = links.layout.beacons.rotations_deg[beacon, None, None]
        if scenario.aim_error_deg:
            rotations_deg = rotations_deg + self._deviations.aims_deg(self._size, 1)
        if scenario.position_error_m:
            return links.antenna.facing(quick_directions(east_m, north_m), rotations_deg)
        return links.antenna.facing(directions(east_m, north_m, links.tolerance_m), rotations_deg)

    def _levels(self, planned_m: Floats, squares_m2: Floats, facing: Facing, radii_m: Floats) -> Floats:
        """By radius and installation: the beams that the beacon forms from the sensors that it finds."""
        links = self._links
        scenario = self._scenario
        reaches_m = np.array([reach_m(links, radius_m) for radius_m in radii_m.tolist()])
        farthest_m = farthest_in_range_m(scenario, reaches_m.max() + links.tolerance_m)
        near = np.flatnonzero(np.linalg.norm(planned_m, axis=0) <= farthest_m)
        judged_m = np.sqrt(squares_m2[:, near])
        if scenario.range_error:
            judged_m = judged_m * self._deviations.range_factors(self._size, links.sensor_count, columns=near)
        sector, in_range = np.broadcast_arrays(
            links.antenna.sector(facing[:, near]), judged_m <= reaches_m[:, None, None]
        )
        return links.antenna.levels(sector_counts(sector, in_range, scenario.sectors))
