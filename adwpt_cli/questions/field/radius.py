"""Which radius is best, and does steering pay at that radius?"""

from collections.abc import Iterable, Sequence
from functools import partial

from adwpt_cli.core.answers import keys
from adwpt_cli.core.answers.figures import FullFigures, MeanFigures
from adwpt_cli.core.answers.kinds import (
    ActiveRadiusAnswer,
    Allocation,
    AllocationsAnswer,
    OmniAnswer,
    Peak,
    PowerRadiusAnswer,
    figure_for,
)
from adwpt_cli.core.errors import CodedWarning
from adwpt_cli.core.model import GAMMA_ACTIVE, POWER, Objective
from adwpt_cli.core.result import Figures, Result
from adwpt_cli.core.scenario import ALLOCATIONS, Scenario
from adwpt_cli.core.search.best_radius import good_radii_m, optimum, regime
from adwpt_cli.core.search.sizing import Sizing
from adwpt_cli.questions.field.charts import radius_chart
from adwpt_cli.questions.field.design import Design
from adwpt_cli.questions.field.small_gain import GainCheck
from adwpt_cli.questions.field.warnings import beaten_at_limit, figure_warnings, last_of_each_code, warnings_of


def optimize_active(scenario: Scenario, *, method: str = "exact") -> Result:
    """The radius that keeps the most sensors active. The scenario's own radius is ignored."""
    goal = Objective("active", method)
    scenario = scenario.replace(radius_m=None)
    design = Design.of(scenario, goal)
    answer = ActiveRadiusAnswer(
        designs=design.compared(scenario, partial(Design.active_figures, method=method)),
        method=design.share_method(method),
        peak=_peak(design, goal),
        gamma_radius_m=optimum(design.model, GAMMA_ACTIVE).radius_m,
    )
    gain = GainCheck(design, goal)
    warnings = (*warnings_of(design, method, gain), *beaten_at_limit(design, goal))
    return _result("optimize-active", scenario, answer, keys.optimize_active_keys(answer), warnings, gain)


def optimize_power(scenario: Scenario) -> Result:
    """The radius that gives the most mean power. The scenario's own radius is ignored."""
    scenario = scenario.replace(radius_m=None)
    design = Design.of(scenario, POWER)
    answer = PowerRadiusAnswer(designs=design.compared(scenario, _mean_figures), peak=_peak(design, POWER))
    gain = GainCheck(design, POWER)
    warnings = warnings_of(design, None, gain)
    return _result("optimize-power", scenario, answer, keys.optimize_power_keys(answer), warnings, gain)


def compare_omni(scenario: Scenario, *, objective: str = "active", method: str = "exact") -> Result:
    """Both designs side by side, and the power at which omnidirectional beacons would match.

    That power ignores both limits. It is None for an active share too close to 0 or 1 to aim at. Where an EIRP limit
    leaves room for more power, omnidirectional beacons with the most that the limits allow are shown too.
    """
    goal = Objective(objective, method)
    design = Design.of(scenario, goal)
    designs = design.compared(scenario, partial(_full_figures, method=method))
    unlimited = design.scenario.replace(max_eirp_w=None, max_power_w=None)
    matching = Sizing(unlimited, "beacon_power_w", Objective("active", method), designs.steered.share.overall)
    omni_w = designs.omni.tuning.power_w
    answer = OmniAnswer(
        designs=designs,
        method=design.share_method(method),
        goal=goal,
        omni_power_for_same_mean_w=omni_w * designs.steered.mean_power_w / designs.omni.mean_power_w,
        omni_power_for_same_active_w=matching.least_at_radius(0.0, omni_w),
    )
    gain = GainCheck(design, goal)
    warnings = (*warnings_of(design, method, gain), *beaten_at_limit(design, goal))
    return _result("compare-omni", scenario, answer, keys.compare_omni_keys(answer), warnings, gain)


def compare_allocations(scenario: Scenario, *, objective: str = "active") -> Result:
    """The three allocations, each at its own best radius unless the scenario has one."""
    goal = Objective(objective)
    designs = {name: Design.of(scenario.replace(allocation=name), goal) for name in ALLOCATIONS}
    allocations = tuple(
        Allocation(name=name, figures=design.active_figures(), share_error=design.share_method().error)
        for name, design in designs.items()
    )
    best_name = max(allocations, key=lambda each: figure_for(goal, each.figures)).name
    best = designs[best_name]
    answer = AllocationsAnswer(
        allocations=allocations, best_name=best_name, designs=best.compared(scenario, Design.active_figures), goal=goal
    )
    warnings = [each for design in designs.values() for each in figure_warnings(design, "exact")]
    gain = GainCheck(best, goal, chooses_allocation=True)
    warnings += warnings_of(best, "exact", gain)
    values = keys.compare_allocations_keys(answer)
    drawn = list(designs.values())
    return _result("compare-allocations", scenario, answer, values, last_of_each_code(warnings), gain, drawn)


def _result(
    name: str,
    scenario: Scenario,
    answer: object,
    values: Figures,
    warnings: Iterable[CodedWarning],
    gain: GainCheck,
    drawn: Sequence[Design] = (),
) -> Result:
    """Its chart has the design whose gain is checked, unless others are to be `drawn`."""
    return Result(
        name,
        scenario,
        values,
        tuple(warnings),
        _chart=partial(radius_chart, gain.objective, *(drawn or [gain.design])),
        _why_small=gain.if_small,
        _answer=answer,
        _is_room=gain.design.model.is_room,
    )


def _mean_figures(design: Design) -> MeanFigures:
    return MeanFigures(tuning=design.tuning, mean_power_w=design.mean_power_w)


def _full_figures(design: Design, method: str) -> FullFigures:
    near_w, far_w = design.moments.near_and_far_w
    return FullFigures(
        tuning=design.tuning,
        share=design.share(method),
        mean_power_w=design.mean_power_w,
        near_mean_power_w=near_w,
        far_mean_power_w=far_w,
        variance_w2=design.moments.variance_w2,
    )


def _peak(design: Design, objective: Objective) -> Peak:
    best = optimum(design.model, objective)
    low_m, high_m = good_radii_m(best)
    return Peak(low_m=low_m, high_m=high_m, regime=regime(best))
