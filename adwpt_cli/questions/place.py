"""How many beacons does this floor need, where, and at what radius?"""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np

from adwpt_cli.core import options
from adwpt_cli.core.arrays import Progress, no_progress, part_of
from adwpt_cli.core.errors import BadInputError, NoAnswerError, quoted
from adwpt_cli.core.result import Caution, Result
from adwpt_cli.core.scenario import Scenario
from adwpt_cli.core.site.beams import middle_radii_m, sensor_chances, site_states
from adwpt_cli.core.site.layout import Layout, Nodes
from adwpt_cli.core.site.links import Links
from adwpt_cli.core.site.placement.plan import Plan, least_grid, omni_plan, planned
from adwpt_cli.inputs.positions.formats import Places
from adwpt_cli.inputs.tables.remarks import listed
from adwpt_cli.questions.common.mounting import Mounting, mounting_of
from adwpt_cli.questions.common.request import Request
from adwpt_cli.questions.common.site_figures import SiteDesign
from adwpt_cli.questions.common.site_inputs import floor_plan

MAX_EXPECTED_SHARE = 0.999
"""The chances are not known well enough to aim higher."""
_MAIN_SHARE_OF_WORK = 0.75


def place(
    scenario: Scenario,
    sensors: Places,
    *,
    target_active: float | None = None,
    count: int | None = None,
    mounts: Places | None = None,
    mount_spacing_m: float | None = None,
    beacons: Places | None = None,
    seed: int = 0,
    columns: str | None = None,
    units: str | None = None,
    where: str | Sequence[str] = (),
    skip_unplaced: bool = False,
    beacon_columns: str | None = None,
    beacon_units: str | None = None,
    beacon_where: str | Sequence[str] = (),
    beacon_skip_unplaced: bool = False,
    progress: Progress = no_progress,
) -> Result:
    """The fewest beacons found for `target_active`, or the best share found for `count` of them.

    They go on `mounts`, or else on a lattice. `beacons` are installed already, and count too. A radius in
    the scenario is held for all. Raises NoAnswerError if the target is out of reach.
    """
    return _answer(scenario, dict(locals()), (), progress)


def from_request(request: Request) -> Result:
    return _answer(request.scenario, request.options, request.typed, request.progress)


def _answer(scenario: Scenario, given: Mapping[str, Any], typed: Collection[str], progress: Progress) -> Result:
    target, count, seed = _checked_options(scenario, given)
    floor = floor_plan(scenario, given, typed)
    sensors, mounting = floor.nodes["sensor"], mounting_of(scenario, floor, given["mount_spacing_m"], count)
    mounts, main = mounting.mounts, part_of(progress, 0, _MAIN_SHARE_OF_WORK)
    if target is None:
        plan = planned(scenario, sensors, mounts, seed, main, count=count or 1)
        wanted = plan.active * (1 - 1e-9)
    else:
        # Rounding must neither ask for one sensor too many, nor leave an expected share a hair short.
        wanted = target * len(sensors) * (1 + (1e-12 if scenario.shadowing_db else -1e-12))
        plan = planned(scenario, sensors, mounts, seed, main, wanted=wanted)
        if plan.active < wanted:
            raise NoAnswerError(_why_unreachable(scenario, sensors, mounting, plan, target))
    omni = omni_plan(scenario, sensors, mounts, seed, wanted, part_of(progress, _MAIN_SHARE_OF_WORK, 1))
    if target and omni and len(omni.mounts) < len(plan.mounts) and np.isnan(mounts.held_radii_m).all():
        plan = omni  # a radius of 0 is open to the main search too
    grid = least_grid(scenario, sensors, float(np.median(mounts.positions_m[:, 2])), wanted)

    links = Links(Layout(sensors, mounting.beacons(plan)), scenario)
    held_m = mounts.held_radii_m[plan.mounts]
    middles_m = middle_radii_m(links, site_states(links, [plan.radii_m])[0][0])
    design = SiteDesign(links, np.where(np.isnan(held_m), middles_m, held_m))
    values = floor.readings | {"radius_m": scenario.radius_m, "peak_eirp_w": design.peak_eirp_w}
    values |= design.score_figures() | {
        "new_beacon_count": len(plan.mounts) - mounting.installed_count,
        "omni_beacon_count": omni and len(omni.mounts),
        "grid_beacon_count": grid and grid[0],
        "grid_spacing_m": grid and grid[1],
        "mount_count": len(mounts.positions_m) - mounting.installed_count,
        "lattice_spacing_m": mounting.spacing_m,
        "target_active": target,
    }
    values |= design.node_figures(floor.own_columns)
    for index, row in enumerate(values["beacons"]):
        row["installed"] = index < mounting.installed_count
    return Result("place", scenario, values, (*floor.warnings, *design.warnings(values), *_fragility(scenario, design)))


def _checked_options(scenario: Scenario, given: Mapping[str, Any]) -> tuple[float | None, int | None, int]:
    target, count = given["target_active"], given["count"]
    if (target is None) == (count is None):
        raise BadInputError("place needs exactly one aim; give --target-active 90% or --count 20")
    if given["mounts"] is not None and given["mount_spacing_m"] is not None:
        raise BadInputError("--mounts and --mount-spacing are two sources of places; keep one")
    seed = options.SEARCH_SEED.count(given["seed"])
    if target is None:
        return None, options.COUNT.count(count), seed
    if options.TARGET_ACTIVE.number(target) > MAX_EXPECTED_SHARE and scenario.shadowing_db:
        raise NoAnswerError(
            f"{100 * target:.7g}% active is out of reach: with shadowing, any sensor may be short; "
            f"the highest possible target is {MAX_EXPECTED_SHARE:.1%}"
        )
    return float(target), None, seed


def _why_unreachable(scenario: Scenario, sensors: Nodes, mounting: Mounting, plan: Plan, target: float) -> str:
    causes = []
    if len(plan.mounts):
        causes.append(
            f"the best found is {plan.active / len(sensors):.1%}, with a beacon count of {len(plan.mounts):,}"
        )
    short, what = plan.unserved, "no mount can serve"
    if not len(short):
        links = Links(Layout(sensors, mounting.beacons(plan)), scenario)
        chances = sensor_chances(links, site_states(links, [plan.radii_m])[0][0])
        short, what = np.argsort(chances, kind="stable")[: np.count_nonzero(chances < target)], "it leaves short"
    names = listed([quoted(sensors.ids[index], 24) for index in short.tolist()])
    return (
        f"{100 * target:.7g}% active is out of reach: {', and '.join([*causes, f'{what} {names}'])}; "
        "add mounts nearer to them, raise --beacon-power, or lower the target"
    )


def _fragility(scenario: Scenario, design: SiteDesign) -> list[Caution]:
    if scenario.shadowing_db or scenario.margin_db:
        return design.fragility("a --margin or a higher target leaves more room")
    advice = (
        "with neither --shadowing nor a --margin, the search leaves sensors right at the threshold; give one of them"
    )
    return design.fragility(advice) or [Caution("fragile_design", advice)]
