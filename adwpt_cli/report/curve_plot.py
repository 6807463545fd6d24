"""A chart's curves on a pair of axes."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from adwpt_cli.core.result import Chart, Series
from adwpt_cli.report import units

COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9")
"""From Okabe and Ito's palette for colour-blind readers. Markers or dashes tell the curves apart as well."""
_MARKERS = "os^Dvp<>"
_DASHES = ("-", "--", "-.", (0, (5, 1, 1, 1, 1, 1)))
_LONG_DASHES = (0, (9, 3))
_MAX_MARKED_POINTS = 24
_MAX_VECTOR_POINTS = 5000
_DOTS: dict[str, Any] = {"marker": ".", "linestyle": "none", "markersize": 4, "alpha": 0.5, "zorder": 1.5}


def draw_chart(axes: Axes, chart: Chart) -> None:
    x_scale, x_title = _scale_and_title(chart.x_key, [value for each in chart.series for value in each.x])
    y_scale, y_title = _scale_and_title(chart.y_key, [value for each in chart.series for value in each.y])
    is_categorical = isinstance(chart.series[0].x[0], str)

    def points(series: Series) -> tuple[Any, Any]:
        x = series.x if is_categorical else np.array(series.x) / x_scale
        return x, np.array(series.y, dtype=float) / y_scale

    references = {each.label: each for each in chart.series if each.is_reference}
    varying = {
        each.label
        for each in chart.series
        if each.is_reference and not np.allclose(points(each)[1], points(references[each.label])[1], 1e-6, 0, True)
    }
    if chart.band:
        axes.axvspan(*chart.band, color=COLOURS[0], alpha=0.08, linewidth=0, label="Keeps 95% of the gain")
    index = -1
    for series in chart.series:
        index += not (series.is_reference or series.is_scattered)
        colour = COLOURS[(index := index if series.group is None else series.group) % len(COLOURS)]
        if series.is_scattered:
            colour = "0.2" if series.group is None else colour
            is_raster = len(series.x) > _MAX_VECTOR_POINTS
            axes.plot(*points(series), color=colour, label=series.label, rasterized=is_raster, **_DOTS)
        elif series.is_reference and series.label in varying:
            axes.plot(*points(series), linestyle=_reference_dashes(series), color=colour, linewidth=1.3)
        elif not series.is_reference:
            axes.plot(
                *points(series),
                color=colour,
                label=series.label.replace(units.JOINER, " "),
                linestyle="none" if is_categorical else _DASHES[(index + index // 12) % len(_DASHES)],
                marker=None if chart.stepped or len(series.x) > _MAX_MARKED_POINTS else _MARKERS[index % len(_MARKERS)],
                markersize=4.5,
                drawstyle="steps-post" if chart.stepped else "default",
            )
        if series.spread:
            x, y = points(series)
            name, reach = series.spread
            axes.fill_between(x, y - reach, y + reach, color=colour, alpha=0.15, linewidth=0, label=name)
        if series.mark:
            x, y = series.mark
            name = f"{units.shown(chart.x_key, x, 3, typed=True)}: {units.shown(chart.y_key, y, 3)}".replace(
                units.JOINER, " "
            )
            axes.plot(x / x_scale, y / y_scale, "D", color=colour, mec="black", label=name, zorder=5, clip_on=False)
    for label, series in references.items():
        shown = ([], []) if label in varying else points(series)
        axes.plot(*shown, linestyle=_reference_dashes(series), color="0.25", linewidth=1.5, label=label)

    axes.set(xlabel=x_title, ylabel=y_title)
    if chart.log_x:
        axes.set_xscale("log")
        _plain_log_ticks(axes.xaxis)
    elif chart.x_key in ("sectors", "beacon_count", "sensor_count"):
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    if chart.y_key.endswith("_count"):
        axes.yaxis.set_major_locator(MaxNLocator(integer=True))
    axes.grid(True)
    axes.set_axisbelow(True)
    # Below the axes, where it hides no curve.
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.13), ncols=2)


def _reference_dashes(series: Series) -> Any:
    return _LONG_DASHES if series.is_at_limit else ":"


def _scale_and_title(key: str, values: Sequence[Any]) -> tuple[float, str]:
    """What to divide the values by, and the axis title with the unit that results."""
    unit = units.unit_of(key)
    numbers = [value for value in values if isinstance(value, int | float)]
    if any(isinstance(value, str) for value in values):
        return 1.0, units.label(key)
    scale, unit = {"%": (0.01, unit), "Hz": (1e6, "MHz"), "/m²": (1.0, "per m²")}.get(unit, (1.0, unit))
    if unit == "W" and numbers:
        scale, unit = units.watt_scale(max(numbers))
    return scale, units.label(key) + (f" ({unit})" if unit else "")


def _plain_log_ticks(axis: Axis) -> None:
    """matplotlib's own labels on a log axis are formulas, and those are switched off."""
    low, high = axis.get_view_interval()
    if high / low < 5:
        axis.set_major_locator(MaxNLocator(6))
    elif high / low < 500:
        axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axis.set_minor_formatter(NullFormatter())
