"""The sentences and tables that several views share."""

import re
from collections.abc import Collection, Mapping
from functools import partial

from adwpt_cli.core.as_built import BUILT_KEYS
from adwpt_cli.core.beacon_power import power_to_set_w, unsteered_eirp_w
from adwpt_cli.core.derived import terms_left_out
from adwpt_cli.core.design_at_limit import limit_name, omni_at_limit, power_clause
from adwpt_cli.core.errors import listed_with_and
from adwpt_cli.core.result import LIMIT_POWER_KEY, LIMIT_PREFIX, Result, chart_of, on_paper, shows_paper, why_small_of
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
    """Why steering gains little, if it does."""
    page.covered_codes.add("negligible_gain")
    return _sentence(why_small_of(result))


def _sentence(message: str) -> str:
    """Return a message as a sentence, in which a flag stays on one line with its value, and a number with its watts."""
    joined = re.sub(r"(--[a-z-]+|\d(?= W\b)) ", rf"\1{units.JOINER}", message)
    return f"{joined[0].upper()}{joined[1:]}." if joined else ""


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
    """Return each design's peak EIRP, by the prefix of its keys."""
    scenario = result.scenario
    at_limit_w = unsteered_eirp_w(omni_at_limit(scenario) or scenario)
    return {"": result["peak_eirp_w"], "omni_": unsteered_eirp_w(scenario), LIMIT_PREFIX: at_limit_w}


def powers_to_set_w(result: Result) -> dict[str, float]:
    """Return each design's power into the antenna, by the prefix of its keys."""
    omni_w = power_to_set_w(result.scenario)
    own_w = result.values.get("power_to_set_w", omni_w)
    return {"": own_w, "omni_": omni_w, LIMIT_PREFIX: result.values.get(LIMIT_POWER_KEY, omni_w)}


def side_by_side(page: Page, result: Result, *keys: str, more_rows: Mapping[str, Mapping[str, str]] = {}) -> None:
    """A column for each design. `more_rows` has cells by their label and their design's prefix."""
    designs = designs_of(result)
    decimals = share_decimals(result, *(result.values.get(f"{prefix}active_probability") for prefix in designs))
    shown = partial(figure, result, decimals=decimals)
    rows = [[units.label(key), *(shown(key, result[prefix + key]) for prefix in designs)] for key in keys]
    sent_w = {"Beacon power": powers_to_set_w(result)} if LIMIT_PREFIX in designs else {}
    sent_w["Peak EIRP"] = peak_eirps_w(result)
    rows += [[label, *(power(each[prefix], 4, typed=True) for prefix in designs)] for label, each in sent_w.items()]
    rows += [[label, *(cells.get(prefix, "") for prefix in designs)] for label, cells in more_rows.items()]
    page.table(["", *designs.values()], rows)
    say_power_at_limit(page, result)
    say_places(page, result)


def at_limit(page: Page, result: Result, outcome: str) -> str:
    """Say what the third design achieves, which is the `outcome`, and what power it takes."""
    page.covered_codes.add("omni_at_limit_does_better")
    scenario = result.scenario
    return _sentence(
        f"omnidirectional beacons at the full {limit_name(scenario)} {outcome}. Each {power_clause(scenario)}"
    )


def say_power_at_limit(page: Page, result: Result) -> None:
    """Say what power the third design takes, under a table that shows it, unless the page has said so already."""
    if LIMIT_POWER_KEY in result.values and "omni_at_limit_does_better" not in page.covered_codes:
        page.covered_codes.add("omni_at_limit_does_better")
        scenario = result.scenario
        page.say(_sentence(f"an omnidirectional beacon at the {limit_name(scenario)} {power_clause(scenario)}"))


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
