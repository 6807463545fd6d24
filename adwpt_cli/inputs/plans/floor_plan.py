"""The sensors, and any beacons, mounts, walls and outline, brought into one frame in metres."""

import contextlib
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from adwpt_cli.core.arrays import Floats
from adwpt_cli.core.beacon_power import power_to_set_w
from adwpt_cli.core.errors import CodedWarning, listed, quoted
from adwpt_cli.core.limits import MAX_NODES, MAX_PLACED_NODES
from adwpt_cli.core.scenario import Scenario
from adwpt_cli.core.site.building import Building
from adwpt_cli.core.site.layout import Nodes
from adwpt_cli.inputs.files import without_collection
from adwpt_cli.inputs.plans.sources import LINE_KINDS, Files, GivenFiles, laid_over
from adwpt_cli.inputs.position_table import Places, PositionTable
from adwpt_cli.inputs.positions import columns
from adwpt_cli.inputs.positions.frames import north_notes, own_columns
from adwpt_cli.inputs.positions.heights import laid_height_m, match_heights, nodes_of
from adwpt_cli.inputs.positions.plausibility import check_site
from adwpt_cli.inputs.positions.position_file import PositionFile, Positions
from adwpt_cli.inputs.scenarios.saved_result import Origin
from adwpt_cli.inputs.tables.choice import found_index
from adwpt_cli.inputs.tables.numbers import Numbers
from adwpt_cli.inputs.walls.checks import check_place, on_walls, outline_around
from adwpt_cli.inputs.walls.segments import Lines
from adwpt_cli.inputs.walls.wall_file import walls_of, with_losses

_BEARING_ROUNDING_DEG = 0.51


@dataclass(frozen=True, kw_only=True)
class PlanFiles(Files):
    sensors: Places
    beacons: Places | None = None
    mounts: Places | None = None
    outline: Places | None = None
    is_for_placing: bool = False
    """Its beacons are installed then, and new ones go on the mounts or on a lattice."""
    grid_m: float | None = None
    """The spacing of a grid that takes the place of the beacons' file."""

    @property
    def by_kind(self) -> dict[str, Places | None]:
        return {
            "sensor": self.sensors,
            "beacon": self.beacons,
            "mount": self.mounts,
            "wall": self.walls,
            "outline": self.outline,
        }


@dataclass(frozen=True)
class FloorPlan:
    nodes: Mapping[str, Nodes]
    """By their kind: `sensor`, and perhaps `beacon` and `mount`."""
    building: Building
    laid_height_m: float | None
    """Of the beacons on a grid or a lattice."""
    readings: Mapping[str, Any]
    """How each file was read, by its key in the result. None for a kind that has no file."""
    warnings: Sequence[CodedWarning]
    own_columns: Callable[[Floats], dict[str, Floats]]
    """For points in metres: their place in the sensors' own coordinates, where those differ."""
    files: Mapping[str, PositionFile]


@without_collection()
def read_plan(plan_files: PlanFiles, scenario: Scenario, origin: Origin) -> FloorPlan:
    given = GivenFiles(plan_files, origin, columns.ROLES)
    most_nodes = MAX_PLACED_NODES if plan_files.is_for_placing else MAX_NODES
    overlay = laid_over(given.opened(most_nodes), "sensor", plan_files.grid_m)
    files = {kind: each.file for kind, each in overlay.positions.items()}
    nodes = {
        kind: _nodes_at_heights(kind, overlay.positions[kind], scenario, origin, plan_files.is_for_placing)
        for kind in most_nodes
        if kind in files
    }
    agrees_with_units = {kind: each.agrees_with_units for kind, each in overlay.positions.items()}
    warnings = list(given.rules.unit_warnings(agrees_with_units))

    match_heights(files, nodes, scenario.beacon_height_m)
    for kind in nodes:
        check_site(overlay.positions[kind], nodes[kind], nodes["sensor"])
    if "beacon" in files:
        _check_listed_settings(files["beacon"].table, scenario, origin)
        _check_listed_aims(files["beacon"], nodes["beacon"], scenario.sectors)
    if not overlay.projection:
        files["sensor"].table.notes += north_notes(files["sensor"])

    listed_kind, pattern = ("mount", "lattice") if plan_files.is_for_placing else ("beacon", "beacon grid")
    height_m = None if listed_kind in files else laid_height_m(files, nodes, scenario.beacon_height_m, pattern)
    building = _building(overlay.lines, nodes, given.wall_kinds, scenario.wall_loss_db)
    warnings += [warning for file in files.values() for warning in file.table.warnings]
    readings = {f"{kind}_file": overlay.reading(kind) for kind in (*most_nodes, *LINE_KINDS)}
    way_back = partial(own_columns, overlay.positions["sensor"], overlay.projection)
    return FloorPlan(nodes, building, height_m, readings, warnings, way_back, files)


