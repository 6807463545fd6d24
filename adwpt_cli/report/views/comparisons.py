"""Whether steering pays, and how each allocation rule does."""

from adwpt_cli.core.result import Result
from adwpt_cli.report import units
from adwpt_cli.report.page import Page
from adwpt_cli.report.phrases import (
    GOALS,
    active_clause,
    against_omni,
    at_limit,
    mean_clause,
    method_note,
    radius,
    radius_origin,
    share_decimals,
)
from adwpt_cli.report.units import metres, percent, power


def compare_omni(page: Page, result: Result) -> None:
    by_power = result["objective"] == "power"
    same_active_w, same_mean_w = result["omni_power_for_same_active_w"], result["omni_power_for_same_mean_w"]
    needed_w, own_w = same_mean_w if by_power else same_active_w, result.scenario.beacon_power_w
    verdict = (
        "Steering does not pay" if any(each.code == "negligible_gain" for each in result.warnings) else "Steering pays"
    )
    strong = ""
    if "omni_at_limit_active_probability" in result.values:
        verdict += " at equal power"
        share, mean_w = result["omni_at_limit_active_probability"], result["omni_at_limit_mean_power_w"]
        strong = at_limit(result, f"keep {percent(share)} active, with a mean of {power(mean_w)}")
    page.covered_codes.add("omni_at_limit_does_better")
    page.covered_codes.add("negligible_gain")
    to_match = ""
    if needed_w is not None:
        over = (
            ", which is over the EIRP limit" if needed_w > (result.scenario.max_eirp_w or needed_w) * (1 + 1e-6) else ""
        )
        to_match = (
            f"To match that, omnidirectional beacons need {units.watts(needed_w)} each, {needed_w / own_w:.2f} "
            f"times the power{over}."
        )
    page.lead(
        f"{verdict}: at a radius of {radius(result)}, {(mean_clause if by_power else active_clause)(result)}.",
        to_match,
        strong,
        radius_origin(result, result["objective"]),
    )
    matches = [
        [what, power(own_w, 4), units.shown("power_w", matching_w)]
        for what, matching_w in (("Power to match share", same_active_w), ("Power to match mean", same_mean_w))
    ]
    keys = ("active_probability", "mean_power_w", "std_power_w", "variance_w2")
    against_omni(page, result, *keys, more_rows=matches)
    page.say(method_note(result))


def compare_allocations(page: Page, result: Result) -> None:
    best = next(row for row in result["rows"] if row["allocation"] == result["best_allocation"])
    clause = (mean_clause if result["objective"] == "power" else active_clause)(
        Result("", result.scenario, result.values | best)
    )
    page.lead(
        f"{best['allocation'].capitalize()} allocation does best: at a radius of {metres(best['radius_m'])}, {clause}.",
        f"Each has its own best radius for {GOALS[result['objective']]}." if result.scenario.radius_m is None else "",
    )
    omni = {key: result[f"omni_{key}"] for key in ("active_probability", "mean_power_w")}
    omni |= {"allocation": "omni", "radius_m": 0.0, "peak_eirp_w": result.scenario.beacon_power_w}
    keys = ("allocation", "radius_m", "active_probability", "mean_power_w", "peak_eirp_w")
    decimals = share_decimals(result, *(row["active_probability"] for row in (*result["rows"], omni)))
    rows = [
        [units.shown(key, row[key], typed=key == "peak_eirp_w", decimals=decimals) for key in keys]
        for row in (*result["rows"], omni)
    ]
    page.table(["Allocation", "Radius", "Active", "Mean power", "Peak EIRP"], rows)
