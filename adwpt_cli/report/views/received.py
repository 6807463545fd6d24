"""What a sensor receives: the mean, the variance, and the share at each power."""

from adwpt_cli.core.result import Result
from adwpt_cli.report.figures import figure, radius, share_decimals, told_apart
from adwpt_cli.report.page import Page
from adwpt_cli.report.phrases import (
    against_omni,
    mean_clause,
    method_line,
    radius_origin,
    show_curve,
)
from adwpt_cli.report.units import power

_MAX_LISTED_POINTS = 12


def mean(page: Page, result: Result) -> None:
    page.lead(f"At a radius of {radius(result)}, {mean_clause(result)}.", radius_origin(result, "power"))
    against_omni(page, result, "mean_power_w", "near_mean_power_w", "far_mean_power_w")


def variance(page: Page, result: Result) -> None:
    steered, omni = (figure(result, key, result[key]) for key in ("std_power_w", "omni_std_power_w"))
    page.lead(
        f"At a radius of {radius(result)}, the power varies among sensors with a standard deviation of "
        f"{steered}, against {omni} omnidirectional.",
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
        keys = ("probability", "gamma_probability", "omni_probability")
        rows = []
        for point in result["curve"]:
            decimals = share_decimals(result, point["probability"], point["omni_probability"])
            shares = [figure(result, key, point[key], decimals=decimals) for key in keys]
            rows.append([power(point["power_w"], 4), *shares])
        page.table(["At or above", "Steered", "Gamma fit", "Omnidirectional"], rows, left=())
    against_omni(page, result, "active_probability")
    page.say(method_line(result))
    show_curve(page, result)
