"""Whether what was read can be a real site. No list of headings knows every unit or floor, so this asks the numbers."""

import math
from contextlib import suppress

import numpy as np

from adwpt_cli.core.arrays import Floats
from adwpt_cli.core.errors import BadInputError, Caution, quoted
from adwpt_cli.core.site.layout import Nodes
from adwpt_cli.inputs.drawings.projection import local_projection, looks_like_degrees
from adwpt_cli.inputs.positions.columns import DEGREE_ROLES, METRE_ROLES
from adwpt_cli.inputs.positions.length_units import usual_gap_m
from adwpt_cli.inputs.positions.mixtures import choice_advice, column_role, stacks
from adwpt_cli.inputs.positions.position_file import PositionFile, Positions
from adwpt_cli.inputs.tables.table import cell_at

_LEAST_GAP_M, _MOST_GAP_M = 0.05, 500
_LEAST_SITE_M, _LEAST_DRAWN_SITE_M = 1, 3
"""A drawing's header is often a template's, and inches under millimetres make a hall of 75 m as small as the second."""
_STRAY_RATIO, _STRAY_M = 20, 100
_SAME_PLACE_M = 0.01
_DOUBLED_SHARE = 0.25
_MOST_COLUMNS = 40
_METRES_PER_DEGREE = 111_200


def implausible(file: PositionFile, positions: Positions, nodes: Nodes, sensors: Nodes) -> list[Caution]:
    doubts = [_wrong_size(file, positions, nodes) if nodes is sensors else _on_sensors(file, nodes, sensors)]
    doubts.append(_stacked(file, positions, nodes))
    return [Caution("implausible_site", f"{file.name}: {doubt}") for doubt in doubts if doubt]


def _wrong_size(file: PositionFile, positions: Positions, nodes: Nodes) -> str | None:
    plan_m, (width_m, depth_m) = nodes.positions_m[:, :2], nodes.extent_m
    distances_m = np.hypot(*(plan_m - np.median(plan_m, axis=0)).T)
    if len(nodes) > 4 and distances_m.max() > max(_STRAY_M, _STRAY_RATIO * np.partition(distances_m, -2)[-2]):
        return (
            f"{quoted(nodes.ids[distances_m.argmax()], 24)} lies {distances_m.max():,.0f} m from the other sensors; "
            "check its row for a slip, such as a shifted cell or a lost decimal mark"
        )
    gap_m = usual_gap_m(plan_m)
    least_m = _LEAST_DRAWN_SITE_M if positions.unit_source == "drawing" else _LEAST_SITE_M
    is_small = gap_m < _LEAST_GAP_M or (len(nodes) > 2 and max(width_m, depth_m) < least_m)
    is_tiny = gap_m > 0 and is_small and np.ptp(nodes.positions_m[:, 2]) < 1
    is_huge = gap_m > _MOST_GAP_M and not positions.is_on_map
    if "x" not in positions.columns or positions.is_unit_confirmed or not (is_tiny or is_huge):
        return None
    size = f"{len(nodes):,} sensors on {width_m:.4g} × {depth_m:.4g} m are a {'tiny' if is_tiny else 'huge'} site"
    if is_tiny and looks_like_degrees(plan_m):
        x, y = (positions.columns[role].removeprefix("column ") for role in METRE_ROLES)
        return f"{size}, and x and y look like degrees; give --columns {quoted(f'lat={x},lon={y}')}, or the reverse"
    fix = f"give --units {'m' if is_tiny else 'mm'} or another"
    if positions.unit_source == "drawing" and file.source.unit:
        fix = f"its header says {file.source.unit[0]}, which nobody may have set; {fix}"
    elif positions.unit_source in ("stated", "column"):
        fix = "correct the unit that it states"
    return f"{size}; {fix}, or confirm the one that was used with --units"


def _on_sensors(file: PositionFile, nodes: Nodes, sensors: Nodes) -> str | None:
    count = int(np.isin(_place_keys(nodes.positions_m), _place_keys(sensors.positions_m)).sum())
    if count < max(2, len(nodes) / 2) or file.source.is_own_list:
        return None
    return (
        f"{count:,} of its {len(nodes):,} {file.kind}s lie on sensors, so it may hold those; choose the {file.kind}s' "
        f"rows with --where {file.reading.prefix}COLUMN=VALUE, or give both their heights"
    )


