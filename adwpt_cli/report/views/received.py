"""What a sensor receives: the mean, the variance, and the share at each power."""

import math
from collections.abc import Sequence

from adwpt_cli.core.answers.figures import SplitMeanFigures, VarianceFigures
from adwpt_cli.core.answers.kinds import CcdfAnswer, CurvePoint, Designs
from adwpt_cli.core.result import Explanation, shows_paper
from adwpt_cli.report.designs import (
    active_rows,
    at_radius,
    columns_of,
    mean_clause,
    mean_row,
    method_line,
    precision_of,
    radius_origin,
    row,
    say_network,
    show_curve,
    side_by_side,
    why_small,
)
from adwpt_cli.report.page import Page, Topic
from adwpt_cli.report.phrases import against
from adwpt_cli.report.units import power

_MAX_LISTED_POINTS = 12


def mean(page: Page, designs: Designs[SplitMeanFigures], explanation: Explanation) -> None:
    page.lead(
        f"{at_radius(designs)}, {mean_clause(designs)}.",
        radius_origin(designs.scenario, "power"),
        why_small(page, explanation),
    )
    rows = [mean_row(designs)]
    if designs.radius_m:
        part = precision_of(designs).part_of_mean
        mean_w = designs.steered.mean_power_w
        rows.append(row(designs, "From near beacons", lambda each: part(each.near_mean_power_w, mean_w)))
        rows.append(row(designs, "From far beacons", lambda each: part(each.far_mean_power_w, mean_w)))
    side_by_side(page, designs, rows)
    say_network(page, designs, has_drawn_shares=False, has_means=True)


def variance(page: Page, designs: Designs[VarianceFigures], explanation: Explanation) -> None:
    precision = precision_of(designs)
    steered = precision.std(designs.steered.std_power_w)
    omni = precision.std(designs.omni.std_power_w)
    page.lead(
        f"{at_radius(designs)}, the power varies among sensors with a standard deviation of "
        f"{steered}{against(designs.radius_m, steered, omni)}.",
        radius_origin(designs.scenario, "power"),
        why_small(page, explanation),
    )
    rows = [
        row(designs, "Variance", lambda each: precision.variance(each.variance_w2)),
        row(designs, "Std. deviation", lambda each: precision.std(each.std_power_w)),
        mean_row(designs),
    ]
    side_by_side(page, designs, rows)
    say_network(page, designs, has_drawn_shares=False, has_means=True)


def ccdf(page: Page, answer: CcdfAnswer, explanation: Explanation) -> None:
    designs = answer.designs
    steered, omni = precision_of(designs).told_apart(designs.steered.share.overall, designs.omni.share.overall)
    threshold = power(designs.scenario.threshold_w, typed=True)
    comparison = against(designs.radius_m, steered, omni)
    page.lead(
        f"{at_radius(designs)}, {steered} of sensors receive {threshold} or more{comparison}.",
        radius_origin(designs.scenario, "active"),
        why_small(page, explanation),
    )
    side_by_side(page, designs, active_rows(designs))
    other_points = [each for each in answer.curve if not math.isclose(each.power_w, designs.scenario.threshold_w)]
    if other_points and len(answer.curve) <= _MAX_LISTED_POINTS:
        _points_table(page, answer, other_points)
    say_network(page, designs, has_drawn_shares=answer.method.name == "exact", has_means=False)
    page.add_fact(Topic.METHOD, method_line(designs, answer.method))
    show_curve(page, explanation)


def _points_table(page: Page, answer: CcdfAnswer, points: Sequence[CurvePoint]) -> None:
    designs = answer.designs
    precision = precision_of(designs)
    headings = list(columns_of(designs))
    # With the Gamma method, every column is that fit already.
    has_fit = answer.method.name == "exact" and shows_paper(designs.scenario, "exact")
    if has_fit:
        headings.insert(1, "Gamma fit")
    rows = []
    for point in points:
        steered = [point.steered] if designs.radius_m else []
        at_limit = [] if point.at_limit is None else [point.at_limit]
        shares = [*steered, point.omni, *at_limit]
        if has_fit:
            shares.insert(1, point.gamma)
        decimals = precision.share_decimals(point.steered, point.omni)
        rows.append([power(point.power_w, 4), *(precision.share(each, decimals) for each in shares)])
    page.table(["At or above", *headings], rows, left=())
