"""How many beacons does this floor need, where, and at what radius?"""

import numpy as np

from adwpt_cli.commands import options
from adwpt_cli.core.arrays import Progress, no_progress, part_of
from adwpt_cli.core.derived import has_errors, has_random_losses, is_random
from adwpt_cli.core.errors import BadInputError, CodedWarning
from adwpt_cli.core.result import Figures, Result
from adwpt_cli.core.scenario import Scenario
from adwpt_cli.core.site.beams import middle_radii_m, state_at
from adwpt_cli.core.site.links import Links
from adwpt_cli.core.site.placement.comparison import Comparison, compared
from adwpt_cli.core.site.placement.plan import Task
from adwpt_cli.inputs.file_options import Texts
from adwpt_cli.inputs.position_table import Places
from adwpt_cli.inputs.scenarios.saved_result import Origin
from adwpt_cli.questions.site.figures import SiteDesign
from adwpt_cli.questions.site.floor import GivenFloor
from adwpt_cli.questions.site.mounting import Mounting
from adwpt_cli.questions.site.out_of_reach import refuse_certainty, require_enough
from adwpt_cli.questions.site.warnings import site_fragility

_WALLS_DONE, _SEARCH_DONE = 0.05, 0.9
"""Of the work, for the progress bar."""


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
    seed, origin = options.SEARCH_SEED.count(seed), _origin or Origin.in_python(scenario)
    adjust = _checked_adjust(scenario, adjust, beacons is not None, origin)
    floor = GivenFloor(arguments := locals(), origin)
    if floor.vital and is_random(scenario):
        refuse_certainty(floor.vital.chance, "for a vital sensor")
    mounting = Mounting(arguments, floor.plan, origin, part_of(progress, 0, _WALLS_DONE))
    # Rounding must neither ask for one sensor too many, nor leave an expected share a hair short.
    wanted = target and target * len(floor.sensors) * (1 + (1e-12 if has_random_losses(scenario) else -1e-12))
    task = Task(scenario, floor.sensors, mounting.mounts, floor.vital, seed, wanted, count or 0)
    comparison = compared(task, floor.building, part_of(progress, _WALLS_DONE, _SEARCH_DONE))
    require_enough(task, mounting, comparison.plan, target)
    links = Links(mounting.layout(floor.sensors, comparison.plan), scenario)
    values, warnings = _figures(floor, mounting, comparison, links, target, part_of(progress, _SEARCH_DONE, 1))
    if scenario.radius_m is None and mounting.mounts.holds_radius.any() and "radius_m" in origin.typed:
        message = "--radius best is for the new beacons; to free the installed ones' radii too, give --adjust radius"
        warnings.insert(0, CodedWarning("input_not_used", message))
    return floor.completed(Result("place", scenario, values, tuple(warnings)), links.layout)


def _figures(
    floor: GivenFloor,
    mounting: Mounting,
    comparison: Comparison,
    links: Links,
    target: float | None,
    progress: Progress,
) -> tuple[Figures, list[CodedWarning]]:
    plan, mounts = comparison.plan, mounting.mounts
    radii_m, changes = plan.setups.radii_m, mounting.changes(plan)
    if not has_errors(links.scenario):  # with errors, the search chose where in its interval each radius lies
        is_kept = mounts.holds_radius[plan.setups.mounts] | (np.array(changes) == "none")
        radii_m = np.where(is_kept, radii_m, middle_radii_m(links, state_at(links, radii_m)))
    design = SiteDesign(links, radii_m, progress=progress)
    values: Figures = {"radius_m": links.scenario.radius_m, "peak_eirp_w": design.peak_eirp_w}
    values |= design.score_figures() | {
        "new_beacon_count": len(plan) - mounts.installed_count,
        "omni_beacon_count": comparison.omni_count,
        "omni_at_limit_beacon_count": comparison.omni_at_limit_count,
        "grid_beacon_count": comparison.grid and comparison.grid.count,
        "grid_spacing_m": comparison.grid and comparison.grid.spacing_m,
        "mount_count": len(mounts) - mounts.installed_count,
        "lattice_spacing_m": mounting.spacing_m,
        "target_active": target,
    }
    values |= design.node_figures(floor.plan.own_columns)
    for row, change in zip(values["beacons"], changes, strict=True):
        row |= {"installed": change != "new", "change": change}
    outside_m = floor.sensors.outside_m(links.layout.beacons.positions_m[mounts.installed_count :, :2])
    if mounting.spacing_m and floor.building.outline_m is None and outside_m.any():
        floor.plan.readings["sensor_file"]["notes"].append(
            f"{np.count_nonzero(outside_m):,} of the new beacons lie outside the sensors' rectangle, by up to "
            f"{outside_m.max():.2f} m; --outline keeps them inside the building."
        )
    return values, [*design.warnings(values), *site_fragility(links, radii_m, values, is_searched=True)]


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
