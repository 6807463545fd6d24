"""What can mislead in a site's figures: its walls, and a design that a little bad luck would undo."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from adwpt_cli.core.arrays import Floats
from adwpt_cli.core.as_built import assumed_values
from adwpt_cli.core.derived import is_random, terms_left_out
from adwpt_cli.core.errors import BadInputError, CodedWarning
from adwpt_cli.core.result import on_paper
from adwpt_cli.core.scenario import Scenario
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
_FRAGILE_LOSS = 0.1
_WEAKER_DB = 1.0


def _made_with_walls(scenario: Scenario, origin: Origin) -> bool | None:
    if origin.saved:
        return origin.saved.with_walls(keeps_alpha=origin.is_inherited("alpha"))
    return scenario.with_walls


def forgotten_walls(scenario: Scenario, floor: FloorPlan, vital: Vital, origin: Origin) -> list[CodedWarning]:
    """For a plan or a law that was made with walls, and now has none. A gate must not pass on that."""
    source = _source_with_walls(scenario, floor, origin)
    if source is None:
        return []
    cause = f"{source}: it was made with --walls, which it does not keep"
    fix = "give that file again, or --walls none to leave them out"
    if gate := _gate_flag(vital, origin):
        raise BadInputError(f"{cause}, and {gate} could pass without their loss; {fix}")
    return [CodedWarning("saved_figure_not_used", cause, fix)]


def _source_with_walls(scenario: Scenario, floor: FloorPlan, origin: Origin) -> str | None:
    """The name of the input that was made with walls, if any was."""
    if _made_with_walls(scenario, origin):
        return origin.saved.name if origin.saved else "the scenario"
    beacons = floor.files.get("beacon")
    if beacons and beacons.table.saved and beacons.table.saved["wall_file"]:
        return beacons.name
    return None


def _gate_flag(vital: Vital, origin: Origin) -> str | None:
    """In Python, vital sensors are no gate."""
    if "fail_under" in origin.typed:
        return "--fail-under"
    if vital and ("vital" in origin.typed or origin.is_inherited("vital")):
        return "--vital"
    return None


def wall_warnings(scenario: Scenario, building: Building, layout: Layout, origin: Origin) -> list[CodedWarning]:
    if building.walls is None or layout.wall_gains is None:
        return loss_not_used(scenario, origin, "with no --walls")
    warnings = list(on_walls(building.walls, "beacon", layout.beacons))
    if message := _why_counted_twice(scenario, origin):
        warnings.append(CodedWarning("walls_counted_twice", message))
    rng = np.random.default_rng(0)
    from_m = layout.beacons.positions_m[rng.integers(len(layout.beacons), size=_SAMPLED_LINKS)]
    to_m = layout.sensors.positions_m[rng.integers(len(layout.sensors), size=_SAMPLED_LINKS)]
    return warnings + without_effect(building.walls, from_m, to_m, changes_a_link=bool(layout.wall_gains.min() < 1))


def _why_counted_twice(scenario: Scenario, origin: Origin) -> str | None:
    fix = "give `adwpt fit` the --walls too, or take --alpha 2"
    if _made_with_walls(scenario, origin) is False:
        return f"alpha {scenario.alpha:.3g} was fitted without walls, so it already holds their loss; {fix}"
    saved = origin.saved
    if saved and saved.is_fit and origin.is_inherited("alpha"):
        if "walls_counted_twice" in saved.warning_codes:
            return f"the sigma in {saved.name} already holds the loss of some walls; fit again with --wall-loss"
        return None
    if scenario.alpha > _MOST_OPEN_ALPHA and not scenario.with_walls:
        return f"an alpha of {scenario.alpha:.3g} usually holds the loss of the walls already; {fix}"
    return None


def site_fragility(
    links: Links, radii_m: float | Floats, values: Mapping[str, Any], *, is_searched: bool = False
) -> list[CodedWarning]:
    scenario = links.scenario
    share = values["active_probability"]
    causes = lost_as_built(share, values["as_built_active_probability"])
    if is_searched and not (causes or is_random(scenario) or scenario.margin_db):
        causes.append("with no --shadowing and no --margin, the search leaves sensors right at the threshold")
    if falls := _falls(links, radii_m, share):
        causes.append(f"the share{on_paper(values)} falls from {share:.1%} {', and '.join(falls)}")
    return fragile_design(causes, _flags_for_a_reserve(scenario, values))


def _flags_for_a_reserve(scenario: Scenario, values: Mapping[str, Any]) -> list[str]:
    """Every flag whose absence can raise the warning, so that following the advice ends it."""
    flags = []
    left_out = terms_left_out(scenario)
    is_compared_as_built = values["as_built_active_probability"] is not None
    if "range_error" in left_out or (left_out and is_compared_as_built):
        flags.append("--as-built")
    elif scenario.range_error is None:  # it was given as `none`, which wins over that switch
        usual = assumed_values(scenario.sectors, scenario.shadowing_db)
        flags.append(f"--range-error {usual['range_error']:g}")
    if scenario.margin_db < _WEAKER_DB:
        flags.append(f"--margin {_WEAKER_DB:g}dB")
    return flags


def _falls(links: Links, radii_m: float | Floats, share: float) -> list[str]:
    """The margin is a reserve, so it is spent before each loss."""
    scenario = links.scenario
    least = share - _FRAGILE_LOSS - 1e-12
    if least <= 0:
        return []
    reserve = 10 ** (scenario.margin_db / 10)
    shares = {}
    if scenario.margin_db < _WEAKER_DB:
        shares[f"{_WEAKER_DB:g} dB less"] = active_share(links, radii_m, boost=reserve / 10 ** (_WEAKER_DB / 10))
    if scenario.range_error is None:
        shares[f"a radius {RADIUS_SLIP:.0%} off"] = min(
            active_share(links, radii_m * (1 + slip), boost=reserve, against=least)
            for slip in (-RADIUS_SLIP, RADIUS_SLIP)
        )
    return [f"to {fallen:.0%} with {cause}" for cause, fallen in shares.items() if fallen < least]
