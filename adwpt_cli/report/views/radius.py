"""The best radius, and how steering does there against other designs."""

from adwpt_cli.core.answers.figures import ActiveFigures, DesignFigures
from adwpt_cli.core.answers.kinds import (
    ActiveRadiusAnswer,
    AllocationsAnswer,
    Designs,
    OmniAnswer,
    Peak,
    PowerRadiusAnswer,
    figure_for,
)
from adwpt_cli.core.beacon_power import highest_power_w, is_power_limit_lower
from adwpt_cli.core.design_at_limit import limit_name
from adwpt_cli.core.limits import NEGLIGIBLE_GAIN, SMALL_GAIN
from adwpt_cli.core.model import Objective
from adwpt_cli.core.result import Explanation, shows_paper
from adwpt_cli.report import units
from adwpt_cli.report.designs import (
    GOALS,
    active_clause,
    active_rows,
    mean_clause,
    mean_row,
    method_line,
    precision_of,
    radius,
    radius_origin,
    row,
    say_network,
    show_curve,
    side_by_side,
    wall_cells,
    why_small,
)
from adwpt_cli.report.page import Page, Topic
from adwpt_cli.report.phrases import at_limit
from adwpt_cli.report.units import metres, power

_OUTCOMES = {"active": "keep {} of sensors active", "power": "give a mean of {}"}


def optimize_active(page: Page, answer: ActiveRadiusAnswer, explanation: Explanation) -> None:
    designs = answer.designs
    strong = ""
    if designs.at_limit:
        share = precision_of(designs).share(designs.at_limit.share.overall)
        strong = at_limit(page, designs.scenario, f"keep {share} active")
    why = why_small(page, explanation, follows_verdict=not designs.radius_m)
    page.lead(*_best_radius(designs, answer.peak, active_clause(designs)), why, strong)
    side_by_side(page, designs, [*active_rows(designs), mean_row(designs)])
    is_exact = answer.method.name == "exact"
    say_network(page, designs, has_drawn_shares=is_exact, has_means=True)
    method = method_line(designs, answer.method)
    regime = ""
    if shows_paper(designs.scenario, answer.method.name):
        method += f" It would choose {metres(answer.gamma_radius_m)}." if is_exact else ""
        regime = _regime(answer.peak, "beacon power")
    page.add_fact(Topic.METHOD, method.strip(), regime)
    show_curve(page, explanation)


def optimize_power(page: Page, answer: PowerRadiusAnswer, explanation: Explanation) -> None:
    designs = answer.designs
    page.lead(
        *_best_radius(designs, answer.peak, mean_clause(designs)),
        why_small(page, explanation, follows_verdict=not designs.radius_m),
        "This does not look at the threshold, and may keep fewer sensors active than omnidirectional beacons do. "
        "For active sensors, use `adwpt optimize-active`.",
    )
    side_by_side(page, designs, [mean_row(designs)])
    say_network(page, designs, has_drawn_shares=False, has_means=True)
    if shows_paper(designs.scenario, None):
        page.add_fact(Topic.METHOD, _regime(answer.peak, "sensor density"))
    show_curve(page, explanation)


def compare_omni(page: Page, answer: OmniAnswer, explanation: Explanation) -> None:
    designs = answer.designs
    goal = answer.goal
    third = designs.at_limit
    is_futile = designs.radius_m > 0 and _gain(goal, designs.steered, over=designs.omni) < NEGLIGIBLE_GAIN
    if third and designs.scenario.max_power_w:
        verdict = _verdict_of_three(designs, third, goal)
        details = [_verdict_at_equal_power(designs, goal), why_small(page, explanation, follows_verdict=is_futile)]
    else:
        verdict = _verdict_of_two(designs, goal)
        found_no_radius = designs.scenario.radius_m is None and not designs.radius_m
        details = [why_small(page, explanation, follows_verdict=is_futile or found_no_radius)]
        if third:  # nobody checked that this design is legal, so it must not open the table
            outcome = _OUTCOMES[goal.name].format(_figure_texts(designs, third, goal)[-1])
            details.append(at_limit(page, designs.scenario, outcome))
    origin = radius_origin(designs.scenario, goal.name) if designs.radius_m else ""
    page.lead(verdict, *details, _to_match(answer), origin)
    std = precision_of(designs).std
    spread = row(designs, "Std. deviation", lambda each: std(each.std_power_w))
    side_by_side(page, designs, [*active_rows(designs), mean_row(designs), spread])
    say_network(page, designs, has_drawn_shares=answer.method.name == "exact", has_means=True)
    page.add_fact(Topic.METHOD, method_line(designs, answer.method))


