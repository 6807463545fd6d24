"""The numbers in a position file's columns."""

import math
import re
from decimal import Decimal

import numpy as np

from adwpt_cli.core.arrays import Floats
from adwpt_cli.core.errors import BadInputError, quoted
from adwpt_cli.core.site.layout import MAX_COORDINATE_M
from adwpt_cli.inputs.positions.columns import heading
from adwpt_cli.inputs.quantities import METRES_PER_UNIT, decimal_of, plain_text, split_quantity
from adwpt_cli.inputs.tables.table import Table

_PLAIN = re.compile(r"[+-]?(?:\d{1,20}(?:\.\d{0,30})?|\.\d{1,30})(?:[eE][+-]?\d{1,3})?", re.ASCII)
_PART = r"(\d{1,3}(?:[.,]\d{1,20})?)"
_SEXAGESIMAL = re.compile(
    rf"(?P<before>[NSEW-]?) ?{_PART} ?[°o]? ?"
    rf"(?:(?<=[°o ]){_PART} ?['′] ?(?:{_PART} ?(?:\"|''|′′|”))?)? ?(?P<after>[NSEW]?)"
)
_LIMITS = {"lat": 90.0, "lon": 360.0, "rotation": 1e6}
_HEMISPHERES = {"lat": {"N": 1, "S": -1}, "lon": {"E": 1, "W": -1}}


def cell_at(cells: list[str], index: int) -> str:
    return cells[index] if index < len(cells) else ""


class NumberReader:
    """Reads the given columns in metres or degrees, under one decimal mark for them all."""

    def __init__(self, table: Table, columns: dict[str, int]) -> None:
        self._table, self._columns = table, columns
        self._mark = self._decimal_mark()

    def column(self, role: str) -> Floats:
        index, values = self._columns[role], []
        scale = self._scale(role)
        for line, cells in self._table.rows:
            cell = cell_at(cells, index)
            if _PLAIN.fullmatch(cell) and (self._mark != "," or "." not in cell):
                value = float(cell) * scale
            else:
                value = self._unusual(cell, role, scale, line)
            if not abs(value) <= _LIMITS.get(role, MAX_COORDINATE_M):
                raise self._fault(line, role, f"{quoted(cell)} {_impossible(role)}")
            values.append(value)
        return np.array(values) + 0.0

    def _heading(self, role: str) -> str:
        return cell_at(self._table.header or [], self._columns[role])

    def _fault(self, line: int, role: str, text: str) -> BadInputError:
        column = quoted(self._heading(role)) if self._heading(role) else f"{self._columns[role] + 1} ({role})"
        return BadInputError(f"{self._table.name}, {self._table.row_word} {line}, column {column}: {text}")

    def _scale(self, role: str) -> float:
        unit = heading(self._heading(role)).unit
        if role in _LIMITS:
            return math.degrees(1) if unit in ("rad", "radians") else 1.0
        if unit is not None and unit not in METRES_PER_UNIT:
            raise BadInputError(
                f"{self._table.name}: column {quoted(self._heading(role))} is in {quoted(unit)}, which is no known "
                "length; use m, cm, mm, km, ft, in or yd, or name columns of degrees with --columns lon=NAME,lat=NAME"
            )
        return float(METRES_PER_UNIT[unit or "m"])

    def _decimal_mark(self) -> str | None:
        """What the numbers that can be read only one way show; else what the file's form implies."""
        shown: set[str] = set()
        has_comma = False
        for _, cells in self._table.rows:
            for index in self._columns.values():
                cell = cell_at(cells, index)
                has_comma = has_comma or "," in cell
                if (
                    ("," in cell or ("." in cell and "." not in shown))
                    and len(shown) < 2
                    and (parts := split_quantity(cell))
                ):
                    readable = [mark for mark in ".," if decimal_of(parts[0], mark) is not None]
                    shown.update(readable if len(readable) == 1 else ())
        if len(shown) == 1:
            return shown.pop()
        return "." if not has_comma else "both" if shown else self._table.decimal_mark

    def _unusual(self, cell: str, role: str, scale: float, line: int) -> float:
        if not cell:
            if role == "rotation":
                return 0.0
            without = ", or ignore heights with --columns z=none" if role == "z" else ""
            raise self._fault(line, role, f"the value is missing; fill it in or remove the node{without}")
        parts = split_quantity(cell)
        number = self._number(parts[0], role, line) if parts else None
        if parts and number is not None:
            value, unit = float(number.scaleb(int(parts[1]))), parts[2].casefold()
            if not unit or (role in _LIMITS and unit in ("°", "deg")):
                return value * scale
            if role not in _LIMITS and unit in METRES_PER_UNIT:
                return value * float(METRES_PER_UNIT[unit])
        degrees = _sexagesimal(cell, role)
        if degrees is None:
            raise self._fault(line, role, f"{quoted(cell)} is not a number; correct it or remove the node")
        return degrees

    def _number(self, digits: str, role: str, line: int) -> Decimal | None:
        readings = {mark: number for mark in ".," if (number := decimal_of(digits, mark)) is not None}
        if len(set(readings.values())) < 2:
            return next(iter(readings.values()), None)
        # No latitude or longitude runs into the thousands.
        if role in _HEMISPHERES:
            return min(readings.values(), key=abs)
        # In a file of decimal commas, a lone 1.234 is likelier a slip than a thousands mark.
        if self._mark not in readings or self._mark not in digits:
            low, high = sorted(readings.values(), key=abs)
            raise self._fault(
                line,
                role,
                f"{quoted(digits)} could be {float(low):g} or {high:.0f}; use one decimal mark, and none for thousands",
            )
        return readings[self._mark]


def _sexagesimal(cell: str, role: str) -> float | None:
    """Degrees such as 40°25'25.98"N, or 3.71 W."""
    found = _SEXAGESIMAL.fullmatch(plain_text(cell[:100])) if role in _HEMISPHERES else None
    if not found or (found["before"] and found["after"]):
        return None
    sign = (_HEMISPHERES[role] | {"": 1, "-": -1}).get(found["before"] or found["after"])
    degrees, minutes, seconds = (float((part or "0").replace(",", ".")) for part in found.groups()[1:4])
    if sign is None or minutes >= 60 or seconds > 60:
        return None
    return sign * (degrees + minutes / 60 + seconds / 3600)


def _impossible(role: str) -> str:
    if role in _HEMISPHERES:
        word, limit = ("latitude", 90) if role == "lat" else ("longitude", 360)
        return (
            f"is an impossible {word}, past ±{limit}°; check whether latitude and longitude are swapped, or are metres"
        )
    return f"is past the limit of {_LIMITS.get(role, MAX_COORDINATE_M):g}; check the value and its unit"
