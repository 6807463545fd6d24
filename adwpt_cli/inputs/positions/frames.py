"""The one frame in which several files are laid over each other, and the way back to a file's own coordinates.

The frame is in metres, or in degrees around the first file's centre.
"""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from adwpt_cli.core.arrays import Floats
from adwpt_cli.core.errors import BadInputError
from adwpt_cli.inputs.drawings.projection import WIDE_DEG, local_projection
from adwpt_cli.inputs.file_options import FILE_NAMES
from adwpt_cli.inputs.positions.columns import DEGREE_ROLES, FRAMES
from adwpt_cli.inputs.positions.position_file import PositionFile, Positions

Projection = Callable[..., Floats] | None
"""From degrees to metres; None in a frame of metres."""
LOCAL_ADVICE = "; if the coordinates are local metres, say so with --units m"
_MAX_PROJECTED_M = 500_000
_MOST_MISFIT_M = 2.0
"""Degrees with five decimals are good to about a metre."""
_OTHER_FRAME_M = 5.0
_LEAST_TURN_DEG = 2.0


def shared_frame(first: PositionFile, *others: PositionFile) -> tuple[str, str]:
    """Metres, unless a file has only degrees, or its degrees show that it counts its metres from elsewhere."""
    if shared := [frame for frame in first.frames if all(frame in file.frames for file in others)]:
        return DEGREE_ROLES if shared[1:] and not all(_shares_metres(first, file) for file in others) else shared[0]
    degrees, metres = (next(file for file in (first, *others) if each not in file.frames) for each in FRAMES)
    if degrees.table.span_deg >= WIDE_DEG:
        cause = (
            f"{degrees.name} is marked as degrees, but spans {degrees.table.span_deg:.4g} of them, which no site does"
        )
        flag = f"--units {FILE_NAMES[degrees.kind]}:"
        fix = f"if it was drawn like {metres.name}, give the length of one unit, as in {flag}10cm or {flag}m"
        raise BadInputError(f"{cause}; {fix}")
    raise BadInputError(
        f"{degrees.name} is in degrees but {metres.name} is in metres, so they cannot be laid over each other; "
        "give both in the same kind of coordinates"
    )


def in_metres(positions: Positions, projection: Projection) -> Positions:
    if projection is None:
        return positions
    file = positions.file
    plan_m = projection(positions.plan)
    if not np.hypot(*plan_m.T).max() < _MAX_PROJECTED_M:
        farthest = np.nan_to_num(np.hypot(*(plan_m - np.median(plan_m, axis=0)).T), nan=np.inf).argmax()
        cause = f"this {file.kind} is far from the site's centre, past the limit of {_MAX_PROJECTED_M // 1000} km"
        fix = "check whether latitude and longitude are swapped, or are 0 for unknown"
        raise file.table.fault(file.table.rows[farthest][0], f"{cause}; {fix}{LOCAL_ADVICE * file.table.may_be_local}")
    return replace(positions, plan=plan_m)


@dataclass(frozen=True)
class _Registration:
    """For a file with both metres and degrees: the turn, scale and shift that take the one to the other."""

    projection: Callable[..., Floats]
    turn: complex
    shift_m: complex
    turn_error_deg: float

    def mapped_m(self, plan_m: Floats) -> Floats:
        mapped_m = self.turn * (plan_m @ [1, 1j]) + self.shift_m
        return np.column_stack([mapped_m.real, mapped_m.imag])


def _registration(file: PositionFile) -> _Registration | None:
    if len(file.frames) == 2:
        with suppress(BadInputError):  # the second pair was not needed so far, and need not be readable
            plan_m, degrees = file.in_both_frames()
            projection = local_projection(degrees)
            given_m = plan_m @ [1, 1j]
            mapped_m = projection(degrees) @ [1, 1j]
            centred_m = given_m - given_m.mean()
            if centred_m.any():
                turn = np.vdot(centred_m, mapped_m) / np.vdot(centred_m, centred_m)
                misfit_m = np.abs(turn * centred_m + mapped_m.mean() - mapped_m).max()
                if misfit_m <= _MOST_MISFIT_M:
                    error_deg = math.degrees(misfit_m / np.abs(centred_m).max())
                    return _Registration(projection, turn, mapped_m.mean() - turn * given_m.mean(), error_deg)
    return None


def own_columns(sensors: Positions, projection: Projection, plan_m: Floats) -> dict[str, Floats]:
    """Degrees, where the file has them, and x and y in its own unit or map, where that is not plain metres."""
    file = sensors.file
    degrees = projection(plan_m, inverse=True) if projection else None
    if not projection and (registration := _registration(file)):
        degrees = registration.projection(registration.mapped_m(plan_m), inverse=True)
    columns = {} if degrees is None else {"lat_deg": degrees[:, 1], "lon_deg": degrees[:, 0]}
    if degrees is not None and file.table.on_map:
        drawn = file.table.on_map(degrees)
    elif not projection and sensors.metres_per_unit != 1:
        drawn = plan_m / sensors.metres_per_unit
    else:
        return columns
    return columns | {"drawing_x": drawn[:, 0].round(4), "drawing_y": drawn[:, 1].round(4)}


def north_notes(sensors: PositionFile) -> list[str]:
    """For a plan in the metres of a file whose degrees show that its +y is not north."""
    registration = _registration(sensors)
    turn_deg = math.degrees(np.angle(registration.turn)) if registration else 0.0
    if not registration or abs(turn_deg) < max(_LEAST_TURN_DEG, registration.turn_error_deg):
        return []
    side, verb = ("west", "subtract") if turn_deg > 0 else ("east", "add")
    return [
        f"Bearings count from its +y, which its degrees show to be {abs(turn_deg):.0f}° {side} of north; "
        f"for a compass, {verb} {abs(turn_deg):.0f}°."
    ]


def _shares_metres(sensors: PositionFile, other: PositionFile) -> bool:
    """Whether two files that both have metres and degrees count their metres in one frame.

    A list of adwpt's own has its metres either in the sensors' frame, or east and north of their centre.
    """
    with suppress(BadInputError):  # rows with no position are left to the reading itself
        plan_m, degrees = other.in_both_frames()
        if (registration := _registration(sensors)) is None:
            return not other.table.is_own_list
        true_m = registration.projection(degrees)
        misfit_m = float(np.abs(registration.mapped_m(plan_m) - true_m).max())
        return misfit_m <= (float(np.abs(plan_m - true_m).max()) if other.table.is_own_list else _OTHER_FRAME_M)
    return True
