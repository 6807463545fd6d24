"""A site to scale: the sensors that are active, those that are not, and where each beacon shines."""

import math
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PathCollection, PolyCollection
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.patches import Patch

from adwpt_cli.core.arrays import Floats
from adwpt_cli.core.decibels import dbm
from adwpt_cli.core.derived import is_random
from adwpt_cli.core.result import Result, on_paper
from adwpt_cli.core.site.building import Building
from adwpt_cli.report import units
from adwpt_cli.report.map_labels import name_nodes
from adwpt_cli.report.site_words import lit_arcs, radius_digits, which_share, worst_sensors

_BEAM_STYLE: dict[str, Any] = {"facecolor": "#F5C242", "edgecolor": "#8A6D1B", "alpha": 0.6}
_DEAD_COLOUR, _WEAK_COLOUR = "#B2182B", "#08519C"
"""Dead sensors are dark crosses among lighter dots, so they stand out with no colour vision too."""
_ACTIVE_COLOURS = ListedColormap(colormaps["Blues"](np.linspace(0.3, 0.75, 64)))
_MAX_NAMED_BEACONS = 100
_NAMED_SENSORS = 5
_SHOWN_RANGE_DB = 20
_BEAM_LENGTH = 0.3
"""Of the usual gap between beacons. Beams carry on far past that, but would then cover the floor."""
_LONGEST_BEAM, _LEAST_ASPECT = 0.05, 0.3
"""Both of the floor's longer side."""
_MAX_VECTOR_NODES = 5000
_MANY_SENSORS = 1000
_WALL_COLOUR = "0.3"
_OUTLINE_COLOUR = "#C5E6D7"
_HEAVIEST_WALL_DB = 20
_NEAR_WALLS_M = 10
_RINGS = {
    "vital": ("Vital sensor", "o", "#762A83"),
    "new": ("New beacon", "s", "#1B7837"),
    "aim": ("Turn", "D", "#E66101"),
    "radius": ("Set the radius", "h", "#5E3C99"),
}
"""The label, shape and colour of each kind."""


def map_inches(result: Result) -> tuple[float, float]:
    """The shape follows the floor's, and a crowded floor gets a larger sheet."""
    width_m, depth_m = np.ptp(_frame_m(result), axis=0)
    scale = 1.5 if result["sensor_count"] > _MANY_SENSORS else 1.0
    return 10 * scale, scale * float(min(8.3 * depth_m / width_m, 9)) + 1.4


def _frame_m(result: Result) -> Floats:
    """The south-west and north-east corners, with a margin. A corridor gets some floor to each side."""
    places_m = _places_m([*result["sensors"], *result["beacons"]])
    corners_m = np.vstack([places_m[:0], *(each_m.reshape(-1, 2) for each_m in result._building.segments_m)])
    reach_m = max(float(np.ptp(places_m, axis=0).max()), _NEAR_WALLS_M)  # of a whole campus, only what is near
    places_m = np.vstack([places_m, corners_m.clip(places_m.min(axis=0) - reach_m, places_m.max(axis=0) + reach_m)])
    sides_m = np.ptp(places_m, axis=0)
    centre_m = (places_m.min(axis=0) + places_m.max(axis=0)) / 2
    longest_m = max(float(sides_m.max()), 1.0)
    halves_m = np.maximum(sides_m, _LEAST_ASPECT * longest_m) / 2 + _LONGEST_BEAM * 1.1 * longest_m
    return np.array([centre_m - halves_m, centre_m + halves_m])


