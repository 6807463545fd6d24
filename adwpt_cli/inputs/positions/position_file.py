"""One position file, of any kind: its columns and rows chosen, and its ids and coordinates read."""

import random
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from adwpt_cli.core.arrays import Floats
from adwpt_cli.core.errors import BadInputError, Caution, quoted
from adwpt_cli.inputs.drawings.projection import looks_like_degrees
from adwpt_cli.inputs.file_options import Reading
from adwpt_cli.inputs.position_table import PositionTable
from adwpt_cli.inputs.positions.cells import column_values
from adwpt_cli.inputs.positions.columns import DEGREE_ROLES, METRE_ROLES, PLACE_ROLES, columns_by_order, meaning
from adwpt_cli.inputs.positions.length_units import LengthUnits, is_on_map
from adwpt_cli.inputs.positions.mixtures import mixed_roles, several_floors
from adwpt_cli.inputs.positions.packed import degree_pair, postgis_degrees
from adwpt_cli.inputs.positions.rows import ids_of, placed_rows
from adwpt_cli.inputs.tables.choice import Where, chosen_columns, keep_where
from adwpt_cli.inputs.tables.headings import length_unit_m
from adwpt_cli.inputs.tables.numbers import Numbers, require_saved_values
from adwpt_cli.inputs.tables.other_rows import hidden_rows, set_aside_remarks
from adwpt_cli.inputs.tables.roles import columns_for
from adwpt_cli.inputs.tables.table import Table, cell_at


@dataclass(frozen=True)
class Positions:
    ids: tuple[str, ...]
    plan: Floats
    """x and y in metres, or longitude and latitude in degrees."""
    heights_m: Floats | None
    rotations_deg: Floats
    radii_m: Floats | None
    metres_per_unit: float
    unit_source: str
    """Of x and y, as `LengthUnits` names it."""
    agrees_with_units: bool
    """Whether any length came out in the unit of --units."""
    is_unit_confirmed: bool
    """Whether the user typed the unit that the file would have had anyway."""
    is_on_map: bool
    columns: dict[str, str]
    used_columns: frozenset[int]
    """All but that of the ids, which may turn out to name sites."""
    unit_column: int | None
    unplaced_ids: list[str]
    warnings: list[Caution]


