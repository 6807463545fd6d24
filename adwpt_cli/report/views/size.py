"""The least hardware, steered and omnidirectional."""

import math
from functools import partial

from adwpt_cli.commands.options import SOLVED_KEYS
from adwpt_cli.core.result import Result, on_paper
from adwpt_cli.report import units
from adwpt_cli.report.page import Page
from adwpt_cli.report.phrases import at_limit, near_walls, radius, what_building_adds
from adwpt_cli.report.units import power

_AT_RANDOM = "They lie at random here, so a planned layout needs fewer: see `adwpt place`."
_OUT_OF_REACH = "Omnidirectional beacons cannot reach that."


def size(page: Page, result: Result) -> None:
    key = next(key for key in SOLVED_KEYS.values() if key in result.values)
    least, omni = result[key], result[f"omni_{key}"]
    paper = on_paper(result.values)
    as_built = f"; as built, they keep {units.percent(result['as_built_active_probability'])}" if paper else ""
    if result["target_active"] is None:
        goal = f"a mean power of {power(result['target_mean_w'], typed=True)}"
    else:
        goal = f"{units.shown('target_active', result['target_active'], typed=True)} of sensors active{paper}"
    need, shown = "a power" if key == "beacon_power_w" else "a density", partial(_rounded_up, key)
    counts = [result.values.get(f"{each}beacon_count", result.values.get("beacon_count")) for each in ("", "omni_")]
    in_all = result.values.get("omni_at_limit_beacon_count")
    strong = result.values.get("omni_at_limit_beacon_density_per_m2")
    page.lead(
        f"For {goal}, beacons need {need} of {shown(least)}, with a radius of {radius(result)}{as_built}.",
        what_building_adds(result, ["sensor_spread_db"]),
        f"On this floor that is {units.counted(counts[0], 'beacon')}. {_AT_RANDOM}" if counts[0] else "",
        f"Omnidirectional beacons need {shown(omni)}, {omni / least:.2f} times as much." if omni else _OUT_OF_REACH,
        at_limit(page, result, f"need {shown(strong)}{f', or {in_all:,} in all' if in_all else ''}") if strong else "",
    )
    omni_eirp = shown(omni) if key == "beacon_power_w" else power(result.scenario.beacon_power_w, 4, typed=True)
    rows = [
        [units.label(key), shown(least), shown(omni)],
        *([["Beacons", *(units.shown("", count) for count in counts)]] if counts[0] else []),
        ["Peak EIRP", power(result["peak_eirp_w"], 4, typed=True), omni_eirp],
        [f"Active{paper or ' sensors'}", units.percent(result["active_probability"]), ""],
        ["Mean power", power(result["mean_power_w"]), ""],
    ]
    page.table(["", "Steered", "Omnidirectional"], rows)
    near_walls(page, result)


def _rounded_up(key: str, least: float | None) -> str:
    """To four digits. Rounding down would leave the hardware short."""
    step = 10.0 ** (math.floor(math.log10(least or 1)) - 3)
    return units.shown(key, least and math.ceil(least / step - 1e-4) * step, typed=True)
