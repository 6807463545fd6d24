"""The least hardware, steered and omnidirectional."""

from adwpt_cli.core.options import SOLVED_KEYS
from adwpt_cli.core.result import Result
from adwpt_cli.report import units
from adwpt_cli.report.page import Page
from adwpt_cli.report.units import metres, power


def show(page: Page, result: Result) -> None:
    key = next(key for key in SOLVED_KEYS.values() if key in result.values)
    least, omni = result[key], result[f"omni_{key}"]
    if result["target_active"] is None:
        goal = f"a mean power of {power(result['target_mean_w'], typed=True)}"
    else:
        goal = f"{units.shown('target_active', result['target_active'], typed=True)} of sensors active"
    need = "a power" if key == "beacon_power_w" else "a density"
    page.lead(
        f"For {goal}, beacons need {need} of {units.shown(key, units.rounded_up(least), typed=True)}, "
        f"with a radius of {metres(result['radius_m'])}.",
        "Omnidirectional beacons cannot reach that."
        if omni is None
        else (
            f"Omnidirectional beacons need {units.shown(key, units.rounded_up(omni), typed=True)}, "
            f"{omni / least:.2f} times as much."
        ),
    )
    omni_eirp_w = omni if key == "beacon_power_w" else result.scenario.beacon_power_w
    rows = [
        [units.label(key), units.shown(key, least, 6), units.shown(key, omni, 6)],
        ["Peak EIRP", power(result["peak_eirp_w"], 6, typed=True), units.shown("eirp_w", omni_eirp_w, 6, typed=True)],
        *(
            [units.label(each), units.shown(each, result[each], 6), ""]
            for each in ("active_probability", "mean_power_w")
        ),
    ]
    page.table(["", "Steered", "Omnidirectional"], rows)
