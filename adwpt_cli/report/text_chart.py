"""A small picture of a curve, in characters."""

import math

import numpy as np

from adwpt_cli.core.result import Chart
from adwpt_cli.report import units

_HEIGHT, _WIDTH = 9, 60


def sketch(chart: Chart) -> list[str]:
    """The chart's first curve with its answer marked, over the omnidirectional one."""
    steered, omni = chart.series[0], chart.series[-1]
    along = np.log if chart.log_x else np.asarray
    places = np.linspace(along(steered.x[0]), along(steered.x[-1]), _WIDTH)
    curves = [np.interp(places, along(each.x), np.array(each.y, dtype=float)) for each in (omni, steered)]
    mark_x, mark_y = steered.mark or (steered.x[0], curves[1][0])
    low, high = min(mark_y, *map(min, curves)), max(mark_y, *map(max, curves))
    noise = 1e-6 * (high if units.unit_of(chart.y_key) == "W" else 1)

    def row_of(value: float) -> int:
        return round((high - value) / (high - low) * (_HEIGHT - 1)) if high - low > noise else _HEIGHT // 2

    grid = [[" "] * _WIDTH for _ in range(_HEIGHT)]
    for sign, values in zip("·•", curves, strict=True):
        for column, value in enumerate(values):
            grid[row_of(value)][column] = sign
    grid[row_of(mark_y)][int(np.abs(places - along(mark_x)).argmin())] = "◆"

    count = 3 if high - low <= noise else min(6, max(3, 2 + math.ceil(math.log10(high / (high - low)))))
    ticks = {row_of(value): _tick(chart.y_key, value, count) for value in (low, high)}
    margin = max(map(len, ticks.values())) + 2
    left, middle, right = (
        _tick(chart.x_key, float(np.exp(place) if chart.log_x else place), 3)
        for place in np.linspace(places[0], places[-1], 3)
    )
    marked = "threshold" if chart.log_x else "best radius"
    return [
        f"{units.label(chart.y_key)}, against the {units.label(chart.x_key).lower()}",
        *(
            f"{ticks.get(row, ''):>{margin}} {'┤' if row in ticks else '│'}{''.join(grid[row])}"
            for row in range(_HEIGHT)
        ),
        f"{'':{margin}} └{'─' * _WIDTH}",
        f"{'':{margin}}  {left:<20}{middle:^20}{right:>20}",
        f"{'':{margin}}  • steered   · omnidirectional   ◆ {marked}",
    ]


def _tick(key: str, value: float, count: int) -> str:
    return units.watts(value, count) if units.unit_of(key) == "W" else units.shown(key, value, count)
