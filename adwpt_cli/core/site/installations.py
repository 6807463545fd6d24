"""A plan as it may get built. One installation is one draw of these, all normal and independent:

- each beacon's and each sensor's position, in x, y and z;
- each beacon's aim;
- each link's range, which the beacon judges as d × exp(error);
- each link's shadowing;
- each sensor's own factor.

A saved plan must keep its figures, so the order of the draws and the size of a batch are fixed for good.
"""

import math
from functools import cache

import numpy as np
from scipy.special import ndtri

from adwpt_cli.core.arrays import ARCTAN_SERIES, Floats, Ints
from adwpt_cli.core.link import sensor_spread, shadow_factors, shadow_spread, unit_power_w
from adwpt_cli.core.scenario import Scenario
from adwpt_cli.core.site.antenna import Facing, sector_counts
from adwpt_cli.core.site.beams import reach_m
from adwpt_cli.core.site.links import Links, directions

REPORT_SEED, SCAN_SEED, SEARCH_SEED = range(3)
"""A search learns the draws that it sees, so its choice is judged and reported on others."""
_BATCH_VALUES, _LEAST_BATCH = 2**15, 4
_LINK_TERMS = 4
_QUANTILES = 2**16
_WIDEST_DEVIATION = 4.4
"""No quantile lies farther out."""


