"""Degrees to metres, with pyproj."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from adwpt_cli.core.arrays import Floats
from adwpt_cli.core.errors import BadInputError, quoted, require_extra

WIDE_DEG = 1.0
"""No site in degrees spans so many."""
_MOST_SLACK_DEG = 10.0
"""A country may use one zone of a map well beyond its edge."""
_NEAR_ORIGIN_M = 500_000
_MOST_DISTORTION = 0.01
_WORLD_DEG = (-180.0, -90.0, 180.0, 90.0)


def looks_like_degrees(plan: Floats) -> bool:
    """A site under a metre wide, far from its origin and given to the millimetre, is in degrees."""
    span = max(float(np.ptp(each)) for each in plan.T)
    if span >= WIDE_DEG:
        return False
    sizes = np.sort(np.abs(plan).max(axis=0))
    is_fine = bool(np.abs(plan - plan.round(2 if span else 4)).max() > 1e-9)
    return bool(sizes[0] <= 90 and max(5 * span, 1) < sizes[1] <= 180 and is_fine)


def local_projection(lon_lat_deg: Floats) -> Callable[..., Floats]:
    """A map in metres east and north of the points' centre, on WGS 84.

    It is azimuthal equidistant: within 20 km of the centre, distances are true to two parts in a million.
    """
    require_extra("pyproj", "reading degrees")
    import pyproj

    # Longitudes are averaged as directions, which keeps a site on the date line in one piece.
    direction = np.exp(1j * np.radians(lon_lat_deg[:, 0])).mean()
    lon_deg, lat_deg = math.degrees(np.angle(direction)), float(lon_lat_deg[:, 1].mean())
    project = pyproj.Proj(proj="aeqd", ellps="WGS84", lon_0=round(lon_deg, 7), lat_0=round(lat_deg, 7))
    return lambda points, inverse=False: np.column_stack(
        project(points[:, 0].tolist(), points[:, 1].tolist(), inverse=inverse)
    )


@dataclass(frozen=True)
class Reference:
    """A named coordinate reference system."""

    transform: Callable[..., tuple[Any, Any]] | None
    """To longitude and latitude on WGS 84. None for a local system, which has no place on the Earth."""
    is_projected: bool
    metres_per_unit: float
    metres_per_height_unit: float
    area_deg: tuple[float, float, float, float]
    """Where it is meant to be used: west, south, east and north."""

    def is_far_outside(self, plan: Floats) -> bool:
        """Whether the middle of these coordinates lies outside by more than the area's own size, or 10°.

        Not every map states its area. But local coordinates lie near its origin, and no map is used where it distorts.
        """
        if self.transform is None or not len(plan):
            return False
        middle = np.median(plan, axis=0)
        is_near_origin = self.is_projected and np.hypot(*middle) * self.metres_per_unit < _NEAR_ORIGIN_M
        if is_near_origin and not self._distortion(middle) < _MOST_DISTORTION:
            return True
        lon_deg, lat_deg = self.transform(*middle.tolist())
        west_deg, south_deg, east_deg, north_deg = self.area_deg
        width_deg = east_deg - west_deg + 360 * (east_deg < west_deg)
        depth_deg = north_deg - south_deg
        beside_deg = abs((lon_deg - west_deg - width_deg / 2 + 180) % 360 - 180) - width_deg / 2
        slack_deg = min(max(width_deg, depth_deg), _MOST_SLACK_DEG)
        return not (beside_deg < slack_deg and south_deg - slack_deg < lat_deg < north_deg + slack_deg)

    def _distortion(self, place: Floats) -> float:
        """The relative error of a short step east or north on the map, against its length on the ground."""
        import pyproj

        assert self.transform
        lon_deg, lat_deg = self.transform(*(place + np.array([[0, 0], [1, 0], [0, 1]])).T.tolist())
        steps_m = pyproj.Geod(ellps="WGS84").inv(lon_deg[:1] * 2, lat_deg[:1] * 2, lon_deg[1:], lat_deg[1:])[2]
        return float(np.abs(np.array(steps_m) / self.metres_per_unit - 1).max())

    def on_map(self, lon_lat_deg: Floats) -> Floats:
        assert self.transform
        return np.column_stack(self.transform(*lon_lat_deg.T.tolist(), direction="INVERSE"))


def reference_of(crs_name: str, name: str) -> Reference:
    require_extra("pyproj", "reading a coordinate reference system")
    import pyproj

    try:
        crs = pyproj.CRS.from_user_input(crs_name)
        scales = [axis.unit_conversion_factor for axis in crs.axis_info]
        plan = crs.sub_crs_list[0] if crs.is_compound else crs
        if not (plan.is_geographic or plan.is_projected or plan.is_engineering):
            raise pyproj.exceptions.CRSError("it is no map")
        transform = None if plan.is_engineering else pyproj.Transformer.from_crs(plan, 4326, always_xy=True).transform
    except (ValueError, pyproj.exceptions.ProjError):
        raise BadInputError(f"{name} has the unknown crs {quoted(crs_name)}; export it as WGS 84") from None
    # With no vertical axis, heights are in the map's own unit.
    own_scale = 1.0 if plan.is_geographic else scales[0]
    height_scale = scales[2] if len(scales) > 2 else own_scale
    area_deg = plan.area_of_use.bounds if plan.is_projected and plan.area_of_use else _WORLD_DEG
    return Reference(transform, plan.is_projected, scales[0], height_scale, area_deg)
