"""How much hardware does a target take?"""

import math
from dataclasses import replace

from adwpt_cli.commands import options
from adwpt_cli.core.errors import BadInputError, NoAnswerError
from adwpt_cli.core.limits import NEGLIGIBLE_GAIN
from adwpt_cli.core.model import ACTIVE, POWER
from adwpt_cli.core.result import Result
from adwpt_cli.core.scenario import Scenario, omni_at_limit, terms_left_out
from adwpt_cli.core.search.models import model_of
from adwpt_cli.core.search.sizing import Sizing
from adwpt_cli.questions.field.design import Design
from adwpt_cli.questions.field.warnings import warnings_of
from adwpt_cli.questions.warnings import fragile_design, lost_as_built, omni_at_limit_does_better

_FIGURE_KEYS = ("radius_m", "peak_eirp_w", "active_probability", "error_estimate", "mean_power_w")


def size(
    scenario: Scenario,
    *,
    target_active: float | None = None,
    target_mean_w: float | None = None,
    solve: str = "beacon-power",
) -> Result:
    """The least `beacon-power` or `beacon-density` that meets one target.

    The radius is chosen anew at each step, unless the scenario has one. Raises NoAnswerError if the
    target is out of reach.
    """
    sizing = _sizing_of(scenario, target_active, target_mean_w, solve)
    omni = sizing.least_at_radius(0.0)
    if scenario.radius_m is None:
        answer = sizing.least(omni)
    else:
        held = sizing.least_at_radius(scenario.radius_m)
        answer = None if held is None else (held, scenario.radius_m)
    if answer is None:
        raise NoAnswerError(_why_unreachable(sizing, scenario.radius_m))
    design = Design(sizing.model_with(answer[0]), answer[1])
    figures = design.radius_figures() | design.active_figures("exact") | design.mean_figures()
    values = dict(zip(_answer_keys(solve), (answer[0], omni, *(figures[key] for key in _FIGURE_KEYS)), strict=True))
    values |= {"target_active": target_active, "target_mean_w": target_mean_w}
    warnings = list(warnings_of(design, "exact", sizing.objective))
    densities: dict[str, float | None] = {"": design.scenario.beacon_density_per_m2}
    if sizing.key == "beacon_density_per_m2":
        densities["omni_"] = omni
        if at_limit := omni_at_limit(sizing.scenario):
            least = densities["omni_at_limit_"] = replace(sizing, scenario=at_limit).least_at_radius(0.0)
            values[f"omni_at_limit_{sizing.key}"] = least
            if least and least < answer[0] * (1 - NEGLIGIBLE_GAIN):
                outcome = f"meet the target with {least / answer[0]:.0%} as many"
                warnings.append(omni_at_limit_does_better(scenario, outcome))
    if scenario.floor_m:
        values |= {f"{prefix}beacon_count": _count(each, scenario.floor_m) for prefix, each in densities.items()}
    if target_active is not None:
        built = design.scenario.replace(**terms_left_out(design.scenario))
        values["as_built_active_probability"] = ACTIVE.value(model_of(built), design.radius_m)
        warnings += fragile_design(scenario, lost_as_built(values), ["sensor_spread_db"])
    return Result("size", scenario, values, tuple(warnings))


def _count(density_per_m2: float | None, floor_m: tuple[float, float]) -> int | None:
    """Rounded up, but not over a product's last digit."""
    return None if density_per_m2 is None else math.ceil(density_per_m2 * math.prod(floor_m) * (1 - 1e-12))


def blank_figures(
    scenario: Scenario, *, target_active: float | None, target_mean_w: float | None, solve: str
) -> dict[str, float | None]:
    """A sweep's row where the target is out of reach. Bad options are refused here, before any work."""
    _sizing_of(scenario, target_active, target_mean_w, solve)
    return dict.fromkeys(_answer_keys(solve)) | {"target_active": target_active, "target_mean_w": target_mean_w}


def _answer_keys(solve: str) -> tuple[str, ...]:
    key = options.SOLVED_KEYS[solve]
    return (key, f"omni_{key}", *_FIGURE_KEYS)


def _sizing_of(scenario: Scenario, target_active: float | None, target_mean_w: float | None, solve: str) -> Sizing:
    if (target_active is None) == (target_mean_w is None):
        raise BadInputError("size needs exactly one target; give --target-active 90% or --target-mean 200uW")
    options.SOLVE.checked(solve)
    network, key = scenario.replace(radius_m=None), options.SOLVED_KEYS[solve]
    if target_active is None:
        return Sizing(network, key, POWER, options.TARGET_MEAN.number(target_mean_w))
    return Sizing(network, key, ACTIVE, options.TARGET_ACTIVE.number(target_active))


def _why_unreachable(sizing: Sizing, radius_m: float | None) -> str:
    design = Design.of(sizing.model_with(sizing.highest).scenario.replace(radius_m=radius_m), sizing.objective)
    best = sizing.objective.value(design.model, design.radius_m)
    if sizing.objective == POWER:
        wanted, had = f"a mean power of {sizing.target:.4g} W", f"{best:.4g} W"
    else:
        wanted, had = f"{100 * sizing.target:.7g}% active", f"{100 * best:.4g}% ({best:.6f})"
        if best >= sizing.resolution.target_shares[1]:
            return (
                f"{wanted} is out of reach: a random field always leaves some sensors short; "
                "the highest possible target is 99.9999%"
            )
    if sizing.key == "beacon_power_w":
        within = "the EIRP limit" if sizing.highest == sizing.scenario.max_eirp_w else "the highest power accepted"
        limit, fix = f"{sizing.highest:.4g} W, {within}", "add beacons (--solve beacon-density)"
    else:
        limit, fix = f"{sizing.highest:.4g} /m2, the highest density accepted", "raise --beacon-power"
    return (
        f"{wanted} is out of reach: the best is {had}, with a radius of {design.radius_m:.3g} m at {limit}; "
        f"{fix} or lower the target"
    )
