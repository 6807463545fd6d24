"""The numbers in a position file's columns."""

import math
import re

import numpy as np

from adwpt_cli.core.arrays import Floats
from adwpt_cli.core.errors import BadInputError, quoted
from adwpt_cli.core.site.layout import MAX_COORDINATE_M
from adwpt_cli.inputs.positions.columns import heading
from adwpt_cli.inputs.quantities import METRES_PER_UNIT, plain_text
from adwpt_cli.inputs.tables.numbers import Numbers

_PART = r"(\d{1,3}(?:[.,]\d{1,20})?)"
_SEXAGESIMAL = re.compile(
    rf"(?P<before>[NSEW-]?) ?{_PART} ?[°o]? ?"
    rf"(?:(?<=[°o ]){_PART} ?['′] ?(?:{_PART} ?(?:\"|''|′′|”))?)? ?(?P<after>[NSEW]?)"
)
_LIMITS = {"lat": 90.0, "lon": 360.0, "rotation": 1e6}
_HEMISPHERES = {"lat": {"N": 1, "S": -1}, "lon": {"E": 1, "W": -1}}


def column_values(numbers: Numbers, role: str) -> Floats:
    """In metres or degrees."""
    scale, limit, values = scale_of(numbers, role), _LIMITS.get(role, MAX_COORDINATE_M), []
    for line, cell in numbers.cells(role):
        value = _value(numbers, cell, line, role, scale)
        if not abs(value) <= limit:
            raise numbers.fault(line, role, f"{quoted(cell)} {_impossible(role)}")
        if role == "radius" and value < 0:
            raise numbers.fault(line, role, f"{quoted(cell)} is negative; give 0 for an omnidirectional beacon")
        values.append(value)
    return np.array(values) + 0.0


def scale_of(numbers: Numbers, role: str) -> float:
    unit = heading(numbers.heading(role)).unit
    if role in _LIMITS:
        return math.degrees(1) if unit in ("rad", "radians") else 1.0
    if unit is not None and unit not in METRES_PER_UNIT:
        raise BadInputError(
            f"{numbers.table.name}: column {quoted(numbers.heading(role))} is in {quoted(unit)}, which is no known "
            "length; use m, cm, mm, km, ft, in or yd, or name columns of degrees with --columns lon=NAME,lat=NAME"
        )
    return float(METRES_PER_UNIT[unit or "m"])


def _value(numbers: Numbers, cell: str, line: int, role: str, scale: float) -> float:
    if not cell:
        if role == "rotation":
            return 0.0
        without = ", or ignore heights with --columns z=none" if role == "z" else ""
        raise numbers.fault(line, role, f"the value is missing; fill it in or remove the node{without}")
    if found := numbers.value(cell, line, role, is_small=role in _HEMISPHERES):
        value, unit = found[0], found[1].casefold()
        if not unit or (role in _LIMITS and unit in ("°", "deg")):
            return value * scale
        if role not in _LIMITS and unit in METRES_PER_UNIT:
            return value * float(METRES_PER_UNIT[unit])
    degrees = _sexagesimal(cell, role)
    if degrees is None:
        raise numbers.fault(line, role, f"{quoted(cell)} is not a number; correct it or remove the node")
    return degrees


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
