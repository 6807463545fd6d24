"""Signs that position files do not mean what they seem to."""

import math
from contextlib import suppress

import numpy as np

from adwpt_cli.core.errors import BadInputError
from adwpt_cli.core.result import Caution
from adwpt_cli.core.site.layout import Nodes
from adwpt_cli.inputs.positions.columns import DEGREE_ROLES, METRE_ROLES
from adwpt_cli.inputs.positions.position_file import PositionFile

_METRES_PER_DEGREE = 111_200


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
