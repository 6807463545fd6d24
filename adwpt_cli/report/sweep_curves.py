"""A sweep's main figures, and its rows as curves."""

import difflib
import math
from collections.abc import Mapping, Sequence
from typing import Any

from adwpt_cli.commands.catalogue import COMMANDS
from adwpt_cli.commands.command import Command
from adwpt_cli.core.design_at_limit import UNCHECKED
from adwpt_cli.core.errors import BadInputError, quoted
from adwpt_cli.core.result import AT_LIMIT, LIMIT_PREFIX, Chart, Result, Series
from adwpt_cli.core.scenario import PARAMETERS
from adwpt_cli.report import units

MAX_CURVES = 24


def headlines(command: Command, row: Mapping[str, Any]) -> tuple[str, ...]:
    """Those for the row's objective, or else the first that the row has."""
    listed = [command.headlines.get(row.get("objective"), ()), *command.headlines.values()]
    return next(keys for keys in listed if keys and row.keys() >= set(keys))


def naming_keys(result: Result) -> list[str]:
    """The keys that tell the rows apart."""
    return [*result["varied"], *COMMANDS[result["swept_command"]].row_names]


def names_of(result: Result) -> dict[str, dict[Any, str]]:
    """The text for each value of the naming keys, with the digits that it takes to tell them apart."""
    names = {}
    for key in naming_keys(result):
        values = {row[key] for row in result["rows"]}
        for count in range(4, 18):
            names[key] = {value: _typed_text(key, value, count) for value in values}
            if len(set(names[key].values())) == len(values):
                break
    return names


def _typed_text(key: str, value: Any, count: int) -> str:
    if value is None:
        return (key in PARAMETERS and PARAMETERS[key].unset_word) or "none"
    return without_hectares(key, units.shown(key, value, count, typed=True))


def without_hectares(key: str, text: str) -> str:
    """A cell has room for a density in one unit."""
    return text.partition(f"{units.JOINER}(")[0] if key.endswith("_per_m2") else text


def plotted_key(command: Command, wanted: str | None, row: Mapping[str, Any]) -> str:
    """The key for the y axis, which must be one of the row's figures."""
    if wanted is None:
        return headlines(command, row)[0]
    key = wanted.strip().casefold().replace("-", "_")
    figures = [each for each, value in row.items() if each != "reason" and not isinstance(value, str | list | tuple)]
    if key not in figures:
        nearest = difflib.get_close_matches(key, figures, 1)
        fix = f"did you mean {nearest[0]}?" if nearest else f"choose one of {', '.join(figures)}"
        raise BadInputError(f"--plot-y {quoted(wanted)} is not a figure of {command.name}; {fix}")
    return key


def lowest_power_limit_w(result: Result) -> float | None:
    """Return the lowest `max_power_w` of a sweep's rows, or None if some row has none."""
    limits_w: list[float] = [row.get("max_power_w", result.scenario.max_power_w) for row in result["rows"]]
    return min(limits_w) if all(limits_w) else None


def require_few_curves(command: Command, counts: Sequence[int]) -> None:
    """`counts` has the number of values of each varied input."""
    curves = math.prod(counts[1:]) * math.prod(len(PARAMETERS[key].choices) for key in command.row_names)
    if curves > MAX_CURVES:
        raise BadInputError(
            f"--plot would draw {curves:,} curves, past the limit of {MAX_CURVES}; put the --vary "
            "with the most values first"
        )


def sweep_chart(result: Result, wanted: str | None, log_x: bool) -> Chart:
    """The first varied input on x, and a curve for each combination of the others."""
    command = COMMANDS[result["swept_command"]]
    rows = result["rows"]
    x_key, *curve_keys = naming_keys(result)
    y_key = plotted_key(command, wanted, rows[0])
    names = names_of(result)
    is_numeric = all(isinstance(row[x_key], int | float) for row in rows)
    groups: dict[str, list[dict[str, Any]]] = {}
    for row in sorted(rows, key=lambda row: row[x_key]) if is_numeric else rows:
        name = ", ".join(_curve_name(key, row[key], names) for key in curve_keys) or "Steered"
        groups.setdefault(name, []).append(row)
    series = []
    limit_label = f"{AT_LIMIT} the limit" if lowest_power_limit_w(result) else f"{AT_LIMIT} the EIRP limit{UNCHECKED}"
    for name, members in groups.items():
        x = [row[x_key] if is_numeric else names[x_key][row[x_key]] for row in members]
        series.append(Series(name, x, [row[y_key] for row in members]))
        for label, key in (("Omnidirectional", f"omni_{y_key}"), (limit_label, LIMIT_PREFIX + y_key)):
            if key in rows[0]:
                series.append(Series(label, x, [row[key] for row in members], is_reference=True))
    return Chart(x_key, y_key, series, log_x)


def _curve_name(key: str, value: Any, names: Mapping[str, Mapping[Any, str]]) -> str:
    return value.capitalize() if isinstance(value, str) else f"{units.label(key)} {names[key][value]}"
