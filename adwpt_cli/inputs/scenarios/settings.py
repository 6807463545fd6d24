"""A scenario's keys and values as people write them: checked, laid over each other, and made a scenario."""

import difflib
import math
import os
import re
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from adwpt_cli.commands.command import Command
from adwpt_cli.core.counts import DENSITY_OF_COUNT, both_given, follows_from_count, same_setting
from adwpt_cli.core.errors import BadInputError, CodedWarning, quoted
from adwpt_cli.core.parameter import Parameter
from adwpt_cli.core.scenario import (
    ASSUMED,
    BUILT_KEYS,
    CARRIER_KEYS,
    COUNT_KEYS,
    DENSITY_KEYS,
    LINK_KEYS,
    PARAMETERS,
    SITE_KEYS,
    SPEED_OF_LIGHT_M_PER_S,
    Scenario,
    carrier_hz,
)
from adwpt_cli.core.threshold import THRESHOLD_KEYS, displaced_keys, require_one_threshold
from adwpt_cli.inputs.quantities import Bare, Radiated, parse_quantity

FREQUENCY = Parameter("frequency", "frequency", "Carrier frequency, in place of the wavelength: 915MHz.", 1e5, 1e13)
TYPED_PARAMETERS = PARAMETERS | {"frequency_hz": FREQUENCY}
"""All that a user can set. A frequency is kept as its wavelength."""
CURVE_PARAMETERS = {
    "harvester_frequency_hz": Parameter(
        "harvester-frequency", "frequency", "Which curve of the file; by default the carrier's.", 1e5, 1e13
    ),
    "harvester_columns": Parameter(
        "harvester-columns", "text", "Its columns by name or number, for input, efficiency, output and frequency."
    ),
}
"""How to read a harvester's file. They are not kept, since the scenario keeps the points."""
AS_BUILT = Parameter("as-built", "switch", "Assume soft beams, usual errors and a sensor spread, where none are given.")
SETTING_PARAMETERS = TYPED_PARAMETERS | CURVE_PARAMETERS | {"as_built": AS_BUILT}
LIKELY_MEANT = {"beacons": "beacon_count", "sensors": "sensor_count"}
"""Names that people try for a count."""
_LIKELY_COUNTS = {"beacon_count": 2, "sensor_count": 10}
"""As a density per square metre, so many are hardly ever meant."""
_LOW_EFFICIENCY = 0.1
"""A harvester that works at its sensitivity seldom does worse."""


def settings_of(entries: Mapping[str, Any], name: str, folder: Path | None = None) -> dict[str, Any]:
    """By JSON key, in SI units. Errors start with `name`, and a path counts from `folder`."""
    settings: dict[str, Any] = {}
    for spelled, value in entries.items():
        if isinstance(value, dict):
            raise BadInputError(
                f"{name}: {quoted(spelled)} is a section, but a scenario is flat; move its keys to the top"
            )
        key = key_for(spelled, SETTING_PARAMETERS, name)
        if key in settings:
            raise BadInputError(f"{name} sets {SETTING_PARAMETERS[key].name} twice; keep one")
        if value is not None:
            settings[key] = _setting(SETTING_PARAMETERS[key], value, f"{name}: {spelled.strip()}", folder)
    for count_key, density_key in DENSITY_OF_COUNT.items():
        if follows_from_count(settings, count_key):
            del settings[density_key]
    try:
        return overlaid(settings)
    except BadInputError as error:
        raise BadInputError(f"{name}: {error}") from None


def _setting(parameter: Parameter, value: Any, where: str, folder: Path | None) -> Any:
    if parameter.kind == "curve" and isinstance(value, str | os.PathLike):
        path = os.fspath(value)
        return str(folder / path) if folder and not path.startswith("~") else path
    if isinstance(value, list) and parameter.kind not in ("curve", "rectangle"):
        raise BadInputError(f"{where} is a list; give one value, or use `adwpt sweep --vary`")
    return parse_quantity(parameter, value, where)


def key_for(name: str, parameters: Mapping[str, Parameter], where: str) -> str:
    """The JSON key for a flag's name or a JSON key, in any letter case, with hyphens or underscores."""
    keys = {key: key for key in parameters} | {each.name.replace("-", "_"): key for key, each in parameters.items()}
    spelled = re.sub(r"[- ]", "_", name[:100].strip().lstrip("-").casefold())
    if spelled in keys:
        return keys[spelled]
    names = [each.name.replace("-", "_") for each in parameters.values()]
    nearest = difflib.get_close_matches(LIKELY_MEANT.get(spelled, spelled), names, 1, 0.5) or [
        each for each in names if spelled and spelled in each
    ]
    fix = f"did you mean {nearest[0]}?" if nearest else f"the known ones are {', '.join(names)}"
    raise BadInputError(f"{where}: unknown key {quoted(name)}; {fix}")


def overlaid(*layers: Mapping[str, Any]) -> dict[str, Any]:
    """Typed settings merged, with later layers on top. Two ways to state one setting replace each other."""
    settings: dict[str, Any] = {}
    for layer in layers:
        link = [key for key in (*LINK_KEYS, "frequency_hz") if layer.get(key) is not None]
        if len(link) > 1:
            names = " and ".join(TYPED_PARAMETERS[key].name for key in link)
            raise BadInputError(f"{names} are one setting; give only one of them")
        if link:
            kept_hz = carrier_hz(settings) if link == ["sigma"] else None
            settings = {key: value for key, value in settings.items() if key not in CARRIER_KEYS}
            settings |= {"carrier_hz": kept_hz} if kept_hz else {}
        require_one_threshold(layer)
        displaced = displaced_keys(settings, layer)
        if "harvester" in displaced:
            displaced += CURVE_PARAMETERS
        settings = {key: value for key, value in settings.items() if key not in displaced}
        given = {key for key, value in layer.items() if value is not None}
        for count_key, density_key in DENSITY_OF_COUNT.items():
            if given >= {count_key, density_key}:
                raise both_given(count_key)
        replaced = same_setting(given) - given
        settings = {key: value for key, value in settings.items() if key not in replaced}
        settings |= layer
    return settings


def scenario_of(*layers: Mapping[str, Any], solved: str | None = None) -> Scenario:
    """The scenario that typed settings describe. `solved` names an input that the question will replace."""
    settings = overlaid(*layers)
    if frequency_hz := settings.pop("frequency_hz", None):
        settings["wavelength_m"] = SPEED_OF_LIGHT_M_PER_S / frequency_hz
    if settings.get("carrier_hz") and not settings.get("sigma"):
        raise BadInputError("carrier names the frequency beside a sigma, and there is none; give --frequency")
    if settings.pop("as_built", False):
        settings = dict.fromkeys(BUILT_KEYS, ASSUMED) | settings
    if solved == "beacon_power_w":  # a value that is about to be replaced must not break the EIRP limit
        settings[solved] = min(settings.get(solved, Scenario.beacon_power_w), settings.get("max_eirp_w") or math.inf)
    return Scenario(**settings)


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
