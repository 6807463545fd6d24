"""The least hardware, steered and omnidirectional."""

import math
from collections.abc import Callable
from functools import partial

from adwpt_cli.commands.options import SOLVED_KEYS
from adwpt_cli.core.as_built import BUILT_KEYS
from adwpt_cli.core.beacon_power import highest_power_w, unsteered_gain
from adwpt_cli.core.result import LIMIT_PREFIX, Result, on_paper
from adwpt_cli.core.scenario import ROUNDING
from adwpt_cli.report import units
from adwpt_cli.report.figures import radius, share_text, shows_room
from adwpt_cli.report.page import Page
from adwpt_cli.report.phrases import (
    at_limit,
    designs_of,
    peak_eirps_w,
    say_power_at_limit,
    what_building_adds,
    why_small,
)
from adwpt_cli.report.room_words import say_places
from adwpt_cli.report.units import power

_MOST_DIGITS = 12


def size(page: Page, result: Result) -> None:
    key = next(key for key in SOLVED_KEYS.values() if key in result.values)
    least = result[key]
    paper = on_paper(result.values)
    as_built = f"; as built, they keep {share_text(result, result['as_built_active_probability'])}" if paper else ""
    most = highest_power_w(result.scenario) if key == "beacon_power_w" else math.inf
    shown = partial(_rounded_up, key, 3 if shows_room(result) else 4, most)
    if key == "beacon_count":
        need = f"the room needs {units.counted(least, 'beacon')}"
    else:
        need = f"beacons need {'a power' if key == 'beacon_power_w' else 'a density'} of {shown(least)}"
    how = f"with a radius of {radius(result)}" if result["radius_m"] else "with no steering (radius 0)"
    on_this_floor = None if shows_room(result) else result.values.get("beacon_count")
    page.lead(
        f"For {_goal(result)}, {need}, {how}{as_built}.",
        what_building_adds(result, BUILT_KEYS if shows_room(result) else ["sensor_spread_db"]),
        f"On this floor that is {units.counted(on_this_floor, 'beacon')}." if on_this_floor else "",
        _needed_by_omni(result, key, shown) if result["radius_m"] else "",
        why_small(page, result),
        _needed_at_limit(page, result, key, shown),
    )
    _designs_table(page, result, key, shown)
    say_places(page, result)


def _designs_table(page: Page, result: Result, key: str, shown: Callable[[float], str]) -> None:
    designs = designs_of(result)
    rows = []
    if key != "beacon_count":
        rows.append([units.label(key), *(shown(result[prefix + key]) for prefix in designs)])
    if count := result.values.get("beacon_count"):
        rows.append(
            ["Beacons", *(units.shown("", result.values.get(f"{each}beacon_count", count)) for each in designs)]
        )
    eirps_w = peak_eirps_w(result)
    eirps = {prefix: power(eirps_w[prefix], 4, typed=True) for prefix in designs}
    if key == "beacon_power_w":
        omni_w = result[f"omni_{key}"]
        gain = unsteered_gain(result.scenario)
        eirps["omni_"] = power(omni_w * gain, 4, typed=True) if omni_w and gain != 1 else shown(omni_w)
    blanks = [""] * (len(designs) - 1)
    rows += [
        ["Peak EIRP", *eirps.values()],
        [f"Active{on_paper(result.values) or ' sensors'}", share_text(result, result["active_probability"]), *blanks],
        ["Mean power", power(result["mean_power_w"]), *blanks],
    ]
    page.table(["", *designs.values()], rows)
    say_power_at_limit(page, result)


def _needed_by_omni(result: Result, key: str, shown: Callable[[float], str]) -> str:
    omni = result[f"omni_{key}"]
    if not omni:
        return "Omnidirectional beacons cannot reach that."
    times = "many" if key == "beacon_count" else "much"
    return f"Omnidirectional beacons need {shown(omni)}, {omni / result[key]:.2f} times as {times}."


def _goal(result: Result) -> str:
    if result["target_active"] is None:
        return f"a mean power of {power(result['target_mean_w'], typed=True)}"
    target = units.shown("target_active", result["target_active"], typed=True)
    return f"{target} of sensors active{on_paper(result.values)}"


def _needed_at_limit(page: Page, result: Result, key: str, shown: Callable[[float], str]) -> str:
    least, count = (result.values.get(LIMIT_PREFIX + each) for each in (key, "beacon_count"))
    if not least:
        return ""
    in_all = f", or {count:,} in all" if count and key != "beacon_count" else ""
    return at_limit(page, result, f"need {shown(least)}{in_all}")


def _rounded_up(key: str, digits: int, most: float, least: float | None) -> str:
    """Return the least hardware rounded up, so that it is not short, with more digits where that would pass `most`."""
    if not isinstance(least, float):
        return units.shown(key, least)
    step = 10.0 ** (math.floor(math.log10(least)) + 1 - digits)
    rounded = math.ceil(least / step - 1e-4) * step
    if rounded > most * (1 + ROUNDING) and digits < _MOST_DIGITS:
        return _rounded_up(key, digits + 1, most, least)
    return units.shown(key, rounded, max(digits, 4), typed=True)
