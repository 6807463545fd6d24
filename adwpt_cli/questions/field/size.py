"""How much hardware does a target take?"""

import math
from collections.abc import Iterator
from dataclasses import replace

from adwpt_cli.commands import options
from adwpt_cli.core.derived import terms_left_out
from adwpt_cli.core.design_at_limit import omni_at_limit
from adwpt_cli.core.errors import BadInputError, CodedWarning, NoAnswerError
from adwpt_cli.core.limits import NEGLIGIBLE_GAIN
from adwpt_cli.core.model import ACTIVE, POWER
from adwpt_cli.core.patterns import is_fixed_antenna
from adwpt_cli.core.result import LIMIT_PREFIX, Figures, Result
from adwpt_cli.core.scenario import Scenario
from adwpt_cli.core.search.count_sizing import CountSizing
from adwpt_cli.core.search.models import model_of
from adwpt_cli.core.search.sizing import Sizing
from adwpt_cli.questions.field.design import Design
from adwpt_cli.questions.field.out_of_reach import why_unreachable
from adwpt_cli.questions.field.usable_antenna import require_usable_antenna
from adwpt_cli.questions.field.warnings import figure_warnings, negligible_gain
from adwpt_cli.questions.warnings import fragile_design, lost_as_built, omni_at_limit_does_better

_FIGURE_KEYS = ("radius_m", "peak_eirp_w", "active_probability", "error_estimate", "mean_power_w")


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
    omni_least = sizing.least_at_radius(0.0)
    least, radius_m = _least_and_radius_m(sizing, omni_least, scenario.radius_m)
    design = Design(sizing.model_with(least), radius_m)

    figures = design.radius_figures() | design.active_figures("exact") | design.mean_figures()
    values: Figures = {sizing.key: least, f"omni_{sizing.key}": omni_least}
    values |= {key: figures[key] for key in _FIGURE_KEYS}
    values |= {"target_active": target_active, "target_mean_w": target_mean_w}
    warnings = [_with_own_advice(each, sizing) for each in figure_warnings(design, "exact")]
    if not is_fixed_antenna(scenario):
        warnings += negligible_gain(design, sizing.objective, is_sized=True)

    at_limit = None if sizing.key == "beacon_power_w" else omni_at_limit(sizing.scenario)
    if at_limit:
        least_at_limit = replace(sizing, scenario=at_limit).least_at_radius(0.0)
        values[LIMIT_PREFIX + sizing.key] = least_at_limit
        warnings += _fewer_at_limit(scenario, least, least_at_limit)
    values |= _counts_on_floor(scenario, sizing.key, values)
    if target_active is not None:
        built = design.scenario.replace(**terms_left_out(design.scenario))
        values["as_built_active_probability"] = ACTIVE.value(model_of(built), design.radius_m)
        warnings += fragile_design(lost_as_built(values), ["--as-built"])
    values |= design.last_figures(shows_shares=True) if at_limit else design.room_figures(shows_shares=True)
    return Result("size", scenario, values, tuple(warnings))


def _least_and_radius_m(sizing: Sizing, omni_least: float | None, held_radius_m: float | None) -> tuple[float, float]:
    if held_radius_m is None:
        answer = sizing.least(omni_least)
    else:
        least = sizing.least_at_radius(held_radius_m)
        answer = None if least is None else (least, held_radius_m)
    if answer is None:
        raise NoAnswerError(why_unreachable(sizing, held_radius_m))
    return answer


def _fewer_at_limit(scenario: Scenario, least: float, least_at_limit: float | None) -> Iterator[CodedWarning]:
    if least_at_limit and least_at_limit < least * (1 - NEGLIGIBLE_GAIN):
        yield omni_at_limit_does_better(scenario, f"meet the target with {least_at_limit / least:.0%} as many")


def _counts_on_floor(scenario: Scenario, solved_key: str, values: Figures) -> Figures:
    """The beacons that each design's density makes, unless their count itself was sought."""
    if scenario.floor_m is None or solved_key == "beacon_count":
        return {}
    if solved_key == "beacon_power_w":
        return {"beacon_count": _count(scenario.beacon_density_per_m2, scenario.floor_m)}
    prefixes = [prefix for prefix in ("", "omni_", LIMIT_PREFIX) if prefix + solved_key in values]
    return {f"{prefix}beacon_count": _count(values[prefix + solved_key], scenario.floor_m) for prefix in prefixes}


def _with_own_advice(warning: CodedWarning, sizing: Sizing) -> CodedWarning:
    """A count that is typed changes nothing while the density is sought."""
    if warning.code == "beacon_count_random" and sizing.key == "beacon_density_per_m2":
        cause = warning.message.partition(";")[0]
        fix = "for the --beacon-count of evenly spaced ones, give --solve beacon-count"
        return replace(warning, message=f"{cause}; {fix}")
    return warning


def _count(density_per_m2: float | None, floor_m: tuple[float, float]) -> int | None:
    """Rounded up, but not over a product's last digit."""
    return None if density_per_m2 is None else math.ceil(density_per_m2 * math.prod(floor_m) * (1 - 1e-12))


def blank_figures(
    scenario: Scenario, *, target_active: float | None, target_mean_w: float | None, solve: str
) -> dict[str, float | None]:
    """A sweep's row where the target is out of reach. Bad options are refused here, before any work."""
    key = _sizing_of(scenario, target_active, target_mean_w, solve).key
    blank = dict.fromkeys([key, f"omni_{key}", *_FIGURE_KEYS])
    return blank | {"target_active": target_active, "target_mean_w": target_mean_w}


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
