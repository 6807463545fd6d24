"""The mean power, and its near and far parts."""

from adwpt_cli.core.result import Result
from adwpt_cli.report.page import Page
from adwpt_cli.report.phrases import (
    against_omni,
    mean_clause,
    radius,
    radius_origin,
)


def show(page: Page, result: Result) -> None:
    page.lead(f"At a radius of {radius(result)}, {mean_clause(result)}.", radius_origin(result, "power"))
    against_omni(page, result, "mean_power_w", "near_mean_power_w", "far_mean_power_w")
