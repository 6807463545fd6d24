"""A survey's files, opened as the options say, and the way in which it is read."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from adwpt_cli.core.errors import BadInputError
from adwpt_cli.core.limits import MAX_TRANSMITTERS
from adwpt_cli.core.scenario import Scenario
from adwpt_cli.inputs.file_options import FileOptions, FileRules
from adwpt_cli.inputs.measured import is_header, measured_table
from adwpt_cli.inputs.position_table import PositionTable
from adwpt_cli.inputs.positions import columns
from adwpt_cli.inputs.positions.formats import Places, position_table
from adwpt_cli.inputs.positions.length_units import Opened
from adwpt_cli.inputs.surveys.by_distance import by_distance
from adwpt_cli.inputs.surveys.by_position import END_ROLES, by_position, ends_of
from adwpt_cli.inputs.surveys.survey import KIND, Survey
from adwpt_cli.inputs.tables.choice import Choice, column_number
from adwpt_cli.inputs.tables.table import Table
from adwpt_cli.inputs.walls import lines
from adwpt_cli.inputs.walls.segments import opened_lines

_POSITION_ROLES = (*END_ROLES["receiver"].values(), *END_ROLES["transmitter"].values(), "transmitter")


@dataclass(frozen=True)
class SurveyFiles:
    survey: str
    transmitters: Places | None
    walls: Places | None
    wall_kinds: Mapping[str, float]
    options: FileOptions


def read_survey(files: SurveyFiles, scenario: Scenario, saved: Mapping[str, Any] | None, prefers_loss: bool) -> Survey:
    """A column of distances serves, unless transmitters, walls or --columns call for its positions."""
    roles: dict[str, Sequence[str]] = {"survey": (*KIND.roles, *_POSITION_ROLES)}
    roles |= {} if files.transmitters is None else {"transmitter": columns.ROLES}
    rules = FileRules(roles | ({} if files.walls is None else {"wall": lines.ROLES}), files.options, None, saved)
    reading = rules.reading("survey")
    table = measured_table(files.survey, KIND, reading, partial(_is_header, choice=reading.choice))
    reading = rules.fitted("survey", table)
    opened: Opened = {"survey": (PositionTable(table), reading)}
    if files.transmitters is not None:
        source = position_table(files.transmitters, rules.reading("transmitter"), "transmitter", MAX_TRANSMITTERS)
        opened["transmitter"] = source, rules.fitted("transmitter", source.table, source.is_own_list)
    if files.walls is not None:
        opened["wall"] = opened_lines(files.walls, "wall", rules, files.wall_kinds)
    rules.require_effect()
    needs_positions = len(opened) > 1 or bool(reading.choice.keys() & set(_POSITION_ROLES))
    if "receiver" in ends_of(table, reading.choice) and (needs_positions or not _has_distances(table, reading.choice)):
        return by_position(opened, rules, scenario, files.wall_kinds, prefers_loss)
    if needs_positions:
        raise BadInputError(
            f"{table.name} has no known columns for the receiver's position, which transmitters and walls need; "
            "name them with --columns x=NAME,y=NAME or lat=NAME,lon=NAME"
        )
    return by_distance(table, reading, rules, prefers_loss)


def _is_header(cells: list[str], choice: Choice) -> bool:
    by_name = {role: column for role, column in choice.items() if not column_number(column)}
    return is_header(cells, KIND, choice) or "receiver" in ends_of(Table("", cells, []), by_name)


def _has_distances(table: Table, choice: Choice) -> bool:
    if "distance" in choice:
        return choice["distance"].casefold() != "none"
    return any(map(KIND.roles["distance"].fits, table.header or ()))