def _stacked(file: PositionFile, positions: Positions, nodes: Nodes) -> str | None:
    table, codes = file.table, {warning.code for warning in positions.warnings}
    if codes & {"several_floors", "mixed_roles"} or file.reading.choice.get("z", "").casefold() == "none":
        return None
    for index in range(min(len(table.header or table.rows[0][1]), _MOST_COLUMNS)):
        if (
            index not in positions.used_columns
            and not file.source.is_own_list
            and stacks(table, index, nodes.positions_m)
        ):
            column = quoted(cell_at(table.header or [], index) or f"column {index + 1}")
            advice = choice_advice(table, index, file.reading.prefix)
            return f"the groups in {column} lie on top of each other, as floors or sites would; {advice}"
    keys = _place_keys(nodes.positions_m)
    doubles = len(keys) - len(np.unique(keys))
    if doubles < max(2, _DOUBLED_SHARE * len(keys)) or file.kind == "mount":
        return None
    return (
        f"{doubles:,} of its {len(keys):,} {file.kind}s lie on top of others; if it holds several floors, or rows "
        f"twice, keep one of each, or name a column of heights with --columns {file.reading.prefix}z=NAME"
    )


def _place_keys(positions_m: Floats) -> Floats:
    """One number for each centimetre of space."""
    keys: Floats = (np.rint(positions_m / _SAME_PLACE_M) * (1, np.pi * 1e5, np.e * 1e2)).sum(axis=1)
    return keys


def sensors_left_out(file: PositionFile, frame: tuple[str, str], kept: int) -> list[Caution]:
    """Sensors that share the room still steer the beams. Those of another floor, site or role do not."""
    whole = file.before_where()
    by_column = {column: index for column, index in file.where_columns.items() if column_role(whole, index) is None}
    if not by_column:
        return []
    with suppress(BadInputError):  # the rows that were left out need not be readable
        others = file.reopened(
            {column: values for column, values in file.reading.where.items() if column not in by_column}
        )
        positions = others.read(frame)
        plan_m = positions.plan if frame == METRE_ROLES else local_projection(positions.plan)(positions.plan)
        places_m = np.column_stack(
            [plan_m, np.zeros(len(plan_m)) if positions.heights_m is None else positions.heights_m]
        )
        whole = others.table
        by_column = {column: index for column, index in by_column.items() if not stacks(whole, index, places_m)}
    if not by_column or len(whole.rows) <= kept:
        return []
    column = cell_at(whole.header or [], next(iter(by_column.values()))) or next(iter(by_column))
    message = (
        f"--where left out {len(whole.rows) - kept:,} sensors by {quoted(column)}, so they no longer steer the beams; "
        f"if they are in the room, give --group-by {quoted(column)} in its place"
    )
    return [Caution("sensors_left_out", message)]


def refuse_separate_places(sensors: Nodes, beacons: Nodes, file: PositionFile, frame: tuple[str, str]) -> None:
    sensors_m, beacons_m = (nodes.positions_m[:, :2] for nodes in (sensors, beacons))
    outside_m = beacons_m - np.clip(beacons_m, sensors_m.min(axis=0), sensors_m.max(axis=0))
    gap_m = float(np.hypot(*outside_m.T).min())
    if gap_m > max(10 * math.hypot(*sensors.extent_m), 1000):
        check = (
            "that both files share one origin and unit (see --units)"
            if frame == METRE_ROLES
            else "for swapped latitude and longitude"
        )
        raise BadInputError(
            f"the {file.kind}s in {file.name} are far from every sensor, by {gap_m:,.0f} m or more; check {check}"
        )


def frames_disagree(file: PositionFile, frame: tuple[str, str], nodes: Nodes) -> list[Caution]:
    """Where a file has degrees too, they show up an x and y in feet or in web-map units."""
    if frame != METRE_ROLES or DEGREE_ROLES not in file.frames:
        return []
    with suppress(BadInputError):  # the degrees are a second opinion only, and need not be readable
        lon, lat = file.plan_in(DEGREE_ROLES).T
        east = (lon - lon[0] + 180) % 360 * math.cos(math.radians(lat.mean()))
        by_degrees_m = _METRES_PER_DEGREE * math.sqrt(east.var() + lat.var())
        ratio = math.sqrt(nodes.positions_m[:, :2].var(axis=0).sum()) / max(by_degrees_m, 1e-9)
        if by_degrees_m > 10 and abs(ratio - 1) > 0.05:
            message = (
                f"{file.name}: distances by x and y are {ratio:.3g} times those by its degrees; if x and y are not "
                f"true metres, give {file.flag}lat=NAME,lon=NAME"
            )
            return [Caution("coordinates_disagree", message)]
    return []
