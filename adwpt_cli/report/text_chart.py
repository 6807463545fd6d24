"""A small picture of a curve, in characters."""

import textwrap

import numpy as np

from adwpt_cli.core.result import Chart
from adwpt_cli.report import units

_HEIGHT = 9
_MOST_WIDTH = 60
_AXIS_WIDTH = 12
"""It holds a label, a tick and their spaces."""
_FLAT = 0.01
"""Of the sensors, or of the highest power."""


def sketch(chart: Chart, page_width: int) -> list[str]:
    """The chart's first curve with its answer marked, over the omnidirectional one. Nothing, if both are flat."""
    steered = chart.series[0]
    omni = next((each for each in chart.series if each.is_reference and not each.is_at_limit), steered)
    width = min(_MOST_WIDTH, page_width - _AXIS_WIDTH)
    along = np.log if chart.log_x else np.asarray
    places = np.linspace(along(steered.x[0]), along(steered.x[-1]), width)
    curves = [np.interp(places, along(each.x), np.array(each.y, dtype=float)) for each in (omni, steered)]
    mark_x, mark_y = steered.mark or (steered.x[0], curves[1][0])
    low, high = min(mark_y, *map(min, curves)), max(mark_y, *map(max, curves))
    if high - low <= _FLAT * (high if units.unit_of(chart.y_key) == "W" else 1):
        return []

    def row_of(value: float) -> int:
        return round(float((high - value) / (high - low)) * (_HEIGHT - 1))

    grid = [[" "] * width for _ in range(_HEIGHT)]
    for sign, values in zip("·•", curves, strict=True):
        for column, value in enumerate(values):
            grid[row_of(value)][column] = sign
    grid[row_of(mark_y)][int(np.abs(places - along(mark_x)).argmin())] = "◆"

    ticks = {row_of(value): _tick(chart.y_key, value) for value in (low, high)}
    margin = min(max(map(len, ticks.values())) + 2, page_width - width - 2)
    spaced = np.geomspace if chart.log_x else np.linspace
    left, middle, right = (_tick(chart.x_key, float(x)) for x in spaced(steered.x[0], steered.x[-1], 3))
    marked = "threshold" if chart.log_x else "best radius"
    keys = ["• omnidirectional"] if omni is steered else ["• steered", "· omnidirectional"]
    legend = "   ".join(each.replace(" ", units.JOINER) for each in [*keys, f"◆ {marked}"])
    indent = " " * (margin + 2)
    third = width // 3
    axis = [f"{ticks[row]:>{margin}} ┤" if row in ticks else f"{'':{margin}} │" for row in range(_HEIGHT)]
    return [
        *textwrap.wrap(f"{units.label(chart.y_key)}, against the {units.label(chart.x_key).lower()}", page_width),
        *(start + "".join(signs) for start, signs in zip(axis, grid, strict=True)),
        f"{'':{margin}} └{'─' * width}",
        f"{'':{margin}}  {left:<{third}}{middle:^{width - 2 * third}}{right:>{third}}",
        *textwrap.wrap(legend, page_width, initial_indent=indent, subsequent_indent=indent),
    ]


def _tick(key: str, value: float) -> str:
    return units.watts(value) if units.unit_of(key) == "W" else units.shown(key, value, 3)
