"""The simulation's intervals beside the model's figures."""

from adwpt_cli.core.result import Result
from adwpt_cli.report import units
from adwpt_cli.report.page import Page
from adwpt_cli.report.phrases import NEAR_WALLS, radius, radius_origin, share_decimals, steers_near_walls
from adwpt_cli.report.units import percent, power

_DISAGREEMENT = (
    "A figure that does not agree may be chance, as in one run of 20. If it stays so with more --samples, trust the "
    "simulation: the formulas leave out that beacons share sensors."
)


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
        # Steering inward only adds power, so a simulation that lies below the model has another cause.
        is_known = steers_near_walls(result) and found > model
        verdict = "yes" if abs(found - model) <= width else "known gap" if is_known else "no"
        decimals = share_decimals(result, found, model)
        simulated, modelled = (units.shown(key, each, decimals=decimals) for each in (found, model))
        rows.append([units.label(key).split()[0], simulated, spread, modelled, verdict])
    page.table(["", "Simulated", "95% within", "Model", "Agree"], rows)
    verdicts, omni = [row[-1] for row in rows], result["model_omni_active_probability"]
    gain, expected = (100 * (result[f"{each}active_probability"] - omni) for each in ("", "model_"))
    gap = f"Here it gains {gain:.1f} points of active sensors over omnidirectional beacons, not {expected:.1f}."
    page.say(
        f"The peak EIRP is {power(result['peak_eirp_w'], 4, typed=True)}.",
        f"Known gap: {NEAR_WALLS}. {gap}" if "known gap" in verdicts else "",
        _DISAGREEMENT if "no" in verdicts else "",
    )
