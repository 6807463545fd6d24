"""The sensors, and any beacons and mounts, brought into one frame in metres."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from adwpt_cli.core.arrays import Floats
from adwpt_cli.core.errors import BadInputError
from adwpt_cli.core.limits import require_site_size
from adwpt_cli.core.result import Caution
from adwpt_cli.core.site.layout import Nodes
from adwpt_cli.inputs.files import without_collection
from adwpt_cli.inputs.positions.checks import frames_disagree, heights_far_apart, refuse_separate_places
from adwpt_cli.inputs.positions.columns import DEGREE_ROLES, METRE_ROLES
from adwpt_cli.inputs.positions.own_coordinates import own_columns
from adwpt_cli.inputs.positions.position_file import PositionFile, Positions, Reading
from adwpt_cli.inputs.positions.projection import local_projection
from adwpt_cli.inputs.positions.sources import Source, opened

_MAX_PROJECTED_M = 500_000
_LOCAL_ADVICE = "; if the coordinates are local metres, say so with --units m"
_WIDEST_LIKELY_M = 50_000


@dataclass(frozen=True)
class FloorPlan:
    nodes: dict[str, Nodes]
    """By kind: `sensor`, and perhaps `beacon` and `mount`."""
    readings: dict[str, Any]
    """How each file was read, by its key in the result. None for a kind that has no file."""
    warnings: list[Caution]
    own_columns: Callable[[Floats], dict[str, Floats]]
    """For points in metres: their place in the sensors' own coordinates, where those differ."""
    has_one_radius: bool
    """True if the beacons come from a saved result with a common radius."""

    def laid_height_m(self, height_m: float | None, what: str) -> float | None:
        """The height of beacons that come from no file. What is assumed goes into the warnings and notes."""
        sensors = self.nodes["sensor"]
        if sensors.has_heights and height_m is None:
            height_m = float(sensors.positions_m[:, 2].max())
            message = (
                f"the sensors have heights but the {what} has none, so it was put level with the highest sensor, "
                f"at {height_m:g} m; set it with --beacon-height"
            )
            self.warnings.append(Caution("height_assumed", message))
        elif height_m is not None and not sensors.has_heights:
            note = f"It has no heights, so the beacons are {height_m:g} m above the sensors."
            self.readings["sensor_file"]["notes"].append(note)
        self.warnings.extend(heights_far_apart(sensors, height_m or 0.0))
        return height_m


@without_collection()
def read_plan(sources: Mapping[str, Source | None], common: Reading, for_beacons: Reading) -> FloorPlan:
    given = {kind: source for kind, source in sources.items() if source}
    files = opened(given, common, for_beacons)
    frame = _shared_frame(files)
    positions = {kind: file.read(frame) for kind, file in files.items() if kind != "sensor"}
    beacon_count = len(positions["beacon"].ids) if "beacon" in positions else 0
    positions["sensor"] = files["sensor"].read(frame, partial(require_site_size, beacon_count))
    projection = local_projection(positions["sensor"].plan) if frame == DEGREE_ROLES else None
    nodes = {kind: _nodes(files[kind], positions[kind], projection, given[kind]) for kind in files}
    warnings = []
    if (unit_m := for_beacons.metres_per_unit or common.metres_per_unit) and not any(
        each.uses_given_unit or each.metres_per_unit == unit_m for each in positions.values()
    ):
        warnings.append(Caution("input_not_used", "the files state their own units, so --units was not used"))
    for kind, file in files.items():
        warnings += positions[kind].warnings + frames_disagree(file, frame, nodes[kind])
        if file.table.facts.get("may_be_local") and (width_m := max(nodes[kind].extent_m)) > _WIDEST_LIKELY_M:
            message = f"{file.name} was read as degrees, and spans {width_m / 1000:,.0f} km{_LOCAL_ADVICE}"
            warnings.append(Caution("unit_assumed", message))
        if kind != "sensor":
            warnings += _matched_heights(files, nodes, kind, given[kind])
            refuse_separate_places(nodes["sensor"], nodes[kind], file, frame)
            warnings += heights_far_apart(nodes["sensor"], float(np.median(nodes[kind].positions_m[:, 2])))
    readings = {
        f"{kind}_file": _reading(files[kind], positions[kind], nodes[kind]) if kind in files else None
        for kind in sources
    }
    own = partial(own_columns, files["sensor"], positions["sensor"], projection)
    return FloorPlan(
        nodes, readings, warnings, own, "beacon" in files and bool(files["beacon"].table.facts.get("has_one_radius"))
    )


