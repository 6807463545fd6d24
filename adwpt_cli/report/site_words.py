"""What a site's table and map have in common."""

import heapq
from collections.abc import Mapping
from typing import Any

from adwpt_cli.core.derived import is_random, terms_left_out
from adwpt_cli.core.patterns import is_panel
from adwpt_cli.core.result import Result, on_paper
from adwpt_cli.core.scenario import Scenario
from adwpt_cli.report import units

_SAME_BEARING_DEG = 1e-6


def worst_sensors(result: Result, count: int) -> list[dict[str, Any]]:
    return heapq.nsmallest(
        count, result["sensors"], key=lambda sensor: (sensor["active_probability"], sensor["power_w"])
    )


def radius_digits(result: Result) -> int:
    """Enough for the radius, typed back in, to fall inside its interval, and for the ends to differ."""
    radius_m = result["radius_m"]
    low_m = result["radius_low_m"]
    high_m = result["radius_high_m"] or float("inf")
    for count in range(3, 13):
        low, middle, high = (float(f"{each_m:.{count}g}") for each_m in (low_m, radius_m, high_m))
        if low_m <= middle < high_m and low < high:
            return count
    return 13


def lit_arcs(beacon: Mapping[str, Any], scenario: Scenario) -> list[tuple[float, float]]:
    """Return the compass bearings from and to which a beacon shines, with neighbouring sectors joined.

    A fixed panel's one sector is the whole circle, so its arc is that of its beam.
    """
    if is_panel(scenario) and not beacon["omnidirectional"]:
        aim_deg = beacon["sector_0_bearing_deg"]
        half_deg = (scenario.beamwidth_deg or 0.0) / 2
        return [((aim_deg - half_deg) % 360, (aim_deg + half_deg) % 360 or 360.0)]
    arcs: list[tuple[float, float]] = []
    for start, end in sorted((each["bearing_from_deg"], each["bearing_to_deg"]) for each in beacon["lit_sectors"]):
        if arcs and abs(arcs[-1][1] - start) < _SAME_BEARING_DEG:
            start = arcs.pop()[0]
        arcs.append((start, end))
    if len(arcs) > 1 and abs(arcs[-1][1] % 360 - arcs[0][0]) < _SAME_BEARING_DEG:
        arcs[0] = (arcs.pop()[0], arcs[0][1])
    return arcs


def lit_bearings(beacon: Mapping[str, Any], scenario: Scenario) -> str:
    arcs = lit_arcs(beacon, scenario)
    if abs(arcs[0][1] - arcs[0][0]) % 360 < _SAME_BEARING_DEG:
        return "all"
    return " / ".join(f"{round(start, 1):g} to {round(end, 1):g}" for start, end in arcs)


def which_share(result: Result) -> str:
    """What follows a design's share in a headline: the share as built if that differs, or that it is that one."""
    if on_paper(result.values):
        return f" on paper, and {units.percent(result['as_built_active_probability'])} as built"
    return "" if terms_left_out(result.scenario) else " as built"


def share_clause(result: Result) -> str:
    beacons = units.counted(result["beacon_count"], "beacon")
    verb = "keeps" if result["beacon_count"] == 1 else "keep"
    share = units.percent(result["active_probability"])
    sensors = result["sensor_count"]
    if is_random(result.scenario):
        return f"{beacons} {verb} an expected {share} of {units.counted(sensors, 'sensor')} active{which_share(result)}"
    count = f"{result['active_count']:,} of {sensors:,}"
    return f"{beacons} {verb} {share} of the sensors active ({count}){which_share(result)}"
