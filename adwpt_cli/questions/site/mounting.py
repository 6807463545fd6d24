"""The places open to new beacons: installed beacons first, then the user's mounts or a lattice."""

import itertools
import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from adwpt_cli.commands import options
from adwpt_cli.core.arrays import Floats, Progress
from adwpt_cli.core.errors import BadInputError
from adwpt_cli.core.limits import require_placing_size
from adwpt_cli.core.scenario import Scenario
from adwpt_cli.core.site.layout import Layout, Nodes
from adwpt_cli.core.site.placement.lattice import lattice_m
from adwpt_cli.core.site.placement.plan import Plan
from adwpt_cli.core.site.placement.setups import Change, Mounts
from adwpt_cli.inputs.plans.floor_plan import FloorPlan
from adwpt_cli.inputs.scenarios.saved_result import Origin

_NO_NODES = Nodes((), np.empty((0, 3)), np.empty(0), has_heights=False)


class Mounting:
    def __init__(self, arguments: Mapping[str, Any], floor: FloorPlan, origin: Origin, progress: Progress) -> None:
        """`arguments` are those of `place`, by name."""
        scenario, count, gap_m = arguments["scenario"], arguments["count"], arguments["min_spacing_m"]
        sensors, installed = floor.nodes["sensor"], floor.nodes.get("beacon", _NO_NODES)
        require_placing_size(len(sensors), len(installed), len((given := floor.nodes.get("mount")) or ()))
        self.spacing_m: float | None = arguments["mount_spacing_m"]
        if given:
            places_m, has_heights = given.positions_m.round(2), given.has_heights
        else:
            height_m, spacing_m = floor.laid_height_m, self.spacing_m
            spacing_m = None if spacing_m is None else options.MOUNT_SPACING.number(spacing_m)
            places_m, self.spacing_m = lattice_m(scenario, sensors, floor.building, height_m or 0.0, spacing_m)
            places_m, has_heights = places_m[np.lexsort(places_m.T)], height_m is not None

        # A place that is listed twice, or that holds an installed beacon, counts once.
        _, firsts = np.unique(np.vstack([installed.positions_m.round(2), places_m]) + 0.0, axis=0, return_index=True)
        free = np.sort(firsts[firsts >= len(installed)]) - len(installed)
        if count is not None and not len(installed) <= count <= len(installed) + len(free):
            raise BadInputError(
                f"--count {count:,} does not fit {len(installed):,} installed beacons and {len(free):,} free mounts; "
                f"it counts all beacons, so give {max(len(installed), 1):,} to {len(installed) + len(free):,}"
            )
        usual_gap_m = 0.0 if given else options.LATTICE_MIN_SPACING_M
        gap_m = usual_gap_m if gap_m is None else options.MIN_SPACING.number(gap_m)
        mounts = _mounts(scenario, installed, places_m[free] + 0.0, gap_m, arguments["adjust"])
        self.mounts = replace(mounts, wall_gains=floor.building.wall_gains(mounts.positions_m, sensors, progress))
        taken, names = set(installed.ids), [given.ids[each] for each in free] if given else []
        self.ids = (*installed.ids, *(f"mount {name}" if name in taken else name for name in names))
        """Of the mounts that have one, which come first."""
        self.installed, self.has_heights = installed, has_heights or installed.has_heights
        self.first_number = _free_number(installed, origin)

    def changes(self, plan: Plan) -> list[str]:
        """What each beacon takes. An installed one whose file has no radius needs one, unless one is held for all."""
        count, own_m = len(self.installed), self.installed.radii_m
        is_reset = ~self.mounts.holds_radius[:count] if own_m is None else plan.setups.radii_m[:count] != own_m
        changes = np.maximum(self.mounts.changes(plan.setups[:count]), is_reset)
        return [*(Change(each).name.lower() for each in changes.tolist()), *["new"] * (len(plan) - count)]

    def layout(self, sensors: Nodes, plan: Plan) -> Layout:
        """A new beacon is named after its mount, or else numbered."""
        setups, numbered = plan.setups, (f"B{number}" for number in itertools.count(self.first_number))
        ids = tuple(self.ids[mount] if mount < len(self.ids) else next(numbered) for mount in setups.mounts.tolist())
        return self.mounts.layout(sensors, setups, ids, self.has_heights)


def _free_number(installed: Nodes, origin: Origin) -> int:
    """Above the number in every id, so that a new beacon takes no dead one's. A saved plan may know of more."""
    saved = origin.saved.result.get("beacons") if origin.saved and len(installed) else None
    saved_ids = [str(row.get("id")) for row in saved if isinstance(row, dict)] if isinstance(saved, list) else []
    numbers = (re.search(r"(?<![0-9])([0-9]{1,9})$", each) for each in (*installed.ids, *saved_ids))
    return 1 + max((int(found[1]) for found in numbers if found), default=0)


def _mounts(scenario: Scenario, installed: Nodes, free_m: Floats, min_spacing_m: float, adjust: str | None) -> Mounts:
    """A radius in the scenario is held for all. Else the installed beacons keep theirs, unless they are adjusted."""
    is_installed = np.arange(len(installed) + len(free_m)) < len(installed)
    holds_radius, radii_m = np.full_like(is_installed, scenario.radius_m is not None), np.zeros(len(is_installed))
    if scenario.radius_m is not None:
        radii_m[:] = scenario.radius_m
    elif installed.radii_m is not None:
        holds_radius, radii_m[is_installed] = is_installed & (adjust is None), installed.radii_m
    return Mounts(
        np.vstack([installed.positions_m, free_m]),
        len(installed),
        holds_rotation=is_installed & (adjust != "aim"),
        rotations_deg=np.append(installed.rotations_deg, np.zeros(len(free_m))),
        holds_radius=holds_radius,
        radii_m=radii_m,
        min_spacing_m=min_spacing_m,
        has_set_radii=installed.radii_m is not None and scenario.radius_m is None,
    )
