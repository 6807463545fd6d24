"""What a site's table and map have in common."""

import heapq
from typing import Any

from adwpt_cli.core.result import Result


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
