"""The sentences and tables that several views share."""

from adwpt_cli.core.result import Result, chart_of
from adwpt_cli.report import units
from adwpt_cli.report.page import Page
from adwpt_cli.report.text_chart import sketch
from adwpt_cli.report.units import metres, percent, power

GOALS = {"active": "active sensors", "power": "mean power"}
_PART_LABELS = {"near_mean_power_w": "  from near beacons", "far_mean_power_w": "  from far beacons"}


def mean_clause(result: Result) -> str:
    return (
        f"a sensor receives {power(result['mean_power_w'])} on average, "
        f"against {power(result['omni_mean_power_w'])} omnidirectional"
    )


def active_clause(result: Result) -> str:
    return (
        f"{percent(result['active_probability'])} of sensors are active, "
        f"against {percent(result['omni_active_probability'])} omnidirectional"
    )


def best_radius(result: Result, clause: str) -> str:
    if result["radius_m"] == 0:
        return f"No radius beats omnidirectional beacons (radius 0): {clause.partition(', against')[0]}."
    return f"The best radius is {metres(result['radius_m'])}: {clause}."


def good_radii(result: Result) -> str:
    if result["radius_m"] == 0:
        return ""
    end = "up" if result["radius_high_m"] is None else f"to {metres(result['radius_high_m'])}"
    return f"Any radius from {metres(result['radius_low_m'])} {end} keeps 95% of that gain."


def regime(result: Result, subject: str) -> str:
    return f"This is the paper's regime of {result['regime']} {subject}."


def radius_origin(result: Result, objective: str) -> str:
    return (
        f"No --radius was given, so this is the best one for {GOALS[objective]}."
        if result.scenario.radius_m is None
        else ""
    )


def method_note(result: Result) -> str:
    if result["method"] == "gamma":
        return (
            "These shares are the paper's Gamma fit. The exact share at this radius is "
            f"{percent(result['exact_active_probability'], 2)}."
        )
    return (
        f"The share is exact for the model, to {result['error_estimate']:.0e}. "
        f"The paper's Gamma fit gives {percent(result['gamma_active_probability'], 2)}."
    )


def against_omni(page: Page, result: Result, *keys: str, more_rows: list[list[str]] | None = None) -> None:
    rows = [
        [
            _PART_LABELS.get(key) or units.label(key),
            *(units.shown(key, result[each], 6) for each in (key, f"omni_{key}")),
        ]
        for key in keys
    ]
    eirps = (power(each_w, 4, typed=True) for each_w in (result["peak_eirp_w"], result.scenario.beacon_power_w))
    page.table(["", "Steered", "Omnidirectional"], [*rows, ["Peak EIRP", *eirps], *(more_rows or [])])


def show_curve(page: Page, result: Result) -> None:
    if chart := chart_of(result):
        page.lines(sketch(chart))
