"""The sentences and tables that several views share."""

import re
from collections.abc import Collection, Mapping
from functools import partial

from adwpt_cli.core.as_built import BUILT_KEYS
from adwpt_cli.core.derived import terms_left_out
from adwpt_cli.core.errors import listed_with_and
from adwpt_cli.core.result import LIMIT_PREFIX, Result, chart_of, on_paper, shows_paper, why_small_of
from adwpt_cli.core.search.models import model_of
from adwpt_cli.report import units
from adwpt_cli.report.figures import figure, radius, share_decimals, shows_room, told_apart
from adwpt_cli.report.page import Page
from adwpt_cli.report.room_words import say_places
from adwpt_cli.report.text_chart import sketch
from adwpt_cli.report.units import power

GOALS = {"active": "active sensors", "power": "mean power"}


def against(result: Result, omni_text: str) -> str:
    """At a radius of 0, there is only one design."""
    return f", against {omni_text} omnidirectional" if result["radius_m"] != 0 else ""


def at_radius(result: Result) -> str:
    """How a headline starts."""
    return f"At a radius of {radius(result)}" if result["radius_m"] else "With omnidirectional beacons (radius 0)"


def mean_clause(result: Result) -> str:
    steered, omni = (power(result[key]) for key in ("mean_power_w", "omni_mean_power_w"))
    return f"a sensor receives {steered} on average{against(result, omni)}"


def active_clause(result: Result) -> str:
    steered, omni = told_apart(result, "active_probability", "omni_active_probability")
    return f"{steered} of sensors are active{against(result, omni)}"


def why_small(page: Page, result: Result) -> str:
    """Why steering gains little, if it does. A flag stays on one line with its value."""
    page.covered_codes.add("negligible_gain")
    sentence = re.sub(r"(--[a-z-]+) ", rf"\1{units.JOINER}", why_small_of(result))
    return f"{sentence[0].upper()}{sentence[1:]}." if sentence else ""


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
    error = result["error_estimate"]
    rough = f"The share is good to {error:.0e} only." if error > model_of(result.scenario).share_tolerance else ""
    fit = f"The paper's Gamma fit gives {gamma}." if shows_paper(result.scenario, result["method"]) else ""
    return f"{rough} {fit}".strip()


def designs_of(result: Result) -> dict[str, str]:
    """The heading of each design that differs from the others, by the prefix of its keys."""
    designs = {"": "Steered"} if result["radius_m"] != 0 else {}
    designs["omni_"] = "Omnidirectional"
    if any(key.startswith(LIMIT_PREFIX) for key in result.values):
        designs[LIMIT_PREFIX] = "Omnidirectional\nat the limit"
    return designs


def peak_eirps_w(result: Result) -> dict[str, float]:
    """By each design's prefix. An omnidirectional beacon radiates just its power."""
    own_w = result.scenario.beacon_power_w
    return {"": result["peak_eirp_w"], "omni_": own_w, LIMIT_PREFIX: result.scenario.max_eirp_w or own_w}


def side_by_side(page: Page, result: Result, *keys: str, more_rows: Mapping[str, Mapping[str, str]] = {}) -> None:
    """A column for each design. `more_rows` has cells by their label and their design's prefix."""
    designs = designs_of(result)
    decimals = share_decimals(result, *(result.values.get(f"{prefix}active_probability") for prefix in designs))
    shown = partial(figure, result, decimals=decimals)
    rows = [[units.label(key), *(shown(key, result[prefix + key]) for prefix in designs)] for key in keys]
    eirps_w = peak_eirps_w(result)
    sent_w = {"Beacon power": eirps_w | {"": result.scenario.beacon_power_w}} if LIMIT_PREFIX in designs else {}
    sent_w["Peak EIRP"] = eirps_w
    rows += [[label, *(power(each[prefix], 4, typed=True) for prefix in designs)] for label, each in sent_w.items()]
    rows += [[label, *(cells.get(prefix, "") for prefix in designs)] for label, cells in more_rows.items()]
    page.table(["", *designs.values()], rows)
    say_places(page, result)


def at_limit(page: Page, result: Result, outcome: str) -> str:
    """The other legal design. `outcome` says what it achieves."""
    page.covered_codes.add("omni_at_limit_does_better")
    limit_w = result.scenario.max_eirp_w or 0.0
    own_w = result.scenario.beacon_power_w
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
    added = listed_with_and(dict.fromkeys(words.get(key, "usual errors") for key in terms))
    return f"On paper is with the inputs below; --as-built adds {added}."


def show_curve(page: Page, result: Result) -> None:
    if (chart := chart_of(result)) and (lines := sketch(chart, page.width)):
        page.lines(lines)
