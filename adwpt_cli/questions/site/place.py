"""How many beacons does this floor plan need, where, and at what radius?"""

from collections.abc import Iterator

import numpy as np

from adwpt_cli.commands import options
from adwpt_cli.core.arrays import Floats, Progress, no_progress, part_of
from adwpt_cli.core.derived import has_errors, has_random_losses, is_random
from adwpt_cli.core.errors import BadInputError, CodedWarning
from adwpt_cli.core.result import Figures, Result
from adwpt_cli.core.scenario import Scenario
from adwpt_cli.core.site.beams import middle_radii_m, state_at
from adwpt_cli.core.site.layout import Nodes
from adwpt_cli.core.site.links import Links
from adwpt_cli.core.site.placement.comparison import Comparison, compared
from adwpt_cli.core.site.placement.plan import Plan, Task
from adwpt_cli.inputs.file_options import FileOptions, Texts
from adwpt_cli.inputs.plans.floor_plan import PlanFiles
from adwpt_cli.inputs.position_table import Places
from adwpt_cli.inputs.scenarios.saved_result import Origin
from adwpt_cli.questions.site.figures import SiteDesign
from adwpt_cli.questions.site.floor import GivenFloor
from adwpt_cli.questions.site.mounting import MountChoices, Mounting
from adwpt_cli.questions.site.out_of_reach import refuse_certainty, require_enough
from adwpt_cli.questions.site.sensor_sets import SensorChoices
from adwpt_cli.questions.site.warnings import site_fragility

_WALLS_DONE = 0.05
_SEARCH_DONE = 0.9
"""Shares of the work, for the progress bar."""


def place(
    scenario: Scenario,
    sensors: Places,
    *,
    target_active: float | None = None,
    count: int | None = None,
    mounts: Places | None = None,
    mount_spacing_m: float | None = None,
    min_spacing_m: float | None = None,
    beacons: Places | None = None,
    seed: int = 0,
    columns: Texts = None,
    units: Texts = None,
    where: Texts = (),
    skip_unplaced: bool = False,
    beacon_columns: Texts = None,
    beacon_units: Texts = None,
    beacon_where: Texts = (),
    beacon_skip_unplaced: bool = False,
    group_by: str | None = None,
    walls: Places | None = None,
    wall_kind: Texts = (),
    outline: Places | None = None,
    vital: Texts = (),
    vital_chance: float | None = None,
    adjust: str | None = None,
    progress: Progress = no_progress,
    _origin: Origin | None = None,
) -> Result:
    """The fewest beacons found for `target_active`, or the best share found for `count` of them.

    They go on `mounts`, or else on a lattice, `min_spacing_m` apart. `beacons` are installed already, and count
    too; `adjust` lets them change. A radius in the scenario is held for all. Raises NoAnswerError if the target, or a
    vital sensor's chance, is out of reach.
    """
    if mounts is not None and mount_spacing_m is not None:
        raise BadInputError("--mounts and --mount-spacing are two sources of places; keep one")
    target, count = _checked_aim(scenario, target_active, count)
    seed = options.SEARCH_SEED.count(seed)
    origin = _origin or Origin.in_python(scenario)
    adjust = _checked_adjust(scenario, adjust, beacons is not None, origin)
    files = PlanFiles(
        sensors=sensors,
        beacons=beacons,
        mounts=mounts,
        walls=walls,
        wall_kind=wall_kind,
        outline=outline,
        options=FileOptions(columns, units, where, skip_unplaced),
        beacon_options=FileOptions(beacon_columns, beacon_units, beacon_where, beacon_skip_unplaced),
        is_for_placing=True,
    )
    floor = GivenFloor(files, SensorChoices(group_by, vital, vital_chance), scenario, origin)
    if floor.vital and is_random(scenario):
        refuse_certainty(floor.vital.chance, "for a vital sensor")
    choices = MountChoices(count, mount_spacing_m, min_spacing_m, adjust)
    mounting = Mounting(choices, floor.plan, scenario, origin, part_of(progress, 0, _WALLS_DONE))

    wanted = _wanted_sensors(scenario, target, len(floor.sensors))
    task = Task(scenario, floor.sensors, mounting.mounts, floor.vital, seed, wanted, count or 0)
    comparison = compared(task, floor.building, part_of(progress, _WALLS_DONE, _SEARCH_DONE))
    require_enough(task, mounting, comparison.plan, target)

    links = Links(mounting.layout(floor.sensors, comparison.plan), scenario)
    radii_m = _radii_to_set_m(links, mounting, comparison.plan)
    design = SiteDesign(links, radii_m, progress=part_of(progress, _SEARCH_DONE, 1))
    values: Figures = {"radius_m": scenario.radius_m, "peak_eirp_w": design.peak_eirp_w}
    values |= design.score_figures()
    values |= _search_figures(mounting, comparison, target)
    values |= design.node_figures(floor.plan.own_columns)
    for row, change in zip(values["beacons"], mounting.changes(comparison.plan), strict=True):
        row |= {"installed": change != "new", "change": change}
    _note_beacons_outside(floor, mounting, links.layout.beacons)
    warnings = (
        *_radii_stay_held(scenario, mounting, origin),
        *design.warnings(values),
        *site_fragility(links, radii_m, values, is_searched=True),
    )
    return floor.completed(Result("place", scenario, values, warnings), links.layout)


