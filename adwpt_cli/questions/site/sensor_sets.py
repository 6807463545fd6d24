"""Figures for some of a site's sensors. All of them still steer the beams."""

import statistics
from collections.abc import Sequence
from typing import Any

import numpy as np

from adwpt_cli.commands import options
from adwpt_cli.core.arrays import Flags
from adwpt_cli.core.errors import BadInputError, listed_whole, quoted
from adwpt_cli.core.site.placement.vital import Vital
from adwpt_cli.inputs.file_options import Texts, as_list
from adwpt_cli.inputs.plans.floor_plan import FloorPlan
from adwpt_cli.inputs.scenarios.saved_result import Origin
from adwpt_cli.inputs.tables.choice import column_index, comparable

_MARKED = "vital=true"
"""How a result marks them, so that it can serve as the sensors' file."""


def sensor_cells(floor: FloorPlan, column: str, flag: str) -> list[str]:
    table = floor.files["sensor"].table
    return table.column(column_index(table, column, f"{flag} {quoted(column)}"))


def vital_of(floor: FloorPlan, texts: Texts, chance: float | None, origin: Origin) -> Vital:
    """The sensors that match any of the texts."""
    rules = [text for text in map(str, as_list(texts)) if text != "none"]
    if not rules:
        if chance is not None and not origin.is_inherited("vital_chance"):
            raise BadInputError("--vital-chance is for the vital sensors; add --vital COLUMN=VALUE or --vital all")
        return Vital()
    try:
        is_vital = np.any([_matching(floor, rule) for rule in rules], axis=0)
    except BadInputError as refusal:
        if not origin.is_inherited("vital"):
            raise
        try:
            is_vital = _matching(floor, _MARKED)
        except BadInputError:
            raise BadInputError(f"{refusal}, or drop the saved rule with --vital none") from None
    chance = options.DEFAULT_VITAL_CHANCE if chance is None else options.VITAL_CHANCE.number(chance)
    return Vital(np.flatnonzero(is_vital), chance)


def _matching(floor: FloorPlan, rule: str) -> Flags:
    if rule.strip().casefold() == "all":
        return np.ones(len(floor.nodes["sensor"]), bool)
    column, has_value, value = (part.strip() for part in rule.partition("="))
    if not column or not has_value:
        raise BadInputError(f"--vital {quoted(rule)} names no column and value; give one as in kind=freezer, or all")
    cells = sensor_cells(floor, column, "--vital")
    matches = np.array([comparable(cell) == comparable(value) for cell in cells])
    if not matches.any():
        present = listed_whole(cells)
        raise BadInputError(f"--vital {quoted(rule)} matches no sensor; that column has {present}; choose one of those")
    return matches


def set_figures(groups: Sequence[str] | None, vital: Vital, sensors: Sequence[dict[str, Any]]) -> dict[str, Any]:
    """For the groups and the vital sensors. With the sensors' rows, each of which says whether it is vital."""
    chosen = set(vital.sensors.tolist())
    return {
        "groups": _group_figures(groups, sensors),
        "sensors": [row | {"vital": index in chosen} for index, row in enumerate(sensors)],
        "vital_chance": vital.chance if vital else None,
        "vital_least_probability": min((sensors[index]["active_probability"] for index in chosen), default=None),
    }


def _group_figures(values: Sequence[str] | None, sensors: Sequence[dict[str, Any]]) -> list[dict[str, Any]] | None:
    """For each value of a column, in the order in which they first come."""
    if values is None:
        return None
    groups: dict[str, list[float]] = {}
    for value, sensor in zip(values, sensors, strict=True):
        groups.setdefault(value, []).append(sensor["active_probability"])
    keys = ("value", "sensor_count", "active_probability", "least_probability")
    rows = ((value, len(chances), statistics.fmean(chances), min(chances)) for value, chances in groups.items())
    return [dict(zip(keys, row, strict=True)) for row in rows]