def draw_map(axes: Axes, result: Result) -> None:
    """Draw all else on the figure first, since the labels need its final layout."""
    axes.set_title(_title(result).replace(units.JOINER, " "), fontweight="bold")
    axes.set(xlabel="x, east (m)", ylabel="y, north (m)")
    (west_m, south_m), (east_m, north_m) = _frame_m(result)
    axes.set(xlim=(west_m, east_m), ylim=(south_m, north_m), aspect="equal")
    axes.ticklabel_format(style="plain")
    room_pt2 = math.prod(map_inches(result)) * 72**2 / 2
    _draw_sensors(axes, result, room_pt2)
    _draw_beacons(axes, result, room_pt2)
    _draw_building(axes, result._building)
    _draw_rings(axes, result, room_pt2)
    beam = Patch(label="Beam's direction", **_BEAM_STYLE)
    handles = [*axes.get_legend_handles_labels()[0], beam]
    axes.figure.legend(handles=handles, loc="outside lower left", ncols=4, columnspacing=1.5, handletextpad=0.5)
    worst = [(each, _DEAD_COLOUR if _is_dead(each) else _WEAK_COLOUR) for each in worst_sensors(result, _NAMED_SENSORS)]
    beacons = result["beacons"] if result["beacon_count"] <= _MAX_NAMED_BEACONS else []
    marks = [*filter(_is_dead, result["sensors"]), *result["beacons"]]
    name_nodes(axes, worst + [(each, "black") for each in beacons], _places_m(marks), _places_m(result["sensors"]))


def _title(result: Result) -> str:
    power = units.watts(result.values.get("power_to_set_w", result.scenario.beacon_power_w), 4, typed=True)
    count = radius_digits(result) if result.values.get("radius_low_m") is not None else 3
    radius = "" if result["radius_m"] is None else f", radius {units.metres(result['radius_m'], count)}"
    share = f"{'an expected ' if is_random(result.scenario) else ''}{units.percent(result['active_probability'])}"
    beacons, sensors = (units.counted(result[f"{kind}_count"], kind) for kind in ("beacon", "sensor"))
    return f"{beacons} of {power}{radius}: {share} of {sensors} active{which_share(result)}"


def _is_dead(sensor: dict[str, Any]) -> bool:
    return bool(sensor["active_probability"] < 0.5)


def _places_m(nodes: list[dict[str, Any]]) -> Floats:
    return np.array([(each["x_m"], each["y_m"]) for each in nodes], dtype=float).reshape(-1, 2)


def _mark(axes: Axes, nodes: list[dict[str, Any]], size: float, colour: Any, **style: Any) -> PathCollection:
    x_m, y_m = _places_m(nodes).T
    return axes.scatter(x_m, y_m, size, colour, rasterized=len(nodes) > _MAX_VECTOR_NODES, **style)


def _draw_building(axes: Axes, building: Building) -> None:
    if building.outline_m is not None:
        style: dict[str, Any] = {"color": _OUTLINE_COLOUR, "linewidth": 7}
        axes.add_collection(LineCollection(list(building.outline_m), capstyle="round", zorder=1, **style))
        axes.plot([], [], label="Outline", **style)
    if walls := building.walls:
        losses_db = walls.losses_db
        widths = 0.4 + np.minimum(losses_db, _HEAVIEST_WALL_DB) / 5
        style = {"colors": _WALL_COLOUR, "zorder": 1.5, "rasterized": len(walls) > _MAX_VECTOR_NODES}
        axes.add_collection(LineCollection(list(walls.segments_m), linewidths=widths, **style))
        for index in dict.fromkeys((losses_db.argmin(), losses_db.argmax())):
            axes.plot([], [], color=_WALL_COLOUR, linewidth=widths[index], label=f"Wall of {losses_db[index]:.3g} dB")


