"""Pictures, drawn with no display."""

import logging
import warnings
from pathlib import Path

import matplotlib.style
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from adwpt_cli.core.result import Chart, Result
from adwpt_cli.report.curve_plot import draw_chart
from adwpt_cli.report.site_map import draw_map, map_inches
from adwpt_cli.report.streams import write_whole

_CHART_INCHES = (7, 4.8)
_SIDE_CHART_INCHES = 4.5
_DPI = 130
_STYLE = {
    "text.parse_math": False,  # an id such as $a_b$ is text
    "svg.fonttype": "none",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "axes.titlesize": 11,
    "axes.titlelocation": "left",
    "legend.frameon": False,
    "legend.fontsize": 9,
    "lines.solid_capstyle": "butt",  # or a wide line would reach into its label
    "grid.color": "0.9",
}


def save_plot(result: Result, chart: Chart | None, path: Path) -> None:
    logging.getLogger("matplotlib").setLevel(logging.ERROR)
    with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # such as a glyph of an id that the font lacks
        has_map = "sensors" in result.values
        width, height = map_inches(result) if has_map else _CHART_INCHES
        widths = [width, _SIDE_CHART_INCHES] if has_map and chart else [width]
        figure = Figure(figsize=(sum(widths), height), layout="constrained", dpi=_DPI)
        FigureCanvasAgg(figure)
        panels = figure.subplots(1, len(widths), width_ratios=widths, squeeze=False)[0]
        if chart:
            draw_chart(panels[-1], chart)
        if has_map:
            panels[-1].set_box_aspect(0.9 if chart else None)
            draw_map(panels[0], result)
        write_whole(path, lambda file: figure.savefig(file, format=path.suffix[1:].lower(), bbox_inches="tight"))
