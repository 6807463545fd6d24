"""What is known of the building around a site: its walls, and its outline."""

from dataclasses import dataclass

import numpy as np

from adwpt_cli.core.arrays import Flags, Floats, Progress, no_progress
from adwpt_cli.core.limits import require_walled_size
from adwpt_cli.core.site.layout import Layout, Nodes, beacon_grid
from adwpt_cli.core.site.walls import Walls, encloses, keeps_clear


@dataclass(frozen=True)
class Building:
    walls: Walls | None = None
    outline_m: Floats | None = None
    """Segments, as a wall's."""

    def wall_gains(self, beacons_m: Floats, sensors: Nodes, progress: Progress = no_progress) -> Floats | None:
        if self.walls is None:
            return None
        require_walled_size(len(beacons_m) * len(sensors), len(self.walls))
        return self.walls.link_gains(beacons_m, sensors.positions_m, progress)

    def layout(self, sensors: Nodes, beacons: Nodes, progress: Progress = no_progress) -> Layout:
        return Layout(sensors, beacons, self.wall_gains(beacons.positions_m, sensors, progress))

    def encloses(self, nodes_m: Floats) -> Flags:
        return np.ones(len(nodes_m), bool) if self.outline_m is None else encloses(self.outline_m, nodes_m)

    def has_room_for(self, mounts_m: Floats) -> Flags:
        """Inside the outline, and clear of it and of the walls."""
        has_room = self.encloses(mounts_m)
        for segments_m in (self.outline_m, None if self.walls is None else self.walls.segments_m):
            has_room &= True if segments_m is None else keeps_clear(segments_m, mounts_m)
        return has_room

    def grid(self, sensors: Nodes, spacing_m: float, height_m: float | None) -> Nodes:
        """Without the beacons outside the outline, so it may be empty."""
        whole = beacon_grid(sensors, spacing_m, height_m)
        inside_m = whole.positions_m[self.encloses(whole.positions_m)]
        return Nodes(whole.ids[: len(inside_m)], inside_m, np.zeros(len(inside_m)), whole.has_heights)
