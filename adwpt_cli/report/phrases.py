"""The sentences and tables that several views share."""

from collections.abc import Collection, Sequence
from functools import partial

from adwpt_cli.core.result import Result, chart_of, on_paper
from adwpt_cli.core.scenario import (
    BUILT_KEYS,
    terms_left_out,
)
from adwpt_cli.core.search.models import model_of
from adwpt_cli.report import units
from adwpt_cli.report.figures import figure, share_decimals, shows_room, told_apart
from adwpt_cli.report.page import Page
from adwpt_cli.report.room_words import say_places
from adwpt_cli.report.text_chart import sketch
from adwpt_cli.report.units import power

GOALS = {"active": "active sensors", "power": "mean power"}


def mean_clause(result: Result) -> str:
    return (
        f"a sensor receives {power(result['mean_power_w'])} on average, "
        f"against {power(result['omni_mean_power_w'])} omnidirectional"
    )


def active_clause(result: Result) -> str:
    steered, omni = told_apart(result, "active_probability", "omni_active_probability")
    return f"{steered} of sensors are active, against {omni} omnidirectional"


def radius_origin(result: Result, objective: str) -> str:
    is_best = result.scenario.radius_m is None
    return f"No --radius was given, so this is the best one for {GOALS[objective]}." if is_best else ""


def method_line(result: Result) -> str:
    """A room says how good its figures are beside its layout."""
    exact, gamma = told_apart(result, "exact_active_probability", "gamma_active_probability")
    if result["method"] == "gamma":
        return f"These shares are the paper's Gamma fit. The exact share at this radius is {exact}."
    if shows_room(result):
        return ""
    is_rough = (error := result["error_estimate"]) > model_of(result.scenario).share_tolerance
    return (f"The share is good to {error:.0e} only. " if is_rough else "") + f"The paper's Gamma fit gives {gamma}."


def against_omni(page: Page, result: Result, *keys: str, more_rows: Sequence[list[str]] = ()) -> None:
    decimals = share_decimals(result, *(result.values.get(f"{each}active_probability") for each in ("", "omni_")))
    shown = partial(figure, result, decimals=decimals)
    rows = [[units.label(key), shown(key, result[key]), shown(key, result[f"omni_{key}"])] for key in keys]
    eirps = (power(each_w, 4, typed=True) for each_w in (result["peak_eirp_w"], result.scenario.beacon_power_w))
    page.table(["", "Steered", "Omnidirectional"], [*rows, ["Peak EIRP", *eirps], *more_rows])
    say_places(page, result)


def at_limit(page: Page, result: Result, outcome: str) -> str:
    """The other legal design. `outcome` says what it achieves."""
    page.covered_codes.add("omni_at_limit_does_better")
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
    if (chart := chart_of(result)) and (lines := sketch(chart)):
        page.lines(lines)
