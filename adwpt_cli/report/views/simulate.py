"""The simulation's intervals beside the model's figures."""

from adwpt_cli.core.result import Result
from adwpt_cli.report import units
from adwpt_cli.report.page import Page
from adwpt_cli.report.phrases import (
    radius_origin,
)
from adwpt_cli.report.units import metres, percent, power


def show(page: Page, result: Result) -> None:
    page.lead(
        f"At a radius of {metres(result['radius_m'])}, {percent(result['active_probability'])} of simulated sensors "
        f"are active (±{units.digits(100 * result['active_probability_ci95'], 2)} points); the model says "
        f"{percent(result['model_active_probability'])}.",
        f"{result['samples']:,} sensors in {result['fields']:,} fields; repeat with "
        f"--seed{units.JOINER}{result['seed']}.",
        radius_origin(result, "active"),
    )
    rows = []
    for key in ("active_probability", "mean_power_w", "variance_w2"):
        found, width, model = result[key], result[f"{key}_ci95"], result[f"model_{key}"]
        spread = (
            units.watts(width, 2)
            if key == "mean_power_w"
            else units.shown(key, width, 4 if key == "active_probability" else 2)
        )
        agrees = "yes" if abs(found - model) <= width else "no"
        rows.append([units.label(key).split()[0], units.shown(key, found), spread, units.shown(key, model), agrees])
    page.table(["", "Simulated", "95% within", "Model", "Agree"], rows)
    page.say(
        f"The peak EIRP is {power(result['peak_eirp_w'], 4, typed=True)}. The model's mean is exact. It ignores that "
        "beacons share sensors, so its variance and active share can differ."
    )
