"""The released keys of each answer, in their order. Programs rely on both, so a new key goes last."""

from collections.abc import Callable
from functools import partial
from typing import TypeVar

from adwpt_cli.core.answers.figures import (
    DesignFigures,
    MeanFigures,
    RoomLayout,
    ShareFigures,
    SplitMeanFigures,
    Tuning,
    VarianceFigures,
)
from adwpt_cli.core.answers.kinds import (
    ActiveRadiusAnswer,
    AllocationsAnswer,
    CcdfAnswer,
    CurvePoint,
    Designs,
    OmniAnswer,
    Peak,
    PowerRadiusAnswer,
    ShareMethod,
    SizeAnswer,
    SizedDesign,
)
from adwpt_cli.core.decibels import dbm
from adwpt_cli.core.design_at_limit import limit_power_figures
from adwpt_cli.core.result import LIMIT_POWER_KEY, LIMIT_PREFIX, Figures
from adwpt_cli.core.scenario import Scenario, has_antenna

_Figures = TypeVar("_Figures", bound=DesignFigures)
_OMNI_PREFIX = "omni_"


def mean_keys(designs: Designs[SplitMeanFigures]) -> Figures:
    return {
        **radius_keys(designs.steered.tuning),
        **_steered_and_omni(designs, _mean),
        **_steered_and_omni(designs, _dbm, _parts),
        **_at_limit(designs, _mean, _parts),
        **_hardware(designs),
    }


def variance_keys(designs: Designs[VarianceFigures]) -> Figures:
    return {
        **radius_keys(designs.steered.tuning),
        **_steered_and_omni(designs, _variance),
        **_steered_and_omni(designs, _mean),
        **_at_limit(designs, _mean, _variance),
        **_hardware(designs),
    }


def ccdf_keys(answer: CcdfAnswer) -> Figures:
    designs = answer.designs
    curve = {"curve": [_point(each) for each in answer.curve]} if answer.curve else {}
    return {
        **radius_keys(designs.steered.tuning),
        **_steered_and_omni(designs, _share),
        **_method(answer.method),
        **_at_limit(designs, _share),
        **_walls(designs.steered, designs.is_room),
        **_hardware(designs),
        **curve,
        **_other_walls(designs),
    }


def optimize_power_keys(answer: PowerRadiusAnswer) -> Figures:
    designs = answer.designs
    return {
        **radius_keys(designs.steered.tuning),
        **_steered_and_omni(designs, _mean),
        **_peak(answer.peak),
        **_at_limit(designs, _mean),
        **_hardware(designs),
    }


def optimize_active_keys(answer: ActiveRadiusAnswer) -> Figures:
    designs = answer.designs
    return {
        **radius_keys(designs.steered.tuning),
        **_steered_and_omni(designs, _share),
        **_method(answer.method),
        **_steered_and_omni(designs, _mean),
        "gamma_radius_m": answer.gamma_radius_m,
        **_peak(answer.peak),
        **_at_limit(designs, _share, _mean),
        **_walls(designs.steered, designs.is_room),
        **_hardware(designs),
        **_other_walls(designs),
    }


def compare_omni_keys(answer: OmniAnswer) -> Figures:
    designs = answer.designs
    return {
        **radius_keys(designs.steered.tuning),
        **_steered_and_omni(designs, _share),
        **_method(answer.method),
        **_steered_and_omni(designs, _mean),
        **_steered_and_omni(designs, _dbm, _parts),
        **_steered_and_omni(designs, _variance),
        "omni_power_for_same_mean_w": answer.omni_power_for_same_mean_w,
        "omni_power_for_same_active_w": answer.omni_power_for_same_active_w,
        "objective": answer.goal.name,
        **_at_limit(designs, _share, _mean, _variance),
        **_walls(designs.steered, designs.is_room),
        **_hardware(designs),
        **_other_walls(designs),
    }


def compare_allocations_keys(answer: AllocationsAnswer) -> Figures:
    designs = answer.designs
    rows = [
        {
            "allocation": each.name,
            "radius_m": each.figures.tuning.radius_m,
            **_mean(each.figures),
            **_share(each.figures),
            "error_estimate": each.share_error,
            "peak_eirp_w": each.figures.tuning.peak_eirp_w,
            **_walls(each.figures, designs.is_room),
        }
        for each in answer.allocations
    ]
    return {
        "rows": rows,
        "best_allocation": answer.best_name,
        **_prefixed(_OMNI_PREFIX, designs.omni, _mean, _share),
        "peak_eirp_w": max(each.figures.tuning.peak_eirp_w for each in answer.allocations),
        "objective": answer.goal.name,
        **_at_limit(designs, _share, _mean),
        **_powers(designs),
        **_other_walls(designs),
    }


def size_keys(answer: SizeAnswer) -> Figures:
    key = answer.solved_key
    steered = answer.steered
    figures = steered.figures
    values: Figures = {
        key: steered.least,
        _OMNI_PREFIX + key: answer.omni and answer.omni.least,
        **radius_keys(figures.tuning),
        **_share(figures),
        "error_estimate": answer.share_error,
        **_mean(figures),
        "target_active": answer.target_active,
        "target_mean_w": answer.target_mean_w,
    }
    if answer.has_third_design:
        values[LIMIT_PREFIX + key] = answer.at_limit and answer.at_limit.least
    values |= _counts_on_floor(answer)
    values |= _as_built(steered)
    values |= _walls(figures, steered.room is not None)
    values |= layout_keys(steered.room, answer.scenario, figures.tuning)
    values |= power_keys(answer.scenario, figures.tuning)
    if answer.has_third_design:
        values |= limit_power_figures(answer.scenario)
    values |= _figures_beside(steered, _OMNI_PREFIX, answer.omni)
    if answer.has_third_design:
        values |= _figures_beside(steered, LIMIT_PREFIX, answer.at_limit)
    return values


