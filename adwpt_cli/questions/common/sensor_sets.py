"""Figures for some of a site's sensors. All of them still steer the beams."""

import statistics
from collections.abc import Sequence
from typing import Any


def group_figures(values: Sequence[str] | None, sensors: Sequence[dict[str, Any]]) -> list[dict[str, Any]] | None:
    """For each value of a column, in the order in which they first come."""
    if values is None:
        return None
    groups: dict[str, list[float]] = {}
    for value, sensor in zip(values, sensors, strict=True):
        groups.setdefault(value, []).append(sensor["active_probability"])
    return [
        {
            "value": value,
            "sensor_count": len(chances),
            "active_probability": statistics.fmean(chances),
            "least_probability": min(chances),
        }
        for value, chances in groups.items()
    ]
