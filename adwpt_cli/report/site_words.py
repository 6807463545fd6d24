"""What a site's table, map and CSV remarks have in common."""

import heapq
from collections.abc import Mapping
from typing import Any

from adwpt_cli.core.result import Result
from adwpt_cli.report import units


def worst_sensors(result: Result, count: int) -> list[dict[str, Any]]:
    return heapq.nsmallest(count, result["sensors"], key=lambda sensor: sensor["power_w"])


def radius_digits(result: Result) -> int:
    """Enough for the radius, typed back in, to fall inside its interval, and for the ends to differ."""
    radius_m, low_m, high_m = (result["radius_m"], result["radius_low_m"], result["radius_high_m"] or float("inf"))
    for count in range(3, 13):
        low, middle, high = (float(f"{each_m:.{count}g}") for each_m in (low_m, radius_m, high_m))
        if low_m <= middle < high_m and low < high:
            return count
    return 13


def readings(result: Result) -> list[str]:
    """How each file was read."""
    lines = [_reading(kind, result[f"{kind}_file"]) for kind in ("sensor", "beacon") if result[f"{kind}_file"]]
    return lines if result["beacon_file"] else [*lines, f"Laid {_counted(result['beacon_count'], 'beacon')} on a grid."]


def _reading(kind: str, file: Mapping[str, Any]) -> str:
    columns = ", ".join(f"{role}={units.printable(name)}" for role, name in file["columns"].items())
    extent = f"{file['extent_x_m']:,.2f} × {file['extent_y_m']:,.2f} m".replace(" ", units.JOINER)
    return " ".join(
        [f"Read {_counted(file['count'], kind)} over {extent}, from the columns {columns}.", *file["notes"]]
    )


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
