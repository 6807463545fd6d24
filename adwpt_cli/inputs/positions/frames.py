"""The one frame in which several files are laid over each other: metres, or degrees around the first file's centre."""

from collections.abc import Callable, Sequence

import numpy as np

from adwpt_cli.core.arrays import Floats
from adwpt_cli.core.errors import BadInputError
from adwpt_cli.inputs.positions.columns import DEGREE_ROLES, METRE_ROLES
from adwpt_cli.inputs.positions.own_coordinates import shares_metres
from adwpt_cli.inputs.positions.position_file import PositionFile, Positions

Projection = Callable[..., Floats] | None
"""From degrees to metres; None in a frame of metres."""
LOCAL_ADVICE = "; if the coordinates are local metres, say so with --units m"
_MAX_PROJECTED_M = 500_000


def shared_frame(files: Sequence[PositionFile]) -> tuple[str, str]:
    """Metres, unless a file has only degrees, or its degrees show that it counts its metres from elsewhere."""
    first, *others = files
    shared = [frame for frame in first.frames if all(frame in file.frames for file in others)]
    if len(shared) > 1 and not all(shares_metres(first, file) for file in others):
        return DEGREE_ROLES
    if shared:
        return shared[0]
    degrees, metres = (
        next(file for file in files if frame not in file.frames) for frame in (METRE_ROLES, DEGREE_ROLES)
    )
    raise BadInputError(
        f"{degrees.name} is in degrees but {metres.name} is in metres, so they cannot be laid over each other; "
        "give both in the same kind of coordinates"
    )


def plan_in_metres(file: PositionFile, positions: Positions, projection: Projection) -> Floats:
    plan_m = projection(positions.plan) if projection else positions.plan
    if projection and not np.hypot(*plan_m.T).max() < _MAX_PROJECTED_M:
        farthest = np.nan_to_num(np.hypot(*(plan_m - np.median(plan_m, axis=0)).T), nan=np.inf).argmax()
        raise BadInputError(
            f"{file.name}, {file.table.row_word} {file.table.rows[farthest][0]}: this {file.kind} is far from the "
            f"site's centre, past the limit of {_MAX_PROJECTED_M // 1000} km; check whether latitude and longitude "
            f"are swapped, or are 0 for unknown{LOCAL_ADVICE if file.source.may_be_local else ''}"
        )
    return plan_m
