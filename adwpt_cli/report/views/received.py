"""What a sensor receives: the mean, the variance, and the share at each power."""

from adwpt_cli.core.result import Result, shows_paper
from adwpt_cli.report.figures import figure, share_decimals, told_apart
from adwpt_cli.report.page import Page
from adwpt_cli.report.phrases import (
    against,
    at_radius,
    designs_of,
    mean_clause,
    method_line,
    radius_origin,
    show_curve,
    side_by_side,
    why_small,
)
from adwpt_cli.report.units import power

_MAX_LISTED_POINTS = 12


def mean(page: Page, result: Result) -> None:
    page.lead(f"{at_radius(result)}, {mean_clause(result)}.", radius_origin(result, "power"), why_small(page, result))
    parts = ("near_mean_power_w", "far_mean_power_w") if result["radius_m"] else ()
    side_by_side(page, result, "mean_power_w", *parts)


def variance(page: Page, result: Result) -> None:
    steered, omni = (figure(result, key, result[key]) for key in ("std_power_w", "omni_std_power_w"))
    page.lead(
        f"{at_radius(result)}, the power varies among sensors with a standard deviation of "
        f"{steered}{against(result, omni)}.",
        radius_origin(result, "power"),
        why_small(page, result),
    )
    side_by_side(page, result, "variance_w2", "std_power_w", "mean_power_w")


def ccdf(page: Page, result: Result) -> None:
    steered, omni = told_apart(result, "active_probability", "omni_active_probability")
    threshold = power(result.scenario.threshold_w, typed=True)
    page.lead(
        f"{at_radius(result)}, {steered} of sensors receive {threshold} or more{against(result, omni)}.",
        radius_origin(result, "active"),
        why_small(page, result),
    )
    if len(result["curve"]) <= _MAX_LISTED_POINTS:
        _points_table(page, result)
    side_by_side(page, result, "active_probability")
    page.say(method_line(result))
    show_curve(page, result)


def _points_table(page: Page, result: Result) -> None:
    columns = [(f"{prefix}probability", heading) for prefix, heading in designs_of(result).items()]
    if result["method"] == "exact" and shows_paper(result.scenario, "exact"):  # else every column is that fit, or none
        columns.insert(1, ("gamma_probability", "Gamma fit"))
    rows = []
    for point in result["curve"]:
        decimals = share_decimals(result, point["probability"], point["omni_probability"])
        shares = [figure(result, key, point[key], decimals=decimals) for key, _ in columns]
        rows.append([power(point["power_w"], 4), *shares])
    page.table(["At or above", *(heading for _, heading in columns)], rows, left=())
