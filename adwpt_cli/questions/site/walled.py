"""What the questions about a floor plan say of its walls and its outline."""

import numpy as np

from adwpt_cli.core.arrays import Floats
from adwpt_cli.core.errors import BadInputError, Caution
from adwpt_cli.core.result import Backdrop
from adwpt_cli.core.scenario import Scenario, made_with_walls, marked_scenario, settings_from
from adwpt_cli.core.site.building import Building
from adwpt_cli.core.site.layout import Layout, Nodes
from adwpt_cli.core.site.placement.vital import Vital
from adwpt_cli.inputs.plans.floor_plan import FloorPlan
from adwpt_cli.inputs.positions.formats import Places
from adwpt_cli.inputs.scenarios.saved_result import Origin
from adwpt_cli.inputs.walls.checks import on_walls, without_effect
from adwpt_cli.questions.warnings import loss_not_used

_MOST_OPEN_ALPHA = 3
_SAMPLED_LINKS = 1000


def _made_with_walls(scenario: Scenario, origin: Origin) -> bool | None:
    return origin.saved.with_walls(origin.is_inherited("alpha")) if origin.saved else made_with_walls(scenario)


def forgotten(
    scenario: Scenario, floor: FloorPlan, walls: Places | None, vital: Vital, origin: Origin
) -> list[Caution]:
    """For a plan or a law that was made with walls, and now has none. A gate must not pass on that."""
    source = floor.walled_source
    if _made_with_walls(scenario, origin):
        source = origin.saved.name if origin.saved else "the scenario"
    if walls is not None or source is None:
        return []
    cause = f"{source}: it was made with --walls, which it does not keep"
    fix = "give that file again, or --walls none to leave them out"
    has_vital_gate = vital and ("vital" in origin.typed or origin.is_inherited("vital"))
    if "fail_under" in origin.typed or has_vital_gate:
        flag = "--fail-under" if "fail_under" in origin.typed else "--vital"
        raise BadInputError(f"{cause}, and {flag} could pass without their loss; {fix}")
    return [Caution("saved_figure_not_used", f"{cause}; {fix}")]


def marked(scenario: Scenario, building: Building, walls: Places | None) -> Scenario:
    """For a result, whose scenario may be used again."""
    if walls is None:
        return scenario
    return marked_scenario(settings_from(scenario), None if building.walls is None else True)


def wall_warnings(scenario: Scenario, building: Building, layout: Layout, origin: Origin) -> list[Caution]:
    if building.walls is None or layout.wall_gains is None:
        return loss_not_used(scenario, origin, "with no --walls")
    rng, ends = np.random.default_rng(0), (layout.beacons, layout.sensors)
    from_m, to_m = (nodes.positions_m[rng.integers(len(nodes), size=_SAMPLED_LINKS)] for nodes in ends)
    warnings = on_walls(building.walls, "beacon", layout.beacons) + _counted_twice(scenario, origin)
    return warnings + without_effect(building.walls, from_m, to_m, changes_a_link=bool(layout.wall_gains.min() < 1))


def _counted_twice(scenario: Scenario, origin: Origin) -> list[Caution]:
    saved, with_walls = origin.saved, _made_with_walls(scenario, origin)
    is_fit = saved is not None and "survey_file" in saved.result and origin.is_inherited("alpha")
    cause, fix = "", "give `adwpt fit` the --walls too, or take --alpha 2"
    if with_walls is False:
        cause = f"alpha {scenario.alpha:.3g} was fitted without walls, so it already holds their loss"
    elif saved and is_fit and "walls_counted_twice" in saved.warning_codes:
        cause, fix = f"the sigma in {saved.name} already holds the loss of some walls", "fit again with --wall-loss"
    elif scenario.alpha > _MOST_OPEN_ALPHA and not (is_fit or made_with_walls(scenario)):
        cause = f"an alpha of {scenario.alpha:.3g} usually holds the loss of the walls already"
    return [Caution("walls_counted_twice", f"{cause}; {fix}")] if cause else []


def overhang_notes(building: Building, sensors: Nodes, new_m: Floats) -> list[str]:
    """For beacons on a lattice that no outline holds in."""
    plan_m = sensors.positions_m[:, :2]
    outside_m = np.hypot(*(new_m[:, :2] - new_m[:, :2].clip(plan_m.min(axis=0), plan_m.max(axis=0))).T)
    if building.outline_m is not None or not outside_m.any():
        return []
    return [
        f"{np.count_nonzero(outside_m):,} of the new beacons lie outside the sensors' rectangle, by up to "
        f"{outside_m.max():.2f} m; --outline keeps them inside the building."
    ]


def backdrop(building: Building) -> Backdrop:
    walls, outline_m = building.walls, building.outline_m
    return Backdrop(
        () if walls is None else walls.segments_m.tolist(),
        () if walls is None else walls.losses_db.tolist(),
        () if outline_m is None else outline_m.tolist(),
    )
