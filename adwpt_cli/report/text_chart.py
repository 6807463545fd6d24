"""A small picture of a curve, in characters."""

import numpy as np

from adwpt_cli.core.result import Chart
from adwpt_cli.report import units

_HEIGHT, _WIDTH = 9, 60
_FLAT = 0.01
"""Of the sensors, or of the highest power."""


def sketch(chart: Chart) -> list[str]:
    """The chart's first curve with its answer marked, over the omnidirectional one. Nothing, if both are flat."""
    steered, omni = chart.series[0], chart.series[-1]
    along = np.log if chart.log_x else np.asarray
    places = np.linspace(along(steered.x[0]), along(steered.x[-1]), _WIDTH)
    curves = [np.interp(places, along(each.x), np.array(each.y, dtype=float)) for each in (omni, steered)]
    mark_x, mark_y = steered.mark or (steered.x[0], curves[1][0])
    low, high = min(mark_y, *map(min, curves)), max(mark_y, *map(max, curves))
    if high - low <= _FLAT * (high if units.unit_of(chart.y_key) == "W" else 1):
        return []

    def row_of(value: float) -> int:
        return round(float((high - value) / (high - low)) * (_HEIGHT - 1))

    grid = [[" "] * _WIDTH for _ in range(_HEIGHT)]
    for sign, values in zip("·•", curves, strict=True):
        for column, value in enumerate(values):
            grid[row_of(value)][column] = sign
    grid[row_of(mark_y)][int(np.abs(places - along(mark_x)).argmin())] = "◆"

    ticks = {row_of(value): _tick(chart.y_key, value) for value in (low, high)}
    margin = max(map(len, ticks.values())) + 2
    spaced = np.geomspace if chart.log_x else np.linspace
    left, middle, right = (_tick(chart.x_key, float(x)) for x in spaced(steered.x[0], steered.x[-1], 3))
    marked = "threshold" if chart.log_x else "best radius"
    axis = [f"{ticks[row]:>{margin}} ┤" if row in ticks else f"{'':{margin}} │" for row in range(_HEIGHT)]
    return [
        f"{units.label(chart.y_key)}, against the {units.label(chart.x_key).lower()}",
        *(start + "".join(signs) for start, signs in zip(axis, grid, strict=True)),
        f"{'':{margin}} └{'─' * _WIDTH}",
        f"{'':{margin}}  {left:<20}{middle:^20}{right:>20}",
        f"{'':{margin}}  • steered   · omnidirectional   ◆ {marked}",
    ]


def _tick(key: str, value: float) -> str:
    return units.watts(value) if units.unit_of(key) == "W" else units.shown(key, value, 3)
