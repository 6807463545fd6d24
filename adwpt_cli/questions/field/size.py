"""How much hardware does a target take?"""

import math
from collections.abc import Iterator
from dataclasses import replace

from adwpt_cli.commands import options
from adwpt_cli.core.answers.keys import size_keys, unanswered_size_keys
from adwpt_cli.core.answers.kinds import SizeAnswer, SizedDesign
from adwpt_cli.core.derived import terms_left_out
from adwpt_cli.core.design_at_limit import omni_at_limit
from adwpt_cli.core.errors import BadInputError, CodedWarning, NoAnswerError, advised
from adwpt_cli.core.limits import NEGLIGIBLE_GAIN, SMALL_GAIN
from adwpt_cli.core.model import ACTIVE, POWER
from adwpt_cli.core.patterns import is_fixed_antenna
from adwpt_cli.core.result import Figures, Result
from adwpt_cli.core.scenario import Scenario
from adwpt_cli.core.search.count_sizing import CountSizing
from adwpt_cli.core.search.models import model_of
from adwpt_cli.core.search.sizing import Sizing
from adwpt_cli.questions.field.design import Design
from adwpt_cli.questions.field.out_of_reach import why_unreachable
from adwpt_cli.questions.field.small_gain import GainCheck
from adwpt_cli.questions.field.usable_antenna import require_usable_antenna
from adwpt_cli.questions.field.warnings import figure_warnings
from adwpt_cli.questions.warnings import fragile_design, lost_as_built, omni_at_limit_does_better

_ADVICE_FOR_A_DENSITY = {
    "beacon_count_random": "for the --beacon-count of evenly spaced ones, give --solve beacon-count"
}
"""A count that is typed changes nothing while the density is sought."""


def size(
    scenario: Scenario,
    *,
    target_active: float | None = None,
    target_mean_w: float | None = None,
    solve: str = "beacon-power",
) -> Result:
    """The least `beacon-power`, `beacon-count` or `beacon-density` that meets one target.

    The radius is chosen anew at each step, unless the scenario has one. The power stays within the scenario's limits.
    Raises NoAnswerError if the target is out of reach.
    """
    sizing = _sizing_of(scenario, target_active, target_mean_w, solve)
    omni = _unsteered(sizing)
    omni_least = omni.least if omni else None
    least, radius_m = _least_and_radius_m(sizing, omni_least, scenario.radius_m)
    design = Design(sizing.model_with(least), radius_m, sizing.objective if scenario.radius_m is None else None)
    steered = _measured(sizing, least, design)
    strong = None if sizing.key == "beacon_power_w" else omni_at_limit(sizing.scenario)
    answer = SizeAnswer(
        scenario=scenario,
        solved_key=sizing.key,
        target_active=target_active,
        target_mean_w=target_mean_w,
        steered=steered,
        share_error=design.share_method().error,
        omni=omni,
        at_limit=_unsteered(replace(sizing, scenario=strong)) if strong else None,
        has_third_design=strong is not None,
    )

    own_advice = _ADVICE_FOR_A_DENSITY if sizing.key == "beacon_density_per_m2" else {}
    warnings = advised(figure_warnings(design, "exact"), own_advice)
    gain = _gain_in_doubt(design, sizing, least, omni_least)
    if gain:
        warnings += gain.warnings()
    if answer.at_limit:
        warnings += _fewer_at_limit(scenario, least, answer.at_limit.least)
    whose = "for the design at your --beacon-power, " if answer.at_limit else ""
    losses = lost_as_built(steered.figures.share.overall, steered.as_built_share)
    warnings += fragile_design([whose + loss for loss in losses], ["--as-built"])
    return Result(
        "size",
        scenario,
        size_keys(answer),
        tuple(warnings),
        _why_small=gain.if_negligible if gain else None,
        _answer=answer,
        _is_room=design.model.is_room,
    )


def _least_and_radius_m(sizing: Sizing, omni_least: float | None, held_radius_m: float | None) -> tuple[float, float]:
    if held_radius_m is None:
        answer = sizing.least(omni_least)
    else:
        least = sizing.least_at_radius(held_radius_m)
        answer = None if least is None else (least, held_radius_m)
    if answer is None:
        raise NoAnswerError(why_unreachable(sizing, held_radius_m))
    return answer


def _gain_in_doubt(design: Design, sizing: Sizing, least: float, omni_least: float | None) -> GainCheck | None:
    """Return the check of the gain in share, unless steering saves hardware, or the antenna cannot steer."""
    saves_hardware = omni_least is None or omni_least > least * (1 + SMALL_GAIN)
    if saves_hardware or is_fixed_antenna(design.scenario):
        return None
    return GainCheck(design, sizing.objective, is_sized=True)


def _fewer_at_limit(scenario: Scenario, least: float, least_at_limit: float) -> Iterator[CodedWarning]:
    if least_at_limit < least * (1 - NEGLIGIBLE_GAIN):
        yield omni_at_limit_does_better(scenario, f"meet the target with {least_at_limit / least:.0%} as many")


def _share_as_built(design: Design) -> float:
    built = design.scenario.replace(**terms_left_out(design.scenario))
    return ACTIVE.value(model_of(built), design.radius_m)


def _unsteered(sizing: Sizing) -> SizedDesign | None:
    least = sizing.least_at_radius(0.0)
    return None if least is None else _measured(sizing, least, Design(sizing.model_with(least), 0.0))


def _measured(sizing: Sizing, least: float, design: Design) -> SizedDesign:
    return SizedDesign(
        least=least,
        beacon_count=_count_on_floor(design.scenario),
        figures=design.active_figures(),
        as_built_share=_share_as_built(design) if sizing.objective == ACTIVE else None,
        room=design.model.room_layout(),
    )


def _count_on_floor(scenario: Scenario) -> int | None:
    if scenario.floor_m is None:
        return None
    # The count is rounded up, but not over the product's last digit.
    return math.ceil(scenario.beacon_density_per_m2 * math.prod(scenario.floor_m) * (1 - 1e-12))


def blank_figures(
    scenario: Scenario, *, target_active: float | None, target_mean_w: float | None, solve: str
) -> Figures:
    """A sweep's row where the target is out of reach. Bad options are refused here, before any work."""
    solved_key = _sizing_of(scenario, target_active, target_mean_w, solve).key
    return unanswered_size_keys(solved_key, target_active, target_mean_w)


def _sizing_of(scenario: Scenario, target_active: float | None, target_mean_w: float | None, solve: str) -> Sizing:
    if (target_active is None) == (target_mean_w is None):
        raise BadInputError("size needs exactly one target; give --target-active 90% or --target-mean 200uW")
    options.SOLVE.checked(solve)
    key = options.SOLVED_KEYS[solve]
    network = scenario.replace(radius_m=None)
    if key == "beacon_count" and not scenario.floor_m:
        raise BadInputError("--solve beacon-count needs the room's size; add it, as in --floor 60x40m")
    require_usable_antenna(scenario, key)
    kind = CountSizing if key == "beacon_count" else Sizing
    if target_active is None:
        return kind(network, key, POWER, options.TARGET_MEAN.number(target_mean_w))
    return kind(network, key, ACTIVE, options.TARGET_ACTIVE.number(target_active))
