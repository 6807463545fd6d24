"""JSON and CSV: full precision, SI units, and nothing for the eye."""

import csv
import io
import json
import re
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from adwpt_cli.core.result import SCHEMA_VERSION, Result

_LIST_KEYS = ("rows", "sensors", "curve")
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def as_json(result: Result, options: Mapping[str, Any]) -> str:
    document = {
        "schema_version": SCHEMA_VERSION,
        "command": result.command,
        "inputs": asdict(result.scenario),
        "options": options,
        "result": result.values,
        "warnings": [asdict(each) for each in result.warnings],
    }
    # Indenting takes json's slow path, and nobody reads a long result by eye.
    is_long = any(len(result.values.get(key, ())) > 1000 for key in (*_LIST_KEYS, "beacons"))
    return json.dumps(document, allow_nan=False, indent=None if is_long else 2) + "\n"


def as_csv(result: Result) -> str:
    """The result's list of rows, sensors or curve points; one row for a result that has none."""
    rows = next((result[key] for key in _LIST_KEYS if key in result.values), [result.values])
    if result.command == "ccdf":
        rows = [row | {key: result[key] for key in ("radius_m", "peak_eirp_w")} for row in rows]
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(rows[0])
    writer.writerows([_cell(row[key]) for key in rows[0]] for row in rows)
    return text.getvalue()


def _cell(value: Any) -> Any:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, list):
        return " ".join(value)
    if isinstance(value, str) and value.startswith(_FORMULA_STARTS) and not re.fullmatch(r"-[0-9.]+", value):
        return f"'{value}"  # spreadsheets would run it as a formula
    return value
