"""Pictures, drawn with no display."""

import logging
import warnings
from pathlib import Path

import matplotlib.style
from matplotlib.figure import Figure

from adwpt_cli.core.result import Chart, Result
from adwpt_cli.report.curve_plot import draw_chart
from adwpt_cli.report.site_map import draw_map
from adwpt_cli.report.streams import write_whole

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
    "grid.color": "0.9",
}


def save_plot(result: Result, chart: Chart | None, path: Path) -> None:
    logging.getLogger("matplotlib").setLevel(logging.ERROR)
    with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # such as a glyph of an id that the font lacks
        if "sensors" in result.values:
            figure = Figure(figsize=(13, 6), layout="constrained")
            map_axes, axes = figure.subplots(1, 2, width_ratios=(5, 3))
            draw_map(map_axes, result)
        else:
            figure = Figure(figsize=(7, 4.8), layout="constrained")
            axes = figure.subplots()
        if chart:
            draw_chart(axes, chart)
        write_whole(path, lambda file: figure.savefig(file, format=path.suffix[1:].lower(), dpi=130))
