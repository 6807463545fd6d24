"""Whether what was read can be a real site. No list of headings knows every unit or floor, so this asks the numbers."""

import math
from contextlib import suppress

import numpy as np

from adwpt_cli.core.arrays import Floats
from adwpt_cli.core.errors import BadInputError, CodedWarning, quoted, typeable
from adwpt_cli.core.site.layout import Nodes
from adwpt_cli.inputs.drawings.projection import local_projection, looks_like_degrees
from adwpt_cli.inputs.positions.columns import DEGREE_ROLES, METRE_ROLES
from adwpt_cli.inputs.positions.frames import LOCAL_ADVICE
from adwpt_cli.inputs.positions.length_units import is_on_map, usual_gap_m
from adwpt_cli.inputs.positions.mixtures import choice_advice, column_role, stacks
from adwpt_cli.inputs.positions.position_file import PositionFile, Positions

_LEAST_GAP_M, _MOST_GAP_M = 0.05, 500
_LEAST_SITE_M, _LEAST_DRAWN_SITE_M = 1, 3
"""A drawing's header is often a template's, and inches under millimetres make a hall of 75 m as small as the second."""
_STRAY_RATIO = 20
_STRAY_M = 100
_SAME_PLACE_M = 0.01
_DOUBLED_SHARE = 0.25
_MOST_COLUMNS = 40
_STOREY_M = 3
_HIGHEST_M = 50
_WIDEST_LIKELY_M = 50_000
_METRES_PER_DEGREE = 111_200


def check_site(positions: Positions, nodes: Nodes, sensors: Nodes) -> None:
    """Warns, or refuses nodes that are nowhere near the sensors."""
    file = positions.file
    width_m = max(nodes.extent_m)
    if text := _other_scale(positions):
        file.table.warn("coordinates_disagree", text)
    if file.table.may_be_local and width_m > _WIDEST_LIKELY_M:
        message = f"{file.name} was read as degrees, and spans {width_m / 1000:,.0f} km{LOCAL_ADVICE}"
        file.table.warnings.append(CodedWarning("unit_assumed", message))
    if nodes is not sensors:
        _refuse_separate_places(positions, sensors)
    misfit = _wrong_size(positions, nodes) if nodes is sensors else _on_sensors(file, nodes, sensors)
    for text in filter(None, (_on_its_side(positions, nodes) or misfit, _stacked(positions, nodes))):
        file.table.warn("implausible_site", text)
    if nodes is sensors and (text := _left_out(positions)):
        file.table.warnings.append(CodedWarning("sensors_left_out", text))


def _wrong_size(positions: Positions, nodes: Nodes) -> str | None:
    plan_m = nodes.positions_m[:, :2]
    width_m, depth_m = nodes.extent_m
    distances_m = np.hypot(*(plan_m - np.median(plan_m, axis=0)).T)
    if len(nodes) > 4 and distances_m.max() > max(_STRAY_M, _STRAY_RATIO * np.partition(distances_m, -2)[-2]):
        return (
            f"{quoted(nodes.ids[distances_m.argmax()], 24)} lies {distances_m.max():,.0f} m from the other sensors; "
            "check its row for a slip, such as a shifted cell or a lost decimal mark"
        )
    file = positions.file
    gap_m = usual_gap_m(plan_m)
    source = positions.units.sources.get("x")
    least_m = _LEAST_DRAWN_SITE_M if source == "drawing" else _LEAST_SITE_M
    is_small = gap_m < _LEAST_GAP_M or (len(nodes) > 2 and max(width_m, depth_m) < least_m)
    is_tiny = gap_m > 0 and is_small and np.ptp(nodes.positions_m[:, 2]) < 1
    is_huge = gap_m > _MOST_GAP_M and len(file.frames) == 1 and not is_on_map(file.table)
    if "x" not in positions.columns or positions.is_unit_confirmed or not (is_tiny or is_huge):
        return None
    size = f"{len(nodes):,} sensors on {width_m:.4g} × {depth_m:.4g} m are a {'tiny' if is_tiny else 'huge'} site"
    if is_tiny and looks_like_degrees(plan_m):
        x, y = (file.table.column_name(positions.columns[role]).removeprefix("column ") for role in METRE_ROLES)
        return f"{size}, and x and y look like degrees; give --columns {quoted(f'lat={x},lon={y}')}, or the reverse"
    fix = f"give --units {'m' if is_tiny else 'mm'} or another"
    if source == "drawing" and file.table.unit:
        fix = f"its header says {file.table.unit[0]}, which nobody may have set; {fix}"
    elif source in ("stated", "column"):
        fix = "correct the unit that it states"
    return f"{size}; {fix}, or confirm the one that was used with --units"


