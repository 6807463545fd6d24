"""Typed values that are valid, but that a question does not use, or that likely mean something else."""

import math
from collections.abc import Collection, Iterator, Mapping
from typing import Any

from adwpt_cli.commands.command import Command
from adwpt_cli.core.as_built import SITE_KEYS
from adwpt_cli.core.beacon_power import beam_gain
from adwpt_cli.core.counts import COUNT_KEYS, DENSITY_KEYS, DENSITY_OF_COUNT
from adwpt_cli.core.errors import CodedWarning
from adwpt_cli.core.layering import without
from adwpt_cli.core.scenario import PARAMETERS, Scenario, has_antenna
from adwpt_cli.core.threshold import THRESHOLD_KEYS
from adwpt_cli.inputs.quantities import Bare, Radiated

_LIKELY_COUNTS = {"beacon_count": 2, "sensor_count": 10}
"""As a density per square metre, so many are hardly ever meant."""
_EXAMPLE_FLOOR_M = (40, 25)
_LOW_EFFICIENCY = 0.1
"""A harvester that works at its sensitivity seldom does worse."""


def inputs_not_used(
    question: Command, is_room: bool, typed: Collection[str], settings: Mapping[str, Any]
) -> Iterator[CodedWarning]:
    """For typed inputs that belong to another kind of question: a random field, a room, or one with positions."""
    yield from _site_inputs_not_used(question, is_room, typed)
    has_load = "load_w" in settings or "load_w" in typed
    if "efficiency" in typed and settings.get("sensitivity_w") and not has_load:
        cause = "beside --sensitivity, --efficiency counts only for a load"
        yield CodedWarning("input_not_used", cause, "add --load, or drop it")
    if question.has_positions and set(typed) & {*COUNT_KEYS, *DENSITY_KEYS}:
        message = "a site's counts and densities follow from its positions; those given were not used"
        yield CodedWarning("density_not_used", message)
    if question.has_positions and "floor_m" in typed and settings.get("floor_m"):
        yield CodedWarning("input_not_used", "a site's floor follows from its positions; --floor was not used")


def _site_inputs_not_used(question: Command, is_room: bool, typed: Collection[str]) -> Iterator[CodedWarning]:
    unused = [key for key in SITE_KEYS if key in typed and key in question.ignored(is_room)]
    if not unused:
        return
    flags = ", ".join(f"--{PARAMETERS[key].name}" for key in unused)
    cause = f"{question.name} does not use {flags}"
    if set(unused) & set(question.ignored(is_room=True)):
        yield CodedWarning("input_not_used", cause, "only `site` and `place` know the positions for that")
    else:
        cause += " for beacons that lie at random"
        yield CodedWarning("input_not_used", cause, "give a --floor and a --beacon-count")


def likely_slips(settings: Mapping[str, Any], scenario: Scenario, figures: Mapping[str, Any]) -> Iterator[CodedWarning]:
    """Values that are valid, but likely mean something else. `figures` are the result's, which may replace some."""
    typed = without(settings, figures)
    if isinstance(typed.get("beacon_power_w"), Radiated):
        yield from _eirp_as_power(scenario, figures)
    if "sensors" not in figures:  # with positions, no density is used
        yield from _counts_as_densities(typed, scenario.floor_m)
    if not scenario.harvester and "efficiency" not in settings:
        yield from _load_without_efficiency(scenario)


def _eirp_as_power(scenario: Scenario, figures: Mapping[str, Any]) -> Iterator[CodedWarning]:
    power_w = scenario.beacon_power_w
    gain = beam_gain(scenario) if has_antenna(scenario) else scenario.sectors
    peak_w = figures.get("peak_eirp_w", min(power_w * gain, scenario.max_eirp_w or math.inf))
    if (has_antenna(scenario) or not scenario.max_eirp_w) and peak_w > 1.001 * power_w:
        yield CodedWarning(
            "beams_exceed_typed_eirp",
            f"--beacon-power counts before the beam's gain, so {power_w:.4g} W EIRP makes beams of {peak_w:.4g} W",
            f"for beams of {power_w:.4g} W EIRP, write --beacon-power {power_w / gain:.4g}W --max-eirp {power_w:.4g}W",
        )


def _counts_as_densities(typed: Mapping[str, Any], floor_m: tuple[float, float] | None) -> Iterator[CodedWarning]:
    for count_key, least in _LIKELY_COUNTS.items():
        density = typed.get(DENSITY_OF_COUNT[count_key])
        if isinstance(density, Bare) and density >= least:
            yield _count_as_density(count_key, density, floor_m)


def _count_as_density(count_key: str, density: float, floor_m: tuple[float, float] | None) -> CodedWarning:
    as_typed = f"--{PARAMETERS[DENSITY_OF_COUNT[count_key]].name} {density:g}"
    as_count = f"--{PARAMETERS[count_key].name} {density:.0f}"
    width_m, depth_m = floor_m or _EXAMPLE_FLOOR_M
    area_m2 = width_m * depth_m
    if floor_m:
        fix = f"for {density:.0f} in all, write {as_count}"
    else:
        fix = f"for {density:.0f} in a room of that size, write {as_count} --floor {width_m}x{depth_m}m"
    if_right = f"if it is right, write {density:g}/m2"
    return CodedWarning(
        "implausible_density",
        f"{as_typed} means {density:g} on each square metre, or {density * area_m2:,.0f} on {area_m2:,.6g} m²",
        f"{fix}; {if_right}" if PARAMETERS[count_key].admits(round(density)) else if_right,
    )


def _load_without_efficiency(scenario: Scenario) -> Iterator[CodedWarning]:
    if scenario.load_w and scenario.sensitivity_w and scenario.load_w > _LOW_EFFICIENCY * scenario.sensitivity_w:
        yield CodedWarning(
            "efficiency_assumed",
            f"the load of {scenario.load_w:.3g} W was taken at 100% efficiency, which no harvester has",
            "give its own, as in --efficiency 30%",
        )


def advice_on_units(settings: Mapping[str, Any]) -> dict[str, str]:
    """Return advice, by a warning's code, where a number with no unit is the likely cause of that warning.

    A question cannot give this advice itself, since it sees only SI values.
    """
    bare_key = next((key for key in THRESHOLD_KEYS if isinstance(settings.get(key), Bare)), None)
    if bare_key is None:
        return {}
    as_typed = f"--{PARAMETERS[bare_key].name} {settings[bare_key]:g}"
    return {"threshold_out_of_reach": f"{as_typed} is in watts, so check its unit: write 100uW or -10dBm"}
