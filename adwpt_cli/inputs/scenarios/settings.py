"""A scenario's keys and values as people write them: checked, laid over each other, and made a scenario."""

import difflib
import math
import os
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from adwpt_cli.core.as_built import BUILT_KEYS
from adwpt_cli.core.carrier import LINK_KEYS, SPEED_OF_LIGHT_M_PER_S
from adwpt_cli.core.counts import DENSITY_OF_COUNT, both_given, follows_from_count
from adwpt_cli.core.errors import BadInputError, quoted
from adwpt_cli.core.layering import Settings, with_changes, without
from adwpt_cli.core.parameter import Parameter
from adwpt_cli.core.scenario import MARK_KEYS, PARAMETERS, Scenario, with_assumed
from adwpt_cli.core.threshold import displaced_threshold_keys, require_one_threshold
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
UNCLEAR_GAINS = ("gain", "antenna-gain")
"""Names that people try for a gain, which could be that of either end."""
WHICH_GAIN = "give the beacon's gain as --tx-gain, and a sensor's as --rx-gain"


def settings_of(entries: Mapping[str, Any], name: str, folder: Path | None = None) -> Settings:
    """By JSON key, in SI units. Errors start with `name`, and a path counts from `folder`."""
    settings: Settings = {}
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
        _require_each_setting_once(settings)
    except BadInputError as error:
        raise BadInputError(f"{name}: {error}") from None
    return settings


def unmarked(entries: Mapping[str, Any]) -> Settings:
    """Programs hand on `dataclasses.asdict` of a scenario, as arguments or as JSON. That has its marks too."""
    return without(entries, MARK_KEYS)


def _setting(parameter: Parameter, value: Any, where: str, folder: Path | None) -> Any:
    if parameter.kind == "curve" and isinstance(value, str | os.PathLike):
        path = os.fspath(value)
        return str(folder / path) if folder and not path.startswith("~") else path
    if isinstance(value, list) and parameter.kind not in ("curve", "rectangle"):
        raise BadInputError(f"{where} is a list; give one value, or use `adwpt sweep --vary`")
    return parse_quantity(parameter, value, where)


def key_for(name: str, parameters: Mapping[str, Parameter], where: str) -> str:
    """The JSON key for a flag's name or a JSON key, in any letter case, with hyphens or underscores."""
    spelled = re.sub(r"[- ]", "_", name[:100].strip().lstrip("-").casefold())
    key_of_flag = {each.name.replace("-", "_"): key for key, each in parameters.items()}
    if spelled in key_of_flag:
        return key_of_flag[spelled]
    if spelled in parameters:
        return spelled
    if spelled.replace("_", "-") in UNCLEAR_GAINS:
        raise BadInputError(f"{where}: the key {quoted(name)} could mean either antenna; {WHICH_GAIN}")
    nearest = _nearest_name(spelled, list(key_of_flag))
    fix = f"did you mean {nearest}?" if nearest else f"the known ones are {', '.join(key_of_flag)}"
    raise BadInputError(f"{where}: unknown key {quoted(name)}; {fix}")


def _nearest_name(spelled: str, names: Sequence[str]) -> str | None:
    alike = difflib.get_close_matches(LIKELY_MEANT.get(spelled, spelled), names, n=1, cutoff=0.5)
    if alike:
        return alike[0]
    return next((name for name in names if spelled and spelled in name), None)


def overlaid(*layers: Mapping[str, Any]) -> Settings:
    """Typed settings merged, with later layers on top. Two ways to state one setting replace each other."""
    settings: Settings = {}
    for layer in layers:
        _require_each_setting_once(layer)
        if "harvester" in displaced_threshold_keys(settings, layer):
            settings = without(settings, CURVE_PARAMETERS)
        settings = with_changes(settings, layer)
    return settings


def _require_each_setting_once(layer: Mapping[str, Any]) -> None:
    """Within one layer, neither of two ways to state a setting can win."""
    given = {key for key, value in layer.items() if value is not None}
    link_names = [TYPED_PARAMETERS[key].name for key in LINK_KEYS if key in given]
    if len(link_names) > 1:
        raise BadInputError(f"{' and '.join(link_names)} are one setting; give only one of them")
    require_one_threshold(layer)
    for count_key, density_key in DENSITY_OF_COUNT.items():
        if count_key in given and density_key in given:
            raise both_given(count_key)


def scenario_of(*layers: Mapping[str, Any], solved: str | None = None) -> Scenario:
    """The scenario that typed settings describe. `solved` names an input that the question will replace."""
    settings = overlaid(*layers)
    if frequency_hz := settings.pop("frequency_hz", None):
        settings["wavelength_m"] = SPEED_OF_LIGHT_M_PER_S / frequency_hz
    if settings.get("carrier_hz") and not settings.get("sigma"):
        raise BadInputError("carrier names the frequency beside a sigma, and there is none; give --frequency")
    if solved == "beacon_power_w":  # a value that is about to be replaced must not break a limit
        limits_w = (settings.get(key) or math.inf for key in ("max_eirp_w", "max_power_w"))
        settings[solved] = min(settings.get(solved, Scenario.beacon_power_w), *limits_w)
    scenario = Scenario(**without(settings, ["as_built"]))
    if settings.get("as_built"):
        return with_assumed(scenario, [key for key in BUILT_KEYS if key not in settings])
    return scenario
