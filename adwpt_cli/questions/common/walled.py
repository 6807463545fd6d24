"""What the questions about a floor plan say of its walls and its outline."""

from collections.abc import Mapping

import numpy as np

from adwpt_cli.core.arrays import Floats
from adwpt_cli.core.errors import BadInputError
from adwpt_cli.core.result import Backdrop, Caution
from adwpt_cli.core.scenario import Scenario
from adwpt_cli.core.site.building import Building
from adwpt_cli.core.site.layout import Nodes
from adwpt_cli.inputs.file_options import Texts
from adwpt_cli.inputs.origin import Origin
from adwpt_cli.inputs.walls.checks import on_walls
from adwpt_cli.inputs.walls.wall_file import parse_kinds

_MOST_OPEN_ALPHA = 3


def wall_kinds(texts: Texts, has_walls: bool, origin: Origin) -> Mapping[str, float]:
    if texts and not has_walls and not origin.is_inherited("wall_kind"):
        raise BadInputError("--wall-kind gives the loss of a kind of wall; give --walls FILE too, or drop it")
    return parse_kinds(texts)


def wall_warnings(scenario: Scenario, building: Building, beacons: Nodes, origin: Origin) -> list[Caution]:
    if building.walls is None:
        is_typed = "wall_loss_db" in origin.typed and scenario.wall_loss_db is not None
        return [Caution("input_not_used", "with no --walls, --wall-loss was not used")] if is_typed else []
    saved, cause = origin.saved, ""
    source = saved.result if saved and origin.is_inherited("alpha") else {}
    is_fitted = "survey_file" in source
    if saved and is_fitted and not source.get("wall_file"):
        cause = f"alpha {scenario.alpha:.3g} was fitted without walls in {saved.name}, so it already holds their loss"
    elif scenario.alpha > _MOST_OPEN_ALPHA and not is_fitted:
        cause = f"an alpha of {scenario.alpha:.3g} usually holds the loss of the walls already"
    message = f"{cause}; give `adwpt fit` the --walls too, or take --alpha 2"
    return on_walls(building.walls, "beacon", beacons) + ([Caution("walls_counted_twice", message)] if cause else [])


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
