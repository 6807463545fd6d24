"""The sensors, and any beacons, mounts, walls and outline, brought into one frame in metres."""

import contextlib
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from adwpt_cli.core.arrays import Floats
from adwpt_cli.core.errors import Caution, listed, quoted
from adwpt_cli.core.limits import require_site_size
from adwpt_cli.core.scenario import Scenario
from adwpt_cli.core.site.building import Building
from adwpt_cli.core.site.layout import Nodes, require_grid_size
from adwpt_cli.inputs.drawings.projection import local_projection
from adwpt_cli.inputs.files import without_collection
from adwpt_cli.inputs.plans.sources import PlanFiles, opened
from adwpt_cli.inputs.positions import heights
from adwpt_cli.inputs.positions.columns import DEGREE_ROLES
from adwpt_cli.inputs.positions.frames import (
    LOCAL_ADVICE,
    Projection,
    north_notes,
    own_columns,
    plan_in_metres,
    shared_frame,
)
from adwpt_cli.inputs.positions.plausibility import (
    frames_disagree,
    implausible,
    refuse_separate_places,
    sensors_left_out,
)
from adwpt_cli.inputs.positions.position_file import PositionFile, Positions, file_reading
from adwpt_cli.inputs.scenarios.saved_result import Origin
from adwpt_cli.inputs.tables.choice import column_index, found_index, values_in
from adwpt_cli.inputs.tables.numbers import Numbers
from adwpt_cli.inputs.tables.table import Table, cell_at
from adwpt_cli.inputs.walls.checks import building_of
from adwpt_cli.inputs.walls.segments import line_file, read_lines

_WIDEST_LIKELY_M = 50_000
_BEARING_ROUNDING_DEG = 0.51
_SAMPLED_ROWS = 10_000


@dataclass(frozen=True)
class FloorPlan:
    sensors: Nodes
    beacons: Nodes | None
    mounts: Nodes | None
    building: Building
    laid_height_m: float | None
    """Of the beacons on a grid or a lattice."""
    readings: Mapping[str, Any]
    """How each file was read, by its key in the result. None for a kind that has no file."""
    warnings: tuple[Caution, ...]
    own_columns: Callable[[Floats], dict[str, Floats]]
    """For points in metres: their place in the sensors' own coordinates, where those differ."""
    has_one_radius: bool
    """True if the beacons come from a saved result with a common radius."""
    sensor_table: Table
    walled_source: str | None
    """The name of the beacons' file, if that is a saved result that was made with walls."""

    def sensor_cells(self, column: str, flag: str) -> list[str]:
        """What a column of the sensors' file holds for each sensor."""
        index = column_index(self.sensor_table, column, f"{flag} {quoted(column)}")
        return [cell_at(cells, index) for _, cells in self.sensor_table.rows]


@without_collection()
def read_plan(plan_files: PlanFiles, scenario: Scenario, origin: Origin) -> FloorPlan:
    rules = plan_files.rules(origin.saved.options if origin.saved else None)
    sources = opened(plan_files, rules)
    files = {kind: PositionFile(*sources[kind], kind) for kind in plan_files.by_kind}
    line_files = {kind: line_file(*sources[kind], kind) for kind in plan_files.lines_by_kind}
    frame = shared_frame([*files.values(), *line_files.values()])
    positions = {kind: file.read(frame) for kind, file in files.items() if kind != "sensor"}
    beacon_count = len(positions["beacon"].ids) if "beacon" in positions else 0
    check = partial(_require_size, files["sensor"], frame, beacon_count, plan_files.grid_spacing_m)
    positions["sensor"] = files["sensor"].read(frame, check)
    projection = local_projection(positions["sensor"].plan) if frame == DEGREE_ROLES else None
    given = {kind: _given_height(kind, scenario, origin, plan_files.is_for_placing) for kind in files}
    nodes = {kind: _nodes(files[kind], positions[kind], projection, given[kind]) for kind in files}
    lines = {kind: read_lines(file, sources[kind][1], frame, projection) for kind, file in line_files.items()}
    every = positions | {kind: each.positions for kind, each in lines.items()}
    sensors = nodes["sensor"]
    warnings = rules.unit_warnings({kind: each.agrees_with_units for kind, each in every.items()})
    for kind, file in files.items():
        warnings += (
            positions[kind].warnings + frames_disagree(file, frame, nodes[kind]) + _vast_degrees(file, nodes[kind])
        )
        warnings += implausible(file, positions[kind], nodes[kind], sensors)
        if kind != "sensor":
            warnings += heights.matched(files["sensor"], sensors, file, nodes[kind], given[kind])
            refuse_separate_places(sensors, nodes[kind], file, frame)
    if "beacon" in files:
        warnings += [] if "beacon_power_w" in origin.typed else _other_power(files["beacon"], scenario.beacon_power_w)
        warnings += _other_bearing(files["beacon"], nodes["beacon"], scenario.sectors)
    warnings += sensors_left_out(files["sensor"], frame, len(sensors))
    files["sensor"].table.notes += [] if projection else north_notes(files["sensor"])
    laid = heights.LaidHeight()
    if plan_files.laid_pattern:
        laid = heights.laid_height(sensors, nodes.get("beacon"), scenario.beacon_height_m, plan_files.laid_pattern)
    for kind, note in laid.notes:
        files[kind].table.notes.append(note)
    building, building_warnings = building_of(lines, nodes, plan_files.wall_kinds, scenario.wall_loss_db)
    readings = {
        f"{kind}_file": file_reading(files[kind], positions[kind], nodes[kind].positions_m) if kind in files else None
        for kind in plan_files.most_nodes
    } | {f"{kind}_file": lines[kind].reading() if kind in lines else None for kind in ("wall", "outline")}
    return FloorPlan(
        sensors,
        nodes.get("beacon"),
        nodes.get("mount"),
        building,
        laid.height_m,
        readings,
        (*warnings, *laid.warnings, *building_warnings),
        partial(own_columns, files["sensor"], positions["sensor"], projection),
        has_one_radius="beacon" in files and files["beacon"].source.has_one_radius,
        sensor_table=files["sensor"].table,
        walled_source=files["beacon"].name if "beacon" in files and files["beacon"].source.has_walls else None,
    )


