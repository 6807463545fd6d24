"""One position file, of any kind: its columns and rows chosen, and its ids and coordinates read."""

import json
import random
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from adwpt_cli.core.arrays import Floats
from adwpt_cli.core.errors import BadInputError, quoted
from adwpt_cli.inputs.drawings.projection import looks_like_degrees
from adwpt_cli.inputs.file_options import Reading
from adwpt_cli.inputs.position_table import PositionTable
from adwpt_cli.inputs.positions.cells import column_values
from adwpt_cli.inputs.positions.columns import DEGREE_ROLES, FRAMES, METRE_ROLES, PLACE_ROLES, columns_by_order, meaning
from adwpt_cli.inputs.positions.length_units import LengthUnits
from adwpt_cli.inputs.positions.mixtures import warn_of_mixed_rows
from adwpt_cli.inputs.positions.packed import degree_pair, postgis_degrees
from adwpt_cli.inputs.positions.rows import ids_of, placed_rows
from adwpt_cli.inputs.tables.choice import Where, chosen_columns, keep_where
from adwpt_cli.inputs.tables.numbers import Numbers, require_saved_values
from adwpt_cli.inputs.tables.other_rows import set_aside_other_rows, warn_of_hidden_rows
from adwpt_cli.inputs.tables.roles import columns_for
from adwpt_cli.inputs.tables.table import HEAD_ROWS

_LONE_NUMBER = re.compile(r"[NSEW]? ?[-+−]?[\d.][^;\[\]()]*")
"""It may have a unit, or be in degrees and minutes."""


@dataclass(frozen=True)
class Positions:
    file: "PositionFile"
    frame: tuple[str, str]
    ids: tuple[str, ...]
    plan: Floats
    """x and y in metres; or longitude and latitude in degrees, until the files are laid over each other."""
    values: Mapping[str, Floats]
    """By role, in metres and degrees."""
    columns: dict[str, int]
    units: LengthUnits
    metres_per_unit: float
    unplaced_ids: list[str]

    @property
    def used_columns(self) -> set[int]:
        """All but that of the ids, which may turn out to name sites."""
        return {self.columns[role] for role in self.values}

    @property
    def agrees_with_units(self) -> bool:
        """Whether any length came out in the unit of --units."""
        return "given" in self.units.sources.values() or self.metres_per_unit == self.units.given_m

    @property
    def is_unit_confirmed(self) -> bool:
        """Whether the user typed the unit that the file would have had anyway."""
        given_m = self.units.given_m
        _, own_m = self.file.table.unit or ("metres", 1.0)
        return given_m == self.metres_per_unit and (self.units.sources.get("x") != "given" or given_m == own_m)


