"""The best radius, for the active share or for the mean power."""

from adwpt_cli.core.result import Result
from adwpt_cli.report.page import Page
from adwpt_cli.report.phrases import active_clause, against_omni, mean_clause, method_note, radius, show_curve
from adwpt_cli.report.units import metres


def optimize_active(page: Page, result: Result) -> None:
    page.lead(_best_radius(page, result, active_clause(result)), _good_radii(result), _regime(result, "beacon power"))
    against_omni(page, result, "active_probability", "mean_power_w")
    chosen = f" It would choose {metres(result['gamma_radius_m'])}." if result["method"] == "exact" else ""
    page.say(method_note(result) + chosen)
    show_curve(page, result)


def optimize_power(page: Page, result: Result) -> None:
    page.lead(
        _best_radius(page, result, mean_clause(result)),
        _good_radii(result),
        _regime(result, "sensor density"),
        "This does not look at the threshold, and may keep fewer sensors active than omnidirectional beacons do. "
        "For active sensors, use `adwpt optimize-active`.",
    )
    against_omni(page, result, "mean_power_w")
    show_curve(page, result)


def _best_radius(page: Page, result: Result, clause: str) -> str:
    if result["radius_m"] == 0:
        page.covered_codes.add("negligible_gain")
        return f"No radius beats omnidirectional beacons (radius 0): {clause.partition(', against')[0]}."
    return f"The best radius is {radius(result)}: {clause}."


def _good_radii(result: Result) -> str:
    if result["radius_m"] == 0:
        return ""
    end = "up" if result["radius_high_m"] is None else f"to {radius(result, 'radius_high_m')}"
    return f"Any radius from {radius(result, 'radius_low_m')} {end} keeps 95% of that gain."


def _regime(result: Result, subject: str) -> str:
    return f"This is the paper's regime of {result['regime']} {subject}."
