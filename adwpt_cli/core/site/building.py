"""What is known of the building around a site: its walls, and its outline."""

import math
from dataclasses import dataclass

import numpy as np

from adwpt_cli.core.arrays import Flags, Floats, Progress, no_progress
from adwpt_cli.core.limits import require_walled_size
from adwpt_cli.core.site.layout import Layout, Nodes, beacon_grid
from adwpt_cli.core.site.walls import Walls, encloses, keeps_clear

_STEPS_M = np.array(
    [
        (length_m * np.cos(angle), length_m * np.sin(angle), 0.0)
        for length_m in (0.1, 0.2, 0.3, 0.5, 1.0)
        for angle in np.radians([0, 90, 180, 270, 45, 135, 225, 315])
    ]
).round(2)


@dataclass(frozen=True)
class Building:
    walls: Walls | None = None
    outline_m: Floats | None = None
    """Segments, as a wall's."""

    @property
    def segments_m(self) -> list[Floats]:
        """Of the walls, and of the outline."""
        return [each for each in (self.walls.segments_m if self.walls else None, self.outline_m) if each is not None]

    def wall_gains(self, beacons_m: Floats, sensors: Nodes, progress: Progress = no_progress) -> Floats | None:
        if self.walls is None:
            return None
        require_walled_size(len(beacons_m) * len(sensors), len(self.walls))
        gains = self.walls.link_losses_db(beacons_m, sensors.positions_m, progress)
        return np.exp(np.multiply(gains, -math.log(10) / 10, out=gains), out=gains)

    def layout(self, sensors: Nodes, beacons: Nodes, progress: Progress = no_progress) -> Layout:
        return Layout(sensors, beacons, self.wall_gains(beacons.positions_m, sensors, progress))

    def encloses(self, nodes_m: Floats) -> Flags:
        return np.ones(len(nodes_m), bool) if self.outline_m is None else encloses(self.outline_m, nodes_m)

    def has_room_for(self, mounts_m: Floats) -> Flags:
        """Inside the outline, and clear of it and of the walls."""
        is_clear = [keeps_clear(each_m, mounts_m) for each_m in self.segments_m]
        return np.asarray(np.all([self.encloses(mounts_m), *is_clear], axis=0))

    def grid(self, sensors: Nodes, spacing_m: float, height_m: float | None) -> Nodes:
        """Clear of the walls, and without the beacons outside the outline, so it may be empty."""
        whole = beacon_grid(sensors, spacing_m, height_m)
        places_m = whole.positions_m[self.encloses(whole.positions_m)]
        if self.walls is not None:
            places_m = self._moved_clear(places_m, self.walls.segments_m[self.walls.heights_m > (height_m or 0.0)])
        return Nodes(whole.ids[: len(places_m)], places_m, np.zeros(len(places_m)), whole.has_heights)

    def _moved_clear(self, places_m: Floats, segments_m: Floats) -> Floats:
        """Each by the least of the steps that does it. One that has no room nearby is left out."""
        if not len(places_m) or (is_clear := keeps_clear(segments_m, places_m)).all():
            return places_m
        tried_m = places_m[~is_clear, None] + _STEPS_M
        every_m = tried_m.reshape(-1, 3)
        has_room = (self.encloses(every_m) & keeps_clear(segments_m, every_m)).reshape(len(tried_m), -1)
        moved_m = places_m.copy()
        is_kept = is_clear.copy()
        moved_m[~is_clear] = tried_m[np.arange(len(tried_m)), has_room.argmax(axis=1)]
        is_kept[~is_clear] = has_room.any(axis=1)
        return moved_m[is_kept]
