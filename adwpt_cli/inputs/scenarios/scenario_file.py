"""Scenario files: flat TOML, or the JSON that a command printed."""

import os
import re
import warnings
from pathlib import Path
from typing import Any

import tomli

from adwpt_cli.commands.catalogue import COMMANDS
from adwpt_cli.core.errors import BadInputError, CodedWarning, quoted
from adwpt_cli.core.scenario import Scenario, with_walls_mark
from adwpt_cli.inputs.files import decoded, display_name, encoding_of, is_json, parsed_json, read_bytes
from adwpt_cli.inputs.scenarios.carried_over import carried_over
from adwpt_cli.inputs.scenarios.harvester import with_harvester
from adwpt_cli.inputs.scenarios.saved_result import SavedResult, saved_result
from adwpt_cli.inputs.scenarios.settings import overlaid, scenario_of, settings_of
from adwpt_cli.inputs.scenarios.warnings import likely_slips

MAX_FILE_MB = 16
MAX_LONG_RESULT_MB = 512
"""Some results are long, and whatever adwpt wrote must open again."""
_LONG_NAMES = "|".join(name for name, each in COMMANDS.items() if each.has_positions or each.runs_another)
_LONG_RESULT = re.compile(rf'\W*schema_version"\s*:\s*\d+\s*,\s*"command"\s*:\s*"({_LONG_NAMES})"')
_MAX_SETTING_LINES = 200
_MAX_SETTING_LENGTH = 2000


def load_scenario(path: str | os.PathLike[str] | None = None, **typed: Any) -> Scenario:
    """A scenario from a TOML file or a saved result, with values as people type them on top.

    >>> load_scenario(frequency="915 MHz", beacon_power="30 dBm").beacon_power_w
    1.0
    """
    from_file, saved = read_scenario_file(path)
    on_top, found = settings_of(typed, "load_scenario"), list[CodedWarning]()
    if saved:
        from_file, found = carried_over(saved, saved.settings(for_positions=False), on_top)
        found += saved.positions_not_used()
    settings, _, of_harvester = with_harvester(overlaid(from_file, on_top))
    scenario = scenario_of(settings)
    for each in (*found, *of_harvester, *likely_slips(settings, scenario, {})):
        warnings.warn(each.message, stacklevel=2)
    return with_walls_mark(scenario, saved.with_walls("alpha" not in on_top) if saved else None)


def _limit_mb(head: bytes) -> int:
    return MAX_LONG_RESULT_MB if _LONG_RESULT.match(head.decode(encoding_of(head), "ignore")) else MAX_FILE_MB


def read_scenario_file(path: str | os.PathLike[str] | None) -> tuple[dict[str, Any], SavedResult | None]:
    """The settings of a plain file, by JSON key and in SI units; or else a saved result."""
    if path is None:
        return {}, None
    name, folder = display_name(path := os.fspath(path)), None if path == "-" else Path(path).parent
    text = decoded(read_bytes(path, _limit_mb), name)
    if not text.strip():
        raise BadInputError(f"{name} is empty; give settings such as sectors = 8, or check the command before the pipe")
    document = parsed_json(text, name) if text.lstrip().startswith("{") or is_json(text) else None
    if isinstance(document, list):
        raise BadInputError(f"{name} is a JSON array, not a scenario; give settings such as sectors = 8")
    if document and document.keys() & {"inputs", "schema_version"}:
        return {}, saved_result(document, name)
    return settings_of(_parsed_toml(text, name) if document is None else document, name, folder), None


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