def _shared_frame(files: dict[str, PositionFile]) -> tuple[str, str]:
    for frame in files["sensor"].frames:
        if all(frame in file.frames for file in files.values()):
            return frame
    degrees, metres = (
        next(each for each in files.values() if frame not in each.frames) for frame in (METRE_ROLES, DEGREE_ROLES)
    )
    raise BadInputError(
        f"{degrees.name} is in degrees but {metres.name} is in metres, so they cannot be laid over each other; "
        "give both in the same kind of coordinates"
    )


def _matched_heights(
    files: dict[str, PositionFile], nodes: dict[str, Nodes], kind: str, source: Source
) -> list[Caution]:
    """Heights in one file only are refused, unless they are known to count from the sensors' level."""
    sensors, others = nodes["sensor"], nodes[kind]
    if sensors.has_heights == others.has_heights:
        return []
    if others.has_heights and source.height_m is not None and np.allclose(others.positions_m[:, 2], source.height_m):
        return []
    if others.has_heights and (others.radii_m is not None or files[kind].table.facts.get("is_saved")):
        message = (
            f"the sensors have no heights, so those in {files[kind].name} count from the sensors' level; "
            "if that plan was made with --sensor-height, give it again"
        )
        return [Caution("height_assumed", message)]
    has, lacks, flag = ("sensor", kind, "beacon") if sensors.has_heights else (kind, "sensor", "sensor")
    raise BadInputError(
        f"the {has}s have heights but the {lacks}s in {files[lacks].name} have none; give --{flag}-height, "
        "or ignore all heights with --columns z=none"
    )


def _nodes(
    file: PositionFile,
    positions: Positions,
    to_metres: Callable[..., Floats] | None,
    source: Source,
) -> Nodes:
    plan_m = to_metres(positions.plan) if to_metres else positions.plan
    if to_metres and not np.hypot(*plan_m.T).max() < _MAX_PROJECTED_M:
        line = file.table.rows[
            int(np.nan_to_num(np.hypot(*(plan_m - np.median(plan_m, axis=0)).T), nan=np.inf).argmax())
        ][0]
        raise BadInputError(
            f"{file.name}, {file.table.row_word} {line}: this {file.kind} is far from the sensors' "
            "centre, past the limit of "
            f"{_MAX_PROJECTED_M // 1000} km; check whether latitude and longitude are swapped, or are 0 for unknown"
            + (_LOCAL_ADVICE if file.table.facts.get("may_be_local") else "")
        )
    heights_m, height_m = positions.heights_m, source.height_m
    if heights_m is not None and height_m is not None and not np.allclose(heights_m, height_m):
        if source.height_is_typed:
            raise BadInputError(
                f"{file.name} has heights of its own; drop --{'sensor' if file.kind == 'sensor' else 'beacon'}-height, "
                f"or ignore them with {file.flag} z=none"
            )
        file.table.notes.append("Its own heights were used, not the scenario's.")
    z_m = np.full(len(plan_m), height_m or 0.0) if heights_m is None else heights_m
    has_heights = heights_m is not None or height_m is not None
    return Nodes(positions.ids, np.column_stack([plan_m, z_m]), positions.rotations_deg, has_heights, positions.radii_m)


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
        "unplaced_ids": positions.unplaced_ids,
    }
