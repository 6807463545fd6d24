"""The spread of the power among sensors."""

from adwpt_cli.core.result import Result
from adwpt_cli.report.page import Page
from adwpt_cli.report.phrases import (
    against_omni,
    radius,
    radius_origin,
)
from adwpt_cli.report.units import power


def show(page: Page, result: Result) -> None:
    page.lead(
        f"At a radius of {radius(result)}, the power varies among sensors with a standard deviation of "
        f"{power(result['std_power_w'])}, against {power(result['omni_std_power_w'])} omnidirectional.",
        radius_origin(result, "power"),
    )
    against_omni(page, result, "variance_w2", "std_power_w", "mean_power_w")
