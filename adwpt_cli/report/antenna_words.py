"""What a table says of the beacon's antenna and its power, and the notes on antennas that are easy to misread."""

import math
from collections.abc import Iterator

from adwpt_cli.core.beacon_power import beam_gain, unsteered_gain
from adwpt_cli.core.decibels import decibels
from adwpt_cli.core.derived import drop_m
from adwpt_cli.core.patterns import is_panel
from adwpt_cli.core.result import Result
from adwpt_cli.core.scenario import ANTENNA_KEYS, HEIGHT_KEYS, ROUNDING, Scenario, has_antenna
from adwpt_cli.report import units

_SHAPING_KEYS = {*ANTENNA_KEYS, "sectors", "beamwidth_deg", "side_lobe"}
"""The inputs that set an antenna's pattern or its gains."""
_NO_OMNI_FOR_A_PANEL = "Ignore the omnidirectional figures, since a fixed panel cannot radiate all around."


def antenna_line(result: Result) -> str:
    """Describe the antenna in one line, unless it is ideal."""
    scenario = result.scenario
    return f"Antenna: {_shape(scenario)}; {_gains(scenario)}." if has_antenna(scenario) else ""


def antenna_fact(result: Result) -> str:
    """Say what follows from the antenna's inputs, unless it is ideal, or differs among the rows of a sweep."""
    scenario = result.scenario
    if not has_antenna(scenario) or _SHAPING_KEYS.intersection(result.get("varied", ())):
        return ""
    parts = [] if scenario.tx_gain else [f"{_dbi(beam_gain(scenario))} in one beam"]
    if is_panel(scenario):
        parts.append("a fixed panel")
    elif scenario.sectors == 1:
        parts.append("the same all around")
    else:
        parts.append(f"{_dbi(unsteered_gain(scenario))} unsteered")
    if scenario.elevation_width_deg and not scenario.downtilt_deg:
        parts.append("level")
    return ", ".join(parts)


def _shape(scenario: Scenario) -> str:
    if scenario.elevation_width_deg is None:
        return "the same at every elevation"
    width = f"{scenario.elevation_width_deg:g}°"
    downtilt_deg = scenario.downtilt_deg or 0.0
    direction = "down" if downtilt_deg > 0 else "up"
    if abs(downtilt_deg) == 90:
        return f"a cone of {width} that faces {direction}"
    tilt = f"tilted {abs(downtilt_deg):g}° {direction}" if downtilt_deg else "level"
    return f"{width} high, {tilt}"


def _gains(scenario: Scenario) -> str:
    of_a_beam = _dbi(beam_gain(scenario))
    if is_panel(scenario):
        return f"{of_a_beam} in one beam, {scenario.beamwidth_deg:g}° wide"
    if scenario.sectors == 1:
        return f"{of_a_beam}, the same all around"
    return f"{of_a_beam} in one beam, {_dbi(unsteered_gain(scenario))} unsteered"


def _dbi(gain: float) -> str:
    return f"{round(decibels(gain), 1) + 0.0:.1f}{units.JOINER}dBi"


def is_turned_down(given_w: float, to_set_w: float | None) -> bool:
    return to_set_w is not None and to_set_w < given_w * (1 - ROUNDING)


def power_lines(result: Result) -> list[str]:
    """Say what the EIRP limit does to a real antenna's power, and which figures a fixed panel cannot have."""
    scenario = result.scenario
    to_set_w = result.values.get("power_to_set_w")
    if to_set_w is None:
        return []
    lines = [_turned_down_line(result, to_set_w)]
    if _radii_m(result) == {0}:
        return lines
    if is_panel(scenario):
        shows_omni = result.command != "size"
        return [*lines, _NO_OMNI_FOR_A_PANEL] if shows_omni else lines
    if to_set_w * beam_gain(scenario) > (scenario.max_eirp_w or math.inf) * (1 + ROUNDING):
        lines.append("A single beam would pass the EIRP limit, so the beacon must cut such beams back by itself.")
    return lines


def _turned_down_line(result: Result, to_set_w: float) -> str:
    given_w = result.values.get("beacon_power_w", result.scenario.beacon_power_w)
    if not is_turned_down(given_w, to_set_w):
        return ""
    given = units.watts(given_w, 4, typed=True)
    return f"The beacon is turned down from {given} to keep within the EIRP limit: set it to {setting(to_set_w)}."


def setting(power_w: float) -> str:
    """Write a power to set. It is rounded down, since it may be the most that a limit allows."""
    step_w = 10.0 ** (math.floor(math.log10(power_w)) - 3)
    return units.watts(math.floor(power_w * (1 + ROUNDING) / step_w) * step_w, 4, typed=True)


def antenna_notes(result: Result) -> Iterator[str]:
    """Yield a doubt for each way in which the antenna, though valid, is likely not the one that was meant."""
    scenario = result.scenario
    varied = set(result.values.get("varied", ()))
    if scenario.elevation_width_deg and not varied.intersection(HEIGHT_KEYS) and _lacks_heights(result):
        yield (
            "the beacons have no height, so the pattern counts every link as level; "
            "give --beacon-height, even if it is 0m"
        )
    if "survey_file" in result.values or varied & {*_SHAPING_KEYS, "radius_m"}:
        return
    if scenario.tx_gain and scenario.sectors > 1 and _radii_m(result) == {0}:
        yield (
            f"--tx-gain is the gain of one of {scenario.sectors} beams, and at a radius of 0 no beam is formed, so the "
            f"beacon has {_dbi(unsteered_gain(scenario))}; for an antenna that does not steer, give --sectors 1"
        )
    if is_panel(scenario) and abs(scenario.downtilt_deg or 0) == 90:
        yield (
            f"--beamwidth {scenario.beamwidth_deg:g}° keeps only a slice of the cone; for a patch that is the same all "
            "around, give --beamwidth 360deg"
        )
    elif is_panel(scenario) and _is_unlit_at_times(result):
        yield (
            f"one sector of {scenario.beamwidth_deg:g}° forms its beam only while a sensor is within the radius, and "
            "else radiates all around; for a fixed panel, give --radius 1km to ccdf, size, site or place"
        )


def _lacks_heights(result: Result) -> bool:
    if "sensors" in result.values:
        return result["beacons"][0]["z_m"] is None
    if "survey_file" in result.values and "distance" not in result["survey_file"]["columns"]:
        return result.scenario.beacon_height_m is None and not _has_survey_heights(result)
    return result.scenario.beacon_height_m is None


def _has_survey_heights(result: Result) -> bool:
    files = (result["survey_file"], result["transmitter_file"] or {"columns": {}})
    return any(role in file["columns"] for file in files for role in ("z", "tx_z"))


def _radii_m(result: Result) -> set[float | None]:
    """Return the radii of the result's beacons, or those of its rows."""
    if "sensors" in result.values:
        return {beacon["charging_radius_m"] for beacon in result["beacons"]}
    return {row["radius_m"] for row in result.values.get("rows", [result.values])}


def _is_unlit_at_times(result: Result) -> bool:
    if "sensors" in result.values:
        return any(beacon["omnidirectional"] for beacon in result["beacons"])
    farthest_m = math.hypot(*result.scenario.floor_m or (), drop_m(result.scenario))
    is_in_a_room = "beacons" in result.values
    return is_in_a_room and result["radius_m"] < farthest_m
