"""JSON and CSV: full precision, SI units, and nothing for the eye."""

import csv
import io
import json
import re
from collections.abc import Collection, Mapping
from typing import Any

from adwpt_cli.commands.catalogue import COMMANDS
from adwpt_cli.core.derived import assumed_keys, is_as_built
from adwpt_cli.core.result import LAYOUT_KEYS, SCHEMA_VERSION, Result
from adwpt_cli.core.scenario import DEFAULT_INPUTS, Scenario, inputs_of
from adwpt_cli.core.site.layout import rounded_radius_m
from adwpt_cli.report.site_words import lit_bearings

_MAX_INDENTED_ROWS = 1000
_LAST_COLUMNS = ("share_without", "change", "beacon_power_w", "sector_0_bearing_deg", "downtilt_deg")
_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]")
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def as_json(result: Result, options: Mapping[str, Any], given: Collection[str]) -> str:
    """`given` has the keys of the inputs that the user set."""
    document = {
        "schema_version": SCHEMA_VERSION,
        "command": result.command,
        "inputs": inputs_of(result.scenario),
        "options": _saved_options(result, options),
        "result": result.values,
        "warnings": [{"code": each.code, "message": each.message} for each in result.warnings],
    }
    if result.scenario != Scenario() and (keys := _set_to_default(result.scenario, given)):
        document["inputs_set_to_default"] = keys
    if keys := assumed_keys(result.scenario):
        document["inputs_assumed"] = keys
    if is_as_built(result.scenario):
        document["assumed_values"] = {key: getattr(result.scenario, key) for key in keys}
    # Indenting takes json's slow path, and nobody reads a long result by eye.
    is_long = any(isinstance(each, list) and len(each) > _MAX_INDENTED_ROWS for each in result.values.values())
    return json.dumps(document, allow_nan=False, indent=None if is_long else 2) + "\n"


def _set_to_default(scenario: Scenario, given: Collection[str]) -> list[str]:
    """The next command's table must not mark these as values that nobody chose."""
    defaults = {key: value for key, value in DEFAULT_INPUTS.items() if value is not None}
    return [key for key in defaults if key in given and getattr(scenario, key) == defaults[key]]


def _saved_options(result: Result, options: Mapping[str, Any]) -> dict[str, Any]:
    """An option that the question filled in, such as a seed, is saved as it was used."""
    command = COMMANDS[result.command]
    saved = {}
    for option in command.options:
        if option.is_saved and option.key in options:
            value = options[option.key]
            if option.is_saved_bare and len(value) < 2:
                saved[option.key] = value[0] if value else None
            else:
                saved[option.key] = result.values.get(option.key) if value is None else value
    return saved | {key: getattr(result.scenario, key) for key in command.also_in_options}


def as_csv(result: Result, rows_key: str | None = None) -> str:
    """The result's list of rows, sensors or curve points; one row for a result that has none."""
    command = COMMANDS[result.command]
    extras = {key: result[key] for key in command.row_extras}
    figures = {key: value for key, value in result.values.items() if not (key.endswith("_file") or key in LAYOUT_KEYS)}
    rows_key = rows_key or next(iter(command.rows_keys), None)
    rows = [_flat(result, row) | extras for row in result[rows_key]] if rows_key else [figures]
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    keys = command.in_column_order(rows[0]) if rows_key else list(rows[0])
    writer.writerow(keys)
    writer.writerows([_cell(row[key]) for key in keys] for row in rows)
    return text.getvalue()


def _flat(result: Result, row: dict[str, Any]) -> dict[str, Any]:
    """A beacon's row becomes a line of the installer's list."""
    if "lit_sectors" not in row:
        return row
    kept = {key: value for key, value in row.items() if key not in ("omnidirectional", "lit_sectors", *_LAST_COLUMNS)}
    if result.scenario.radius_m is None and result.values.get("radius_low_m"):  # a best radius, which keeps its beams
        kept["charging_radius_m"] = rounded_radius_m(*(result[f"radius{end}_m"] for end in ("", "_low", "_high")))
    return (
        kept
        | {"lit_bearings_deg": lit_bearings(row, result.scenario)}
        | {key: row[key] for key in _LAST_COLUMNS if key in row}
    )


def _cell(value: Any) -> Any:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, tuple):  # a floor, as it is typed
        return "x".join(map(str, value))
    if isinstance(value, list):
        return " ".join(value)
    if not isinstance(value, str):
        return value
    # Spelled out, a control character can neither start a new row nor steer a terminal.
    text = value if value.isprintable() else _CONTROL.sub(lambda found: ascii(found[0])[1:-1], value)
    is_formula = value.startswith(_FORMULA_STARTS) and not re.fullmatch(r"-[0-9.]+", value)
    return f"'{text}" if is_formula else text
