"""A survey's files, opened as the options say, and the way in which it is read."""

import os
from dataclasses import dataclass
from functools import partial

from adwpt_cli.core.errors import BadInputError
from adwpt_cli.core.limits import MAX_TRANSMITTERS
from adwpt_cli.core.scenario import Scenario
from adwpt_cli.inputs.measured import is_header, measured_table
from adwpt_cli.inputs.plans.sources import Files, GivenFiles
from adwpt_cli.inputs.position_table import Places, PositionTable
from adwpt_cli.inputs.scenarios.saved_result import Origin
from adwpt_cli.inputs.surveys.by_distance import by_distance
from adwpt_cli.inputs.surveys.by_position import END_ROLES, by_position, ends_of
from adwpt_cli.inputs.surveys.survey import KIND, Survey
from adwpt_cli.inputs.tables.choice import Choice, column_number
from adwpt_cli.inputs.tables.table import Table

_POSITION_ROLES = (*END_ROLES["receiver"].values(), *END_ROLES["transmitter"].values(), "transmitter")


@dataclass(frozen=True, kw_only=True)
class SurveyFiles(Files):
    survey: str | os.PathLike[str]
    transmitters: Places | None = None

    @property
    def by_kind(self) -> dict[str, Places | None]:
        return {"survey": self.survey, "transmitter": self.transmitters, "wall": self.walls}


def read_survey(files: SurveyFiles, scenario: Scenario, origin: Origin, prefers_loss: bool) -> Survey:
    """Distances are read, unless other files or --columns call for positions."""
    given = GivenFiles(files, origin, (*KIND.roles, *_POSITION_ROLES))
    path = os.fspath(files.survey)
    reading = given.rules.reading("survey")
    table = PositionTable.of(measured_table(path, KIND, reading, partial(_is_header, choice=reading.choice)))
    reading = given.rules.fitted("survey", table)
    opened = {"survey": (table, reading)} | given.opened({"transmitter": MAX_TRANSMITTERS})
    needs_positions = len(opened) > 1 or bool(reading.choice.keys() & set(_POSITION_ROLES))
    if "receiver" in ends_of(table, reading.choice) and (needs_positions or not _has_distances(table, reading.choice)):
        return by_position(opened, given, scenario, prefers_loss)
    if needs_positions:
        raise BadInputError(
            f"{table.name} has no known columns for the receiver's position, which transmitters and walls need; "
            "name them with --columns x=NAME,y=NAME or lat=NAME,lon=NAME"
        )
    return by_distance(table, reading, given.rules, prefers_loss)


def _is_header(cells: list[str], choice: Choice) -> bool:
    by_name = {role: column for role, column in choice.items() if not column_number(column)}
    return is_header(cells, KIND, choice) or "receiver" in ends_of(Table("", cells, []), by_name)


def _has_distances(table: Table, choice: Choice) -> bool:
    if "distance" in choice:
        return choice["distance"].casefold() != "none"
    return any(map(KIND.roles["distance"].fits, table.header))
