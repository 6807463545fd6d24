"""What can mislead in a figure for sensors at random."""

from collections.abc import Iterator

from adwpt_cli.core.errors import CodedWarning
from adwpt_cli.core.limits import NEGLIGIBLE_GAIN
from adwpt_cli.core.link import max_gain, unit_power_w
from adwpt_cli.core.model import Model, Objective, fitted_share
from adwpt_cli.core.scenario import Scenario, made_with_walls
from adwpt_cli.inputs.scenarios.handover import LAW_NEEDS_WALLS
from adwpt_cli.questions.field.design import Design
from adwpt_cli.questions.field.small_gain import why_small
from adwpt_cli.questions.warnings import link_exceeds_sent, omni_at_limit_does_better, threshold_out_of_reach

_GAMMA_GAP = 0.01


def warnings_of(design: Design, method: str | None = None, goal: Objective | None = None) -> Iterator[CodedWarning]:
    """Pass the method where the result shows an active share, and the goal where steering should pay."""
    yield from figure_warnings(design, method)
    if objective := goal or design.chosen_for:
        yield from negligible_gain(design, objective)


def negligible_gain(design: Design, objective: Objective, is_sized: bool = False) -> Iterator[CodedWarning]:
    if design.gain(objective) < NEGLIGIBLE_GAIN:
        yield CodedWarning("negligible_gain", why_small(design, objective, is_sized))


def figure_warnings(design: Design, method: str | None) -> Iterator[CodedWarning]:
    scenario, mean_w = design.scenario, design.moments.mean_w
    yield from link_exceeds_sent(scenario, design.peak_gain)
    sent_w = scenario.beacon_density_per_m2 * scenario.beacon_power_w
    if (share := scenario.sensor_density_per_m2 * mean_w / sent_w) > 1:
        cause = f"all sensors together would harvest {share:.3g} times the power sent"
        fix = "expect less, and check the number of sensors and --alpha"
        yield CodedWarning("harvests_more_than_sent", f"{cause}, since in the model no sensor blocks another; {fix}")
    yield from design.model.warnings(design.radius_m, shows_shares=bool(method))
    if scenario.sensor_height_m and scenario.beacon_height_m is None:
        message = "the sensors have a height but the beacons have none, so they were put level; give --beacon-height"
        yield CodedWarning("height_assumed", message)
    yield from walls_not_used(scenario)
    if method:
        yield from _share_warnings(design, method)


def _share_warnings(design: Design, method: str) -> Iterator[CodedWarning]:
    scenario, threshold_w = design.scenario, design.scenario.threshold_w
    steered, omni = (design.model.share(each_m, threshold_w) for each_m in (design.radius_m, 0.0))
    beam_w = unit_power_w(scenario) * max_gain(scenario)
    yield from threshold_out_of_reach(scenario, beam_w + design.model.moments(0.0).mean_w)
    if method == "exact":
        yield from accuracy_not_reached(design.model, max(steered.error, omni.error))
        return
    cases = (("this radius", design.moments, steered), ("omnidirectional", design.omni_moments, omni))
    for what, moments, exact in cases:
        gamma = fitted_share(moments, threshold_w)
        if abs(gamma - exact.value) > _GAMMA_GAP:
            cause = f"for {what} the Gamma fit gives {gamma:.1%} active, but the exact share is {exact.value:.1%}"
            yield CodedWarning("gamma_far_from_exact", f"{cause}; use --method exact")
            return


def accuracy_not_reached(model: Model, error: float) -> Iterator[CodedWarning]:
    if error > model.share_tolerance:
        shortfall = f"a probability is good to {error:.1e} only, not {model.share_tolerance:g}"
        yield CodedWarning("accuracy_not_reached", f"{shortfall}: {model.why_inexact}")


def walls_not_used(scenario: Scenario) -> Iterator[CodedWarning]:
    if made_with_walls(scenario):
        yield CodedWarning("saved_figure_not_used", f"the scenario's {LAW_NEEDS_WALLS}")


def beaten_at_limit(design: Design, goal: Objective) -> Iterator[CodedWarning]:
    if design.at_limit:
        own, strong = goal.value(design.model, design.radius_m), goal.value(design.at_limit.model, 0.0)
        if strong - own >= NEGLIGIBLE_GAIN * goal.gain_unit(own):
            outcomes = {"power": f"give a mean of {strong:.3g} W", "active": f"keep {strong:.1%} of sensors active"}
            yield omni_at_limit_does_better(design.scenario, outcomes[goal.name])
