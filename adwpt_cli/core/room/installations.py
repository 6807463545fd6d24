"""A room as it may get built: its sensors are drawn anew for each installation, and its `Deviations` too.

All sensors steer the beams, but where there are many, only the first few are measured. Every radius meets the same
draws. Places count along and across the rows, so that a floor and its mirror image meet the same draws as well.
The beacons hang above the sensors: a room with them below is its mirror image too. Powers are in units of P'σ.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from adwpt_cli.core.antenna import Facing, antenna_of, quick_directions
from adwpt_cli.core.arrays import Flags, Floats, Ints
from adwpt_cli.core.derived import drop_m, height_gap_m
from adwpt_cli.core.deviations import Deviations, farthest_in_range_m, farthest_judged_in_range_m
from adwpt_cli.core.limits import BY_A_WALL_M
from adwpt_cli.core.link import link_gains_of_squares, shadow_moment, shadow_spread
from adwpt_cli.core.room.layout import EvenLayout
from adwpt_cli.core.scenario import Scenario

_MEASURED_A_BEACON, _MOST_SENSORS_A_MEASURED, _MOST_MEASURED = 32, 32, 3750
"""Sensors under one beacon share its luck, so more installations beat more sensors, unless steering costs far more."""
_SIFTED_A_LINK = 8
"""So many pairs can be found out of range in the time that one link is measured."""
_BLOCK_LINKS = 2**16
"""A block's arrays about fit in a processor's cache, and smaller ones lose more to numpy's calls than they gain."""
_PLACES_STREAM = 100
"""Apart from the streams of the deviations."""
_SINGLE_DECADES, _SINGLE_SPAN = 15, 1e4
"""Path gains that span more decades need doubles, as does a room of more reference distances."""


class Received(NamedTuple):
    """By installation, and then by radius."""

    powers: Floats
    """At each measured sensor, with shadowing but before the sensor's own factor."""
    means: Floats
    """Of the power, over the sensors and over all shadowing."""
    mean_squares: Floats
    by_a_wall: Flags
    """By installation and sensor alone."""


class _Scene(NamedTuple):
    """Places have x, y and z along a first axis, and then go by installation and node."""

    beacons_m: Floats
    sensors_m: Floats
    aims_deg: Floats
    by_a_wall: Flags
    deviations: Deviations


class _Links(NamedTuple):
    """By installation, beacon and measured sensor. `delivered` has the radius as a first axis."""

    squares_m2: Floats
    link_gains: Floats
    delivered: Floats


def layout_of(scenario: Scenario) -> EvenLayout:
    assert scenario.floor_m
    assert scenario.beacon_count
    return EvenLayout(scenario.floor_m, scenario.beacon_count)


def can_steer(scenario: Scenario, radius_m: float) -> bool:
    """Errors can bring a sensor into a radius that does not reach down to its level."""
    return radius_m > 0 and farthest_in_range_m(scenario, radius_m) > height_gap_m(scenario)


