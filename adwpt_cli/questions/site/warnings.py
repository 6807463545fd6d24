"""What can mislead in a site's figures: its walls, and a design that a little bad luck would undo."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from adwpt_cli.core.arrays import Floats
from adwpt_cli.core.as_built import BUILT_KEYS
from adwpt_cli.core.derived import is_random
from adwpt_cli.core.errors import BadInputError, CodedWarning
from adwpt_cli.core.result import on_paper
from adwpt_cli.core.scenario import Scenario, made_with_walls
from adwpt_cli.core.site.building import Building
from adwpt_cli.core.site.layout import Layout
from adwpt_cli.core.site.links import Links
from adwpt_cli.core.site.placement.vital import Vital
from adwpt_cli.core.site.radius_steps import RADIUS_SLIP
from adwpt_cli.core.site.shares import active_share
from adwpt_cli.inputs.plans.floor_plan import FloorPlan
from adwpt_cli.inputs.scenarios.saved_result import Origin
from adwpt_cli.inputs.walls.checks import on_walls, without_effect
from adwpt_cli.questions.warnings import fragile_design, loss_not_used, lost_as_built

_MOST_OPEN_ALPHA = 3
_SAMPLED_LINKS = 1000
_FRAGILE_LOSS, _WEAKER_DB = 0.1, 1.0


def _made_with_walls(scenario: Scenario, origin: Origin) -> bool | None:
    return origin.saved.with_walls(origin.is_inherited("alpha")) if origin.saved else made_with_walls(scenario)


def forgotten_walls(scenario: Scenario, floor: FloorPlan, vital: Vital, origin: Origin) -> list[CodedWarning]:
    """For a plan or a law that was made with walls, and now has none. A gate must not pass on that."""
    beacons = floor.files.get("beacon")
    source = beacons.name if beacons and beacons.table.saved and beacons.table.saved["wall_file"] else None
    if _made_with_walls(scenario, origin):
        source = origin.saved.name if origin.saved else "the scenario"
    if source is None:
        return []
    cause = f"{source}: it was made with --walls, which it does not keep"
    fix = "give that file again, or --walls none to leave them out"
    has_vital_gate = vital and ("vital" in origin.typed or origin.is_inherited("vital"))
    if "fail_under" in origin.typed or has_vital_gate:
        flag = "--fail-under" if "fail_under" in origin.typed else "--vital"
        raise BadInputError(f"{cause}, and {flag} could pass without their loss; {fix}")
    return [CodedWarning("saved_figure_not_used", f"{cause}; {fix}")]


def wall_warnings(scenario: Scenario, building: Building, layout: Layout, origin: Origin) -> list[CodedWarning]:
    if building.walls is None or layout.wall_gains is None:
        return loss_not_used(scenario, origin, "with no --walls")
    rng, ends = np.random.default_rng(0), (layout.beacons, layout.sensors)
    from_m, to_m = (nodes.positions_m[rng.integers(len(nodes), size=_SAMPLED_LINKS)] for nodes in ends)
    warnings = [*on_walls(building.walls, "beacon", layout.beacons), *_counted_twice(scenario, origin)]
    return warnings + without_effect(building.walls, from_m, to_m, changes_a_link=bool(layout.wall_gains.min() < 1))


def _counted_twice(scenario: Scenario, origin: Origin) -> list[CodedWarning]:
    saved, with_walls = origin.saved, _made_with_walls(scenario, origin)
    is_fit = saved is not None and "survey_file" in saved.result and origin.is_inherited("alpha")
    cause, fix = "", "give `adwpt fit` the --walls too, or take --alpha 2"
    if with_walls is False:
        cause = f"alpha {scenario.alpha:.3g} was fitted without walls, so it already holds their loss"
    elif saved and is_fit and "walls_counted_twice" in saved.warning_codes:
        cause, fix = f"the sigma in {saved.name} already holds the loss of some walls", "fit again with --wall-loss"
    elif scenario.alpha > _MOST_OPEN_ALPHA and not (is_fit or made_with_walls(scenario)):
        cause = f"an alpha of {scenario.alpha:.3g} usually holds the loss of the walls already"
    return [CodedWarning("walls_counted_twice", f"{cause}; {fix}")] if cause else []


def site_fragility(
    links: Links, radii_m: float | Floats, values: Mapping[str, Any], *, is_searched: bool = False
) -> list[CodedWarning]:
    """The margin is a reserve, so it is spent before each loss."""
    scenario, share, causes = links.scenario, values["active_probability"], lost_as_built(values)
    if is_searched and not (causes or is_random(scenario) or scenario.margin_db):
        causes.append("with no --shadowing and no --margin, the search leaves sensors right at the threshold")
    if falls := _falls(links, radii_m, share):
        causes.append(f"the share{on_paper(values)} falls from {share:.1%} {', and '.join(falls)}")
    tried = ["range_error"] if values["as_built_active_probability"] is None else BUILT_KEYS
    margin = [f"--margin {_WEAKER_DB:g}dB"] if scenario.margin_db < _WEAKER_DB else []
    return fragile_design(scenario, causes, tried, *margin)


def _falls(links: Links, radii_m: float | Floats, share: float) -> list[str]:
    scenario, least = links.scenario, share - _FRAGILE_LOSS - 1e-12
    reserve, shares = 10 ** (scenario.margin_db / 10), {}
    if least > 0 and scenario.margin_db < _WEAKER_DB:
        shares[f"{_WEAKER_DB:g} dB less"] = active_share(links, radii_m, boost=reserve / 10 ** (_WEAKER_DB / 10))
    if least > 0 and scenario.range_error is None:
        shares[f"a radius {RADIUS_SLIP:.0%} off"] = min(
            active_share(links, radii_m * (1 + slip), boost=reserve, against=least)
            for slip in (-RADIUS_SLIP, RADIUS_SLIP)
        )
    return [f"to {fallen:.0%} with {cause}" for cause, fallen in shares.items() if fallen < least]
