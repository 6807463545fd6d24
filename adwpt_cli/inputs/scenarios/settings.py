"""A scenario's keys and values as people write them: checked, laid over each other, and made a scenario."""

import difflib
import math
import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from adwpt_cli.core.as_built import BUILT_KEYS
from adwpt_cli.core.carrier import CARRIER_KEYS, LINK_KEYS, SPEED_OF_LIGHT_M_PER_S, carrier_hz
from adwpt_cli.core.counts import DENSITY_OF_COUNT, both_given, follows_from_count, same_setting
from adwpt_cli.core.errors import BadInputError, quoted
from adwpt_cli.core.parameter import Parameter
from adwpt_cli.core.scenario import ASSUMED, PARAMETERS, Scenario
from adwpt_cli.core.threshold import displaced_keys, require_one_threshold
from adwpt_cli.inputs.quantities import parse_quantity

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