def _nodes_at_heights(kind: str, read: Positions, scenario: Scenario, origin: Origin, is_for_placing: bool) -> Nodes:
    key = "sensor_height_m" if kind == "sensor" else "beacon_height_m"
    # Where beacons are being added, --beacon-height is for the new ones, and contradicts no installed one.
    is_installed = kind == "beacon" and is_for_placing
    return nodes_of(read, getattr(scenario, key), key in origin.typed and not is_installed)


def _building(
    lines: Mapping[str, Lines], nodes: Mapping[str, Nodes], kinds: Mapping[str, float], usual_loss_db: float | None
) -> Building:
    for each in lines.values():
        check_place(each, np.vstack([some.positions_m for some in nodes.values()]))
    walls = with_losses(lines["wall"], walls_of(lines["wall"], kinds), usual_loss_db) if "wall" in lines else None
    if walls:
        lines["wall"].corners.file.table.warnings += on_walls(walls, "sensor", nodes["sensor"])
    return Building(walls, outline_around(lines["outline"], nodes) if "outline" in lines else None)


def _check_listed_settings(table: PositionTable, scenario: Scenario, origin: Origin) -> None:
    """Warn where an installer's list has another power or downtilt than the scenario, whose values count."""
    power_w = power_to_set_w(scenario)
    cell = _first_other_value(table, "beacon_power_w", (power_w, power_to_set_w(scenario, is_lit=True)))
    if cell and "beacon_power_w" not in origin.typed:
        cause = f"lists beacons of {quoted(cell, 20)} W, but all are taken at the scenario's {power_w:g} W"
        fix = "give the plan's --scenario, or --beacon-power"
        table.warnings.append(CodedWarning("input_not_used", f"{table.name} {cause}", fix))

    has_pattern = scenario.elevation_width_deg is not None
    is_chosen = ("downtilt_deg" if has_pattern else "elevation_width_deg") in origin.typed
    downtilt_deg = scenario.downtilt_deg or 0.0
    cell = _first_other_value(table, "downtilt_deg", [downtilt_deg] if has_pattern else [])
    if cell and not is_chosen and (has_pattern or table.is_own_list):
        taken = f"with the scenario's {downtilt_deg:g}°" if has_pattern else "with no pattern in elevation"
        cause = f"lists a downtilt of {quoted(cell, 20)}°, but all beacons are taken {taken}"
        fix = "give the plan's --scenario, or --elevation-width and --downtilt"
        table.warnings.append(CodedWarning("input_not_used", f"{table.name} {cause}", fix))


def _first_other_value(table: PositionTable, heading: str, expected: Sequence[float]) -> str | None:
    """Return the first cell of that column whose number is none of the expected ones."""
    index = found_index(table, heading)
    for cell in () if index is None else table.values(index):
        with contextlib.suppress(ValueError):
            number = float(cell.replace(",", "."))
            if not any(math.isclose(number, each, rel_tol=1e-3) for each in expected):
                return cell
    return None


def _check_listed_aims(file: PositionFile, beacons: Nodes, sectors: int) -> None:
    """Warn where the two aims in an installer's list disagree. Only the rotation is read."""
    table = file.table
    index = found_index(table, "sector_0_bearing_deg")
    if index is None or file.reading.choice.get("rotation", "").casefold() == "none":
        return
    numbers = Numbers(table, {"bearing": index})
    differing = []
    rows = zip(numbers.cells("bearing"), beacons.ids, beacons.rotations_deg.tolist(), strict=True)
    for (line, cell), name, rotation_deg in rows:
        if found := numbers.value(cell, line, "bearing", is_small=True):
            fitting_deg = 90 - found[0] - 180 / sectors
            if abs((fitting_deg - rotation_deg + 180) % 360 - 180) > _BEARING_ROUNDING_DEG:
                differing.append(f"{quoted(name, 24)} to {fitting_deg % 360:.4g}")
    if differing:
        cause = f"sector_0_bearing_deg and rotation_deg disagree for {sectors} sectors, and the rotation was used"
        fix = f"give the plan's --sectors, or to follow the bearing, set rotation_deg of {listed(differing)}"
        table.warn("bearing_not_used", cause, fix)