class PositionFile:
    """`kind` says what a row is, such as `sensor`. Only the rows that the reading wants stay in its table."""

    needed_columns = "x and y, or lat and lon"
    usual_form: ClassVar[dict[str, int]] = {"x": 7, "y": 2}
    """A row, for advice."""

    def __init__(self, table: PositionTable, reading: Reading, kind: str) -> None:
        self.table = table
        self.name = table.name
        self.kind = kind
        self.flag = f"--columns {reading.prefix}"
        named = [roles for roles in FRAMES if reading.choice.keys() & set(roles)]
        if len(named) > 1:
            raise BadInputError(f"--columns mixes metres and degrees in {self.name}; name x and y, or lat and lon")
        self.reading = reading if named else replace(reading, choice={**reading.choice, **postgis_degrees(table)})
        table.require_rows(kind)
        self._chosen = chosen_columns(table, self.reading.choice, self.flag)
        self.frames = [roles for roles in FRAMES if self._offers(roles)]
        """Which of metres and degrees the file has, the preferred first."""
        if not self.frames:
            raise BadInputError(
                f"{self.name} has no columns known as {self.needed_columns}, among "
                f"{quoted(', '.join(self.table.header), 100)}; {self._column_advice()}"
            )
        self._whole_rows = self.table.rows
        self.where_columns: dict[str, int] = {}

    def _column_advice(self) -> str:
        """To name columns helps only if there are enough that hold a number."""
        if pair := degree_pair(self.table):
            lat, lon = map(self.table.heading, pair)
            flag = f"--columns {quoted(f'{self.reading.prefix}lat={lat},lon={lon}', 200)}"
            return f"name them with {flag} or the reverse, since those look like degrees; or with x=NAME,y=NAME"
        head = self.table.rows[:HEAD_ROWS]
        numeric = {index for _, cells in head for index, cell in enumerate(cells) if _LONE_NUMBER.fullmatch(cell)}
        if len(numeric) >= len(self.usual_form):
            return f"name them with {self.flag}{','.join(f'{role}=NAME' for role in self.usual_form)}"
        if self.table.row_word == "item":
            return f"write each {self.kind} as in {json.dumps(self.usual_form)}"
        return f"give each coordinate a column of its own, under the headings {', '.join(self.usual_form)}"

    def before_where(self) -> PositionTable:
        return replace(self.table, rows=self._whole_rows, notes=[], warnings=[])

    def reopened(self, where: Where) -> "PositionFile":
        """The same file under another choice of rows, and without those that have no position."""
        return PositionFile(self.before_where(), replace(self.reading, where=where, skips_unplaced=True), self.kind)

    def in_both_frames(self) -> tuple[Floats, Floats]:
        """The wanted rows that have both metres and degrees, in each. It has no effect on this file."""
        file = self.reopened(self.reading.where)
        degrees = file.read(DEGREE_ROLES).plan
        plan_m = file.read(METRE_ROLES).plan
        return plan_m, degrees if len(degrees) == len(plan_m) else file.read(DEGREE_ROLES).plan

    def sample(self, count: int) -> "PositionFile":
        """So many of its rows, at random but always the same."""
        table = replace(self.before_where(), rows=random.Random(0).sample(self.table.rows, count))
        return PositionFile(table, replace(self.reading, where={}), self.kind)

    def _offers(self, roles: tuple[str, str]) -> bool:
        if (named := self._chosen.keys() & {*METRE_ROLES, *DEGREE_ROLES}) and not named & set(roles):
            return False
        if not self.table.header:
            return self._chosen.keys() >= set(roles) or (roles == METRE_ROLES and not named)
        if roles == METRE_ROLES and not named and "geometry.longitude" in self.table.header:
            return False
        return {*self._chosen, *(meaning(text).role for text in self.table.header)} >= set(roles)

    def read(self, frame: tuple[str, str], check_count: Callable[[int], None] | None = None) -> Positions:
        """`check_count` is told how many nodes there are before their numbers are read, which takes long."""
        table = self.table
        columns = self._columns(frame)
        set_aside_other_rows(table, [columns[role] for role in frame])
        table.require_rows(self.kind)
        numbered = {line: str(number) for number, (line, _) in enumerate(table.rows, 1)} if "id" not in columns else {}
        self._whole_rows = table.rows
        self.where_columns = keep_where(table, self.reading.where, table.layers)
        require_saved_values(table, columns.values())
        unplaced_ids = placed_rows(table, columns, frame, self.reading.skips_unplaced)
        if check_count:
            check_count(len(table.rows))
        # A column that is empty throughout says that there are no such values.
        columns = {role: index for role, index in columns.items() if role in frame or any(table.column(index))}
        of_units = columns.pop("unit", None)
        units = LengthUnits(table, self.reading, of_units if frame == METRE_ROLES or "unit" in self._chosen else None)
        numbers = Numbers(table, {role: index for role, index in columns.items() if role != "id"})
        scales = {role: units.metres(role, columns[role]) for role in columns if role in ("x", "y", "z", "radius")}
        values = {role: column_values(numbers, role, scales.get(role)) for role in numbers.columns}
        plan = np.column_stack([values[role] for role in frame])
        if units.sources.get("x") == "none" and "x" not in self._chosen:
            self._refuse_degrees_as_metres(plan, columns)

        ids = ids_of(table, columns.get("id"), self.kind, numbered)
        units.report(plan, self.kind == "sensor" and len(self.frames) == 1)
        warn_of_mixed_rows(table, {*self.where_columns.values(), *columns.values()}, self.reading.prefix, self.kind)
        self._warn_of_unused_columns(columns)
        warn_of_hidden_rows(table)
        unit_m = float(scales["x"][0]) if "x" in scales else 1.0
        return Positions(self, frame, ids, plan, values, columns, units, unit_m, unplaced_ids)

    def _columns(self, frame: tuple[str, str]) -> dict[str, int]:
        names = ("id", *frame, "z", *(["rotation", "radius"] if self.kind == "beacon" else []), "unit")
        choice = self.reading.choice
        roles = {name: PLACE_ROLES[name] for name in names}
        columns = columns_for(self.table, roles, choice, self.flag, taken=self._chosen.values())
        if not self.table.header and not self._chosen.keys() & set(frame):
            by_order = columns_by_order(self.table, self._chosen.get("id") == 0, self.flag)
            columns |= {role: index for role, index in by_order.items() if role not in choice}
        for role in frame:
            if role not in columns:
                raise BadInputError(f"{self.name} has no column left for {role}; name one with {self.flag}{role}=NAME")
        return {name: columns[name] for name in names if name in columns}

    def _warn_of_unused_columns(self, columns: dict[str, int]) -> None:
        table = self.table
        roles = {name: PLACE_ROLES[name] for name in ("altitude", "bearing")}
        altitude, bearing = map(columns_for(table, roles, {}, self.flag, taken=columns.values()).get, roles)
        if altitude is not None and "z" not in {*columns, *self.reading.choice}:
            name = table.header[altitude]
            cause = f"{quoted(name)} is not used, since an altitude above sea level is no mounting height"
            fix = f"to use it, give --columns {quoted(f'{self.reading.prefix}z={name}')}"
            table.warn("altitude_not_used", cause, fix)
        if bearing is not None and self.kind == "beacon" and "rotation" not in {*columns, *self.reading.choice}:
            message = (
                f"{quoted(table.header[bearing])} is not used: a compass bearing runs clockwise from north, but a "
                "rotation anticlockwise from east, to the first edge of sector 0; to centre that sector on the "
                "bearing, add a column rotation = 90 - bearing - 180 / sectors"
            )
            table.warn("bearing_not_used", message)

    def _refuse_degrees_as_metres(self, plan: Floats, columns: dict[str, int]) -> None:
        if looks_like_degrees(plan) and (np.ptp(plan, axis=0).any() or self.kind == "sensor"):
            x, y = (columns[role] + 1 for role in METRE_ROLES)
            raise BadInputError(
                f"{self.name}: x and y look like degrees, since they span only {np.ptp(plan, axis=0).max():.2g} near "
                f"({plan[0, 0]:g}, {plan[0, 1]:g}); give {self.flag}lon={x},lat={y} for degrees, or {self.flag}"
                f"x={x},y={y} for metres"
            )
