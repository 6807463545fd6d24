"""A row for each allocation rule."""

from adwpt_cli.core.result import Result
from adwpt_cli.report import units
from adwpt_cli.report.page import Page
from adwpt_cli.report.phrases import (
    GOALS,
    active_clause,
    mean_clause,
    share_decimals,
)
from adwpt_cli.report.units import metres


def show(page: Page, result: Result) -> None:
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
