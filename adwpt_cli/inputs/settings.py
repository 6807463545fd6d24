"""A scenario's keys and values as people write them, to checked settings."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from adwpt_cli.core.errors import BadInputError, quoted
from adwpt_cli.core.parameter import Parameter
from adwpt_cli.core.scenario import SETTING_PARAMETERS, overlaid
from adwpt_cli.inputs.names import key_for
from adwpt_cli.inputs.quantities import parse_quantity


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
