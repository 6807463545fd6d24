"""The simulation's intervals beside the model's figures."""

from adwpt_cli.core.result import Result
from adwpt_cli.report import units
from adwpt_cli.report.page import Page
from adwpt_cli.report.phrases import radius, radius_origin, share_decimals
from adwpt_cli.report.units import percent, power


def simulate(page: Page, result: Result) -> None:
    page.lead(
        f"At a radius of {radius(result)}, {percent(result['active_probability'])} of simulated sensors "
        f"are active (±{units.digits(100 * result['active_probability_ci95'], 2)} points); the model says "
        f"{percent(result['model_active_probability'])}.",
        f"{result['samples']:,} sensors in {result['fields']:,} fields; repeat with "
        f"--seed{units.JOINER}{result['seed']}.",
        radius_origin(result, "active"),
    )
    rows = []
    for key in ("active_probability", "mean_power_w", "variance_w2"):
        found, width, model = result[key], result[f"{key}_ci95"], result[f"model_{key}"]
        spread = units.watts(width, 2) if key == "mean_power_w" else units.shown(key, width, 2, decimals=2)
        agrees = "yes" if abs(found - model) <= width else "no"
        decimals = share_decimals(result, found, model)
        simulated, modelled = (units.shown(key, each, decimals=decimals) for each in (found, model))
        rows.append([units.label(key).split()[0], simulated, spread, modelled, agrees])
    page.table(["", "Simulated", "95% within", "Model", "Agree"], rows)
    gap = (
        "The model ignores that beacons near a wall steer inward, and that beacons share sensors."
        if result.scenario.floor_m
        else "The model's mean is exact. It ignores that beacons share sensors, which moves the other figures."
    )
    page.say(f"The peak EIRP is {power(result['peak_eirp_w'], 4, typed=True)}. {gap}")
