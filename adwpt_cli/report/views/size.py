"""The least hardware, steered and omnidirectional."""

import math
from collections.abc import Callable
from functools import partial

from adwpt_cli.commands.options import SOLVED_KEYS
from adwpt_cli.core.result import Result, on_paper
from adwpt_cli.core.scenario import BUILT_KEYS
from adwpt_cli.report import units
from adwpt_cli.report.figures import radius, share_text, shows_room
from adwpt_cli.report.page import Page
from adwpt_cli.report.phrases import at_limit, what_building_adds
from adwpt_cli.report.room_words import say_places
from adwpt_cli.report.units import power

_OUT_OF_REACH = "Omnidirectional beacons cannot reach that."


def size(page: Page, result: Result) -> None:
    key = next(key for key in SOLVED_KEYS.values() if key in result.values)
    least, omni = result[key], result[f"omni_{key}"]
    paper = on_paper(result.values)
    as_built = f"; as built, they keep {share_text(result, result['as_built_active_probability'])}" if paper else ""
    shown = partial(_rounded_up, key, 3 if shows_room(result) else 4)
    counts = [result.values.get(f"{each}beacon_count", result.values.get("beacon_count")) for each in ("", "omni_")]
    if key == "beacon_count":
        need = f"the room needs {units.counted(least, 'beacon')}"
        rows = []
    else:
        need = f"beacons need {'a power' if key == 'beacon_power_w' else 'a density'} of {shown(least)}"
        rows = [[units.label(key), shown(least), shown(omni)]]
    on_this_floor = None if shows_room(result) else counts[0]
    times = "many" if key == "beacon_count" else "much"
    page.lead(
        f"For {_goal(result)}, {need}, with a radius of {radius(result)}{as_built}.",
        what_building_adds(result, BUILT_KEYS if shows_room(result) else ["sensor_spread_db"]),
        f"On this floor that is {units.counted(on_this_floor, 'beacon')}." if on_this_floor else "",
        f"Omnidirectional beacons need {shown(omni)}, {omni / least:.2f} times as {times}." if omni else _OUT_OF_REACH,
        _needed_at_limit(page, result, key, shown),
    )
    omni_eirp = shown(omni) if key == "beacon_power_w" else power(result.scenario.beacon_power_w, 4, typed=True)
    rows += [
        *([["Beacons", *(units.shown("", count) for count in counts)]] if counts[0] else []),
        ["Peak EIRP", power(result["peak_eirp_w"], 4, typed=True), omni_eirp],
        [f"Active{paper or ' sensors'}", share_text(result, result["active_probability"]), ""],
        ["Mean power", power(result["mean_power_w"]), ""],
    ]
    page.table(["", "Steered", "Omnidirectional"], rows)
    say_places(page, result)


def _goal(result: Result) -> str:
    if result["target_active"] is None:
        return f"a mean power of {power(result['target_mean_w'], typed=True)}"
    target = units.shown("target_active", result["target_active"], typed=True)
    return f"{target} of sensors active{on_paper(result.values)}"


def _needed_at_limit(page: Page, result: Result, key: str, shown: Callable[[float], str]) -> str:
    least, count = (result.values.get(f"omni_at_limit_{each}") for each in (key, "beacon_count"))
    if not least:
        return ""
    in_all = f", or {count:,} in all" if count and key != "beacon_count" else ""
    return at_limit(page, result, f"need {shown(least)}{in_all}")


def _rounded_up(key: str, digits: int, least: float | None) -> str:
    """Rounding down would leave the hardware short."""
    if not isinstance(least, float):
        return units.shown(key, least)
    step = 10.0 ** (math.floor(math.log10(least)) + 1 - digits)
    return units.shown(key, math.ceil(least / step - 1e-4) * step, typed=True)
