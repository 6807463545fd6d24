"""Scenario files: flat TOML, or the JSON that a command printed."""

import re
from dataclasses import dataclass, field
from typing import Any

import tomli

from adwpt_cli.core.errors import BadInputError, quoted
from adwpt_cli.core.options import SOLVED_KEYS
from adwpt_cli.core.result import SCHEMA_VERSION
from adwpt_cli.core.scenario import TYPED_PARAMETERS, overlaid
from adwpt_cli.inputs.files import decoded, display_name, encoding_of, parsed_json, read_bytes
from adwpt_cli.inputs.names import key_for
from adwpt_cli.inputs.quantities import parse_quantity

MAX_FILE_MB = 16
MAX_LONG_RESULT_MB = 512
"""The results of `site` and `sweep` can be long, and whatever adwpt wrote must open again."""
_LONG_RESULT = re.compile(r'\W*schema_version"\s*:\s*\d+\s*,\s*"command"\s*:\s*"(site|sweep)"')
_MAX_SETTING_LINES = 200
_MAX_SETTING_LENGTH = 2000


@dataclass(frozen=True)
class ScenarioFile:
    name: str = ""
    settings: dict[str, Any] = field(default_factory=dict)
    """By JSON key, in SI units."""
    command: str | None = None
    """The rest is set for a saved result only."""
    options: dict[str, Any] = field(default_factory=dict)
    radius_was_given: bool = False


def read_scenario_file(path: str) -> ScenarioFile:
    return parse_scenario(read_bytes(path, _limit_mb), display_name(path))


def _limit_mb(head: bytes) -> int:
    return MAX_LONG_RESULT_MB if _LONG_RESULT.match(head.decode(encoding_of(head), "ignore")) else MAX_FILE_MB


def parse_scenario(data: bytes, name: str) -> ScenarioFile:
    text = decoded(data, name)
    if not text.strip():
        raise BadInputError(f"{name} is empty; give settings such as sectors = 8, or check the command before the pipe")
    if not text.lstrip().startswith("{"):
        return ScenarioFile(name, _settings(_parsed_toml(text, name), name))
    document = parsed_json(text, name)
    if document.keys() & {"inputs", "schema_version"}:
        return _from_result(document, name)
    return ScenarioFile(name, _settings(document, name))


def _parsed_toml(text: str, name: str) -> dict[str, Any]:
    # The parser's time grows with the square of a dotted key's length, so the settings are bounded first.
    for count, setting in enumerate(re.finditer(r"^[^\S\n]*[^#\s].*", text, re.MULTILINE)):
        if count >= _MAX_SETTING_LINES or len(setting[0]) > _MAX_SETTING_LENGTH:
            raise BadInputError(
                f"{name} has over {_MAX_SETTING_LINES} lines of settings, or one over {_MAX_SETTING_LENGTH:,} "
                "characters; a scenario is a few lines such as sectors = 8"
            )
    try:
        return tomli.loads(text.replace("\xa0", " "))
    except (tomli.TOMLDecodeError, RecursionError, ValueError) as error:
        place = re.search(r"at line (\d+)", str(error))
        lines = text.rstrip().split("\n")
        line = lines[min(int(place[1]), len(lines)) - 1 if place else -1].strip()
        fix = "give each key once" if "overwrite" in str(error) else 'write key = "value", in straight quotes'
        raise BadInputError(f"{name}: {quoted(line)} is not valid TOML: {str(error)[:100]}; {fix}") from None


def _settings(entries: dict[str, Any], name: str) -> dict[str, Any]:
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


def _from_result(document: dict[str, Any], name: str) -> ScenarioFile:
    version = document.get("schema_version", SCHEMA_VERSION)
    if version not in (SCHEMA_VERSION, str(SCHEMA_VERSION)):
        raise BadInputError(
            f"{name} has schema_version {quoted(version)}, but this adwpt reads {SCHEMA_VERSION}; upgrade adwpt"
        )
    inputs, result, options = document.get("inputs"), document.get("result", {}), document.get("options", {})
    if not (isinstance(inputs, dict) and isinstance(result, dict) and isinstance(options, dict)):
        raise BadInputError(f"{name}: inputs, result and options must be JSON objects; use a file that --json wrote")
    command = str(document.get("command"))
    taken = ("radius_m", *SOLVED_KEYS.values()) if command == "size" else ("radius_m",)
    found = _settings({key: result.get(key) for key in taken}, name)
    given = _settings(inputs, name)
    return ScenarioFile(name, given | found, command, options, "radius_m" in given)
