"""The best radius for the mean power."""

from adwpt_cli.core.result import Result
from adwpt_cli.report.page import Page
from adwpt_cli.report.phrases import (
    against_omni,
    best_radius,
    good_radii,
    mean_clause,
    regime,
    show_curve,
)


def show(page: Page, result: Result) -> None:
    page.lead(
        best_radius(page, result, mean_clause(result)),
        good_radii(result),
        regime(result, "sensor density"),
        "This does not look at the threshold, and may keep fewer sensors active than omnidirectional beacons do. "
        "For active sensors, use `adwpt optimize-active`.",
    )
    against_omni(page, result, "mean_power_w")
    show_curve(page, result)
