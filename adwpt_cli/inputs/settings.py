"""A scenario's keys and values as people write them, to checked settings."""

from collections.abc import Mapping
from typing import Any

from adwpt_cli.core.errors import BadInputError, quoted
from adwpt_cli.core.scenario import TYPED_PARAMETERS, overlaid
from adwpt_cli.inputs.names import key_for
from adwpt_cli.inputs.quantities import parse_quantity


def settings_of(entries: Mapping[str, Any], name: str) -> dict[str, Any]:
    """By JSON key, in SI units. Errors start with `name`."""
    settings: dict[str, Any] = {}
    for spelled, value in entries.items():
        if isinstance(value, dict):
            raise BadInputError(
                f"{name}: {quoted(spelled)} is a section, but a scenario is flat; move its keys to the top"
            )
        key = key_for(spelled, TYPED_PARAMETERS, name)
        if key in settings:
            raise BadInputError(f"{name} sets {TYPED_PARAMETERS[key].name} twice; keep one")
        if isinstance(value, list):
            raise BadInputError(f"{name}: {spelled.strip()} is a list; give one value, or use `adwpt sweep --vary`")
        if value is not None:
            settings[key] = parse_quantity(TYPED_PARAMETERS[key], value, f"{name}: {spelled.strip()}")
    try:
        return overlaid(settings)
    except BadInputError as error:
        raise BadInputError(f"{name}: {error}") from None
