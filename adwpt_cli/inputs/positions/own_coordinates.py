"""The way back from metres to the coordinates that the sensors' file has, for the installer."""

from collections.abc import Callable
from contextlib import suppress

import numpy as np

from adwpt_cli.core.arrays import Floats
from adwpt_cli.core.errors import BadInputError
from adwpt_cli.inputs.positions.columns import DEGREE_ROLES
from adwpt_cli.inputs.positions.position_file import PositionFile, Positions
from adwpt_cli.inputs.positions.projection import local_projection

_MOST_MISFIT_M = 2.0
"""Degrees with five decimals are good to about a metre."""


def own_columns(
    file: PositionFile, sensors: Positions, projection: Callable[..., Floats] | None, plan_m: Floats
) -> dict[str, Floats]:
    """Degrees, where the file has them, and x and y in its own unit or map, where that is not plain metres."""
    degrees = projection(plan_m, inverse=True) if projection else _fitted_degrees(file, sensors, plan_m)
    columns = {} if degrees is None else {"lat_deg": degrees[:, 1], "lon_deg": degrees[:, 0]}
    drawn = None
    if degrees is not None and file.source.on_map:
        drawn = file.source.on_map(degrees)
    elif not projection and sensors.metres_per_unit != 1:
        drawn = plan_m / sensors.metres_per_unit
    return (
        columns if drawn is None else columns | {"drawing_x": drawn[:, 0].round(4), "drawing_y": drawn[:, 1].round(4)}
    )


def _fitted_degrees(file: PositionFile, sensors: Positions, plan_m: Floats) -> Floats | None:
    """For a file with both metres and degrees: the turn, scale and shift that take the one to the other."""
    if DEGREE_ROLES in file.frames:
        with suppress(BadInputError):  # they were not needed so far, and need not be readable
            degrees = file.in_degrees()
            projection = local_projection(degrees)
            given, mapped, wanted = (each @ [1, 1j] for each in (sensors.plan, projection(degrees), plan_m))
            centred = given - given.mean()
            if centred.any():
                turn = np.vdot(centred, mapped) / np.vdot(centred, centred)
                if np.abs(turn * centred + mapped.mean() - mapped).max() <= _MOST_MISFIT_M:
                    found = turn * (wanted - given.mean()) + mapped.mean()
                    return projection(np.column_stack([found.real, found.imag]), inverse=True)
    return None
