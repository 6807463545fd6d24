"""The best radius, and how steering does there against other designs."""

from dataclasses import replace

from adwpt_cli.core.result import Result
from adwpt_cli.report import units
from adwpt_cli.report.figures import figure, good_radius, radius, share_decimals, share_text, shows_room
from adwpt_cli.report.page import Page
from adwpt_cli.report.phrases import (
    GOALS,
    active_clause,
    against_omni,
    at_limit,
    mean_clause,
    method_line,
    radius_origin,
    show_curve,
)
from adwpt_cli.report.room_words import say_places
from adwpt_cli.report.units import metres, power


def optimize_active(page: Page, result: Result) -> None:
    share = result.values.get("omni_at_limit_active_probability")
    strong = "" if share is None else at_limit(page, result, f"keep {share_text(result, share)} active")
    page.lead(*_best_radius(page, result, active_clause(result), "beacon power"), strong)
    against_omni(page, result, "active_probability", "mean_power_w")
    method = method_line(result)
    if method and result["method"] == "exact":
        method += f" It would choose {metres(result['gamma_radius_m'])}."
    page.say(method)
    show_curve(page, result)


def optimize_power(page: Page, result: Result) -> None:
    page.lead(
        *_best_radius(page, result, mean_clause(result), "sensor density"),
        "This does not look at the threshold, and may keep fewer sensors active than omnidirectional beacons do. "
        "For active sensors, use `adwpt optimize-active`.",
    )
    against_omni(page, result, "mean_power_w")
    show_curve(page, result)


def compare_omni(page: Page, result: Result) -> None:
    by_power = result["objective"] == "power"
    same_active_w, same_mean_w = result["omni_power_for_same_active_w"], result["omni_power_for_same_mean_w"]
    needed_w, own_w = same_mean_w if by_power else same_active_w, result.scenario.beacon_power_w
    pays = all(each.code != "negligible_gain" for each in result.warnings)
    verdict, strong, to_match = "Steering pays" if pays else "Steering does not pay", "", ""
    page.covered_codes.add("negligible_gain")
    if "omni_at_limit_active_probability" in result.values:
        verdict += " at equal power"
        share, mean_w = result["omni_at_limit_active_probability"], result["omni_at_limit_mean_power_w"]
        strong = at_limit(page, result, f"keep {share_text(result, share)} active, with a mean of {power(mean_w)}")
    if needed_w is not None:
        is_over = needed_w > (result.scenario.max_eirp_w or needed_w) * (1 + 1e-6)
        times = f"{needed_w / own_w:.2f} times the power{', which is over the EIRP limit' if is_over else ''}"
        to_match = f"To match that, omnidirectional beacons need {units.watts(needed_w)} each, {times}."
    page.lead(
        f"{verdict}: at a radius of {radius(result)}, {(mean_clause if by_power else active_clause)(result)}.",
        to_match,
        strong,
        radius_origin(result, result["objective"]),
    )
    matches = [
        [what, power(own_w, 4, typed=True), units.shown("power_w", matching_w, 3)]
        for what, matching_w in (("Power to match share", same_active_w), ("Power to match mean", same_mean_w))
    ]
    keys = ("active_probability", "mean_power_w", "std_power_w", "variance_w2")
    against_omni(page, result, *keys, more_rows=matches)
    page.say(method_line(result))


def compare_allocations(page: Page, result: Result) -> None:
    best = next(row for row in result["rows"] if row["allocation"] == result["best_allocation"])
    winner = replace(result, values=result.values | best)
    clause = (mean_clause if result["objective"] == "power" else active_clause)(winner)
    best_radius = figure(result, "radius_m", best["radius_m"])
    page.lead(
        f"{best['allocation'].capitalize()} allocation does best: at a radius of {best_radius}, {clause}.",
        f"Each has its own best radius for {GOALS[result['objective']]}." if result.scenario.radius_m is None else "",
    )
    omni = {key: result[f"omni_{key}"] for key in ("active_probability", "mean_power_w")}
    omni |= {"allocation": "omni", "radius_m": 0.0, "peak_eirp_w": result.scenario.beacon_power_w}
    decimals = share_decimals(result, *(row["active_probability"] for row in (*result["rows"], omni)))
    keys = ("allocation", "radius_m", "active_probability", "mean_power_w")
    rows = [
        [*(figure(result, key, row[key], 4, decimals) for key in keys), power(row["peak_eirp_w"], 4, typed=True)]
        for row in (*result["rows"], omni)
    ]
    page.table(["Allocation", "Radius", "Active", "Mean power", "Peak EIRP"], rows)
    say_places(page, winner)


def _best_radius(page: Page, result: Result, clause: str, subject: str) -> list[str]:
    regime = "" if shows_room(result) else f"This is the paper's regime of {result['regime']} {subject}."
    if result["radius_m"] == 0:
        page.covered_codes.add("negligible_gain")
        return [f"No radius beats omnidirectional beacons (radius 0): {clause.partition(', against')[0]}.", regime]
    end = "up" if result["radius_high_m"] is None else f"to {good_radius(result, 'radius_high_m')}"
    good_radii = f"Any radius from {good_radius(result, 'radius_low_m')} {end} keeps 95% of that gain."
    return [f"The best radius is {radius(result)}: {clause}.", good_radii, regime]
