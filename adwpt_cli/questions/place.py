"""How many beacons does this floor need, where, and at what radius?"""

from dataclasses import replace

import numpy as np

from adwpt_cli.commands import options
from adwpt_cli.core.arrays import Progress, no_progress, part_of
from adwpt_cli.core.errors import BadInputError, NoAnswerError, quoted
from adwpt_cli.core.limits import MAX_EXPECTED_SHARE
from adwpt_cli.core.result import Result
from adwpt_cli.core.scenario import Scenario, has_errors
from adwpt_cli.core.site.beams import middle_radii_m, site_states
from adwpt_cli.core.site.layout import Nodes
from adwpt_cli.core.site.links import Links
from adwpt_cli.core.site.placement.comparison import compared
from adwpt_cli.core.site.placement.plan import Plan
from adwpt_cli.core.site.shares import built_chances
from adwpt_cli.inputs.file_options import FileOptions, Texts
from adwpt_cli.inputs.origin import Origin
from adwpt_cli.inputs.plans.floor_plan import FloorPlan, read_plan
from adwpt_cli.inputs.plans.sources import PlanFiles
from adwpt_cli.inputs.positions.formats import Places
from adwpt_cli.inputs.tables.remarks import listed
from adwpt_cli.questions.common import walled
from adwpt_cli.questions.common.fragility import fragility
from adwpt_cli.questions.common.mounting import Mounting, mounting_of
from adwpt_cli.questions.common.sensor_sets import group_figures
from adwpt_cli.questions.common.site_figures import SiteDesign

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
    progress: Progress = no_progress,
    _origin: Origin | None = None,
) -> Result:
    """The fewest beacons found for `target_active`, or the best share found for `count` of them.

    They go on `mounts`, or else on a lattice, `min_spacing_m` apart. `beacons` are installed already, and count
    too. A radius in the scenario is held for all. Raises NoAnswerError if the target is out of reach.
    """
    if mounts is not None and mount_spacing_m is not None:
        raise BadInputError("--mounts and --mount-spacing are two sources of places; keep one")
    target, count = _checked_aim(scenario, target_active, count)
    seed, origin = options.SEARCH_SEED.count(seed), _origin or Origin.in_python(scenario)
    files = PlanFiles(
        sensors,
        beacons,
        mounts,
        walls,
        outline,
        walled.wall_kinds(wall_kind, walls is not None, origin),
        FileOptions(columns, units, where, skip_unplaced),
        FileOptions(beacon_columns, beacon_units, beacon_where, beacon_skip_unplaced),
        is_for_placing=True,
    )
    floor = read_plan(files, scenario, origin)
    groups = None if group_by is None else floor.sensor_cells(group_by, "--group-by")
    mounting = mounting_of(scenario, floor, mount_spacing_m, min_spacing_m, count, part_of(progress, 0, _WALLS_DONE))
    result = _planned(scenario, floor, mounting, target, count, seed, origin, progress)
    return replace(result, values=result.values | {"groups": group_figures(groups, result["sensors"])})


def _planned(
    scenario: Scenario,
    floor: FloorPlan,
    mounting: Mounting,
    target: float | None,
    count: int | None,
    seed: int,
    origin: Origin,
    progress: Progress,
) -> Result:
    sensors = floor.sensors
    # Rounding must neither ask for one sensor too many, nor leave an expected share a hair short.
    wanted = target and target * len(sensors) * (1 + (1e-12 if scenario.shadowing_db else -1e-12))
    searching = part_of(progress, _WALLS_DONE, _SEARCH_DONE)
    comparison = compared(scenario, sensors, mounting.mounts, floor.building, seed, searching, wanted, count or 0)
    plan = comparison.plan
    if target and wanted and plan.active < wanted:
        raise NoAnswerError(_why_unreachable(scenario, sensors, mounting, plan, target))
    if count and len(plan) < count:
        raise NoAnswerError(
            f"only {len(plan):,} of {count:,} beacons found room {mounting.mounts.min_spacing_m:g} m apart; "
            "lower --count or --min-spacing"
        )

    links = Links(mounting.layout(sensors, plan), scenario)
    radii_m = plan.setups.radii_m
    if not has_errors(scenario):  # with errors, the search chose where in its interval each radius lies
        middles_m = middle_radii_m(links, site_states(links, [radii_m])[0][0])
        radii_m = np.where(mounting.mounts.holds_radius[plan.setups.mounts], radii_m, middles_m)
    design = SiteDesign(links, radii_m, progress=part_of(progress, _SEARCH_DONE, 1))
    values = {**floor.readings, "radius_m": scenario.radius_m, "peak_eirp_w": design.peak_eirp_w}
    values |= design.score_figures() | {
        "new_beacon_count": len(plan) - mounting.mounts.installed_count,
        "omni_beacon_count": comparison.omni_count,
        "omni_at_limit_beacon_count": comparison.omni_at_limit_count,
        "grid_beacon_count": comparison.grid and comparison.grid.count,
        "grid_spacing_m": comparison.grid and comparison.grid.spacing_m,
        "mount_count": len(mounting.mounts) - mounting.mounts.installed_count,
        "lattice_spacing_m": mounting.spacing_m,
        "target_active": target,
    }
    values |= design.node_figures(floor.own_columns)
    for index, row in enumerate(values["beacons"]):
        row["installed"] = index < mounting.mounts.installed_count
    share, as_built = values["active_probability"], values["as_built_active_probability"]
    warnings = (
        *floor.warnings,
        *walled.wall_warnings(scenario, floor.building, links.layout.beacons, origin),
        *design.warnings(values),
        *fragility(links, radii_m, share, as_built, is_searched=True),
    )
    if mounting.spacing_m:
        new_m = links.layout.beacons.positions_m[mounting.mounts.installed_count :]
        notes = [*values["sensor_file"]["notes"], *walled.overhang_notes(floor.building, sensors, new_m)]
        values["sensor_file"] = values["sensor_file"] | {"notes": notes}
    return Result("place", scenario, values, warnings, _backdrop=walled.backdrop(floor.building))


def _checked_aim(scenario: Scenario, target: float | None, count: int | None) -> tuple[float | None, int | None]:
    if (target is None) == (count is None):
        raise BadInputError("place needs exactly one aim; give --target-active 90% or --count 20")
    if target is None:
        return None, options.COUNT.count(count)
    if options.TARGET_ACTIVE.number(target) > MAX_EXPECTED_SHARE and scenario.shadowing_db:
        raise NoAnswerError(
            f"{100 * target:.7g}% active is out of reach: with shadowing, any sensor may be short; "
            f"the highest possible target is {MAX_EXPECTED_SHARE:.1%}"
        )
    return float(target), None


def _why_unreachable(scenario: Scenario, sensors: Nodes, mounting: Mounting, plan: Plan, target: float) -> str:
    causes = []
    if len(plan):
        causes.append(f"the best found is {plan.active / len(sensors):.1%}, with a beacon count of {len(plan):,}")
    short, what = plan.unserved, "no mount can serve"
    if not len(short):
        links = Links(mounting.layout(sensors, plan), scenario)
        chances = built_chances(links, plan.setups.radii_m)
        short, what = np.argsort(chances, kind="stable")[: np.count_nonzero(chances < target)], "it leaves short"
    names = listed([quoted(sensors.ids[index], 24) for index in short.tolist()])
    return (
        f"{100 * target:.7g}% active is out of reach: {', and '.join([*causes, f'{what} {names}'])}; "
        "add mounts nearer to them, raise --beacon-power, or lower the target"
    )
