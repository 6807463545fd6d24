"""The sentences and tables that several views share."""

import math
from collections.abc import Collection

from adwpt_cli.core.result import Result, chart_of, on_paper
from adwpt_cli.core.scenario import BUILT_KEYS, height_gap_m, terms_left_out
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


def share_decimals(result: Result, *shares: float | None) -> int:
    return units.share_decimals(*shares, tolerance=1e-4 if result.scenario.floor_m else 1e-6)


def steered_and_omni(result: Result) -> tuple[str, str]:
    steered, omni = result["active_probability"], result["omni_active_probability"]
    decimals = share_decimals(result, steered, omni)
    return percent(steered, decimals), percent(omni, decimals)


def active_clause(result: Result) -> str:
    steered, omni = steered_and_omni(result)
    return f"{steered} of sensors are active, against {omni} omnidirectional"


def radius(result: Result, key: str = "radius_m") -> str:
    """Just above the beacons' height, it is the excess that needs three digits."""
    radius_m, count = result[key], 3
    if (excess_m := radius_m - height_gap_m(result.scenario)) > 0:
        count += min(9, math.floor(math.log10(radius_m / excess_m)))
    return metres(radius_m, count)


def radius_origin(result: Result, objective: str) -> str:
    return (
        f"No --radius was given, so this is the best one for {GOALS[objective]}."
        if result.scenario.radius_m is None
        else ""
    )


def method_note(result: Result) -> str:
    decimals = share_decimals(result, result["exact_active_probability"], result["gamma_active_probability"])
    if result["method"] == "gamma":
        return (
            "These shares are the paper's Gamma fit. The exact share at this radius is "
            f"{percent(result['exact_active_probability'], decimals)}."
        )
    kind = "computed" if result.scenario.floor_m else "exact"
    return (
        f"The share is {kind} for the model, to {result['error_estimate']:.0e}. "
        f"The paper's Gamma fit gives {percent(result['gamma_active_probability'], decimals)}."
    )


def against_omni(page: Page, result: Result, *keys: str, more_rows: list[list[str]] | None = None) -> None:
    decimals = share_decimals(result, *(result.values.get(f"{each}active_probability") for each in ("", "omni_")))
    rows = [
        [
            _PART_LABELS.get(key) or units.label(key),
            *(units.shown(key, result[each], 6, decimals=decimals) for each in (key, f"omni_{key}")),
        ]
        for key in keys
    ]
    eirps = (power(each_w, 4, typed=True) for each_w in (result["peak_eirp_w"], result.scenario.beacon_power_w))
    page.table(["", "Steered", "Omnidirectional"], [*rows, ["Peak EIRP", *eirps], *(more_rows or [])])


def at_limit(result: Result, outcome: str) -> str:
    """The other legal design. `outcome` says what it achieves."""
    limit_w, own_w = result.scenario.max_eirp_w or 0.0, result.scenario.beacon_power_w
    return (
        f"Omnidirectional beacons at the full EIRP limit {outcome}. Each draws "
        f"{units.watts(limit_w, 4, typed=True)} in place of {units.watts(own_w, 4, typed=True)}."
    )


def what_building_adds(result: Result, keys: Collection[str] = BUILT_KEYS) -> str:
    """`keys` has the terms that the command uses."""
    if not on_paper(result.values):
        return ""
    terms = {key: value for key, value in terms_left_out(result.scenario).items() if key in keys}
    spread = units.shown("sensor_spread_db", terms.get("sensor_spread_db"), 3, typed=True)
    words = {"beamwidth_deg": "soft beams", "sensor_spread_db": f"a sensor spread of {spread}"}
    *others, last = dict.fromkeys(words.get(key, "usual errors") for key in terms)
    added = f"{', '.join(others)} and {last}" if others else last
    return f"On paper is with the inputs below; --as-built adds {added}."


def show_curve(page: Page, result: Result) -> None:
    if chart := chart_of(result):
        page.lines(sketch(chart))
