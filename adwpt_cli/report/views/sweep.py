"""A sweep's rows as a table, and as curves."""

import difflib
import math
from collections.abc import Mapping, Sequence
from typing import Any

from adwpt_cli.core.errors import BadInputError, quoted
from adwpt_cli.core.result import Chart, Result, Series
from adwpt_cli.core.scenario import ALLOCATIONS
from adwpt_cli.report import units

MAX_CURVES = 24
_MAX_TABLE_ROWS = 5000
_ACTIVE = ("active_probability", "omni_active_probability")
_POWER = ("mean_power_w", "omni_mean_power_w")
_HEADLINES = {
    "mean": _POWER,
    "variance": ("variance_w2", "omni_variance_w2"),
    "ccdf": _ACTIVE,
    "optimize-power": _POWER,
    "optimize-active": _ACTIVE,
    "compare-omni": (*_ACTIVE, "omni_power_for_same_active_w"),
    "compare-omni power": (*_POWER, "omni_power_for_same_mean_w"),
    "compare-allocations": ("active_probability", "mean_power_w"),
    "compare-allocations power": ("mean_power_w", "active_probability"),
    "size": ("beacon_power_w", "omni_beacon_power_w"),
    "size density": ("beacon_density_per_m2", "omni_beacon_density_per_m2"),
}
"""The figures that a table has room for. The first is the default on a picture's y axis."""


def _headlines(command: str, row: Mapping[str, Any]) -> tuple[str, ...]:
    variant = "density" if "omni_beacon_density_per_m2" in row else row.get("objective")
    return _HEADLINES.get(f"{command} {variant}", _HEADLINES[command])


def _naming_keys(command: str, varied: Sequence[str]) -> list[str]:
    """The keys that tell the rows apart."""
    return [*varied, "allocation"] if command == "compare-allocations" else list(varied)


def sweep_table(result: Result) -> tuple[list[str], list[list[str]], list[str]]:
    """The header, the rows, and the sentences that go with them."""
    command, rows = result["swept_command"], result["rows"]
    naming, headlines = _naming_keys(command, result["varied"]), _headlines(command, rows[0])
    keys = list(dict.fromkeys([*naming, "radius_m", *headlines]))
    header = [units.label(key).replace("Omnidirectional", "Omni").replace(" ", "\n", 1) for key in keys]
    cells = [[_cell(key, row[key], key in naming) for key in keys] for row in rows[:_MAX_TABLE_ROWS]]

    answered = [row for row in rows if row["reason"] is None]
    sentences = [f"None of the {len(rows):,} rows has an answer."]
    if answered:
        low, high = (_cell(headlines[0], pick(row[headlines[0]] for row in answered), False) for pick in (min, max))
        sentences = [
            f"{units.label(headlines[0])}: from {low} to {high} over {len(rows):,} rows.",
            f"The highest peak EIRP is {units.power(result['peak_eirp_w'], 4, typed=True)}. "
            "CSV and JSON have every figure"
            + (f" and row; here are {len(cells):,}." if len(cells) < len(rows) else "."),
        ]
    if len(answered) < len(rows):
        for line, row in zip(cells, rows, strict=False):
            line.append("" if row["reason"] is None else "out of reach")
        header.append("")
    return header, cells, sentences


def _cell(key: str, value: Any, typed: bool) -> str:
    if value is None and not typed:
        return "-"
    text = units.shown(key, value, typed=typed)
    return text.partition(f"{units.JOINER}(")[0] if key.endswith("_per_m2") else text


def plotted_key(command: str, wanted: str | None, row: Mapping[str, Any]) -> str:
    """The key for the y axis, which must be one of the row's figures."""
    if wanted is None:
        return _headlines(command, row)[0]
    key = wanted.strip().casefold().replace("-", "_")
    figures = [each for each, value in row.items() if each != "reason" and not isinstance(value, str | list)]
    if key not in figures:
        nearest = difflib.get_close_matches(key, figures, 1)
        fix = f"did you mean {nearest[0]}?" if nearest else f"choose one of {', '.join(figures)}"
        raise BadInputError(f"--plot-y {quoted(wanted)} is not a figure of {command}; {fix}")
    return key


def require_few_curves(command: str, counts: Sequence[int]) -> None:
    """`counts` has the number of values of each varied input."""
    curves = math.prod(counts[1:]) * (len(ALLOCATIONS) if command == "compare-allocations" else 1)
    if curves > MAX_CURVES:
        raise BadInputError(
            f"--plot would draw {curves:,} curves, past the limit of {MAX_CURVES}; put the --vary "
            "with the most values first"
        )


def sweep_chart(result: Result, wanted: str | None, log_x: bool) -> Chart:
    """The first varied input on x, and a curve for each combination of the others."""
    command, rows = result["swept_command"], result["rows"]
    x_key, *curve_keys = _naming_keys(command, result["varied"])
    y_key = plotted_key(command, wanted, rows[0])
    is_numeric = all(isinstance(row[x_key], int | float) for row in rows)
    groups: dict[str, list[dict[str, Any]]] = {}
    for row in sorted(rows, key=lambda row: row[x_key]) if is_numeric else rows:
        name = ", ".join(_curve_name(key, row[key]) for key in curve_keys) or "Steered"
        groups.setdefault(name, []).append(row)
    series = []
    for name, members in groups.items():
        x = [row[x_key] if is_numeric else _cell(x_key, row[x_key], True) for row in members]
        series.append(Series(name, x, [row[y_key] for row in members]))
        if f"omni_{y_key}" in rows[0]:
            series.append(Series("Omnidirectional", x, [row[f"omni_{y_key}"] for row in members], is_reference=True))
    return Chart(x_key, y_key, series, log_x)


def _curve_name(key: str, value: Any) -> str:
    return value.capitalize() if isinstance(value, str) else f"{units.label(key)} {_cell(key, value, True)}"
