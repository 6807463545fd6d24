"""The least hardware, steered and omnidirectional."""

import math
from collections.abc import Callable
from functools import partial

from adwpt_cli.core.answers.kinds import SizeAnswer
from adwpt_cli.core.as_built import BUILT_KEYS
from adwpt_cli.core.beacon_power import highest_power_w, unsteered_eirp_w, unsteered_gain
from adwpt_cli.core.design_at_limit import omni_at_limit
from adwpt_cli.core.result import Explanation
from adwpt_cli.core.scenario import ROUNDING
from adwpt_cli.report import units
from adwpt_cli.report.designs import AT_THE_LIMIT, OMNI, STEERED, why_small
from adwpt_cli.report.figures import Precision
from adwpt_cli.report.page import Page
from adwpt_cli.report.phrases import at_limit, say_power_at_limit, what_building_adds
from adwpt_cli.report.room_words import say_at_random, say_room
from adwpt_cli.report.units import power

_MOST_DIGITS = 12
_Shown = Callable[[float | None], str]


def size(page: Page, answer: SizeAnswer, explanation: Explanation) -> None:
    key = answer.solved_key
    scenario = answer.scenario
    precision = Precision(scenario, answer.room is not None)
    least = answer.steered.least
    radius_m = answer.figures.tuning.radius_m
    as_built = building = ""
    if _on_paper(answer) and answer.as_built_share is not None:
        as_built = f"; as built, they keep {precision.share(answer.as_built_share)}"
        building = what_building_adds(scenario, BUILT_KEYS if answer.room else ["sensor_spread_db"])
    most = highest_power_w(scenario) if key == "beacon_power_w" else math.inf
    shown = partial(_rounded_up, key, 3 if answer.room else 4, most)
    if key == "beacon_count":
        need = f"the room needs {units.counted(answer.steered.beacon_count or 0, 'beacon')}"
    else:
        need = f"beacons need {'a power' if key == 'beacon_power_w' else 'a density'} of {shown(least)}"
    how = f"with a radius of {precision.radius(radius_m)}" if radius_m else "with no steering (radius 0)"
    on_this_floor = None if answer.room else answer.steered.beacon_count
    page.lead(
        f"For {_goal(answer)}, {need}, {how}{as_built}.",
        building,
        f"On this floor that is {units.counted(on_this_floor, 'beacon')}." if on_this_floor else "",
        _needed_by_omni(answer, shown) if radius_m else "",
        why_small(page, explanation),
        _needed_at_limit(page, answer, shown),
    )
    _designs_table(page, answer, precision, shown)
    if answer.room:
        say_room(page, scenario, answer.room.rows, answer.figures.share.by_walls, has_drawn_share=True)
    else:
        say_at_random(page, scenario, least if key == "beacon_density_per_m2" else None)


def _on_paper(answer: SizeAnswer) -> str:
    as_built = answer.as_built_share
    return "" if as_built is None or f"{as_built:.1%}" == f"{answer.figures.share.overall:.1%}" else " on paper"


def _designs_table(page: Page, answer: SizeAnswer, precision: Precision, shown: _Shown) -> None:
    key = answer.solved_key
    scenario = answer.scenario
    designs = {STEERED: answer.steered} if answer.figures.tuning.radius_m else {}
    designs[OMNI] = answer.omni
    if answer.at_limit:
        designs[AT_THE_LIMIT] = answer.at_limit
    rows = []
    if key != "beacon_count":
        rows.append([units.label(key), *(shown(each.least) for each in designs.values())])
    if count := answer.steered.beacon_count:
        counts = [count if key == "beacon_power_w" else each.beacon_count for each in designs.values()]
        rows.append(["Beacons", *(units.shown("", each) for each in counts)])
    eirps_w = {
        STEERED: answer.figures.tuning.peak_eirp_w,
        OMNI: unsteered_eirp_w(scenario),
        AT_THE_LIMIT: unsteered_eirp_w(omni_at_limit(scenario) or scenario),
    }
    eirps = {heading: power(eirps_w[heading], 4, typed=True) for heading in designs}
    if key == "beacon_power_w":
        omni_w = answer.omni.least
        gain = unsteered_gain(scenario)
        eirps[OMNI] = power(omni_w * gain, 4, typed=True) if omni_w and gain != 1 else shown(omni_w)
    blanks = [""] * (len(designs) - 1)
    rows += [
        ["Peak EIRP", *eirps.values()],
        [f"Active{_on_paper(answer) or ' sensors'}", precision.share(answer.figures.share.overall), *blanks],
        ["Mean power", power(answer.figures.mean_power_w), *blanks],
    ]
    page.table(["", *designs], rows)
    if answer.at_limit:
        say_power_at_limit(page, scenario)


def _needed_by_omni(answer: SizeAnswer, shown: _Shown) -> str:
    omni = answer.omni.least
    if not (omni and answer.steered.least):
        return "Omnidirectional beacons cannot reach that."
    times = "many" if answer.solved_key == "beacon_count" else "much"
    return f"Omnidirectional beacons need {shown(omni)}, {omni / answer.steered.least:.2f} times as {times}."


def _goal(answer: SizeAnswer) -> str:
    if answer.target_mean_w is not None:
        return f"a mean power of {power(answer.target_mean_w, typed=True)}"
    target = units.shown("target_active", answer.target_active, typed=True)
    return f"{target} of sensors active{_on_paper(answer)}"


def _needed_at_limit(page: Page, answer: SizeAnswer, shown: _Shown) -> str:
    if not (answer.at_limit and answer.at_limit.least):
        return ""
    count = answer.at_limit.beacon_count
    in_all = f", or {count:,} in all" if count and answer.solved_key != "beacon_count" else ""
    return at_limit(page, answer.scenario, f"need {shown(answer.at_limit.least)}{in_all}")


def _rounded_up(key: str, digits: int, most: float, least: float | None) -> str:
    """Return the least hardware rounded up, so that it is not short, with more digits where that would pass `most`."""
    if not isinstance(least, float):
        return units.shown(key, least)
    step = 10.0 ** (math.floor(math.log10(least)) + 1 - digits)
    rounded = math.ceil(least / step - 1e-4) * step
    if rounded > most * (1 + ROUNDING) and digits < _MOST_DIGITS:
        return _rounded_up(key, digits + 1, most, least)
    return units.shown(key, rounded, max(digits, 4), typed=True)
