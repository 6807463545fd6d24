"""Which unit a column of lengths is in: its heading's, its drawing's, a column of units', --units', or else metres."""

import re
from dataclasses import replace

import numpy as np

from adwpt_cli.core.arrays import Floats
from adwpt_cli.core.errors import BadInputError, CodedWarning, quoted
from adwpt_cli.inputs.file_options import Reading
from adwpt_cli.inputs.position_table import Opened, PositionTable
from adwpt_cli.inputs.positions.columns import meaning
from adwpt_cli.inputs.quantities import METRES_PER_UNIT
from adwpt_cli.inputs.tables.choice import found_index
from adwpt_cli.inputs.tables.headings import length_unit_m
from adwpt_cli.inputs.tables.numbers import holds_units
from adwpt_cli.inputs.tables.roles import other_unit_refusal
from adwpt_cli.inputs.tables.table import Table

_WIDE_GAP_M = 50
"""No beacon reaches across this, so sensors that far apart are more likely in another unit."""
_UNIT_IN_TITLE = re.compile(r"\b(mm|cm|ft|feet|inches|millimet\w+|centimet\w+)\b", re.IGNORECASE)
_MAP_WORDS = re.compile(r"utm|east|north|rechts|hoch", re.IGNORECASE)


def with_units_settled(files: Opened) -> Opened:
    """A unit for all files wins over a drawing's own only if no other file needs it."""
    if any(_lacks_unit(table, reading) and not reading.unit_beats_drawing for table, reading in files.values()):
        return files
    return {kind: (table, replace(reading, unit_beats_drawing=True)) for kind, (table, reading) in files.items()}


def _lacks_unit(table: PositionTable, reading: Reading) -> bool:
    """Whether the file's lengths would be taken for metres, with no --units."""
    named = found_index(table, reading.choice.get("x", "none"))
    every = list(map(meaning, table.header))
    of_x = [each for each in every if each.role == "x"] if named is None else [meaning(table.heading(named))]
    roles = {each.role for each in every}
    is_stated = table.unit or "unit" in roles or any(each.unit in METRES_PER_UNIT for each in of_x)
    return not is_stated and (bool(of_x) or "lat" not in roles)


def usual_gap_m(plan_m: Floats) -> float:
    """Between neighbours, if they were spread evenly over their rectangle or along their line."""
    sides_m = np.ptp(plan_m[:, 0]), np.ptp(plan_m[:, 1])
    return float(max(np.sqrt(sides_m[0] * sides_m[1] / len(plan_m)), max(sides_m) / len(plan_m)))


def is_on_map(table: Table) -> bool:
    return any(_MAP_WORDS.search(text) for text in table.header if meaning(text).role == "x")


class LengthUnits:
    def __init__(self, table: PositionTable, reading: Reading, unit_column: int | None) -> None:
        self.table = table
        self.choice = reading.choice
        self.given_m = reading.metres_per_unit
        self.flag = f"--units {reading.prefix}"
        self.unit_column = unit_column
        self._drawing_unit = None if self.given_m and reading.unit_beats_drawing else table.unit
        self.sources: dict[str, str] = {}
        """For each role that was asked for: `stated`, `drawing`, `column`, `given` or `none`."""

    def metres(self, role: str, index: int) -> Floats:
        """In one unit, for each row."""
        self.sources[role], scale = self._source(role, self.table.heading(index))
        return np.broadcast_to(scale, len(self.table.rows))

    def _source(self, role: str, text: str) -> tuple[str, Floats | float]:
        typed = meaning(f"x {self.choice[role]}").unit if "(" in self.choice.get(role, "").replace("[", "(") else None
        stated = meaning(text).unit
        if stated in METRES_PER_UNIT and typed and length_unit_m(typed) != length_unit_m(stated):
            raise other_unit_refusal(self.table, text, typed)
        if (unit := typed or stated) and (metres := length_unit_m(unit)):
            return "stated", metres
        if self._drawing_unit and text.startswith("geometry."):
            return "drawing", self._drawing_unit[1]
        if not unit and (by_row := self._by_row()) is not None:
            return "column", by_row
        # A picture's scale says nothing about heights.
        if self.given_m and (unit or role in ("x", "y") or self.given_m in map(float, METRES_PER_UNIT.values())):
            return "given", self.given_m
        if unit:
            raise BadInputError(
                f"{self.table.name}: column {quoted(text)} is in {quoted(unit)}, which is no known length; give the "
                f"length of one, as in {self.flag}2.5cm, or name columns of degrees with --columns lon=NAME,lat=NAME"
            )
        return "none", 1.0

    def _by_row(self) -> Floats | None:
        if self.unit_column is None:
            return None
        names = self.table.column(self.unit_column)
        other_fix = ", or ignore that column with --columns unit=none"
        metres = {name: each for name in set(names) if (each := length_unit_m(name))}
        is_held = holds_units(self.table, names, metres, "length", other_fix)
        return np.array([metres[name] for name in names]) if is_held else None

    def report(self, plan_m: Floats, are_gaps_telling: bool) -> None:
        """Notes what was used, and warns where metres were taken against the signs."""
        table = self.table
        sources = self.sources
        column = "" if self.unit_column is None else quoted(table.heading(self.unit_column))
        if "column" in sources.values():
            table.notes.append(f"The unit of length comes from {column}.")
        if self._drawing_unit and "drawing" in sources.values():
            table.notes.append(f"The drawing is in {self._drawing_unit[0]}, by its header.")
        if "given" in sources.values():
            table.notes.append(f"One unit is {self.given_m:g} m.")
        if sources.get("z") == "none" and sources.get("x", "none") != "none":
            table.notes.append("The heights have no unit, and were taken as metres.")
        if sources.get("x") != "none":
            return
        sign = ""
        unit = "mm"
        if named := _UNIT_IN_TITLE.search(table.title):
            sign = f"its title says {quoted(named[0])}"
            unit = {"mil": "mm", "cen": "cm"}.get(named[0][:3].lower(), named[0])
        elif column:
            sign = f"{column} does not hold a known length in every row"
        elif are_gaps_telling and (gap_m := usual_gap_m(plan_m)) > _WIDE_GAP_M and not is_on_map(table):
            sign = f"then the nodes lie about {gap_m:,.0f} m apart"
        message = f"{table.name} was read in metres, but {sign}; give {self.flag}{unit} or another, or m if right"
        table.warnings += [CodedWarning("unit_assumed", message)] if sign else []