def _figures_beside(steered: SizedDesign, prefix: str, other: SizedDesign | None) -> Figures:
    """Return another design's figures. They are all None if the target is out of its reach."""
    values = _sized_figures(other) if other else dict.fromkeys(_sized_figures(steered))
    return {prefix + key: value for key, value in values.items()}


def _sized_figures(design: SizedDesign) -> Figures:
    figures = design.figures
    return {
        **_share(figures),
        **_mean(figures),
        "peak_eirp_w": figures.tuning.peak_eirp_w,
        **_as_built(design),
        **_walls(figures, design.room is not None),
    }


def _as_built(design: SizedDesign) -> Figures:
    return {} if design.as_built_share is None else {"as_built_active_probability": design.as_built_share}


def unanswered_size_keys(solved_key: str, target_active: float | None, target_mean_w: float | None) -> Figures:
    """Return the keys of a sweep's row whose target is out of reach."""
    figure_keys = ("radius_m", "peak_eirp_w", "active_probability", "error_estimate", "mean_power_w")
    blank = dict.fromkeys([solved_key, _OMNI_PREFIX + solved_key, *figure_keys])
    return blank | {"target_active": target_active, "target_mean_w": target_mean_w}


def _counts_on_floor(answer: SizeAnswer) -> Figures:
    """Return each design's number of beacons. Where the power was sought, all designs have the same."""
    if answer.scenario.floor_m is None:
        return {}
    counts: Figures = {"beacon_count": answer.steered.beacon_count}
    if answer.solved_key != "beacon_power_w":
        counts["omni_beacon_count"] = answer.omni and answer.omni.beacon_count
    if answer.has_third_design:
        counts["omni_at_limit_beacon_count"] = answer.at_limit and answer.at_limit.beacon_count
    return counts


def radius_keys(tuning: Tuning) -> Figures:
    return {"radius_m": tuning.radius_m, "peak_eirp_w": tuning.peak_eirp_w}


def layout_keys(room: RoomLayout | None, scenario: Scenario, tuning: Tuning) -> Figures:
    if room is None:
        return {}
    alike = {"z_m": scenario.beacon_height_m, "rotation_deg": room.rotation_deg, "charging_radius_m": tuning.radius_m}
    numbered = enumerate(room.places_m, 1)
    beacons = [{"id": f"B{number}", "x_m": x_m, "y_m": y_m} | alike for number, (x_m, y_m) in numbered]
    return {"beacon_rows": list(room.rows), "beacons": beacons}


def power_keys(scenario: Scenario, tuning: Tuning) -> Figures:
    """Return the power to set. With no antenna there is no such key, since no beacon is turned down."""
    return {"power_to_set_w": tuning.power_w} if has_antenna(scenario) else {}


def _hardware(designs: Designs[DesignFigures]) -> Figures:
    return layout_keys(designs.room, designs.scenario, designs.steered.tuning) | _powers(designs)


def _powers(designs: Designs[DesignFigures]) -> Figures:
    at_limit = {LIMIT_POWER_KEY: designs.at_limit.tuning.power_w} if designs.at_limit else {}
    return power_keys(designs.scenario, designs.steered.tuning) | at_limit


def _steered_and_omni(designs: Designs[_Figures], *groups: Callable[[_Figures], Figures]) -> Figures:
    return _prefixed("", designs.steered, *groups) | _prefixed(_OMNI_PREFIX, designs.omni, *groups)


def _at_limit(designs: Designs[_Figures], *groups: Callable[[_Figures], Figures]) -> Figures:
    return _prefixed(LIMIT_PREFIX, designs.at_limit, *groups) if designs.at_limit else {}


def _prefixed(prefix: str, figures: _Figures, *groups: Callable[[_Figures], Figures]) -> Figures:
    return {prefix + key: value for group in groups for key, value in group(figures).items()}


def _share(figures: ShareFigures) -> Figures:
    return {"active_probability": figures.share.overall}


def _walls(figures: ShareFigures, is_room: bool) -> Figures:
    return {"wall_active_probability": figures.share.by_walls} if is_room else {}


def _other_walls(designs: Designs[ShareFigures]) -> Figures:
    walls = partial(_walls, is_room=designs.is_room)
    return _prefixed(_OMNI_PREFIX, designs.omni, walls) | _at_limit(designs, walls)


def _mean(figures: MeanFigures) -> Figures:
    return {"mean_power_w": figures.mean_power_w}


def _dbm(figures: MeanFigures) -> Figures:
    return {"mean_power_dbm": dbm(figures.mean_power_w)}


def _parts(figures: SplitMeanFigures) -> Figures:
    return {"near_mean_power_w": figures.near_mean_power_w, "far_mean_power_w": figures.far_mean_power_w}


def _variance(figures: VarianceFigures) -> Figures:
    return {"variance_w2": figures.variance_w2, "std_power_w": figures.std_power_w}


def _method(method: ShareMethod) -> Figures:
    return {
        "error_estimate": method.error,
        "exact_active_probability": method.exact,
        "gamma_active_probability": method.gamma,
        "method": method.name,
    }


def _peak(peak: Peak) -> Figures:
    return {"radius_low_m": peak.low_m, "radius_high_m": peak.high_m, "regime": peak.regime}


def _point(point: CurvePoint) -> Figures:
    at_limit = {} if point.at_limit is None else {"omni_at_limit_probability": point.at_limit}
    return {
        "power_w": point.power_w,
        "probability": point.steered,
        "gamma_probability": point.gamma,
        "omni_probability": point.omni,
        **at_limit,
    }