def _on_its_side(positions: Positions, nodes: Nodes) -> str | None:
    """3D programs and games often count y upward, and z along the floor."""
    file = positions.file
    columns = positions.columns
    if not columns.keys() >= {"y", "z"} or "z" in file.reading.choice or file.table.is_own_list:
        return None
    x, y, z = (file.table.heading(columns[role]) or str(columns[role] + 1) for role in ("x", "y", "z"))
    _, depth_m, height_m = np.ptp(nodes.positions_m, axis=0).tolist()
    could_be_heights = np.abs(nodes.positions_m[:, 1]).max() <= _HIGHEST_M
    is_named_height = file.table.header and "z" not in z.casefold()
    if height_m <= max(_STOREY_M, 2 * depth_m) or not could_be_heights or is_named_height:
        return None
    swapped, kept = (typeable(f"{file.reading.prefix}{each}") for each in (f"x={x},y={z},z={y}", f"z={z}"))
    return (
        f"its heights span {height_m:.3g} m and its y only {depth_m:.3g} m, so y may be the height; "
        f"give --columns {swapped} to swap them, or else confirm it with --columns {kept}"
    )


def _on_sensors(file: PositionFile, nodes: Nodes, sensors: Nodes) -> str | None:
    count = int(np.isin(_place_keys(nodes.positions_m), _place_keys(sensors.positions_m)).sum())
    if count < max(2, len(nodes) / 2) or file.table.is_own_list:
        return None
    return (
        f"{count:,} of its {len(nodes):,} {file.kind}s lie on sensors, so it may hold those; choose the {file.kind}s' "
        f"rows with --where {file.reading.prefix}COLUMN=VALUE, or give both their heights"
    )


def _stacked(positions: Positions, nodes: Nodes) -> str | None:
    file = positions.file
    table = file.table
    is_known = any(warning.code in ("several_floors", "mixed_roles") for warning in table.warnings)
    if is_known or file.reading.choice.get("z", "").casefold() == "none":
        return None
    for index in () if table.is_own_list else range(min(table.width, _MOST_COLUMNS)):
        if index not in positions.used_columns and stacks(table, index, nodes.positions_m):
            column = quoted(table.column_name(index))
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


def _left_out(kept: Positions) -> str | None:
    """Sensors that share the room still steer the beams. Those of another floor, site or role do not."""
    file = kept.file
    whole = file.before_where()
    by_column = {column: index for column, index in file.where_columns.items() if column_role(whole, index) is None}
    if not by_column:
        return None
    with suppress(BadInputError):  # the rows that were left out need not be readable
        where = {column: values for column, values in file.reading.where.items() if column not in by_column}
        every = file.reopened(where).read(kept.frame)
        plan_m = every.plan if kept.frame == METRE_ROLES else local_projection(every.plan)(every.plan)
        whole = every.file.table
        places_m = np.column_stack([plan_m, every.values.get("z", np.zeros(len(plan_m)))])
        by_column = {column: index for column, index in by_column.items() if not stacks(whole, index, places_m)}
    if not by_column or len(whole.rows) <= len(kept.ids):
        return None
    column = quoted(whole.heading(next(iter(by_column.values()))) or next(iter(by_column)))
    return (
        f"--where left out {len(whole.rows) - len(kept.ids):,} sensors by {column}, so they no longer steer the beams; "
        f"if they are in the room, give --group-by {column} in its place"
    )


def _refuse_separate_places(others: Positions, sensors: Nodes) -> None:
    if (gap_m := float(sensors.outside_m(others.plan).min())) > max(10 * math.hypot(*sensors.extent_m), 1000):
        cause = f"the {others.file.kind}s in {others.file.name} are far from every sensor, by {gap_m:,.0f} m or more"
        if others.frame == DEGREE_ROLES:
            raise BadInputError(f"{cause}; check for swapped latitude and longitude")
        raise BadInputError(f"{cause}; check that both files share one origin and unit (see --units)")


def _other_scale(positions: Positions) -> str | None:
    """Where a file has degrees too, they show up an x and y in feet or in web-map units."""
    if positions.frame == METRE_ROLES and DEGREE_ROLES in positions.file.frames:
        with suppress(BadInputError):  # the degrees are a second opinion only, and need not be readable
            plan_m, degrees = positions.file.in_both_frames()
            lon, lat = degrees.T
            east = (lon - lon[0] + 180) % 360 * math.cos(math.radians(lat.mean()))
            by_degrees_m = _METRES_PER_DEGREE * math.sqrt(east.var() + lat.var())
            ratio = math.sqrt(plan_m.var(axis=0).sum()) / max(by_degrees_m, 1e-9)
            if by_degrees_m > 10 and abs(ratio - 1) > 0.05:
                fix = f"if x and y are not true metres, give {positions.file.flag}lat=NAME,lon=NAME"
                return f"distances by x and y are {ratio:.3g} times those by its degrees; {fix}"
    return None
