"""How high the nodes are: by their file, by the scenario, or by assumption."""

from collections.abc import Iterator, Mapping

import numpy as np

from adwpt_cli.core.arrays import Flags, Floats
from adwpt_cli.core.errors import BadInputError, CodedWarning
from adwpt_cli.core.site.layout import Nodes
from adwpt_cli.inputs.positions.position_file import PositionFile, Positions

_ALTITUDE_GAP_M = 50
_ROUNDING_M = 0.0051
"""A plan gives its heights to the centimetre."""


def nodes_of(positions: Positions, given_m: float | None, is_typed: bool) -> Nodes:
    """The file's own heights win over a scenario's, but a flag that contradicts them is a mistake."""
    file = positions.file
    values = positions.values
    count = len(positions.ids)
    if "z" in values and given_m is not None and not (agrees := _agree(values["z"], given_m)).all():
        # In adwpt's own list, the flag was for the new beacons alone.
        if is_typed and not (file.table.is_own_list and agrees.any()):
            flag = f"--{'sensor' if file.kind == 'sensor' else 'beacon'}-height"
            fix = f"drop {flag}, or ignore them with {file.flag}z=none"
            raise BadInputError(f"{file.name} has heights of its own; {fix}")
        file.table.notes.append("Its own heights were used, not the scenario's.")
    positions_m = np.column_stack([positions.plan, values.get("z", np.full(count, given_m or 0.0))])
    has_heights = "z" in values or given_m is not None
    return Nodes(positions.ids, positions_m, values.get("rotation", np.zeros(count)), has_heights, values.get("radius"))


def match_heights(files: Mapping[str, PositionFile], nodes: Mapping[str, Nodes], given_m: float | None) -> None:
    """Heights in one file only are refused, unless they are known to count from the sensors' level."""
    sensors = nodes["sensor"]
    for kind, others in list(nodes.items())[1:]:
        table = files[kind].table
        heights_m = others.positions_m[:, 2]
        is_given = others.has_heights and given_m is not None and _agree(heights_m, given_m).all()
        if sensors.has_heights != others.has_heights and not is_given:
            if sensors.has_heights or (others.radii_m is None and table.saved is None):
                has, lacks, flag = ("sensor", kind, "beacon") if sensors.has_heights else (kind, "sensor", "sensor")
                cause = f"the {has}s have heights but the {lacks}s in {files[lacks].name} have none"
                raise BadInputError(f"{cause}; give --{flag}-height, or ignore all heights with --columns z=none")
            cause = f"the sensors have no heights, so those in {table.name} count from the sensors' level"
            fix = "if that plan was made with --sensor-height, give it again"
            table.warnings.append(CodedWarning("height_assumed", cause, fix))
        table.warnings += _far_apart(sensors, float(np.median(heights_m)))


def laid_height_m(
    files: Mapping[str, PositionFile], nodes: Mapping[str, Nodes], height_m: float | None, pattern: str
) -> float | None:
    """Of the beacons that come from no file. `pattern` names what they are laid on."""
    sensors = nodes["sensor"]
    installed = nodes.get("beacon")
    table = files["sensor"].table
    if height_m is None and installed and installed.has_heights:
        height_m = float(np.median(installed.positions_m[:, 2]))
        files["beacon"].table.notes.append(f"New beacons go at their usual height, {height_m:g} m.")
    if sensors.has_heights and height_m is None:
        height_m = float(sensors.positions_m[:, 2].max())
        cause = f"the sensors have heights but the {pattern} has none, so it was put level with the highest sensor"
        message = f"{cause}, at {height_m:g} m; set it with --beacon-height"
        table.warnings.append(CodedWarning("height_assumed", message))
    elif height_m is not None and not sensors.has_heights:
        table.notes.append(f"It has no heights, so the beacons are {height_m:g} m above the sensors.")
    table.warnings += _far_apart(sensors, height_m or 0.0)
    return height_m


def _agree(heights_m: Floats, height_m: float) -> Flags:
    return np.isclose(heights_m, height_m, rtol=0, atol=_ROUNDING_M)


def _far_apart(sensors: Nodes, beacon_m: float) -> Iterator[CodedWarning]:
    sensor_m = float(np.median(sensors.positions_m[:, 2]))
    if abs(sensor_m - beacon_m) > _ALTITUDE_GAP_M:
        message = (
            f"the sensors lie about {sensor_m:g} m high and the beacons {beacon_m:g} m, so one of the two may be an "
            "altitude above sea level; give both from one level, or ignore heights with --columns z=none"
        )
        yield CodedWarning("heights_far_apart", message)
