"""The rules for reading a saved result: what each command takes from the JSON that another printed."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

from adwpt_cli.core.catalogue import COMMANDS
from adwpt_cli.core.command import Command
from adwpt_cli.core.errors import BadInputError, quoted
from adwpt_cli.core.result import SCHEMA_VERSION
from adwpt_cli.core.scenario import HEIGHT_KEYS, THRESHOLD_KEYS, Scenario, settings_from
from adwpt_cli.inputs.quantities import parse_quantity
from adwpt_cli.inputs.settings import settings_of


@dataclass(frozen=True)
class SavedResult:
    name: str
    command: str
    inputs: dict[str, Any]
    found: dict[str, Any]
    """The figures that it hands on as inputs."""
    options: dict[str, Any]

    def is_of(self, command: Command, question: Command) -> bool:
        """`question` is the command that is swept, or else the command itself."""
        return self.command == command.name and self.options.get("swept_command", question.name) == question.name


def saved_result(document: dict[str, Any], name: str) -> SavedResult:
    version = document.get("schema_version", SCHEMA_VERSION)
    if version not in (SCHEMA_VERSION, str(SCHEMA_VERSION)):
        raise BadInputError(
            f"{name} has schema_version {quoted(version)}, but this adwpt reads {SCHEMA_VERSION}; upgrade adwpt"
        )
    inputs, result, options = document.get("inputs"), document.get("result", {}), document.get("options", {})
    if not (isinstance(inputs, dict) and isinstance(result, dict) and isinstance(options, dict)):
        raise BadInputError(f"{name}: inputs, result and options must be JSON objects; use a file that --json wrote")
    command = str(document.get("command"))
    handed_on = COMMANDS[command].hands_on if command in COMMANDS else Command.hands_on
    found = settings_of({key: result.get(key) for key in handed_on}, name)
    # Format 1 has a site's heights among the options.
    heights = {key: options[key] for key in HEIGHT_KEYS if inputs.get(key) is None and key in options}
    return SavedResult(name, command, _chosen_inputs(inputs | heights, name), found, options)


def _chosen_inputs(inputs: dict[str, Any], name: str) -> dict[str, Any]:
    """Without those that are defaults, so that tables still mark them, or that follow from a harvester."""
    derived = {key: inputs[key] for key in THRESHOLD_KEYS if key in inputs and inputs.get("harvester") is not None}
    settings = settings_of({key: value for key, value in inputs.items() if key not in derived}, name)
    if isinstance(settings.get("harvester"), str):
        raise BadInputError(f"{name}: inputs.harvester is not a list of points; use a file that --json wrote")
    if derived:  # an edited threshold must not pass unseen
        Scenario(harvester=settings["harvester"], load_w=settings.get("load_w"), **derived)
    defaults = settings_from(Scenario())
    return {key: value for key, value in settings.items() if value != defaults.get(key)}


def taken_settings(
    settings: dict[str, Any], saved: SavedResult | None, command: Command, question: Command
) -> dict[str, Any]:
    """A command that seeks the radius takes one only from its own result, and only if it was held there."""
    is_held = saved is not None and saved.is_of(command, question) and "radius_m" in saved.inputs
    if question.seeks_radius and not is_held:
        return {key: value for key, value in settings.items() if key != "radius_m"}
    return settings


def taken_options(saved: SavedResult, command: Command, question: Command, typed: Collection[str]) -> dict[str, Any]:
    """A command takes the options of its own result, where no flag says otherwise."""
    if not saved.is_of(command, question):
        return {}
    settled = {each.group or each.key for each in command.options if each.key in typed}
    taken = {}
    for each in command.options:
        value = saved.options.get(each.key)
        if value is not None and each.is_saved and (each.group or each.key) not in settled:
            items = value if each.repeats and isinstance(value, list) else [value]
            values = [parse_quantity(each.parameter, item, f"{saved.name}: options.{each.key}") for item in items]
            taken[each.key] = values if each.repeats else values[0]
    return taken
