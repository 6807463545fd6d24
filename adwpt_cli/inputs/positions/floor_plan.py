"""Sensors and beacons brought into one frame, in metres."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from adwpt_cli.core.arrays import Floats
from adwpt_cli.core.errors import BadInputError
from adwpt_cli.core.result import Caution
from adwpt_cli.core.site.layout import Layout, Nodes, beacon_grid
from adwpt_cli.inputs.positions.columns import DEGREE_ROLES, METRE_ROLES
from adwpt_cli.inputs.positions.formats import Places, position_table
from adwpt_cli.inputs.positions.position_file import PositionFile, Positions
from adwpt_cli.inputs.positions.projection import local_projection
from adwpt_cli.inputs.tables.headings import Choice, named_index

_METRES_PER_DEGREE = 111_200
_MAX_PROJECTED_M = 500_000
_ALTITUDE_GAP_M = 50


@dataclass(frozen=True)
class Source:
    """A position file, and what the user said about it."""

    places: Places
    choice: Choice = field(default_factory=dict)
    height_m: float | None = None
    height_is_typed: bool = False
    """The file's own heights win over a scenario's, but a flag that contradicts them is a mistake."""


@dataclass(frozen=True)
class FloorPlan:
    layout: Layout
    readings: dict[str, Any]
    """How each file was read, under `sensor_file` and `beacon_file`."""
    warnings: list[Caution]


def plan_with_grid(sensors: Source, spacing_m: float, height_m: float | None) -> FloorPlan:
    file = _opened(sensors, "sensor", {})
    positions = file.read(file.frames[0])
    nodes = _nodes(file, positions, _to_metres(positions, file.frames[0]), sensors)
    warnings = positions.warnings + _frames_disagree(file, file.frames[0], nodes)
    if nodes.has_heights and height_m is None:
        height_m = float(nodes.positions_m[:, 2].max())
        message = (
            f"the sensors have heights but the beacon grid has none, so it was put level with the highest sensor, "
            f"at {height_m:g} m; set it with --beacon-height"
        )
        warnings.append(Caution("height_assumed", message))
    elif height_m is not None and not nodes.has_heights:
        file.table.notes.append(f"It has no heights, so the beacons are {height_m:g} m above the sensors.")
    layout = Layout(nodes, beacon_grid(nodes, spacing_m, height_m))
    readings = {"sensor_file": _reading(file, positions, nodes), "beacon_file": None}
    return FloorPlan(layout, readings, warnings + _heights_far_apart(layout))


def plan_with_beacons(sensors: Source, beacons: Source) -> FloorPlan:
    sources = {"sensor": sensors, "beacon": beacons}
    files = {"sensor": _opened(sensors, "sensor", {}), "beacon": _opened(beacons, "beacon", sensors.choice)}
    frame = _shared_frame(files["sensor"], files["beacon"])
    positions = {kind: file.read(frame) for kind, file in files.items()}
    to_metres = _to_metres(positions["sensor"], frame)
    nodes = {kind: _nodes(files[kind], positions[kind], to_metres, sources[kind]) for kind in files}
    for has, lacks in (("sensor", "beacon"), ("beacon", "sensor")):
        # As on a grid, --beacon-height alone counts from the level of the sensors.
        if nodes[has].has_heights and not nodes[lacks].has_heights and (has == "sensor" or beacons.height_m is None):
            raise BadInputError(
                f"the {has}s have heights but the {lacks}s in {files[lacks].name} have none; give --{lacks}-height, "
                "or ignore all heights with --columns z=none"
            )
    layout = Layout(nodes["sensor"], nodes["beacon"])
    _refuse_separate_places(layout, files["beacon"].name, frame)
    warnings = [
        each for kind in files for each in positions[kind].warnings + _frames_disagree(files[kind], frame, nodes[kind])
    ]
    readings = {f"{kind}_file": _reading(files[kind], positions[kind], nodes[kind]) for kind in files}
    return FloorPlan(layout, readings, warnings + _heights_far_apart(layout))


def _opened(source: Source, kind: str, inherited: Choice) -> PositionFile:
    """The sensors' --columns also serve for beacons, as far as their file has such columns."""
    choice = source.choice or inherited
    table = position_table(source.places, choice, kind)
    if not source.choice:
        choice = {
            role: column
            for role, column in inherited.items()
            if column.casefold() == "none"
            or (named_index(table.header, column) is not None if table.header else column.isdigit())
        }
    return PositionFile(table, choice, kind)


def _shared_frame(sensors: PositionFile, beacons: PositionFile) -> tuple[str, str]:
    for frame in sensors.frames:
        if frame in beacons.frames:
            return frame
    degrees, metres = (sensors, beacons) if sensors.frames == [DEGREE_ROLES] else (beacons, sensors)
    raise BadInputError(
        f"{degrees.name} is in degrees but {metres.name} is in metres, so they cannot be laid over each other; "
        "give both in the same kind of coordinates"
    )


