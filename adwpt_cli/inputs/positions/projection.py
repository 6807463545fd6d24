"""Degrees to metres, with pyproj."""

import math
from collections.abc import Callable

import numpy as np

from adwpt_cli.core.arrays import Floats
from adwpt_cli.core.errors import BadInputError, quoted, require_extra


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


def degrees_from(crs: str, name: str) -> Callable[[str, str, str], tuple[str, str]] | None:
    """For older GeoJSON that names its own reference system; None where that is WGS 84 already."""
    code = crs.rpartition(":")[2]
    if code in ("CRS84", "4326"):
        return None
    require_extra("pyproj", "reading a projected GeoJSON file")
    import pyproj

    try:
        transformer = pyproj.Transformer.from_crs(pyproj.CRS.from_epsg(int(code)), 4326, always_xy=True)
    except (ValueError, pyproj.exceptions.ProjError):
        raise BadInputError(f"{name} has the unknown crs {quoted(crs)}; export it as WGS 84") from None

    def converted(x: str, y: str, where: str) -> tuple[str, str]:
        try:
            lon, lat = transformer.transform(float(x), float(y))
        except ValueError:
            raise BadInputError(f"{where} has no readable coordinates; write two numbers") from None
        return repr(lon), repr(lat)

    return converted
