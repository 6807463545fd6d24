"""What can mislead in a figure for sensors at random."""

from collections.abc import Iterable, Iterator

from adwpt_cli.core.beacon_power import power_to_set_w
from adwpt_cli.core.errors import CodedWarning
from adwpt_cli.core.limits import NEGLIGIBLE_GAIN
from adwpt_cli.core.link import max_gain, unit_power_w
from adwpt_cli.core.model import Model, Objective, fitted_share, inexact
from adwpt_cli.core.scenario import Scenario
from adwpt_cli.inputs.scenarios.not_taken import LAW_NEEDS_WALLS
from adwpt_cli.questions.field.design import Design
from adwpt_cli.questions.field.small_gain import GainCheck
from adwpt_cli.questions.warnings import link_exceeds_sent, omni_at_limit_does_better, threshold_out_of_reach

_GAMMA_GAP = 0.01


def warnings_of(design: Design, method: str | None, gain: GainCheck | None) -> Iterator[CodedWarning]:
    """Pass the method where the result shows an active share, and the gain where steering should pay."""
    yield from figure_warnings(design, method)
    if gain:
        yield from gain.warnings()


def gain_if_chosen(design: Design) -> GainCheck | None:
    """Return the check of a radius that the command chose. One that the user gave need not pay."""
    return GainCheck(design, design.chosen_for) if design.chosen_for else None


def last_of_each_code(warnings: Iterable[CodedWarning]) -> tuple[CodedWarning, ...]:
    return tuple({each.code: each for each in warnings}.values())


def figure_warnings(design: Design, method: str | None) -> Iterator[CodedWarning]:
    scenario = design.scenario
    yield from link_exceeds_sent(scenario, design.peak_gain)
    yield from _harvests_more_than_sent(scenario, design.moments.mean_w)
    yield from design.model.warnings(design.radius_m, shows_shares=bool(method))
    if scenario.sensor_height_m and scenario.beacon_height_m is None:
        cause = "the sensors have a height but the beacons have none, so they were put level"
        yield CodedWarning("height_assumed", cause, "give --beacon-height")
    yield from walls_not_used(scenario)
    if method:
        yield from _share_warnings(design, method)


def _harvests_more_than_sent(scenario: Scenario, mean_w: float) -> Iterator[CodedWarning]:
    sent_w_per_m2 = scenario.beacon_density_per_m2 * power_to_set_w(scenario)
    share = scenario.sensor_density_per_m2 * mean_w / sent_w_per_m2
    if share > 1:
        yield CodedWarning(
            "harvests_more_than_sent",
            f"all sensors together would harvest {share:.3g} times the power sent, since in the model no sensor "
            "blocks another",
            "expect less, and check the number of sensors and --alpha",
        )


def _share_warnings(design: Design, method: str) -> Iterator[CodedWarning]:
    scenario = design.scenario
    steered = design.model.share(design.radius_m, scenario.threshold_w)
    omni = design.model.share(0.0, scenario.threshold_w)
    beam_w = unit_power_w(scenario) * max_gain(scenario)
    yield from threshold_out_of_reach(scenario, beam_w + design.model.moments(0.0).mean_w)
    if method == "exact":
        yield from accuracy_not_reached(design.model, max(steered.error, omni.error))
    else:
        yield from _gamma_far_from_exact(design, steered.value, omni.value)


def _gamma_far_from_exact(design: Design, exact_steered: float, exact_omni: float) -> Iterator[CodedWarning]:
    """For the first design in which it is."""
    cases = (("this radius", design.moments, exact_steered), ("omnidirectional", design.omni.moments, exact_omni))
    for what, moments, exact in cases:
        gamma = fitted_share(moments, design.scenario.threshold_w)
        if abs(gamma - exact) > _GAMMA_GAP:
            yield CodedWarning(
                "gamma_far_from_exact",
                f"for {what} the Gamma fit gives {gamma:.1%} active, but the exact share is {exact:.1%}",
                "use --method exact",
            )
            return


def accuracy_not_reached(model: Model, error: float) -> Iterator[CodedWarning]:
    if error > model.share_tolerance:
        yield inexact(model, f"a probability is good to {error:.1e} only, not {model.share_tolerance:g}")


def walls_not_used(scenario: Scenario) -> Iterator[CodedWarning]:
    if scenario.with_walls:
        yield CodedWarning("saved_figure_not_used", f"the scenario's {LAW_NEEDS_WALLS}")


def beaten_at_limit(design: Design, goal: Objective) -> Iterator[CodedWarning]:
    if design.at_limit is None:
        return
    own = goal.value(design.model, design.radius_m)
    strong = goal.value(design.at_limit.model, 0.0)
    if strong - own >= NEGLIGIBLE_GAIN * goal.gain_unit(own):
        outcomes = {"power": f"give a mean of {strong:.3g} W", "active": f"keep {strong:.1%} of sensors active"}
        yield omni_at_limit_does_better(design.scenario, outcomes[goal.name])