def _draw_sensors(axes: Axes, result: Result, room_pt2: float) -> None:
    # The weakest come last, so that they show where sensors stand above each other.
    sensors = worst_sensors(result, result["sensor_count"])[::-1]
    live = [each for each in sensors if not _is_dead(each)]
    dead = list(filter(_is_dead, sensors))
    paper = on_paper(result.values)
    if has_chances := is_random(result.scenario):
        shades = [100 * each["active_probability"] for each in live]
        scale = Normalize(50, 100)
        title = f"Chance to be active{paper} (%)"
    else:
        shades = [dbm(each["power_w"]) - dbm(result.scenario.threshold_w) for each in live]
        scale = Normalize(0, min(max([*shades, 1]), _SHOWN_RANGE_DB))
        title = f"Power above the threshold{paper} (dB)"
    size = float(np.clip(0.15 * room_pt2 / len(sensors), 2, 60))
    dots = _mark(axes, live, size, shades, cmap=_ACTIVE_COLOURS, norm=scale, linewidths=0, zorder=3)
    # The fewer they are, the larger, so that one among thousands is still seen.
    size = float(np.clip(0.06 * room_pt2 / max(len(dead), 1), max(size, 6), 90))
    _mark(axes, dead, size, _DEAD_COLOUR, marker="X", edgecolors="white", linewidths=size / 150, zorder=5)
    axes.plot([], [], "o", color=_ACTIVE_COLOURS(0.6), markersize=7, label=f"Active sensor{paper}")
    label = f"{'Chance under 50%' if has_chances else 'Inactive sensor'}{paper} ({len(dead):,})"
    axes.plot([], [], "X", color=_DEAD_COLOUR, markersize=8, label=label)
    axes.figure.colorbar(dots, ax=axes, label=title, pad=0.015, aspect=35, shrink=0.7)


def _draw_beacons(axes: Axes, result: Result, room_pt2: float) -> None:
    beacons = result["beacons"]
    places_m = _places_m(beacons)
    size = float(np.clip(0.012 * room_pt2 / len(beacons), 3, 40))
    _mark(axes, beacons, size, "black", marker="^", linewidths=0, zorder=4)
    axes.plot([], [], "^", color="black", markersize=6, label="Beacon")
    width_m, depth_m = np.ptp(np.vstack([places_m, _places_m(result["sensors"])]), axis=0)
    longest_m = max(width_m, depth_m, 1.0)
    gap_m = max(math.sqrt(width_m * depth_m / len(beacons)), longest_m / len(beacons))
    length_m = min(_BEAM_LENGTH * gap_m, _LONGEST_BEAM * longest_m)
    wedges = [
        place_m + _wedge_m(*arc, length_m)
        for beacon, place_m in zip(beacons, places_m, strict=True)
        for arc in lit_arcs(beacon, result.scenario)
    ]
    axes.add_collection(PolyCollection(wedges, linewidths=0.5, zorder=2, **_BEAM_STYLE))


def _draw_rings(axes: Axes, result: Result, room_pt2: float) -> None:
    """Around the vital sensors and, where beacons are installed, those with work to do."""
    marked = {"vital": [each for each in result["sensors"] if each["vital"]]}
    if any(each.get("installed") for each in result["beacons"]):
        changes = ("new", "aim", "radius")
        marked |= {kind: [each for each in result["beacons"] if each["change"] == kind] for kind in changes}
    for kind, nodes in marked.items():
        if nodes:
            label, marker, colour = _RINGS[kind]
            size = float(np.clip(0.1 * room_pt2 / len(nodes), 12, 170))
            style: dict[str, Any] = {"marker": marker, "linewidths": size / 110, "zorder": 5.5}
            _mark(axes, nodes, size, "none", edgecolors=colour, label=f"{label} ({len(nodes):,})", **style)


def _wedge_m(start_deg: float, end_deg: float, length_m: float) -> Floats:
    """A wider beam is weaker, so it is drawn shorter. A whole turn is a disc."""
    span_deg = (end_deg - start_deg) % 360 or 360
    angles = np.radians(start_deg + np.linspace(0, span_deg, 2 + int(span_deg / 10)))
    arc_m: Floats = length_m * min(1.0, math.sqrt(90 / span_deg)) * np.column_stack([np.sin(angles), np.cos(angles)])
    return arc_m if span_deg == 360 else np.vstack([[0, 0], arc_m])