def _require_size(
    file: PositionFile, frame: tuple[str, str], beacons: int, spacing_m: float | None, sensors: int
) -> None:
    """Before the numbers are read, which takes long. A grid over all sensors is no smaller than one over a sample."""
    require_site_size(beacons, sensors)
    if spacing_m and sensors > 10 * _SAMPLED_ROWS and frame != DEGREE_ROLES:
        require_grid_size(np.ptp(file.sample(_SAMPLED_ROWS).read(frame).plan, axis=0), spacing_m, sensors)


def _given_height(kind: str, scenario: Scenario, origin: Origin, is_for_placing: bool) -> heights.GivenHeight:
    """Where beacons are being added, --beacon-height is for the new ones, and contradicts no installed one."""
    if kind == "sensor":
        return heights.GivenHeight(scenario.sensor_height_m, "sensor_height_m" in origin.typed)
    is_typed = "beacon_height_m" in origin.typed and not (kind == "beacon" and is_for_placing)
    return heights.GivenHeight(scenario.beacon_height_m, is_typed)


def _nodes(file: PositionFile, positions: Positions, projection: Projection, given: heights.GivenHeight) -> Nodes:
    plan_m = plan_in_metres(file, positions, projection)
    z_m = heights.settled_heights_m(file, positions.heights_m, given)
    positions_m = np.column_stack([plan_m, np.broadcast_to(0.0 if z_m is None else z_m, len(plan_m))])
    return Nodes(positions.ids, positions_m, positions.rotations_deg, z_m is not None, positions.radii_m)


def _other_power(file: PositionFile, power_w: float) -> list[Caution]:
    """An installer's list states the power that it was planned for."""
    index = found_index(file.table, "beacon_power_w")
    for cell in [] if index is None else values_in(file.table, index):
        with contextlib.suppress(ValueError):
            if not math.isclose(float(cell.replace(",", ".")), power_w, rel_tol=1e-3):
                message = (
                    f"{file.name} lists beacons of {quoted(cell, 20)} W, but all are taken at the scenario's "
                    f"{power_w:g} W; give the plan's --scenario, or --beacon-power"
                )
                return [Caution("input_not_used", message)]
    return []


def _other_bearing(file: PositionFile, beacons: Nodes, sectors: int) -> list[Caution]:
    """An installer's list states each beacon's aim twice, and only its rotation is read."""
    index = found_index(file.table, "sector_0_bearing_deg")
    if index is None or file.reading.choice.get("rotation", "").casefold() == "none":
        return []
    numbers, differing = Numbers(file.table, {"bearing": index}), []
    rows = zip(numbers.cells("bearing"), beacons.ids, beacons.rotations_deg.tolist(), strict=True)
    for (line, cell), name, rotation_deg in rows:
        if found := numbers.value(cell, line, "bearing", is_small=True):
            fitting_deg = 90 - found[0] - 180 / sectors
            if abs((fitting_deg - rotation_deg + 180) % 360 - 180) > _BEARING_ROUNDING_DEG:
                differing.append(f"{quoted(name, 24)} to {fitting_deg % 360:.4g}")
    message = (
        f"{file.name}: sector_0_bearing_deg and rotation_deg disagree for {sectors} sectors, and the rotation was "
        f"used; give the plan's --sectors, or to follow the bearing, set rotation_deg of {listed(differing)}"
    )
    return [Caution("bearing_not_used", message)] if differing else []


def _vast_degrees(file: PositionFile, nodes: Nodes) -> list[Caution]:
    width_m = max(nodes.extent_m)
    message = f"{file.name} was read as degrees, and spans {width_m / 1000:,.0f} km{LOCAL_ADVICE}"
    return [Caution("unit_assumed", message)] if file.source.may_be_local and width_m > _WIDEST_LIKELY_M else []