def _gain(goal: Objective, design: ActiveFigures, over: ActiveFigures) -> float:
    return goal.gain(figure_for(goal, design), figure_for(goal, over))


def _clause(designs: Designs[ActiveFigures], goal: Objective) -> str:
    return mean_clause(designs) if goal.name == "power" else active_clause(designs)


def _pays(designs: Designs[ActiveFigures], goal: Objective) -> str:
    gain = _gain(goal, designs.steered, over=designs.omni)
    if gain < NEGLIGIBLE_GAIN:
        return "Steering does not pay"
    return "Steering pays a little" if gain < SMALL_GAIN else "Steering pays"


def _verdict_of_two(designs: Designs[ActiveFigures], goal: Objective) -> str:
    clause = _clause(designs, goal)
    if designs.radius_m:
        return f"{_pays(designs, goal)}: at a radius of {radius(designs)}, {clause}."
    if designs.scenario.radius_m is None:
        return f"Steering does not pay: with omnidirectional beacons (radius{units.JOINER}0), {clause}."
    return f"With omnidirectional beacons (radius 0), {clause}."


def _figure_texts(designs: Designs[ActiveFigures], third: ActiveFigures, goal: Objective) -> list[str]:
    """Return the goal's figure for the steered, the omnidirectional and the third design."""
    values = [figure_for(goal, each) for each in (designs.steered, designs.omni, third)]
    return [power(each) for each in values] if goal.name == "power" else precision_of(designs).told_apart(*values)


def _watts(figures: DesignFigures) -> str:
    return units.watts(figures.tuning.power_w, 4, typed=True)


def _verdict_of_three(designs: Designs[ActiveFigures], third: ActiveFigures, goal: Objective) -> str:
    """Say which design does best. Of two that do as well, the one with less power wins."""
    steered, omni, strong = _figure_texts(designs, third, goal)
    outcome = _OUTCOMES[goal.name]
    scenario = designs.scenario
    own = _watts(designs.omni)
    at_the_limit = f"at the {limit_name(scenario)}, with {_watts(third)}"
    beside_steered = f"{steered} for steered and " if designs.radius_m else ""
    if max(_gain(goal, each, over=designs.omni) for each in (designs.steered, third)) < NEGLIGIBLE_GAIN:
        return (
            f"Omnidirectional beacons of {own} do as well as any: they {outcome.format(omni)}, against "
            f"{beside_steered}{strong} for omnidirectional ones {at_the_limit}."
        )
    if _gain(goal, third, over=designs.steered) < NEGLIGIBLE_GAIN:
        return (
            f"Steered beacons do best for their power: at {_watts(designs.steered)} each they "
            f"{outcome.format(steered)}, against {omni} for omnidirectional ones of {own}, and {strong} for those "
            f"{at_the_limit}."
        )
    # No beam passes the EIRP limit, so nothing beats that design there. Under the power limit, steering still may.
    among = " of these" if is_power_limit_lower(scenario) else ""
    return (
        f"Omnidirectional beacons at the {limit_name(scenario)} do best{among}: at {_watts(third)} each they "
        f"{outcome.format(strong)}, against {beside_steered}{omni} for omnidirectional beacons of {own}."
    )


