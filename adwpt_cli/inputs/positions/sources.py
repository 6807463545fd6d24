"""What the user said about each position file, and which of it applies to which."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from adwpt_cli.core.errors import BadInputError, quoted
from adwpt_cli.inputs.positions.columns import DEGREE_ROLES, METRE_ROLES, parse_choice
from adwpt_cli.inputs.positions.formats import Places, position_table
from adwpt_cli.inputs.positions.length_units import parse_units
from adwpt_cli.inputs.positions.position_file import PositionFile, Reading
from adwpt_cli.inputs.positions.selection import parse_where, where_index
from adwpt_cli.inputs.tables.choice import column_number, named_index
from adwpt_cli.inputs.tables.table import MAX_ROWS, Table


@dataclass(frozen=True)
class Source:
    places: Places
    max_nodes: int
    height_m: float | None = None
    height_is_typed: bool = False
    """The file's own heights win over a scenario's, but a flag that contradicts them is a mistake."""


def reading_of(options: Mapping[str, Any], prefix: str = "") -> Reading:
    """From a question's options; with the prefix `beacon_`, from those for the beacons alone."""
    flag = f"--{prefix.replace('_', '-')}"
    return Reading(
        parse_choice(options[f"{prefix}columns"], f"{flag}columns"),
        parse_units(options[f"{prefix}units"], f"{flag}units"),
        parse_where(options[f"{prefix}where"], f"{flag}where"),
        bool(options[f"{prefix}skip_unplaced"]),
    )


def opened(sources: Mapping[str, Source], common: Reading, for_beacons: Reading) -> dict[str, PositionFile]:
    """The common options serve each file that they fit. Those for the beacons serve beacons and mounts, and win."""
    files = {}
    for kind, source in sources.items():
        own = Reading() if kind == "sensor" else for_beacons
        reading = Reading(
            own.choice or common.choice,
            own.metres_per_unit or common.metres_per_unit,
            # The sensors' layer is never the beacons'.
            {key: each for key, each in common.where.items() if kind == "sensor" or key != "layer"} | dict(own.where),
            own.skips_unplaced or common.skips_unplaced,
        )
        may_shrink = reading.where or reading.skips_unplaced
        table = position_table(source.places, reading, kind, MAX_ROWS if may_shrink else source.max_nodes)
        choice = dict(reading.choice)
        is_shared = len(sources) > 2 or table.facts.get("is_saved")
        if kind != "sensor" and (not own.choice or is_shared):
            choice = {role: column for role, column in choice.items() if _fits(table, column)}
        if not choice.keys() & {*METRE_ROLES, *DEGREE_ROLES}:
            choice |= table.facts.get("degree_columns", {})
        files[kind] = PositionFile(table, replace(reading, choice=choice), kind)
    others = [file for kind, file in files.items() if kind != "sensor"]
    _require_a_fit(common, list(files.values()), "--where")
    _require_a_fit(for_beacons, others, "--beacon-where")
    return files


def _fits(table: Table, column: str) -> bool:
    return column.casefold() == "none" or (
        named_index(table.header, column) is not None if table.header else column_number(column) > 0
    )


def _require_a_fit(reading: Reading, files: list[PositionFile], flag: str) -> None:
    if not files or files[0].table.facts.get("is_saved"):
        return
    for column in reading.where:
        if all(where_index(file.table, column) is None for file in files):
            header = files[0].table.header
            known = f"it has {quoted(', '.join(header), 100)}" if header else "it has no header, so give a number"
            raise BadInputError(
                f"{flag}: {files[0].name} has no column {quoted(column)}; {known}; `{flag} all` keeps every row"
            )
