"""The numbers in a position file's columns."""

import math
import re

import numpy as np

from adwpt_cli.core.arrays import Floats
from adwpt_cli.core.errors import quoted
from adwpt_cli.core.limits import MAX_COORDINATE_M
from adwpt_cli.inputs.positions.columns import meaning
from adwpt_cli.inputs.quantities import METRES_PER_UNIT, plain_text
from adwpt_cli.inputs.tables.numbers import Numbers

_PART = r"(\d{1,3}(?:[.,]\d{1,20})?)"
_SEXAGESIMAL = re.compile(
    rf"(?P<before>[NSEW-]?) ?{_PART} ?[°o]? ?"
    rf"(?:(?<=[°o ]){_PART} ?['′] ?(?:{_PART} ?(?:\"|''|′′|”))?)? ?(?P<after>[NSEW]?)"
)
_FEET_AND_INCHES = re.compile(
    r"(?P<sign>-?) ?(?P<feet>\d{1,7}(?:\.\d{1,9})?) ?['′](?: ?-? ?(?P<inches>\d{1,2}(?:\.\d{1,9})?(?!\d*/))?"
    r"(?: ?(?P<over>\d{1,3})/(?P<under>[1-9]\d{0,2}))? ?(?:\"|''|′′|”))?"
)
_LIMITS = {"lat": 90.0, "lon": 360.0, "rotation": 1e6}
_HEMISPHERES = {"lat": {"N": 1, "S": -1}, "lon": {"E": 1, "W": -1}}


def column_values(numbers: Numbers, role: str, scales: Floats | None = None) -> Floats:
    """In metres, from the `scales` of each row's unit; or with none, in degrees."""
    if scales is None:
        is_radians = meaning(numbers.table.heading(numbers.columns[role])).unit in ("rad", "radians")
        scales = np.full(len(numbers.table.rows), math.degrees(1) if is_radians else 1.0)
    if (plain := numbers.plain(role)) is not None:
        with np.errstate(over="ignore"):
            values = np.array(plain) * scales
    else:
        rows = zip(numbers.cells(role), scales.tolist(), strict=True)
        values = np.array([_value(numbers, cell, line, role, scale) for (line, cell), scale in rows])
    limit = _LIMITS.get(role, MAX_COORDINATE_M)
    for index in np.flatnonzero(~((values >= (0 if role == "radius" else -limit)) & (values <= limit)))[:1]:
        line, cell = numbers.cells(role)[index]
        is_negative = role == "radius" and values[index] < 0
        cause = "is negative; give 0 for an omnidirectional beacon" if is_negative else _impossible(role)
        raise numbers.fault(line, role, f"{quoted(cell)} {cause}", cell)
    return np.asarray(values + 0.0)


def _value(numbers: Numbers, cell: str, line: int, role: str, scale: float) -> float:
    if not cell:
        if role == "rotation":
            return 0.0
        without = ", or ignore heights with --columns z=none" if role == "z" else ""
        raise numbers.fault(line, role, f"the value is missing; fill it in or remove the row{without}")
    if found := numbers.value(cell, line, role, is_small=role in _HEMISPHERES):
        value = found[0]
        unit = found[1].casefold()
        if not unit or (role in _LIMITS and unit in ("°", "deg")):
            return value * scale
        if role not in _LIMITS and unit in METRES_PER_UNIT:
            return value * float(METRES_PER_UNIT[unit])
    if role not in _LIMITS and (feet := _FEET_AND_INCHES.fullmatch(plain_text(cell[:100]))) and feet["feet"]:
        fraction = float(feet["over"] or 0) / float(feet["under"] or 1)
        inches = 12 * float(feet["feet"]) + float(feet["inches"] or 0) + fraction
        return (-1 if feet["sign"] else 1) * inches * float(METRES_PER_UNIT["in"])
    degrees = _sexagesimal(cell, role)
    if degrees is None:
        raise numbers.fault(line, role, f"{quoted(cell)} is not a number; correct it or remove the row", cell)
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
            f"is an impossible {word}, past ±{limit}°; check whether latitude and longitude are swapped, "
            "or are local metres, which --columns x=NAME,y=NAME says (in GeoJSON, --units m)"
        )
    return f"is past the limit of {_LIMITS.get(role, MAX_COORDINATE_M):g}; check the value and its unit"
