"""One position file, of any kind: its columns chosen, and its ids and coordinates read."""

import re
from dataclasses import dataclass

import numpy as np

from adwpt_cli.core.arrays import Floats
from adwpt_cli.core.errors import BadInputError, quoted
from adwpt_cli.core.result import Caution
from adwpt_cli.inputs.positions.cells import column_values, scale_of
from adwpt_cli.inputs.positions.columns import DEGREE_ROLES, METRE_ROLES, guessed_index, heading
from adwpt_cli.inputs.positions.rows import ids_of
from adwpt_cli.inputs.quantities import METRES_PER_UNIT
from adwpt_cli.inputs.tables.headings import Choice, chosen_columns
from adwpt_cli.inputs.tables.numbers import Numbers
from adwpt_cli.inputs.tables.remarks import set_aside_remarks
from adwpt_cli.inputs.tables.table import Table, cell_at, is_number


@dataclass(frozen=True)
class Positions:
    ids: tuple[str, ...]
    plan: Floats
    """x and y in metres, or longitude and latitude in degrees."""
    heights_m: Floats | None
    rotations_deg: Floats
    radii_m: Floats | None
    metres_per_unit: float
    columns: dict[str, str]
    warnings: list[Caution]


class PositionFile:
    """`kind` is `sensor`, `beacon` or `mount`."""

    def __init__(self, table: Table, choice: Choice, kind: str) -> None:
        self.table, self.name, self.kind, self._choice = table, table.name, kind, choice
        self.prefix = "" if kind == "sensor" else "--beacon-"
        self.flag = f"{self.prefix or '--'}columns"
        self._require_rows()
        self._chosen = chosen_columns(table, choice, self.flag)
        self.frames = [roles for roles in (METRE_ROLES, DEGREE_ROLES) if self._offers(roles)]
        """Which of metres and degrees the file has, the preferred first."""
        if not self.frames:
            found = quoted(", ".join(table.header or []), 100)
            raise BadInputError(
                f"{self.name} has no columns known as x and y, or lat and lon, among {found}; "
                f"name them with {self.flag} x=NAME,y=NAME"
            )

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
        return {*self._chosen, *(heading(text).role for text in self.table.header)} >= set(roles)

    def read(self, frame: tuple[str, str]) -> Positions:
        columns = self._columns(frame)
        set_aside_remarks(self.table, [columns[role] for role in frame], (*METRES_PER_UNIT, "deg", "°").__contains__)
        self._require_rows()
        numbers = Numbers(self.table, {role: index for role, index in columns.items() if role != "id"})
        plan = np.column_stack([column_values(numbers, role) for role in frame])
        header = self.table.header or []
        if frame == METRE_ROLES and "x" not in self._chosen and not heading(cell_at(header, columns["x"])).unit:
            self._refuse_degrees_as_metres(plan, columns)
        heights_m = column_values(numbers, "z") if "z" in columns else None
        ids, warnings = ids_of(self.table, columns.get("id"), self.kind)
        altitude = guessed_index(header, "altitude", set(columns.values()), self.name)
        if altitude is not None and heights_m is None and "z" not in self._choice:
            message = (
                f"{self.name}: {quoted(header[altitude])} is not used, since an altitude above sea level is no "
                f"mounting height; to use it, give {self.flag} {quoted('z=' + header[altitude])}"
            )
            warnings.append(Caution("altitude_not_used", message))
        rotations_deg = column_values(numbers, "rotation") if "rotation" in columns else np.zeros(len(plan))
        names = {role: cell_at(header, index) or f"column {index + 1}" for role, index in columns.items()}
        radii_m = column_values(numbers, "radius") if "radius" in columns else None
        return Positions(ids, plan, heights_m, rotations_deg, radii_m, scale_of(numbers, frame[0]), names, warnings)

    def _columns(self, frame: tuple[str, str]) -> dict[str, int]:
        header, roles = (
            self.table.header,
            ("id", *frame, "z", *(["rotation", "radius"] if self.kind == "beacon" else [])),
        )
        by_place = self._by_place() if header is None and not self._chosen.keys() & set(frame) else {}
        columns = {}
        for role in roles:
            index = self._chosen.get(role)
            if role not in self._choice:
                index = (
                    guessed_index(header, role, set(self._chosen.values()), self.name) if header else by_place.get(role)
                )
            if index is None and role in frame:
                raise BadInputError(f"{self.name} has no column left for {role}; name one with {self.flag} {role}=NAME")
            # A column of heights that is empty throughout says that there are none.
            if index is not None and (role in frame or any(cell_at(cells, index) for _, cells in self.table.rows)):
                columns[role] = index
        return columns

    def _by_place(self) -> dict[str, int]:
        """Without a header: x y, id x y, x y z or id x y z."""
        rows = [cells for _, cells in self.table.rows if not cells[0].startswith("#")] or [self.table.rows[0][1]]
        numeric = next(
            (index for index, cell in enumerate(rows[0][2:], 2) if cell and not is_number(cell)), len(rows[0])
        )
        has_id = self._chosen.get("id") == 0 or (numeric > 2 and self._starts_with_ids(rows, numeric))
        roles = ("id", "x", "y", "z") if has_id else ("x", "y", "z")
        if numeric > len(roles):
            raise BadInputError(
                f"{self.name} has {numeric} columns and no header; say which is which, as in {self.flag} id=1,x=2,y=3"
            )
        self.table.notes.append("It has no header, so the columns were taken by their order.")
        return dict(zip(roles, range(numeric), strict=False))

    def _starts_with_ids(self, rows: list[list[str]], width: int) -> bool:
        firsts = [cells[0] for cells in rows]
        if width > 3 or sum(not is_number(cell) or bool(re.match(r"0\d", cell)) for cell in firsts) > len(firsts) / 2:
            return True
        if not all(re.fullmatch(r"[0-9]{1,30}", cell) for cell in firsts) or len(set(firsts)) < len(firsts):
            return False
        numbers = sorted(map(int, firsts))
        counts_up = numbers[-1] - numbers[0] < 1.5 * len(numbers) and (len(numbers) > 1 or numbers[0] == 1)
        if counts_up or any(re.search("[.,]", cell_at(cells, 1)) for cells in rows):
            return True
        raise BadInputError(
            f"{self.name} has no header, and its columns could be id, x, y or x, y, z; "
            f"choose with {self.flag} id=1,x=2,y=3 or {self.flag} x=1,y=2,z=3"
        )

    def _refuse_degrees_as_metres(self, plan: Floats, columns: dict[str, int]) -> None:
        """A site under a metre wide, far from its origin and given to the millimetre, is in degrees."""
        span, sizes = float(np.ptp(plan, axis=0).max()), np.sort(np.abs(plan).max(axis=0))
        decimals = 2 if span else 4
        is_fine = bool(np.abs(plan - plan.round(decimals)).max() > 1e-9)
        if (
            span < 1
            and sizes[0] <= 90
            and max(5 * span, 1) < sizes[1] <= 180
            and is_fine
            and (span or self.kind == "sensor")
        ):
            x, y = (columns[role] + 1 for role in METRE_ROLES)
            raise BadInputError(
                f"{self.name}: x and y look like degrees, since they span only {span:.2g} near ({plan[0, 0]:g}, "
                f"{plan[0, 1]:g}); give {self.flag} lon={x},lat={y} for degrees, or {self.flag} "
                f"x={x},y={y} for metres"
            )