class Normals:
    """Standard normal values, read from a table of quantiles by the generator's raw bits.

    numpy keeps those bits the same in every release, which it does not promise of its normal values.
    """

    def __init__(self, *seed: int) -> None:
        self._bits = np.random.PCG64(seed)

    def drawn(self, *shape: int, columns: Ints | slice = slice(None)) -> Floats:
        """Choosing `columns` saves time, and changes none of the values."""
        count = math.prod(shape)
        words = self._bits.random_raw(-(-count // 4)).astype("<u8", copy=False)
        return _quantiles().take(words.view("<u2")[:count].reshape(shape)[..., columns], mode="wrap")


@cache
def _quantiles() -> Floats:
    return ndtri((np.arange(_QUANTILES) + 0.5) / _QUANTILES).astype(np.float32)  # type: ignore[no-any-return]


def farthest_in_range_m(scenario: Scenario, radius_m: float) -> float:
    """No sensor that is planned farther away comes into range in any installation."""
    slip_m = 2 * math.sqrt(3) * _WIDEST_DEVIATION * (scenario.position_error_m or 0.0)
    return radius_m * math.exp(_WIDEST_DEVIATION * (scenario.range_error or 0.0)) + slip_m


def batch_size(links: Links, most: int) -> int:
    widest = max(links.sensor_count, links.scenario.sectors)
    return min(max(_BATCH_VALUES // widest, _LEAST_BATCH), most)


def drawn_powers_w(links: Links, radii_m: Floats, size: int, seed: tuple[int, int]) -> Floats:
    """A batch of installations, by set of radii, installation and sensor. Every set meets the same installations.

    `radii_m` has a row for each set, and a column for each beacon.
    """
    batch, total = _Batch(links, size, seed), np.zeros((len(radii_m), size, links.sensor_count))
    for beacon in range(links.beacon_count):
        total += batch.received(beacon, radii_m[:, beacon])
    return total * unit_power_w(links.scenario)


def drawn_factors(links: Links, size: int, seed: tuple[int, int]) -> Floats:
    """The sensors' own, by installation and sensor. Only a low share needs them; a chance is their exact mean."""
    return shadow_factors(sensor_spread(links.scenario), Normals(*seed, _LINK_TERMS).drawn(size, links.sensor_count))


def drawn_parts_w(links: Links, radii_m: Floats, size: int, seed: tuple[int, int]) -> Floats:
    """What each beacon gives in a batch: by beacon, installation and sensor."""
    batch, parts = _Batch(links, size, seed), np.empty((links.beacon_count, size, links.sensor_count))
    for beacon in range(links.beacon_count):
        parts[beacon] = batch.received(beacon, radii_m[beacon, None])
    return parts * unit_power_w(links.scenario)


class _Batch:
    """Arrays have a row for each installation, or one row for all where no error moves them."""

    def __init__(self, links: Links, size: int, seed: tuple[int, int]) -> None:
        self._links, self._scenario, self._size = links, links.scenario, size
        self._position, self._aim, self._range, self._shadow = (Normals(*seed, term) for term in range(_LINK_TERMS))
        self._sensors_m = np.ascontiguousarray(links.layout.sensors.positions_m.T)
        self._sensor_slips_m = self._slips_m(links.sensor_count)

    def received(self, beacon: int, radii_m: Floats) -> Floats:
        """What the next beacon gives at each of its radii, over the unit power."""
        links, scenario = self._links, self._scenario
        planned_m = self._sensors_m - links.layout.beacons.positions_m[beacon, :, None]
        offsets_m = planned_m[:, None]
        if scenario.position_error_m:  # no sensor now lies on an edge, so single precision will do
            offsets_m = offsets_m.astype(np.float32) + self._sensor_slips_m
            offsets_m -= self._slips_m(1)
        squares_m2 = np.einsum("ijk,ijk->jk", offsets_m, offsets_m)
        path_gains: Floats = np.exp(
            np.log(np.maximum(squares_m2 / scenario.reference_distance_m**2, 1)) * (-scenario.alpha / 2)
        )
        if (wall_gains := links.layout.wall_gains) is not None:  # between the planned places
            path_gains *= wall_gains[beacon].astype(path_gains.dtype)
        if radii_m.any():
            facing = self._facing(beacon, *offsets_m[:2])
            levels = self._levels(planned_m, squares_m2, facing, radii_m).astype(squares_m2.dtype)
            facing = np.broadcast_to(facing, (levels.shape[1], links.sensor_count))
            path_gains = path_gains * links.antenna.gains(levels, facing)
        if spread := shadow_spread(scenario):
            return path_gains * shadow_factors(spread, self._shadow.drawn(self._size, links.sensor_count))
        return path_gains

    def _slips_m(self, nodes: int) -> Floats:
        return (self._scenario.position_error_m or 0.0) * self._position.drawn(3, self._size, nodes)

    def _facing(self, beacon: int, east_m: Floats, north_m: Floats) -> Facing:
        links, scenario = self._links, self._scenario
        rotations_deg = links.layout.beacons.rotations_deg[beacon, None, None]
        if scenario.aim_error_deg:
            rotations_deg = rotations_deg + scenario.aim_error_deg * self._aim.drawn(self._size, 1)
        if scenario.position_error_m:
            return links.antenna.facing(quick_directions(east_m, north_m), rotations_deg)
        return links.antenna.facing(directions(east_m, north_m, links.tolerance_m), rotations_deg)

    def _levels(self, planned_m: Floats, squares_m2: Floats, facing: Facing, radii_m: Floats) -> Floats:
        """By radius and installation: the beams that the beacon forms from the sensors that it finds."""
        links, scenario = self._links, self._scenario
        reaches_m = np.array([reach_m(links, radius_m) for radius_m in radii_m.tolist()])
        farthest_m = farthest_in_range_m(scenario, reaches_m.max() + links.tolerance_m)
        near = np.flatnonzero(np.linalg.norm(planned_m, axis=0) <= farthest_m)
        judged_m = np.sqrt(squares_m2[:, near])
        if scenario.range_error:
            errors = scenario.range_error * self._range.drawn(self._size, links.sensor_count, columns=near)
            judged_m = judged_m * np.exp(errors)
        sector, in_range = np.broadcast_arrays(
            links.antenna.sector(facing[:, near]), judged_m <= reaches_m[:, None, None]
        )
        return links.antenna.levels(sector_counts(sector, in_range, scenario.sectors))


def quick_directions(east_m: Floats, north_m: Floats) -> Floats:
    """In turns from east, to 0.001°. numpy's arctan2 would take as long as all the rest of a draw."""
    across_m, along_m = np.abs(east_m), np.abs(north_m)
    tangents = (along_m - across_m) / (along_m + across_m + 1e-30)  # of the angle from the quadrant's diagonal
    squares, series = tangents * tangents, np.full_like(tangents, ARCTAN_SERIES[0])
    for term in ARCTAN_SERIES[1:]:
        series *= squares
        series += term
    from_north = 1 / 8 - tangents * series / math.tau
    return np.copysign(1 / 4 - np.copysign(from_north, east_m), north_m)