def _verdict_at_equal_power(designs: Designs[ActiveFigures], goal: Objective) -> str:
    return f"{_pays(designs, goal)} at equal power, with a radius of {radius(designs)}." if designs.radius_m else ""


def _to_match(answer: OmniAnswer) -> str:
    """Say what power omnidirectional beacons need for the steered share and for the steered mean, the goal first."""
    designs = answer.designs
    if not designs.radius_m:
        return ""
    needs_w = [("share", answer.omni_power_for_same_active_w), ("mean", answer.omni_power_for_same_mean_w)]
    if answer.goal.name == "power":
        needs_w.reverse()
    (figure, power_w), *others = [(figure, power_w) for figure, power_w in needs_w if power_w is not None]
    times = units.times(power_w / designs.steered.tuning.power_w)
    need = f"{units.watts(power_w)} each, {times} the power" if times else "the same power"
    scenario = designs.scenario
    is_over = (scenario.max_eirp_w or scenario.max_power_w) and power_w > highest_power_w(scenario) * (1 + 1e-6)
    over = f", which is over the {limit_name(scenario)}" if is_over else ""
    rest = "".join(f" For the {other}, they need {units.watts(other_w)}." for other, other_w in others)
    return f"To match the steered {figure}, omnidirectional beacons need {need}{over}.{rest}"


def compare_allocations(page: Page, answer: AllocationsAnswer, explanation: Explanation) -> None:
    designs = answer.designs
    precision = precision_of(designs)
    clause = _clause(designs, answer.goal)
    if designs.radius_m:
        best_radius = precision.radius(designs.radius_m, 3)
        headline = f"{answer.best_name.capitalize()} allocation does best: at a radius of {best_radius}, {clause}."
    else:
        headline = f"No allocation beats omnidirectional beacons (radius 0): {clause}."
    is_each_best = designs.scenario.radius_m is None and designs.radius_m
    origin = f"Each has its own best radius for {GOALS[answer.goal.name]}." if is_each_best else ""
    page.lead(headline, why_small(page, explanation, follows_verdict=not designs.radius_m), origin)
    does_any_steer = any(each.figures.tuning.radius_m for each in answer.allocations)
    listed = {each.name: each.figures for each in answer.allocations if does_any_steer}
    listed["omni"] = designs.omni
    if designs.at_limit:
        listed["omni at the limit"] = designs.at_limit
    figures = listed.values()
    columns = {
        "Allocation": list(listed),
        "Radius": [precision.radius(each.tuning.radius_m, 4) for each in figures],
        "Active": precision.told_apart(*(each.share.overall for each in figures)),
        "By walls": wall_cells(precision, [each.share for each in figures]),
        "Mean power": [precision.mean(each.mean_power_w, 4) for each in figures],
        "Peak EIRP": [power(each.tuning.peak_eirp_w, 4, typed=True) for each in figures],
    }
    filled = {heading: cells for heading, cells in columns.items() if cells}
    page.table(list(filled), list(zip(*filled.values(), strict=True)))
    say_network(page, designs, has_drawn_shares=True, has_means=True)


def _best_radius(designs: Designs[DesignFigures], peak: Peak, clause: str) -> list[str]:
    if designs.radius_m == 0:
        return [f"No radius beats omnidirectional beacons (radius 0): {clause}."]
    precision = precision_of(designs)
    low = precision.good_radius(peak.low_m, designs.radius_m)
    high = None if peak.high_m is None else precision.good_radius(peak.high_m, designs.radius_m)
    good_radii = f"Any radius from {low} {f'to {high}' if high else 'up'} keeps 95% of that gain."
    if low == high:
        good_radii = "Only a radius very near it keeps 95% of that gain."
    return [f"The best radius is {radius(designs)}: {clause}.", good_radii]


def _regime(peak: Peak, subject: str) -> str:
    """It is named for what the paper varied, which need not be the cause here."""
    return f"The curve has the shape of the paper's regime of {peak.regime} {subject}."
