"""Figures for some of a site's sensors. All of them still steer the beams."""

import statistics
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from adwpt_cli.commands import options
from adwpt_cli.core.arrays import Flags
from adwpt_cli.core.errors import BadInputError, listed_whole, quoted
from adwpt_cli.core.parameter import as_list
from adwpt_cli.core.site.placement.vital import Vital
from adwpt_cli.inputs.file_options import Texts
from adwpt_cli.inputs.plans.floor_plan import FloorPlan
from adwpt_cli.inputs.scenarios.saved_result import Origin
from adwpt_cli.inputs.tables.choice import column_index, comparable


@dataclass(frozen=True)
class SensorChoices:
    """Which sensors get figures of their own, as the user said it."""

    group_by: str | None
    vital: Texts
    vital_chance: float | None


def groups_of(floor: FloorPlan, choices: SensorChoices) -> list[str] | None:
    """Each sensor's group."""
    if choices.group_by in (None, "none"):
        return None
    return _sensor_cells(floor, str(choices.group_by), "--group-by")


def vital_of(floor: FloorPlan, choices: SensorChoices, origin: Origin) -> Vital:
    """The sensors that match any of the rules."""
    rules = [text for text in map(str, as_list(choices.vital)) if text != "none"]
    if not rules:
        if choices.vital_chance is not None and not origin.is_inherited("vital_chance"):
            raise BadInputError("--vital-chance is for the vital sensors; add --vital COLUMN=VALUE or --vital all")
        return Vital()
    try:
        is_vital = np.any([_matching(floor, rule) for rule in rules], axis=0)
    except BadInputError as refusal:
        if not origin.is_inherited("vital"):
            raise
        is_vital = _marked(floor, refusal)
    if choices.vital_chance is None:
        return Vital(np.flatnonzero(is_vital), options.DEFAULT_VITAL_CHANCE)
    return Vital(np.flatnonzero(is_vital), options.VITAL_CHANCE.number(choices.vital_chance))


def _marked(floor: FloorPlan, refusal: BadInputError) -> Flags:
    """A saved rule's column is gone if the sensors come from that result itself, which marks them instead."""
    try:
        return _matching(floor, "vital=true")
    except BadInputError:
        raise BadInputError(f"{refusal}, or drop the saved rule with --vital none") from None


def _sensor_cells(floor: FloorPlan, column: str, flag: str) -> list[str]:
    table = floor.files["sensor"].table
    return table.column(column_index(table, column, f"{flag} {quoted(column)}"))


def _matching(floor: FloorPlan, rule: str) -> Flags:
    if rule.strip().casefold() == "all":
        return np.ones(len(floor.nodes["sensor"]), bool)
    column, has_value, value = (part.strip() for part in rule.partition("="))
    if not column or not has_value:
        raise BadInputError(f"--vital {quoted(rule)} names no column and value; give one as in kind=freezer, or all")
    cells = _sensor_cells(floor, column, "--vital")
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
    return [
        {
            "value": value,
            "sensor_count": len(chances),
            "active_probability": statistics.fmean(chances),
            "least_probability": min(chances),
        }
        for value, chances in groups.items()
    ]
