"""Names on a map, each where it covers no other name and no mark."""

import itertools
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.transforms import Bbox

from adwpt_cli.core.arrays import Floats
from adwpt_cli.report import units

_GAP_PT = 5
_MARK_PT = 3
_SIDES = ((0, 1.4), (0, -1.4), (1, 1), (1, -1), (-1, 1), (-1, -1), (1.4, 0), (-1.4, 0))
"""Straight above or below, a name cannot pass for a neighbour's."""
_ACROSS = ("center", "left", "right")
_ALONG = ("center", "bottom", "top")
_BACKING = {"facecolor": "white", "alpha": 0.7, "linewidth": 0, "pad": 0}
_STYLE: dict[str, Any] = {"fontsize": 7.5, "zorder": 6, "in_layout": False, "bbox": _BACKING}


def name_nodes(axes: Axes, nodes: list[tuple[dict[str, Any], str]], marks_m: Floats, dots_m: Floats) -> None:
    """Each node comes with its colour. One with no free side goes unnamed, so the first matter most.

    A name never covers a mark, and covers a dot only if it must.
    """
    figure = axes.get_figure()
    assert figure is not None
    figure.canvas.figure.draw_without_rendering()
    figure.canvas.figure.set_layout_engine("none")  # so that the places found here hold
    avoided = [axes.transData.transform(each_m) for each_m in (np.vstack([marks_m, dots_m]), marks_m)]
    frame = axes.get_window_extent()
    taken: list[Bbox] = []
    for node, colour in nodes:
        text = units.printable(node["id"], 24)
        place_m = (node["x_m"], node["y_m"])
        label = axes.annotate(text, place_m, (0, 0), textcoords="offset points", color=colour, **_STYLE)
        for marks, (east, north) in itertools.product(avoided, _SIDES):
            label.xyann = (_GAP_PT * east, _GAP_PT * north)
            label.set(ha=_ACROSS[int(np.sign(east))], va=_ALONG[int(np.sign(north))])
            box = label.get_window_extent()
            is_free = frame.contains(*box.min) and frame.contains(*box.max) and not box.count_overlaps(taken)
            if is_free and not box.padded(_MARK_PT * figure.dpi / 72).count_contains(marks):
                taken.append(box)
                break
        else:
            label.remove()
