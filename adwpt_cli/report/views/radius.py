"""The best radius, and how steering does there against other designs."""

from dataclasses import replace

from adwpt_cli.core.beacon_power import highest_power_w, is_power_limit_lower
from adwpt_cli.core.design_at_limit import limit_name
from adwpt_cli.core.limits import NEGLIGIBLE_GAIN, SMALL_GAIN
from adwpt_cli.core.model import Objective
from adwpt_cli.core.result import LIMIT_PREFIX, Result, shows_paper
from adwpt_cli.report import units
from adwpt_cli.report.figures import figure, good_radius, radius, share_decimals, share_text, told_apart
from adwpt_cli.report.page import Page
from adwpt_cli.report.phrases import (
    GOALS,
    active_clause,
    at_limit,
    mean_clause,
    method_line,
    peak_eirps_w,
    powers_to_set_w,
    radius_origin,
    say_power_at_limit,
    show_curve,
    side_by_side,
    why_small,
)
from adwpt_cli.report.room_words import say_places
from adwpt_cli.report.units import metres, power

_CLAUSES = {"active": active_clause, "power": mean_clause}
_OUTCOMES = {"active": "keep {} of sensors active", "power": "give a mean of {}"}


def optimize_active(page: Page, result: Result) -> None:
    share = result.values.get("omni_at_limit_active_probability")
    strong = "" if share is None else at_limit(page, result, f"keep {share_text(result, share)} active")
    page.lead(*_best_radius(result, "active"), why_small(page, result), strong)
    side_by_side(page, result, "active_probability", "mean_power_w")
    method = method_line(result)
    if shows_paper(result.scenario, result["method"]) and result["method"] == "exact":
        method += f" It would choose {metres(result['gamma_radius_m'])}."
    page.say(method, _regime(result, "beacon power"))
    show_curve(page, result)


def optimize_power(page: Page, result: Result) -> None:
    page.lead(
        *_best_radius(result, "power"),
        why_small(page, result),
        "This does not look at the threshold, and may keep fewer sensors active than omnidirectional beacons do. "
        "For active sensors, use `adwpt optimize-active`.",
    )
    side_by_side(page, result, "mean_power_w")
    page.say(_regime(result, "sensor density"))
    show_curve(page, result)


def compare_omni(page: Page, result: Result) -> None:
    goal = Objective(result["objective"])
    if LIMIT_PREFIX + goal.key not in result.values:
        verdicts = [_verdict_of_two(result, goal)]
    elif result.scenario.max_power_w:
        verdicts = [_verdict_of_three(result, goal), _verdict_at_equal_power(result, goal)]
    else:  # nobody checked that the third design is legal, so it must not open the table
        strong = _figure_texts(result, goal)[-1]
        verdicts = [_verdict_of_two(result, goal), at_limit(page, result, _OUTCOMES[goal.name].format(strong))]
    origin = radius_origin(result, goal.name) if result["radius_m"] else ""
    page.lead(*verdicts, why_small(page, result), _to_match(result, goal), origin)
    own = power(powers_to_set_w(result)[""], 4, typed=True)
    matches = {
        label: {"": own, "omni_": units.shown("power_w", result[f"omni_power_for_same_{key}_w"], 3)}
        for label, key in (("To match share", "active"), ("To match mean", "mean"))
    }
    keys = ("active_probability", "mean_power_w", "std_power_w", "variance_w2")
    side_by_side(page, result, *keys, more_rows=matches if result["radius_m"] else {})
    page.say(method_line(result))


def _gain(result: Result, goal: Objective, prefix: str, over: str) -> float:
    """Of one design over another, by the prefixes of their keys."""
    return goal.gain(result[prefix + goal.key], result[over + goal.key])


def _pays(result: Result, goal: Objective) -> str:
    gain = _gain(result, goal, "", over="omni_")
    if gain < NEGLIGIBLE_GAIN:
        return "Steering does not pay"
    return "Steering pays a little" if gain < SMALL_GAIN else "Steering pays"


def _verdict_of_two(result: Result, goal: Objective) -> str:
    clause = _CLAUSES[goal.name](result)
    if result["radius_m"]:
        return f"{_pays(result, goal)}: at a radius of {radius(result)}, {clause}."
    if result.scenario.radius_m is None:
        return f"Steering does not pay: with omnidirectional beacons (radius{units.JOINER}0), {clause}."
    return f"With omnidirectional beacons (radius 0), {clause}."


def _figure_texts(result: Result, goal: Objective) -> list[str]:
    """Return the goal's figure for the steered, the omnidirectional and the third design."""
    keys = [prefix + goal.key for prefix in ("", "omni_", LIMIT_PREFIX)]
    return [power(result[key]) for key in keys] if goal.name == "power" else told_apart(result, *keys)


