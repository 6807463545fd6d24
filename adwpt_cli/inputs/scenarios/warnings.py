"""Typed values that are valid, but that a question does not use, or that likely mean something else."""

import math
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any

from adwpt_cli.commands.command import Command
from adwpt_cli.core.as_built import SITE_KEYS
from adwpt_cli.core.counts import COUNT_KEYS, DENSITY_KEYS, DENSITY_OF_COUNT
from adwpt_cli.core.errors import CodedWarning
from adwpt_cli.core.scenario import PARAMETERS, Scenario
from adwpt_cli.core.threshold import THRESHOLD_KEYS
from adwpt_cli.inputs.quantities import Bare, Radiated

_LIKELY_COUNTS = {"beacon_count": 2, "sensor_count": 10}
"""As a density per square metre, so many are hardly ever meant."""
_LOW_EFFICIENCY = 0.1
"""A harvester that works at its sensitivity seldom does worse."""


def inputs_not_used(
    question: Command, is_room: bool, typed: Collection[str], settings: Mapping[str, Any]
) -> Iterator[CodedWarning]:
    """For typed inputs that belong to another kind of question: a random field, a room, or one with positions."""
    unused = [key for key in SITE_KEYS if key in typed and key in question.ignored(is_room)]
    if unused:
        names = ", ".join(f"--{PARAMETERS[key].name}" for key in unused)
        if set(unused) & set(question.ignored(is_room=True)):
            why = "; only `site` and `place` know the positions for that"
        else:
            why = " for beacons that lie at random; give a --floor and a --beacon-count"
        yield CodedWarning("input_not_used", f"{question.name} does not use {names}{why}")
    if "efficiency" in typed and settings.get("sensitivity_w") and "load_w" not in (*settings, *typed):
        message = "beside --sensitivity, --efficiency counts only for a load; add --load, or drop it"
        yield CodedWarning("input_not_used", message)
    if question.has_positions and set(typed) & {*COUNT_KEYS, *DENSITY_KEYS}:
        message = "a site's counts and densities follow from its positions; those given were not used"
        yield CodedWarning("density_not_used", message)
    if question.has_positions and "floor_m" in typed and settings.get("floor_m"):
        yield CodedWarning("input_not_used", "a site's floor follows from its positions; --floor was not used")


def likely_slips(settings: Mapping[str, Any], scenario: Scenario, figures: Mapping[str, Any]) -> Iterator[CodedWarning]:
    """Values that are valid, but likely mean something else. `figures` are the result's, which may replace some."""
    typed = {key: value for key, value in settings.items() if key not in figures}
    power_w = scenario.beacon_power_w
    peak_w = figures.get("peak_eirp_w", power_w * scenario.sectors)
    if isinstance(typed.get("beacon_power_w"), Radiated) and not scenario.max_eirp_w and peak_w > 1.001 * power_w:
        cause = f"--beacon-power counts before the beam's gain, so {power_w:.4g} W EIRP makes beams of {peak_w:.4g} W"
        fix = f"write --beacon-power {power_w / scenario.sectors:.4g}W --max-eirp {power_w:.4g}W"
        yield CodedWarning("beams_exceed_typed_eirp", f"{cause}; for beams of {power_w:.4g} W EIRP, {fix}")
    for count_key, least in _LIKELY_COUNTS.items():
        density = typed.get(DENSITY_OF_COUNT[count_key])
        if isinstance(density, Bare) and density >= least and "sensors" not in figures:
            yield _count_as_density(count_key, density, scenario.floor_m)
    load_w, sensitivity_w = scenario.load_w, scenario.sensitivity_w
    has_efficiency = scenario.harvester or "efficiency" in settings
    if load_w and sensitivity_w and not has_efficiency and load_w > _LOW_EFFICIENCY * sensitivity_w:
        cause = f"the load of {load_w:.3g} W was taken at 100% efficiency, which no harvester has"
        yield CodedWarning("efficiency_assumed", f"{cause}; give its own, as in --efficiency 30%")


def with_unit_hints(warnings: Iterable[CodedWarning], settings: Mapping[str, Any]) -> Iterator[CodedWarning]:
    """A question sees only SI values. Where a threshold is out of its reach, a bare number is the likelier cause."""
    bare = next((key for key in THRESHOLD_KEYS if isinstance(settings.get(key), Bare)), None)
    for each in warnings:
        if bare and each.code == "threshold_out_of_reach":
            hint = f"--{PARAMETERS[bare].name} {settings[bare]:g} is in watts, so check its unit: write 100uW or -10dBm"
            yield replace(each, message=f"{each.message}; {hint}")
        else:
            yield each


def _count_as_density(count_key: str, density: float, floor_m: tuple[float, float] | None) -> CodedWarning:
    area_m2 = math.prod(floor_m or [1000])
    typed = f"--{PARAMETERS[DENSITY_OF_COUNT[count_key]].name} {density:g}"
    cause = f"{typed} means {density:g} on each square metre, or {density * area_m2:,.0f} on {area_m2:,.6g} m²"
    counted = f"--{PARAMETERS[count_key].name} {density:.0f}"
    if floor_m:
        fix = f"for {density:.0f} in all, write {counted}"
    else:
        fix = f"for {density:.0f} in a room of that size, write {counted} --floor 40x25m"
    return CodedWarning("implausible_density", f"{cause}; {fix}; if it is right, write {density:g}/m2")
