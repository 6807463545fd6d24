"""How high the nodes are: by their file, by the scenario, or by assumption."""

from dataclasses import dataclass

import numpy as np

from adwpt_cli.core.arrays import Flags, Floats
from adwpt_cli.core.errors import BadInputError, Caution
from adwpt_cli.core.site.layout import Nodes
from adwpt_cli.inputs.positions.position_file import PositionFile

_ALTITUDE_GAP_M = 50
_ROUNDING_M = 0.0051
"""A plan gives its heights to the centimetre."""


@dataclass(frozen=True)
class GivenHeight:
    """From --sensor-height or --beacon-height, or from a scenario."""

    height_m: float | None
    is_typed: bool


@dataclass(frozen=True)
class LaidHeight:
    """Of the beacons that come from no file, with what was assumed."""

    height_m: float | None = None
    notes: tuple[tuple[str, str], ...] = ()
    """Each with the kind of file that it is about."""
    warnings: tuple[Caution, ...] = ()


def settled_heights_m(file: PositionFile, own_m: Floats | None, given: GivenHeight) -> Floats | float | None:
    """The file's own win over a scenario's, but a flag that contradicts them is a mistake."""
    if own_m is None:
        return given.height_m
    if given.height_m is not None and not (agrees := _agree(own_m, given.height_m)).all():
        # In adwpt's own list, the flag was for the new beacons alone.
        if given.is_typed and not (file.source.is_own_list and agrees.any()):
            raise BadInputError(
                f"{file.name} has heights of its own; drop --{'sensor' if file.kind == 'sensor' else 'beacon'}-height, "
                f"or ignore them with {file.flag}z=none"
            )
        file.table.notes.append("Its own heights were used, not the scenario's.")
    return own_m


def matched(
    sensor_file: PositionFile, sensors: Nodes, file: PositionFile, others: Nodes, given: GivenHeight
) -> list[Caution]:
    """Heights in one file only are refused, unless they are known to count from the sensors' level."""
    far_apart = _far_apart(sensors, float(np.median(others.positions_m[:, 2])))
    if sensors.has_heights == others.has_heights:
        return far_apart
    if others.has_heights and given.height_m is not None and _agree(others.positions_m[:, 2], given.height_m).all():
        return far_apart
    if others.has_heights and (others.radii_m is not None or file.source.is_saved):
        message = (
            f"the sensors have no heights, so those in {file.name} count from the sensors' level; "
            "if that plan was made with --sensor-height, give it again"
        )
        return [Caution("height_assumed", message), *far_apart]
    has, lacks, flag = (sensor_file, file, "beacon") if sensors.has_heights else (file, sensor_file, "sensor")
    raise BadInputError(
        f"the {has.kind}s have heights but the {lacks.kind}s in {lacks.name} have none; give --{flag}-height, "
        "or ignore all heights with --columns z=none"
    )


def laid_height(sensors: Nodes, installed: Nodes | None, height_m: float | None, pattern: str) -> LaidHeight:
    """`pattern` names what they are laid on."""
    notes, warnings = [], []
    if height_m is None and installed and installed.has_heights:
        height_m = float(np.median(installed.positions_m[:, 2]))
        notes.append(("beacon", f"New beacons go at their usual height, {height_m:g} m."))
    if sensors.has_heights and height_m is None:
        height_m = float(sensors.positions_m[:, 2].max())
        message = (
            f"the sensors have heights but the {pattern} has none, so it was put level with the highest sensor, "
            f"at {height_m:g} m; set it with --beacon-height"
        )
        warnings.append(Caution("height_assumed", message))
    elif height_m is not None and not sensors.has_heights:
        notes.append(("sensor", f"It has no heights, so the beacons are {height_m:g} m above the sensors."))
    return LaidHeight(height_m, tuple(notes), (*warnings, *_far_apart(sensors, height_m or 0.0)))


def _agree(heights_m: Floats, height_m: float) -> Flags:
    return np.isclose(heights_m, height_m, rtol=0, atol=_ROUNDING_M)


def _far_apart(sensors: Nodes, beacon_m: float) -> list[Caution]:
    sensor_m = float(np.median(sensors.positions_m[:, 2]))
    if abs(sensor_m - beacon_m) <= _ALTITUDE_GAP_M:
        return []
    message = (
        f"the sensors lie about {sensor_m:g} m high and the beacons {beacon_m:g} m, so one of the two may be an "
        "altitude above sea level; give both from one level, or ignore heights with --columns z=none"
    )
    return [Caution("heights_far_apart", message)]
