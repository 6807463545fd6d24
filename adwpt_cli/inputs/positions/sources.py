"""What the user said about each position file, and which of it applies to which."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

from adwpt_cli.core.errors import BadInputError, quoted
from adwpt_cli.core.limits import MAX_NODES, MAX_PLACED_NODES
from adwpt_cli.core.result import Caution
from adwpt_cli.inputs.file_options import FileOptions, Reading, parse_units
from adwpt_cli.inputs.positions.columns import DEGREE_ROLES, METRE_ROLES, parse_choice
from adwpt_cli.inputs.positions.formats import Places, position_table
from adwpt_cli.inputs.positions.packed import postgis_degrees
from adwpt_cli.inputs.positions.position_file import PositionFile, Positions
from adwpt_cli.inputs.tables.choice import column_number, named_index
from adwpt_cli.inputs.tables.selection import parse_where, where_index
from adwpt_cli.inputs.tables.table import MAX_ROWS, Table


@dataclass(frozen=True)
class PlanFiles:
    """The files of a floor plan, and how to read them."""

    sensors: Places
    beacons: Places | None
    mounts: Places | None
    options: FileOptions
    beacon_options: FileOptions
    is_for_placing: bool

    @property
    def most_nodes(self) -> Mapping[str, int]:
        """By the kinds of node that the question knows."""
        return MAX_PLACED_NODES if self.is_for_placing else MAX_NODES

    @property
    def laid_pattern(self) -> str | None:
        """What new beacons are laid on, if no file has their places."""
        if self.is_for_placing:
            return "lattice" if self.mounts is None else None
        return "beacon grid" if self.beacons is None else None


def _reading_of(options: FileOptions, flag: str) -> Reading:
    return Reading(
        parse_choice(options.columns, f"{flag}columns"),
        parse_units(options.units, f"{flag}units"),
        parse_where(options.where, f"{flag}where"),
        bool(options.skip_unplaced),
    )


def opened(plan: PlanFiles) -> dict[str, PositionFile]:
    """The common options serve each file that they fit. Those for the beacons serve beacons and mounts, and win."""
    common, for_beacons = _reading_of(plan.options, "--"), _reading_of(plan.beacon_options, "--beacon-")
    others = {kind: each for kind, each in (("beacon", plan.beacons), ("mount", plan.mounts)) if each is not None}
    files = {}
    for kind, places in {"sensor": plan.sensors, **others}.items():
        own = Reading() if kind == "sensor" else for_beacons
        reading = Reading(
            own.choice or common.choice,
            own.metres_per_unit or common.metres_per_unit,
            # The sensors' layer is never the beacons'.
            {key: each for key, each in common.where.items() if kind == "sensor" or key != "layer"} | dict(own.where),
            own.skips_unplaced or common.skips_unplaced,
        )
        may_shrink = reading.where or reading.skips_unplaced
        source = position_table(places, reading, kind, MAX_ROWS if may_shrink else plan.most_nodes[kind])
        choice = dict(reading.choice)
        if kind != "sensor" and (not own.choice or len(others) > 1 or source.is_saved):
            choice = {role: column for role, column in choice.items() if _fits(source.table, column)}
        if not choice.keys() & {*METRE_ROLES, *DEGREE_ROLES}:
            choice |= postgis_degrees(source.table)
        files[kind] = PositionFile(source, replace(reading, choice=choice), kind)
    _require_a_fit(common, list(files.values()), "--where")
    _require_a_fit(for_beacons, [files[kind] for kind in others], "--beacon-where")
    return files


def units_not_used(plan: PlanFiles, positions: Iterable[Positions]) -> list[Caution]:
    unit_m = parse_units(plan.beacon_options.units or plan.options.units, "--units")
    if unit_m and not any(each.uses_given_unit or each.metres_per_unit == unit_m for each in positions):
        return [Caution("input_not_used", "the files state their own units, so --units was not used")]
    return []


def _fits(table: Table, column: str) -> bool:
    return column.casefold() == "none" or (
        named_index(table.header, column) is not None if table.header else column_number(column) > 0
    )


def _require_a_fit(reading: Reading, files: list[PositionFile], flag: str) -> None:
    if not files or files[0].source.is_saved:
        return
    for column in reading.where:
        if all(where_index(file.table, column) is None for file in files):
            header = files[0].table.header
            known = f"it has {quoted(', '.join(header), 100)}" if header else "it has no header, so give a number"
            raise BadInputError(
                f"{flag}: {files[0].name} has no column {quoted(column)}; {known}; `{flag} all` keeps every row"
            )