class Installations:
    """They come in numbered batches, each from streams of its own."""

    def __init__(self, scenario: Scenario, *seed: int, most_measured: int = _MOST_MEASURED) -> None:
        self._scenario = scenario
        self._seed = seed
        self._layout = layout_of(scenario)
        self._antenna = antenna_of(scenario)
        self._sensor_count = scenario.sensor_count or 1
        worthwhile = max(_MEASURED_A_BEACON * self._layout.count, self._sensor_count // _MOST_SENSORS_A_MEASURED)
        self.measured = min(self._sensor_count, worthwhile, most_measured, _MOST_MEASURED)
        links_a_beacon = max(self.measured, self._sensor_count // _SIFTED_A_LINK, scenario.sectors)
        self.batch_size = max(1, _BLOCK_LINKS // (self._layout.count * links_a_beacon))
        self._block_beacons = max(1, _BLOCK_LINKS // (self.batch_size * links_a_beacon))
        self.batch_work = self.batch_size * self._layout.count * (links_a_beacon + self.measured) / 2
        """In measured links."""
        self._float = _float_type(scenario, self._layout)
        self._drop_a_rise = 1.0 if drop_m(scenario) < 0 else -1.0
        """A link's true drop for each metre that it rises here, where the room may be upside down."""

    def received(self, batch: int, radii_m: Floats) -> Received:
        """The radii must rise. Shadowing has a mean of 1, and adds (E[X²] - 1) × Σ link² to a sensor's mean square."""
        scene = self._scene(batch, radii_m)
        shape = (self.batch_size, len(radii_m), self.measured)
        unshadowed = np.zeros(shape, self._float)
        shadowed = np.zeros(shape, self._float)
        link_squares = np.zeros(shape[:2])
        for links in self._links(scene, radii_m):
            unshadowed += np.einsum("ribs->irs", links.delivered)
            if self._scenario.shadowing_db:
                shadows = scene.deviations.shadows(*links.link_gains.shape)
                shadowed += np.einsum("ribs,ibs->irs", links.delivered, shadows)
                link_squares += np.einsum("ribs,ribs->ir", links.delivered, links.delivered)
        sums = unshadowed.astype(float)
        shadow_variance = shadow_moment(shadow_spread(self._scenario), 2) - 1
        squares = np.einsum("irs,irs->ir", sums, sums) + shadow_variance * link_squares
        powers = shadowed if self._scenario.shadowing_db else unshadowed
        return Received(powers, sums.mean(axis=2), squares / self.measured, scene.by_a_wall)

    def sensor_factors(self, batch: int) -> Floats:
        """Only a simulation draws them. The other figures take their exact mean."""
        return Deviations(self._scenario, *self._seed, batch).sensor_factors(self.batch_size, self.measured)

    def near_and_all(self, batch: int, radius_m: float, is_steered: bool) -> tuple[Floats, Floats]:
        """By installation, the power from the beacons that truly lie within the radius, and that from all."""
        radii_m = np.array([radius_m if is_steered else 0.0])
        near, total = np.zeros((2, self.batch_size))
        for links in self._links(self._scene(batch, radii_m), radii_m):
            near += np.einsum("ribs->i", links.delivered * (links.squares_m2 <= radius_m**2))
            total += np.einsum("ribs->i", links.delivered)
        return near, total

    def _scene(self, batch: int, radii_m: Floats) -> _Scene:
        layout = self._layout
        size = self.batch_size
        deviations = Deviations(self._scenario, *self._seed, batch)
        places = np.random.PCG64((*self._seed, batch, _PLACES_STREAM))
        beacons_m = np.full((3, size, layout.count), height_gap_m(self._scenario), self._float)
        beacons_m[:2] = layout.along_and_across_m[:, None]
        beacons_m = self._slipped(beacons_m, deviations)

        measured_m = self._scattered(places, self.measured)
        along_m, across_m, _ = measured_m
        to_an_end_m = np.minimum(along_m, layout.length_m - along_m)
        to_a_side_m = np.minimum(across_m, layout.breadth_m - across_m)
        by_a_wall = np.minimum(to_an_end_m, to_a_side_m) <= BY_A_WALL_M
        sensors_m = self._slipped(measured_m, deviations)
        if radii_m.any() and self.measured < self._sensor_count:
            others_m = self._slipped(self._scattered(places, self._sensor_count - self.measured), deviations)
            sensors_m = np.concatenate([sensors_m, others_m], axis=2)
        return _Scene(beacons_m, sensors_m, deviations.aims_deg(size, layout.count), by_a_wall, deviations)

    def _scattered(self, places: np.random.PCG64, count: int) -> Floats:
        """Uniform on the floor. They come from raw bits, which numpy keeps the same in every release."""
        words = places.random_raw((self.batch_size, count))
        sensors_m = np.zeros((3, self.batch_size, count), self._float)
        sensors_m[0] = (words >> np.uint64(32)).astype(np.uint32) * (self._layout.length_m / 2**32)
        sensors_m[1] = words.astype(np.uint32) * (self._layout.breadth_m / 2**32)
        return sensors_m

    def _slipped(self, places_m: Floats, deviations: Deviations) -> Floats:
        return places_m + deviations.slips_m(*places_m.shape[1:]) if self._scenario.position_error_m else places_m

    def _links(self, scene: _Scene, radii_m: Floats) -> Iterator[_Links]:
        """A block of beacons at a time."""
        measured = slice(self.measured)
        for first in range(0, self._layout.count, self._block_beacons):
            block = slice(first, first + self._block_beacons)
            offsets_m = scene.sensors_m[:, :, None, :] - scene.beacons_m[:, :, block, None]
            squares_m2 = np.einsum("cibs,cibs->ibs", offsets_m, offsets_m)
            drops_m = self._drop_a_rise * offsets_m[2, ..., measured]
            link_gains = link_gains_of_squares(self._scenario, squares_m2[..., measured], drops_m)
            delivered = link_gains[None]
            if radii_m.any():
                aims_deg = scene.aims_deg[:, block]
                levels = self._levels(offsets_m, squares_m2, aims_deg, radii_m, scene.deviations)
                facing = self._facing(offsets_m[0, ..., measured], offsets_m[1, ..., measured], aims_deg[..., None])
                delivered = self._antenna.gains_at_radii(levels, facing)
                delivered *= link_gains
            yield _Links(squares_m2[..., measured], link_gains, delivered)

    def _levels(
        self, offsets_m: Floats, squares_m2: Floats, aims_deg: Floats, radii_m: Floats, deviations: Deviations
    ) -> Floats:
        """By radius, installation and beacon: the beams toward the sensors that are judged to be in range."""
        scenario = self._scenario
        pairs = np.flatnonzero(squares_m2 <= farthest_judged_in_range_m(scenario, float(radii_m[-1])) ** 2)
        judged_m = np.sqrt(squares_m2.take(pairs))
        if scenario.range_error:
            judged_m *= deviations.range_factors(squares_m2.size, columns=pairs)
        joins_at = np.searchsorted(radii_m, judged_m)
        is_in_range = joins_at < len(radii_m)
        pairs = pairs[is_in_range]
        joins_at = joins_at[is_in_range]
        beacon = pairs // self._sensor_count
        facing = self._facing(offsets_m[0].take(pairs), offsets_m[1].take(pairs), aims_deg.take(beacon))
        shape = (aims_deg.size, len(radii_m), scenario.sectors)
        counts, state = _states(beacon, joins_at, self._antenna.sector(facing), shape)
        levels: Floats = self._antenna.levels(counts).astype(self._float)
        return np.moveaxis(levels.take(state.reshape(*aims_deg.shape, -1), axis=0), 2, 0)

    def _facing(self, along_m: Floats, across_m: Floats, aims_deg: Floats) -> Facing:
        turns = quick_directions(along_m, across_m) - aims_deg / 360
        if self._layout.runs_along_y:  # the mirror image numbers its sectors the other way round
            turns = -turns
        return self._antenna.facing(turns, -180 / self._scenario.sectors)


def _states(beacon: Ints, joins_at: Ints, sector: Ints, shape: tuple[int, int, int]) -> tuple[Ints, Ints]:
    """Each state's sensors by sector, and the state of each beacon at each radius. State 0 has no sensor.

    `shape` has the numbers of beacons, radii and sectors. A sensor joins at one radius and stays for all larger ones,
    so the counts are a running sum. Only a radius at which some sensor joins makes a new state.
    """
    beacons, radii, sectors = shape
    is_new = np.zeros((beacons, radii), bool)
    is_new[beacon, joins_at] = True
    state = is_new.cumsum().reshape(beacons, radii)
    joining = np.bincount(state[beacon, joins_at] * sectors + sector, minlength=(state[-1, -1] + 1) * sectors)
    counts = joining.reshape(-1, sectors).cumsum(axis=0)
    # Both sums ran on from one beacon into the next.
    own_states = is_new.sum(axis=1)
    last_before = state[:, -1] - own_states
    counts[1:] -= counts[last_before].repeat(own_states, axis=0)
    return counts, np.where(state > last_before[:, None], state, 0)


def _float_type(scenario: Scenario, layout: EvenLayout) -> type[np.float32 | np.float64]:
    """Single precision is twice as quick, and enough for any real room."""
    farthest_m = math.hypot(*layout.floor_m, height_gap_m(scenario), 10 * (scenario.position_error_m or 0.0))
    span = farthest_m / scenario.reference_distance_m
    is_enough = span < _SINGLE_SPAN and scenario.alpha * math.log10(span) < _SINGLE_DECADES
    return np.float32 if is_enough else np.float64
