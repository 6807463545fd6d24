"""Which unit a column of lengths is in: its heading's, a column of units', --units', or else metres."""

import re
from dataclasses import dataclass, field

import numpy as np

from adwpt_cli.core.arrays import Floats
from adwpt_cli.core.errors import BadInputError, quoted
from adwpt_cli.core.result import Caution
from adwpt_cli.inputs.positions.columns import meaning
from adwpt_cli.inputs.quantities import METRES_PER_UNIT
from adwpt_cli.inputs.tables.choice import Choice
from adwpt_cli.inputs.tables.headings import length_unit_m
from adwpt_cli.inputs.tables.table import Table, cell_at

_WIDE_GAP_M = 50
"""No beacon reaches across this, so sensors that far apart are more likely in another unit."""
_UNIT_IN_TITLE = re.compile(r"\b(mm|cm|ft|feet|inches|millimet\w+|centimet\w+)\b", re.IGNORECASE)
_MAP_WORDS = re.compile(r"utm|east|north|rechts|hoch", re.IGNORECASE)


@dataclass
class LengthUnits:
    table: Table
    choice: Choice
    given_m: float | None
    flag: str
    unit_column: int | None
    sources: dict[str, str] = field(default_factory=dict)
    """For each role that was asked for: `stated`, `column`, `given` or `none`."""

    def metres(self, role: str, index: int) -> Floats:
        """In one unit, for each row."""
        self.sources[role], scale = self._source(role, cell_at(self.table.header or [], index))
        return np.broadcast_to(scale, len(self.table.rows))

    def _source(self, role: str, text: str) -> tuple[str, Floats | float]:
        typed = meaning(f"x {self.choice[role]}").unit if "(" in self.choice.get(role, "").replace("[", "(") else None
        stated = meaning(text).unit
        if stated in METRES_PER_UNIT and typed and length_unit_m(typed) != length_unit_m(stated):
            raise BadInputError(
                f"{self.table.name}: column {quoted(text)} is not in {quoted(typed)}; leave that unit out"
            )
        if (unit := typed or stated) and (metres := length_unit_m(unit)):
            return "stated", metres
        if not unit and (by_row := self._by_row()) is not None:
            return "column", by_row
        # A picture's scale says nothing about heights.
        if self.given_m and (unit or role in ("x", "y") or self.given_m in map(float, METRES_PER_UNIT.values())):
            return "given", self.given_m
        if unit:
            raise BadInputError(
                f"{self.table.name}: column {quoted(text)} is in {quoted(unit)}, which is no known length; give the "
                f"length of one, as in {self.flag} 2.5cm, or name columns of degrees with --columns lon=NAME,lat=NAME"
            )
        return "none", 1.0

    def _by_row(self) -> Floats | None:
        if self.unit_column is None:
            return None
        names = [cell_at(cells, self.unit_column) for _, cells in self.table.rows]
        metres = {name: length_unit_m(name) for name in set(names)}
        unknown = [(line, name) for (line, _), name in zip(self.table.rows, names, strict=True) if not metres[name]]
        if 0 < 2 * len(unknown) < len(names):  # with more, the column is about something else, such as readings
            raise BadInputError(
                f"{self.table.name}, {self.table.row_word} {unknown[0][0]}: {quoted(unknown[0][1])} is no unit of "
                "length, as the other rows have; correct it, or ignore that column with --columns unit=none"
            )
        return None if unknown else np.array([metres[name] for name in names])

    def remarks(self, plan_m: Floats, may_be_doubted: bool) -> list[Caution]:
        """Notes what was used, and warns where metres were taken against the signs."""
        table, sources = self.table, self.sources
        column = "" if self.unit_column is None else quoted(cell_at(table.header or [], self.unit_column))
        if "column" in sources.values():
            table.notes.append(f"The unit of length comes from {column}.")
        if "given" in sources.values():
            table.notes.append(f"One unit is {self.given_m:g} m.")
        if sources.get("z") == "none" and sources.get("x", "none") != "none":
            table.notes.append("The heights have no unit, and were taken as metres.")
        if sources.get("x") != "none":
            return []
        sides_m = np.array([np.ptp(each) for each in plan_m.T])
        gap_m = max(np.sqrt(sides_m.prod() / len(plan_m)), sides_m.max() / len(plan_m))
        is_map = any(_MAP_WORDS.search(text) for text in table.header or () if meaning(text).role == "x")
        if named := _UNIT_IN_TITLE.search(table.title):
            sign, unit = (
                f"its title says {quoted(named[0])}",
                {"mil": "mm", "cen": "cm"}.get(named[0][:3].lower(), named[0]),
            )
        elif column:
            sign, unit = f"{column} does not hold a known length in every row", "mm"
        elif may_be_doubted and gap_m > _WIDE_GAP_M and not is_map:
            sign, unit = f"then the nodes lie about {gap_m:,.0f} m apart", "mm"
        else:
            return []
        message = f"{table.name} was read in metres, but {sign}; give {self.flag} {unit} or another, or m if right"
        return [Caution("unit_assumed", message)]
