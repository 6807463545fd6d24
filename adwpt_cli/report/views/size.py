"""The least hardware, steered and omnidirectional."""

from adwpt_cli.commands.options import SOLVED_KEYS
from adwpt_cli.core.result import Result, on_paper
from adwpt_cli.report import units
from adwpt_cli.report.page import Page
from adwpt_cli.report.phrases import at_limit, radius, what_building_adds
from adwpt_cli.report.units import power


def size(page: Page, result: Result) -> None:
    key = next(key for key in SOLVED_KEYS.values() if key in result.values)
    least, omni = result[key], result[f"omni_{key}"]
    paper = on_paper(result.values)
    as_built = f"; as built, they keep {units.percent(result['as_built_active_probability'])}" if paper else ""
    if result["target_active"] is None:
        goal = f"a mean power of {power(result['target_mean_w'], typed=True)}"
    else:
        goal = f"{units.shown('target_active', result['target_active'], typed=True)} of sensors active{paper}"
    need = "a power" if key == "beacon_power_w" else "a density"
    page.covered_codes.add("omni_at_limit_does_better")
    page.lead(
        f"For {goal}, beacons need {need} of {units.shown(key, units.rounded_up(least), typed=True)}, "
        f"with a radius of {radius(result)}{as_built}.",
        what_building_adds(result, ["sensor_spread_db"]),
        _on_floor(result),
        "Omnidirectional beacons cannot reach that."
        if omni is None
        else (
            f"Omnidirectional beacons need {units.shown(key, units.rounded_up(omni), typed=True)}, "
            f"{omni / least:.2f} times as much."
        ),
        _at_limit(result),
    )
    omni_eirp_w = omni if key == "beacon_power_w" else result.scenario.beacon_power_w
    rows = [
        [units.label(key), units.shown(key, least, 6), units.shown(key, omni, 6)],
        *(
            [
                [
                    "Beacons",
                    *(
                        units.shown("", result.values.get(f"{each}beacon_count", result["beacon_count"]))
                        for each in ("", "omni_")
                    ),
                ]
            ]
            if result.scenario.floor_m
            else []
        ),
        ["Peak EIRP", power(result["peak_eirp_w"], 6, typed=True), units.shown("eirp_w", omni_eirp_w, 6, typed=True)],
        [f"Active{paper or ' sensors'}", units.percent(result["active_probability"]), ""],
        ["Mean power", power(result["mean_power_w"], 6), ""],
    ]
    page.table(["", "Steered", "Omnidirectional"], rows)


def _at_limit(result: Result) -> str:
    key = "omni_at_limit_beacon_density_per_m2"
    if not (least := result.values.get(key)):
        return ""
    count = result.values.get("omni_at_limit_beacon_count")
    in_all = f", or {count:,} in all" if count else ""
    return at_limit(result, f"need {units.shown(key, units.rounded_up(least), typed=True)}{in_all}")


def _on_floor(result: Result) -> str:
    if not result.scenario.floor_m:
        return ""
    return (
        f"On this floor that is {units.counted(result['beacon_count'], 'beacon')}. They lie at random here, so a "
        "planned layout needs fewer: see `adwpt place`."
    )