class PositionFile:
    """`kind` says what a row is, such as `sensor`. Only the rows that the reading wants stay in its table."""

    def __init__(self, source: PositionTable, reading: Reading, kind: str) -> None:
        self.source, self.kind, self.table, self.name = source, kind, source.table, source.table.name
        self.flag = f"--columns {reading.prefix}"
        frames_named = [roles for roles in (METRE_ROLES, DEGREE_ROLES) if reading.choice.keys() & set(roles)]
        if len(frames_named) > 1:
            raise BadInputError(f"--columns mixes metres and degrees in {self.name}; name x and y, or lat and lon")
        self.reading = (
            reading if frames_named else replace(reading, choice={**reading.choice, **postgis_degrees(self.table)})
        )
        self._require_rows()
        self._chosen = chosen_columns(self.table, self.reading.choice, self.flag)
        self.frames = [roles for roles in (METRE_ROLES, DEGREE_ROLES) if self._offers(roles)]
        """Which of metres and degrees the file has, the preferred first."""
        if not self.frames:
            raise BadInputError(
                f"{self.name} has no columns known as x and y, or lat and lon, among "
                f"{quoted(', '.join(self.table.header or []), 100)}; name them with {self._likely_columns()}"
            )
        self._whole_rows, self.where_columns = self.table.rows, dict[str, int]()

    def _likely_columns(self) -> str:
        header = self.table.header or []
        if (pair := degree_pair(self.table)) is None:
            return f"{self.flag}x=NAME,y=NAME"
        choice = f"{self.reading.prefix}lat={cell_at(header, pair[0])},lon={cell_at(header, pair[1])}"
        return f"--columns {quoted(choice, 200)} or the reverse, since those look like degrees; or with x=NAME,y=NAME"

    def before_where(self) -> Table:
        return replace(self.table, rows=self._whole_rows, notes=[])

    def reopened(self, where: Where) -> "PositionFile":
        """The same file under another choice of rows, and without those that have no position."""
        reading = replace(self.reading, where=where, skips_unplaced=True)
        return PositionFile(replace(self.source, table=self.before_where()), reading, self.kind)

    def plan_in(self, frame: tuple[str, str]) -> Floats:
        """The wanted rows in either of its frames, with no effect on this file."""
        return self.reopened(self.reading.where).read(frame).plan

    def sample(self, count: int) -> "PositionFile":
        """So many of its rows, at random but always the same."""
        table = replace(self.table, rows=random.Random(0).sample(self.table.rows, count), notes=[])
        return PositionFile(replace(self.source, table=table), replace(self.reading, where={}), self.kind)

    def _require_rows(self) -> None:
        if not self.table.rows:
            raise BadInputError(f"{self.name} lists no {self.kind}s; add a row for each")

    def _offers(self, roles: tuple[str, str]) -> bool:
        if (named := self._chosen.keys() & {*METRE_ROLES, *DEGREE_ROLES}) and not named & set(roles):
            return False
        if self.table.header is None:
            return self._chosen.keys() >= set(roles) or (roles == METRE_ROLES and not named)
        if roles == METRE_ROLES and not named and "geometry.longitude" in self.table.header:
            return False
        return {*self._chosen, *(meaning(text).role for text in self.table.header)} >= set(roles)

    def read(self, frame: tuple[str, str], check_count: Callable[[int], None] | None = None) -> Positions:
        """`check_count` is told how many nodes there are before their numbers are read, which takes long."""
        table = self.table
        columns, warnings = self._columns(frame)
        set_aside_remarks(
            table, [columns[role] for role in frame], lambda unit: unit in ("deg", "°") or bool(length_unit_m(unit))
        )
        self._require_rows()
        numbered = {line: str(number) for number, (line, _) in enumerate(table.rows, 1)} if "id" not in columns else {}
        self._whole_rows = table.rows
        self.where_columns = keep_where(table, self.reading.where, self.source.layers)
        require_saved_values(table, columns.values())
        unplaced_ids = placed_rows(table, columns, frame, self.reading.skips_unplaced)
        if check_count:
            check_count(len(table.rows))
        # A column that is empty throughout says that there are no such values.
        columns = {
            role: index
            for role, index in columns.items()
            if role in frame or any(cell_at(cells, index) for _, cells in table.rows)
        }
        unit_column = columns.pop("unit", None) if frame == METRE_ROLES or "unit" in self._chosen else None
        columns.pop("unit", None)
        units = LengthUnits(self.source, self.reading, unit_column)
        numbers = Numbers(table, {role: index for role, index in columns.items() if role != "id"})
        scales: dict[str, Floats] = {
            role: units.metres(role, columns[role]) for role in ("x", "y", "z", "radius") if role in columns
        }
        values = {role: column_values(numbers, role, scales.get(role)) for role in numbers.columns}
        plan = np.column_stack([values[role] for role in frame])
        if units.sources.get("x") == "none" and "x" not in self._chosen:
            self._refuse_degrees_as_metres(plan, columns)

        ids, id_warnings = ids_of(table, columns.get("id"), self.kind, numbered, unplaced_ids)
        warnings += id_warnings + units.remarks(plan, self.kind == "sensor" and len(self.frames) == 1)
        settled, prefix = {*self.where_columns.values(), *columns.values()}, self.reading.prefix
        warnings += several_floors(table, settled, prefix) + mixed_roles(table, settled, prefix, self.kind)
        warnings += [*self._unused_columns(columns), *hidden_rows(table), *self.source.warnings]
        unit_m, given_m = float(scales["x"][0]) if "x" in scales else 1.0, self.reading.metres_per_unit
        own_unit_m = self.source.unit[1] if self.source.unit else 1.0
        return Positions(
            ids,
            plan,
            heights_m=values.get("z"),
            rotations_deg=values.get("rotation", np.zeros(len(plan))),
            radii_m=values.get("radius"),
            metres_per_unit=unit_m,
            unit_source=units.sources.get("x", "none"),
            agrees_with_units="given" in units.sources.values() or unit_m == given_m,
            is_unit_confirmed=given_m == unit_m and (units.sources.get("x") != "given" or given_m == own_unit_m),
            is_on_map=len(self.frames) > 1 or is_on_map(table),
            columns={
                role: cell_at(table.header or [], index) or f"column {index + 1}" for role, index in columns.items()
            },
            used_columns=frozenset(index for role, index in columns.items() if role != "id"),
            unit_column=unit_column,
            unplaced_ids=unplaced_ids,
            warnings=warnings,
        )

    def _columns(self, frame: tuple[str, str]) -> tuple[dict[str, int], list[Caution]]:
        names = ("id", *frame, "z", *(["rotation", "radius"] if self.kind == "beacon" else []), "unit")
        choice, warnings = self.reading.choice, list[Caution]()
        roles = {name: PLACE_ROLES[name] for name in names}
        columns = columns_for(self.table, roles, choice, self.flag, taken=self._chosen.values())
        if self.table.header is None and not self._chosen.keys() & set(frame):
            by_order, warnings = columns_by_order(self.table, self._chosen.get("id") == 0, self.flag)
            columns |= {role: index for role, index in by_order.items() if role not in choice}
        for role in frame:
            if role not in columns:
                raise BadInputError(f"{self.name} has no column left for {role}; name one with {self.flag}{role}=NAME")
        return {name: columns[name] for name in names if name in columns}, warnings

    def _unused_columns(self, columns: dict[str, int]) -> list[Caution]:
        header, found = self.table.header or [], []
        roles = {name: PLACE_ROLES[name] for name in ("altitude", "bearing")}
        altitude, bearing = map(columns_for(self.table, roles, {}, self.flag, taken=columns.values()).get, roles)
        if altitude is not None and "z" not in {*columns, *self.reading.choice}:
            message = (
                f"{self.name}: {quoted(header[altitude])} is not used, since an altitude above sea level is no "
                f"mounting height; to use it, give --columns {quoted(f'{self.reading.prefix}z={header[altitude]}')}"
            )
            found.append(Caution("altitude_not_used", message))
        if bearing is not None and self.kind == "beacon" and "rotation" not in {*columns, *self.reading.choice}:
            message = (
                f"{self.name}: {quoted(header[bearing])} is not used: a compass bearing runs clockwise from north, "
                "but a rotation anticlockwise from east, to the first edge of sector 0; to centre that sector on the "
                "bearing, add a column rotation = 90 - bearing - 180 / sectors"
            )
            found.append(Caution("bearing_not_used", message))
        return found

    def _refuse_degrees_as_metres(self, plan: Floats, columns: dict[str, int]) -> None:
        if looks_like_degrees(plan) and (np.ptp(plan, axis=0).any() or self.kind == "sensor"):
            x, y = (columns[role] + 1 for role in METRE_ROLES)
            raise BadInputError(
                f"{self.name}: x and y look like degrees, since they span only {np.ptp(plan, axis=0).max():.2g} near "
                f"({plan[0, 0]:g}, {plan[0, 1]:g}); give {self.flag}lon={x},lat={y} for degrees, or {self.flag}"
                f"x={x},y={y} for metres"
            )


def file_reading(file: PositionFile, positions: Positions, places_m: Floats) -> dict[str, Any]:
    """How it was read, for the result."""
    notes = list(file.table.notes)
    if "lat" in positions.columns:
        notes.append("Degrees became metres east and north of the site's centre.")
    return {
        "columns": positions.columns,
        "count": len(places_m),
        "extent_x_m": float(np.ptp(places_m[:, 0])),
        "extent_y_m": float(np.ptp(places_m[:, 1])),
        "notes": notes,
        "unplaced_ids": positions.unplaced_ids,
    }