def _verdict_of_three(result: Result, goal: Objective) -> str:
    """Say which design does best. Of two that do as well, the one with less power wins."""
    steered, omni, strong = _figure_texts(result, goal)
    outcome = _OUTCOMES[goal.name]
    scenario = result.scenario
    powers = {prefix: units.watts(each_w, 4, typed=True) for prefix, each_w in powers_to_set_w(result).items()}
    own = powers["omni_"]
    at_the_limit = f"at the {limit_name(scenario)}, with {powers[LIMIT_PREFIX]}"
    beside_steered = f"{steered} for steered and " if result["radius_m"] else ""
    if max(_gain(result, goal, prefix, over="omni_") for prefix in ("", LIMIT_PREFIX)) < NEGLIGIBLE_GAIN:
        return (
            f"Omnidirectional beacons of {own} do as well as any: they {outcome.format(omni)}, against "
            f"{beside_steered}{strong} for omnidirectional ones {at_the_limit}."
        )
    if _gain(result, goal, LIMIT_PREFIX, over="") < NEGLIGIBLE_GAIN:
        return (
            f"Steered beacons do best for their power: at {powers['']} each they {outcome.format(steered)}, against "
            f"{omni} for omnidirectional ones of {own}, and {strong} for those {at_the_limit}."
        )
    # No beam passes the EIRP limit, so nothing beats that design there. Under the power limit, steering still may.
    among = " of these" if is_power_limit_lower(scenario) else ""
    return (
        f"Omnidirectional beacons at the {limit_name(scenario)} do best{among}: at {powers[LIMIT_PREFIX]} each they "
        f"{outcome.format(strong)}, against {beside_steered}{omni} for omnidirectional beacons of {own}."
    )


def _verdict_at_equal_power(result: Result, goal: Objective) -> str:
    return f"{_pays(result, goal)} at equal power, with a radius of {radius(result)}." if result["radius_m"] else ""


def _to_match(result: Result, goal: Objective) -> str:
    needed_w = result["omni_power_for_same_mean_w" if goal.name == "power" else "omni_power_for_same_active_w"]
    if needed_w is None or not result["radius_m"]:
        return ""
    scenario = result.scenario
    is_over = (scenario.max_eirp_w or scenario.max_power_w) and needed_w > highest_power_w(scenario) * (1 + 1e-6)
    times = f"{needed_w / powers_to_set_w(result)['']:.2f} times the power"
    over = f", which is over the {limit_name(scenario)}" if is_over else ""
    return f"To match the steered ones, omnidirectional beacons need {units.watts(needed_w)} each, {times}{over}."


def compare_allocations(page: Page, result: Result) -> None:
    scenario = result.scenario
    objective = result["objective"]
    best = next(row for row in result["rows"] if row["allocation"] == result["best_allocation"])
    winner = replace(result, values=result.values | best)
    clause = _CLAUSES[objective](winner)
    if best["radius_m"]:
        best_radius = figure(result, "radius_m", best["radius_m"])
        headline = f"{best['allocation'].capitalize()} allocation does best: at a radius of {best_radius}, {clause}."
    else:
        headline = f"No allocation beats omnidirectional beacons (radius 0): {clause}."
    is_each_best = scenario.radius_m is None and best["radius_m"]
    origin = f"Each has its own best radius for {GOALS[objective]}." if is_each_best else ""
    page.lead(headline, origin, why_small(page, result))
    designs = list(result["rows"]) if any(row["radius_m"] for row in result["rows"]) else []
    for prefix, name in (("omni_", "omni"), (LIMIT_PREFIX, "omni at the limit")):
        if f"{prefix}mean_power_w" in result.values:
            figures = {key: result[prefix + key] for key in ("active_probability", "mean_power_w")}
            designs.append(figures | {"allocation": name, "radius_m": 0.0, "peak_eirp_w": peak_eirps_w(result)[prefix]})
    decimals = share_decimals(result, *(row["active_probability"] for row in designs))
    keys = ("allocation", "radius_m", "active_probability", "mean_power_w")
    rows = [
        [*(figure(result, key, row[key], 4, decimals) for key in keys), power(row["peak_eirp_w"], 4, typed=True)]
        for row in designs
    ]
    page.table(["Allocation", "Radius", "Active", "Mean power", "Peak EIRP"], rows)
    say_power_at_limit(page, result)
    say_places(page, winner)


def _best_radius(result: Result, objective: str) -> list[str]:
    clause = _CLAUSES[objective](result)
    if result["radius_m"] == 0:
        return [f"No radius beats omnidirectional beacons (radius 0): {clause}."]
    low = good_radius(result, "radius_low_m")
    high = None if result["radius_high_m"] is None else good_radius(result, "radius_high_m")
    good_radii = f"Any radius from {low} {f'to {high}' if high else 'up'} keeps 95% of that gain."
    if low == high:
        good_radii = "Only a radius very near it keeps 95% of that gain."
    return [f"The best radius is {radius(result)}: {clause}.", good_radii]


def _regime(result: Result, subject: str) -> str:
    """It is named for what the paper varied, which need not be the cause here."""
    if not shows_paper(result.scenario, result.values.get("method")):
        return ""
    return f"The curve has the shape of the paper's regime of {result['regime']} {subject}."
