"""A site to scale: its beacons, their beams, and the power at each sensor."""

import itertools
import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import Normalize
from matplotlib.patches import Patch

from adwpt_cli.core.arrays import Floats
from adwpt_cli.core.result import Result
from adwpt_cli.report import units
from adwpt_cli.report.curve_plot import COLOURS
from adwpt_cli.report.site_words import radius_digits, worst_sensors

_BEAM_COLOUR = COLOURS[4]
_MAX_NAMED_BEACONS = 30
_NAMED_SENSORS = 3
_MAX_SENSORS_FOR_NAMES = 300
_SHOWN_RANGE_DB = 60


def draw_map(axes: Axes, result: Result) -> None:
    radius = units.metres(result["radius_m"], radius_digits(result)).replace(units.JOINER, " ")
    axes.set_title(f"Radius {radius}: {result['active_count']:,} of {result['sensor_count']:,} sensors active")
    axes.set(xlabel="x, east (m)", ylabel="y, north (m)")
    axes.set_aspect("equal", adjustable="datalim")
    axes.margins(0.08)
    axes.ticklabel_format(style="plain")
    _draw_sensors(axes, result)
    _draw_beacons(axes, result)
    beam = Patch(color=_BEAM_COLOUR, alpha=0.4, linewidth=0, label="Beam (darker: more gain; it carries on)")
    handles = [*axes.get_legend_handles_labels()[0], beam]
    axes.legend(
        handles=handles, loc="upper center", bbox_to_anchor=(0.5, -0.1), ncols=4, columnspacing=1, handletextpad=0.3
    )


def _draw_sensors(axes: Axes, result: Result) -> None:
    # The weakest come last, so that they show where sensors stand above each other.
    sensors = worst_sensors(result, result["sensor_count"])[::-1]
    x_m, y_m, power_w, active = (
        np.array([each[key] for each in sensors]) for key in ("x_m", "y_m", "power_w", "active")
    )
    threshold_dbm = units.dbm(result.scenario.threshold_w)
    levels_dbm = 10 * np.log10(np.maximum(power_w, 1e-300)) + 30
    lit_dbm = levels_dbm[power_w > 0] if power_w.any() else np.array([threshold_dbm])
    scale = Normalize(max(lit_dbm.min(), lit_dbm.max() - _SHOWN_RANGE_DB) - 0.5, lit_dbm.max() + 0.5)
    size = _marker_size(len(sensors))
    for shown, marker, name in ((active, "o", "Active sensor"), (~active, "X", "Inactive sensor")):
        dots = axes.scatter(
            x_m[shown], y_m[shown], size * (1.3 if marker == "X" else 1), levels_dbm[shown], marker=marker,
            norm=scale, cmap="viridis", edgecolors="black", linewidths=size / 100, zorder=3,
            rasterized=len(sensors) > 5000,
        )  # fmt: skip
        axes.plot([], [], marker, color="0.6", markeredgecolor="black", markersize=7, label=name)
    bar = axes.figure.colorbar(
        dots, ax=axes, label="Received power (dBm); the line is the threshold", pad=0.02, aspect=30
    )
    bar.ax.axhline(threshold_dbm, color=COLOURS[1], linewidth=2.5)
    bar.ax.set_ylim(scale.vmin, scale.vmax)
    for sensor in sensors[-_NAMED_SENSORS:] if len(sensors) <= _MAX_SENSORS_FOR_NAMES else ():
        _name(axes, sensor)


def _draw_beacons(axes: Axes, result: Result) -> None:
    beacons, sectors = result["beacons"], result.scenario.sectors
    x_m, y_m = (np.array([each[key] for each in beacons]) for key in ("x_m", "y_m"))
    axes.scatter(
        x_m, y_m, _marker_size(len(beacons) + result["sensor_count"]), "black", marker="^", zorder=4, label="Beacon"
    )
    # A radius far past the site would shrink the site to a dot.
    length_m = min(result["radius_m"], math.hypot(*axes.dataLim.size) / 2 or math.inf)
    beams = [beam for beacon in beacons if not beacon["omnidirectional"] for beam in _beams(beacon, sectors, length_m)]
    if beams:
        outlines, gains = zip(*beams, strict=True)
        shades = 0.08 + 0.37 * np.array(gains) / max(gains)
        axes.add_collection(PolyCollection(outlines, facecolors=_BEAM_COLOUR, linewidths=0, alpha=shades))
        axes.autoscale_view()
    for beacon in beacons if len(beacons) <= _MAX_NAMED_BEACONS else ():
        _name(axes, beacon)


def _beams(beacon: dict[str, Any], sectors: int, length_m: float) -> Iterator[tuple[Floats, float]]:
    """The outline and gain of each run of neighbouring sectors that have one gain."""
    lit = enumerate(beacon["lit_sectors"])
    for (_, gain), run in itertools.groupby(lit, lambda each: (each[1]["sector"] - each[0], each[1]["gain"])):
        numbers = [sector["sector"] for _, sector in run]
        turns = np.linspace(numbers[0], numbers[-1] + 1, 2 + 48 * len(numbers) // sectors) / sectors
        angles = math.tau * turns + math.radians(beacon["rotation_deg"])
        arc = length_m * np.column_stack([np.cos(angles), np.sin(angles)])
        yield np.vstack([[0, 0], arc]) + np.array([beacon["x_m"], beacon["y_m"]]), gain


def _marker_size(count: int) -> float:
    return min(55.0, max(3.0, 12_000 / count))


def _name(axes: Axes, node: dict[str, Any]) -> None:
    place = (node["x_m"], node["y_m"])
    axes.annotate(units.printable(node["id"], 24), place, (5, 5), textcoords="offset points", fontsize=8, zorder=6)
