"""Scenario files: flat TOML, or the JSON that a command printed."""

import os
import re
import warnings
from pathlib import Path
from typing import Any

import tomli

from adwpt_cli.commands.catalogue import COMMANDS
from adwpt_cli.core.errors import BadInputError, CodedWarning, quoted
from adwpt_cli.core.layering import Settings
from adwpt_cli.core.scenario import Scenario
from adwpt_cli.inputs.files import decoded, display_name, encoding_of, is_json, parsed_json, read_bytes
from adwpt_cli.inputs.scenarios.carried_over import CarriedOver
from adwpt_cli.inputs.scenarios.harvester import with_harvester
from adwpt_cli.inputs.scenarios.not_taken import positions_not_used
from adwpt_cli.inputs.scenarios.saved_result import SavedResult, saved_result
from adwpt_cli.inputs.scenarios.settings import overlaid, scenario_of, settings_of, unmarked
from adwpt_cli.inputs.scenarios.warnings import likely_slips

MAX_FILE_MB = 16
MAX_LONG_RESULT_MB = 512
"""Some results are long, and whatever adwpt wrote must open again."""
_LONG_NAMES = "|".join(name for name, each in COMMANDS.items() if each.has_positions or each.runs_another)
_LONG_RESULT = re.compile(rf'\W*schema_version"\s*:\s*\d+\s*,\s*"command"\s*:\s*"({_LONG_NAMES})"')
_SETTING_LINE = re.compile(r"^[^\S\n]*[^#\s].*", re.MULTILINE)
"""One that is neither blank nor a comment."""
_MAX_SETTING_LINES = 200
_MAX_SETTING_LENGTH = 2000


def load_scenario(path: str | os.PathLike[str] | None = None, **typed: Any) -> Scenario:
    """A scenario from a TOML file or a saved result, with values as people type them on top.

    >>> load_scenario(frequency="915 MHz", beacon_power="30 dBm").beacon_power_w
    1.0
    """
    from_file, saved = read_scenario_file(path)
    on_top = settings_of(unmarked(typed), "load_scenario")
    found: list[CodedWarning] = []
    if saved:
        carried = CarriedOver(saved, saved.settings(for_positions=False), on_top)
        from_file = carried.settings() | {"with_walls": saved.with_walls(keeps_alpha="alpha" not in on_top)}
        found += carried.warnings()
        found += positions_not_used(saved)
    settings, _, harvester_warnings = with_harvester(overlaid(from_file, on_top))
    scenario = scenario_of(settings)
    found += harvester_warnings
    found += likely_slips(settings, scenario, {})
    for each in found:
        warnings.warn(each.message, stacklevel=2)
    return scenario


def _limit_mb(head: bytes) -> int:
    return MAX_LONG_RESULT_MB if _LONG_RESULT.match(head.decode(encoding_of(head), "ignore")) else MAX_FILE_MB


def read_scenario_file(path: str | os.PathLike[str] | None) -> tuple[Settings, SavedResult | None]:
    """The settings of a plain file, by JSON key and in SI units; or else a saved result."""
    if path is None:
        return {}, None
    path = os.fspath(path)
    name = display_name(path)
    folder = None if path == "-" else Path(path).parent
    text = decoded(read_bytes(path, _limit_mb), name)
    if not text.strip():
        raise BadInputError(f"{name} is empty; give settings such as sectors = 8, or check the command before the pipe")
    if not text.lstrip().startswith("{") and not is_json(text):
        return settings_of(_parsed_toml(text, name), name, folder), None
    document = parsed_json(text, name)
    if isinstance(document, list):
        raise BadInputError(f"{name} is a JSON array, not a scenario; give settings such as sectors = 8")
    if "inputs" in document or "schema_version" in document:
        return {}, saved_result(document, name)
    return settings_of(unmarked(document), name, folder), None


def _parsed_toml(text: str, name: str) -> dict[str, Any]:
    _require_short_settings(text, name)
    try:
        return tomli.loads(text.replace("\xa0", " "))
    except (tomli.TOMLDecodeError, RecursionError, ValueError) as error:
        cause = str(error)
        line = _line_at_fault(text, cause)
        fix = "give each key once" if "overwrite" in cause else 'write key = "value", in straight quotes'
        raise BadInputError(f"{name}: {quoted(line)} is not valid TOML: {cause[:100]}; {fix}") from None


def _require_short_settings(text: str, name: str) -> None:
    """The parser's time grows with the square of a dotted key's length."""
    for count, setting in enumerate(_SETTING_LINE.finditer(text), 1):
        if count > _MAX_SETTING_LINES or len(setting[0]) > _MAX_SETTING_LENGTH:
            raise BadInputError(
                f"{name} has over {_MAX_SETTING_LINES} lines of settings, or one over {_MAX_SETTING_LENGTH:,} "
                "characters; a scenario is a few lines such as sectors = 8"
            )


def _line_at_fault(text: str, cause: str) -> str:
    """The line that the parser names, or else the last one."""
    lines = text.rstrip().split("\n")
    named = re.search(r"at line (\d+)", cause)
    number = min(int(named[1]), len(lines)) if named else len(lines)
    return lines[number - 1].strip()