def _wanted_sensors(scenario: Scenario, target: float | None, sensor_count: int) -> float | None:
    """Rounding must neither ask for one sensor too many, nor leave an expected share a hair short."""
    if target is None:
        return None
    hair = 1e-12 if has_random_losses(scenario) else -1e-12
    return target * sensor_count * (1 + hair)


def _radii_to_set_m(links: Links, mounting: Mounting, plan: Plan) -> Floats:
    """Each that is free lies in the middle of the interval in which its beams stay the same."""
    radii_m = plan.setups.radii_m
    if has_errors(links.scenario):  # the search chose where in its interval each radius lies
        return radii_m
    is_held = mounting.mounts.holds_radius[plan.setups.mounts]
    is_unchanged = np.array(mounting.changes(plan)) == "none"
    return np.where(is_held | is_unchanged, radii_m, middle_radii_m(links, state_at(links, radii_m)))


def _search_figures(mounting: Mounting, comparison: Comparison, target: float | None) -> Figures:
    installed_count = mounting.mounts.installed_count
    grid = comparison.grid
    return {
        "new_beacon_count": len(comparison.plan) - installed_count,
        "omni_beacon_count": comparison.omni_count,
        "omni_at_limit_beacon_count": comparison.omni_at_limit_count,
        "grid_beacon_count": grid.count if grid else None,
        "grid_spacing_m": grid.spacing_m if grid else None,
        "mount_count": len(mounting.mounts) - installed_count,
        "lattice_spacing_m": mounting.spacing_m,
        "target_active": target,
    }


def _note_beacons_outside(floor: GivenFloor, mounting: Mounting, beacons: Nodes) -> None:
    """A lattice reaches past the sensors, and with no outline, perhaps past the building."""
    new_places_m = beacons.positions_m[mounting.mounts.installed_count :, :2]
    outside_m = floor.sensors.outside_m(new_places_m)
    if mounting.spacing_m and floor.building.outline_m is None and outside_m.any():
        floor.plan.readings["sensor_file"]["notes"].append(
            f"{np.count_nonzero(outside_m):,} of the new beacons lie outside the sensors' rectangle, by up to "
            f"{outside_m.max():.2f} m; --outline keeps them inside the building."
        )


def _radii_stay_held(scenario: Scenario, mounting: Mounting, origin: Origin) -> Iterator[CodedWarning]:
    typed_best = "radius_m" in origin.typed and scenario.radius_m is None
    if typed_best and mounting.mounts.holds_radius.any():
        message = "--radius best is for the new beacons; to free the installed ones' radii too, give --adjust radius"
        yield CodedWarning("input_not_used", message)


def _checked_aim(scenario: Scenario, target: float | None, count: int | None) -> tuple[float | None, int | None]:
    if (target is None) == (count is None):
        raise BadInputError("place needs exactly one aim; give --target-active 90% or --count 20")
    if target is None:
        return None, options.COUNT.count(count)
    target = options.TARGET_ACTIVE.number(target)
    if has_random_losses(scenario):
        refuse_certainty(target, "active")
    return target, None


def _checked_adjust(scenario: Scenario, adjust: str | None, has_installed: bool, origin: Origin) -> str | None:
    if adjust is None or (not has_installed and origin.is_inherited("adjust")):
        return None
    options.ADJUST.checked(adjust)
    if not has_installed:
        raise BadInputError(f"--adjust {adjust} changes installed beacons; give them with --beacons FILE, or drop it")
    if adjust == "radius" and scenario.radius_m is not None:
        raise BadInputError(
            f"--adjust radius frees the radii, but --radius holds them at {scenario.radius_m:g} m; give --radius best"
        )
    return adjust
