"""The best radius for the active share."""

from adwpt_cli.core.result import Result
from adwpt_cli.report.page import Page
from adwpt_cli.report.phrases import (
    active_clause,
    against_omni,
    best_radius,
    good_radii,
    method_note,
    regime,
    show_curve,
)
from adwpt_cli.report.units import metres


def show(page: Page, result: Result) -> None:
    page.lead(best_radius(page, result, active_clause(result)), good_radii(result), regime(result, "beacon power"))
    against_omni(page, result, "active_probability", "mean_power_w")
    chosen = f" It would choose {metres(result['gamma_radius_m'])}." if result["method"] == "exact" else ""
    page.say(method_note(result) + chosen)
    show_curve(page, result)
