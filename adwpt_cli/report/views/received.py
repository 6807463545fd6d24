"""What a sensor receives: the mean, the variance, and the share at each power."""

from adwpt_cli.core.result import Result
from adwpt_cli.report import units
from adwpt_cli.report.page import Page
from adwpt_cli.report.phrases import (
    against_omni,
    mean_clause,
    method_line,
    radius,
    radius_origin,
    share_decimals,
    show_curve,
    told_apart,
)
from adwpt_cli.report.units import power

_MAX_LISTED_POINTS = 12


def mean(page: Page, result: Result) -> None:
    page.lead(f"At a radius of {radius(result)}, {mean_clause(result)}.", radius_origin(result, "power"))
    against_omni(page, result, "mean_power_w", "near_mean_power_w", "far_mean_power_w")


def variance(page: Page, result: Result) -> None:
    page.lead(
        f"At a radius of {radius(result)}, the power varies among sensors with a standard deviation of "
        f"{power(result['std_power_w'])}, against {power(result['omni_std_power_w'])} omnidirectional.",
        radius_origin(result, "power"),
    )
    against_omni(page, result, "variance_w2", "std_power_w", "mean_power_w")


def ccdf(page: Page, result: Result) -> None:
    steered, omni = told_apart(result, "active_probability", "omni_active_probability")
    page.lead(
        f"At a radius of {radius(result)}, {steered} of sensors receive "
        f"{power(result.scenario.threshold_w, typed=True)} or more, against "
        f"{omni} omnidirectional.",
        radius_origin(result, "active"),
    )
    if len(result["curve"]) <= _MAX_LISTED_POINTS:
        keys = ("power_w", "probability", "gamma_probability", "omni_probability")
        rows = []
        for point in result["curve"]:
            decimals = share_decimals(result, point["probability"], point["omni_probability"])
            rows.append([units.shown(key, point[key], decimals=decimals) for key in keys])
        page.table(["At or above", "Steered", "Gamma fit", "Omnidirectional"], rows, left=())
    against_omni(page, result, "active_probability")
    page.say(method_line(result))
    show_curve(page, result)
