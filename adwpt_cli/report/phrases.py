"""The sentences and tables that several views share."""

import math
from collections.abc import Collection, Sequence
from functools import partial

from adwpt_cli.core.result import Result, chart_of, on_paper
from adwpt_cli.core.scenario import (
    BUILT_KEYS,
    HARVESTER_KEYS,
    PARAMETERS,
    SITE_KEYS,
    Scenario,
    height_gap_m,
    terms_left_out,
)
from adwpt_cli.core.search.models import model_of
from adwpt_cli.report import units
from adwpt_cli.report.page import Page
from adwpt_cli.report.text_chart import sketch
from adwpt_cli.report.units import metres, percent, power

GOALS = {"active": "active sensors", "power": "mean power"}
NEAR_WALLS = "Beacons near a wall steer inward. The formulas leave that out, so steering usually gains more"


def mean_clause(result: Result) -> str:
    return (
        f"a sensor receives {power(result['mean_power_w'])} on average, "
        f"against {power(result['omni_mean_power_w'])} omnidirectional"
    )


def share_decimals(result: Result, *shares: float | None) -> int:
    return units.share_decimals(*shares, tolerance=1e-4 if result.scenario.floor_m else 1e-6)


def told_apart(result: Result, *keys: str) -> list[str]:
    """Those shares, with the digits that it takes."""
    shares = [result[key] for key in keys]
    return [percent(share, share_decimals(result, *shares)) for share in shares]


def active_clause(result: Result) -> str:
    steered, omni = told_apart(result, "active_probability", "omni_active_probability")
    return f"{steered} of sensors are active, against {omni} omnidirectional"


def radius(result: Result, key: str = "radius_m") -> str:
    """Just above the beacons' height, it is the excess that needs three digits."""
    radius_m, count = result[key], 3
    if (excess_m := radius_m - height_gap_m(result.scenario)) > 0:
        count += min(9, math.floor(math.log10(radius_m / excess_m)))
    return metres(radius_m, count)


def radius_origin(result: Result, objective: str) -> str:
    is_best = result.scenario.radius_m is None
    return f"No --radius was given, so this is the best one for {GOALS[objective]}." if is_best else ""


def method_line(result: Result) -> str:
    exact, gamma = told_apart(result, "exact_active_probability", "gamma_active_probability")
    if result["method"] == "gamma":
        return f"These shares are the paper's Gamma fit. The exact share at this radius is {exact}."
    is_rough = (error := result["error_estimate"]) > model_of(result.scenario).share_tolerance
    return (f"The share is good to {error:.0e} only. " if is_rough else "") + f"The paper's Gamma fit gives {gamma}."


def against_omni(page: Page, result: Result, *keys: str, more_rows: Sequence[list[str]] = ()) -> None:
    decimals = share_decimals(result, *(result.values.get(f"{each}active_probability") for each in ("", "omni_")))
    shown = partial(units.shown, count=3, decimals=decimals)
    rows = [[units.label(key), shown(key, result[key]), shown(key, result[f"omni_{key}"])] for key in keys]
    eirps = (power(each_w, 4, typed=True) for each_w in (result["peak_eirp_w"], result.scenario.beacon_power_w))
    page.table(["", "Steered", "Omnidirectional"], [*rows, ["Peak EIRP", *eirps], *more_rows])
    near_walls(page, result)


def steers_near_walls(result: Result) -> bool:
    scenario = result.scenario
    return bool(scenario.floor_m and scenario.sectors > 1 and result["radius_m"] > height_gap_m(scenario))


def near_walls(page: Page, result: Result) -> None:
    """What the formulas leave out on a floor, with the command that measures it for this very design."""
    if steers_near_walls(result):
        words, defaults = [], vars(Scenario())
        for key, value in (vars(result.scenario) | result.values).items():
            if key in PARAMETERS.keys() - {*SITE_KEYS, *HARVESTER_KEYS} and value not in (None, defaults[key]):
                text = radius(result) if key == "radius_m" else units.as_typed(PARAMETERS[key], value)
                words.append(f"--{PARAMETERS[key].name}{units.JOINER}{text.replace(units.JOINER, '')}")
        page.say(f"{NEAR_WALLS}. To see how much, run:")
        page.command("adwpt simulate", *words)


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
