"""The places open to new beacons: installed beacons first, then the user's mounts or a lattice."""

import itertools
import re
from dataclasses import dataclass, replace

import numpy as np

from adwpt_cli.commands import options
from adwpt_cli.core.arrays import Floats, Ints, Progress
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
_NUMBER_AT_END = re.compile(r"(?<![0-9])([0-9]{1,9})$")


@dataclass(frozen=True)
class MountChoices:
    """Those options of `place`."""

    count: int | None
    mount_spacing_m: float | None
    min_spacing_m: float | None
    adjust: str | None


class Mounting:
    def __init__(
        self, choices: MountChoices, floor: FloorPlan, scenario: Scenario, origin: Origin, progress: Progress
    ) -> None:
        sensors = floor.nodes["sensor"]
        listed = floor.nodes.get("mount", _NO_NODES)
        self.installed = floor.nodes.get("beacon", _NO_NODES)
        require_placing_size(len(sensors), len(self.installed), len(listed))

        self.spacing_m: float | None = None
        """Of the lattice, if there is one."""
        if listed:
            places_m = listed.positions_m.round(2)
            has_heights = listed.has_heights
        else:
            places_m, self.spacing_m = _lattice_m(scenario, floor, choices.mount_spacing_m)
            has_heights = floor.laid_height_m is not None
        self.has_heights = has_heights or self.installed.has_heights

        free = _free_indices(self.installed, places_m)
        _require_fitting_count(choices.count, len(self.installed), len(free))
        gap_m = _least_gap_m(choices.min_spacing_m, is_lattice=not listed)
        mounts = _mounts(scenario, self.installed, places_m[free] + 0.0, gap_m, choices.adjust)
        self.mounts = replace(mounts, wall_gains=floor.building.wall_gains(mounts.positions_m, sensors, progress))
        self._ids = _distinct_ids(self.installed, [listed.ids[each] for each in free] if listed else [])
        """Of the mounts that have one, which come first."""
        self._first_number = _free_number(self.installed, origin)

    def changes(self, plan: Plan) -> list[str]:
        """What each beacon takes. An installed one whose file has no radius needs one, unless one is held for all."""
        count = len(self.installed)
        if self.installed.radii_m is None:
            needs_radius = ~self.mounts.holds_radius[:count]
        else:
            needs_radius = plan.setups.radii_m[:count] != self.installed.radii_m
        changes = np.maximum(self.mounts.changes(plan.setups[:count]), needs_radius)
        of_installed = [Change(each).name.lower() for each in changes.tolist()]
        return of_installed + ["new"] * (len(plan) - count)

    def layout(self, sensors: Nodes, plan: Plan) -> Layout:
        """A new beacon is named after its mount, or else numbered."""
        numbered = (f"B{number}" for number in itertools.count(self._first_number))
        mounts = plan.setups.mounts.tolist()
        ids = tuple(self._ids[mount] if mount < len(self._ids) else next(numbered) for mount in mounts)
        return self.mounts.layout(sensors, plan.setups, ids, self.has_heights)


def _lattice_m(scenario: Scenario, floor: FloorPlan, given_spacing_m: float | None) -> tuple[Floats, float]:
    """Its places, in rows, and its spacing."""
    if given_spacing_m is not None:
        given_spacing_m = options.MOUNT_SPACING.number(given_spacing_m)
    height_m = floor.laid_height_m or 0.0
    places_m, spacing_m = lattice_m(scenario, floor.nodes["sensor"], floor.building, height_m, given_spacing_m)
    return places_m[np.lexsort(places_m.T)], spacing_m


def _free_indices(installed: Nodes, places_m: Floats) -> Ints:
    """A place that is listed twice, or that holds an installed beacon, counts once."""
    all_m = np.vstack([installed.positions_m.round(2), places_m]) + 0.0  # adding zero turns -0.0 into 0.0
    _, firsts = np.unique(all_m, axis=0, return_index=True)
    return np.sort(firsts[firsts >= len(installed)]) - len(installed)


def _require_fitting_count(count: int | None, installed: int, free: int) -> None:
    if count is not None and not installed <= count <= installed + free:
        raise BadInputError(
            f"--count {count:,} does not fit {installed:,} installed beacons and {free:,} free mounts; "
            f"it counts all beacons, so give {max(installed, 1):,} to {installed + free:,}"
        )


def _least_gap_m(given_m: float | None, is_lattice: bool) -> float:
    if given_m is not None:
        return options.MIN_SPACING.number(given_m)
    return options.LATTICE_MIN_SPACING_M if is_lattice else 0.0


def _distinct_ids(installed: Nodes, mount_ids: list[str]) -> list[str]:
    taken = set(installed.ids)
    return [*installed.ids, *(f"mount {each}" if each in taken else each for each in mount_ids)]


def _free_number(installed: Nodes, origin: Origin) -> int:
    """Above the number in every id, so that a new beacon takes no dead one's. A saved plan may know of more."""
    ids = list(installed.ids)
    saved_rows = origin.saved.result.get("beacons") if origin.saved else None
    if ids and isinstance(saved_rows, list):
        ids += [str(row.get("id")) for row in saved_rows if isinstance(row, dict)]
    endings = (_NUMBER_AT_END.search(each) for each in ids)
    return 1 + max((int(ending[1]) for ending in endings if ending), default=0)


def _mounts(scenario: Scenario, installed: Nodes, free_m: Floats, min_spacing_m: float, adjust: str | None) -> Mounts:
    """A radius in the scenario is held for all. Else the installed beacons keep theirs, unless they are adjusted."""
    count = len(installed) + len(free_m)
    is_installed = np.arange(count) < len(installed)
    holds_radius = np.zeros(count, bool)
    radii_m = np.zeros(count)
    if scenario.radius_m is not None:
        holds_radius[:] = True
        radii_m[:] = scenario.radius_m
    elif installed.radii_m is not None:
        holds_radius[is_installed] = adjust is None
        radii_m[is_installed] = installed.radii_m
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
