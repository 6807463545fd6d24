"""The active share, and its curve against the power."""

from adwpt_cli.core.result import Result
from adwpt_cli.report import units
from adwpt_cli.report.page import Page
from adwpt_cli.report.phrases import (
    against_omni,
    method_note,
    radius_origin,
    show_curve,
)
from adwpt_cli.report.units import metres, percent, power

_MAX_LISTED_POINTS = 12


def show(page: Page, result: Result) -> None:
    page.lead(
        f"At a radius of {metres(result['radius_m'])}, {percent(result['active_probability'])} of sensors receive "
        f"{power(result.scenario.threshold_w, typed=True)} or more, against "
        f"{percent(result['omni_active_probability'])} omnidirectional.",
        radius_origin(result, "active"),
    )
    against_omni(page, result, "active_probability")
    page.say(method_note(result))
    if len(result["curve"]) <= _MAX_LISTED_POINTS:
        keys = ("power_w", "probability", "gamma_probability", "omni_probability")
        rows = [
            [units.shown(key, point[key], 4 if key == "power_w" else 6) for key in keys] for point in result["curve"]
        ]
        page.table(["At or above", "Steered", "Gamma fit", "Omnidirectional"], rows, left=())
    show_curve(page, result)