def _to_metres(sensors: Positions, frame: tuple[str, str]) -> Callable[[Floats], Floats] | None:
    return local_projection(sensors.plan) if frame == DEGREE_ROLES else None


def _nodes(
    file: PositionFile,
    positions: Positions,
    to_metres: Callable[[Floats], Floats] | None,
    source: Source,
) -> Nodes:
    plan_m = to_metres(positions.plan) if to_metres else positions.plan
    if to_metres and not np.abs(plan_m).max() < _MAX_PROJECTED_M:
        line = file.table.rows[int(np.abs(plan_m - np.median(plan_m, axis=0)).max(axis=1).argmax())][0]
        raise BadInputError(
            f"{file.name}, {file.table.row_word} {line}: this {file.kind} is far from the sensors' "
            "centre, past the limit of "
            f"{_MAX_PROJECTED_M // 1000} km; check whether latitude and longitude are swapped, or are 0 for unknown"
        )
    heights_m, height_m = positions.heights_m, source.height_m
    if heights_m is not None and height_m is not None and not np.allclose(heights_m, height_m):
        if source.height_is_typed:
            raise BadInputError(
                f"{file.name} has heights of its own; drop --{file.kind}-height, or ignore them with {file.flag} z=none"
            )
        file.table.notes.append("Its own heights were used, not the scenario's.")
    z_m = np.full(len(plan_m), height_m or 0.0) if heights_m is None else heights_m
    has_heights = heights_m is not None or height_m is not None
    return Nodes(positions.ids, np.column_stack([plan_m, z_m]), positions.rotations_deg, has_heights)


def _reading(file: PositionFile, positions: Positions, nodes: Nodes) -> dict[str, Any]:
    width_m, depth_m = nodes.extent_m
    notes = list(file.table.notes)
    if "lat" in positions.columns:
        notes.append("Degrees became metres east and north of the sensors' centre.")
    return {
        "columns": positions.columns,
        "count": len(nodes),
        "extent_x_m": width_m,
        "extent_y_m": depth_m,
        "notes": notes,
    }


def _refuse_separate_places(layout: Layout, name: str, frame: tuple[str, str]) -> None:
    sensors_m, beacons_m = (nodes.positions_m[:, :2] for nodes in (layout.sensors, layout.beacons))
    outside_m = beacons_m - np.clip(beacons_m, sensors_m.min(axis=0), sensors_m.max(axis=0))
    gap_m = float(np.hypot(*outside_m.T).min())
    if gap_m > max(10 * math.hypot(*layout.sensors.extent_m), 1000):
        check = (
            "that both files share one origin and unit"
            if frame == METRE_ROLES
            else "for swapped latitude and longitude"
        )
        raise BadInputError(
            f"the beacons in {name} are far from every sensor, by {gap_m:,.0f} m or more; check {check}"
        )


def _heights_far_apart(layout: Layout) -> list[Caution]:
    sensor_m, beacon_m = (float(np.median(nodes.positions_m[:, 2])) for nodes in (layout.sensors, layout.beacons))
    if abs(sensor_m - beacon_m) <= _ALTITUDE_GAP_M:
        return []
    message = (
        f"the sensors lie about {sensor_m:g} m high and the beacons {beacon_m:g} m, so one of the two may be an "
        "altitude above sea level; give both from one level, or ignore heights with --columns z=none"
    )
    return [Caution("heights_far_apart", message)]


def _frames_disagree(file: PositionFile, frame: tuple[str, str], nodes: Nodes) -> list[Caution]:
    """Where a file has degrees too, they show up an x and y in feet or in web-map units."""
    if frame != METRE_ROLES or DEGREE_ROLES not in file.frames:
        return []
    with suppress(BadInputError):  # the degrees are a second opinion only, and need not be readable
        lon, lat = file.read(DEGREE_ROLES).plan.T
        east = (lon - lon[0] + 180) % 360 * math.cos(math.radians(lat.mean()))
        by_degrees_m = _METRES_PER_DEGREE * math.sqrt(east.var() + lat.var())
        ratio = math.sqrt(nodes.positions_m[:, :2].var(axis=0).sum()) / max(by_degrees_m, 1e-9)
        if by_degrees_m > 10 and abs(ratio - 1) > 0.05:
            message = (
                f"{file.name}: distances by x and y are {ratio:.3g} times those by its degrees; if x and y are not "
                "true metres, give --columns lat=NAME,lon=NAME"
            )
            return [Caution("coordinates_disagree", message)]
    return []
