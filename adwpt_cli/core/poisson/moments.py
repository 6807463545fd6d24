"""Cumulants and the Laplace transform of the received power, by Campbell's theorem."""

import math
from dataclasses import replace
from functools import partial

import numpy as np
from scipy.special import gamma, gammainc

from adwpt_cli.core.arrays import Floats
from adwpt_cli.core.link import laplace_with_sensor_factor, shadow_moment, shadow_points
from adwpt_cli.core.poisson.field import Field
from adwpt_cli.core.poisson.floor import Floor, Rings, rings_of
from adwpt_cli.core.poisson.gains import Gains
from adwpt_cli.core.poisson.log_grid import link_kernel

_FLOOR_SIDE, _FLOOR_RINGS = 16, 1000
"""These keep a floor's moments to about 1e-5."""
_LAPLACE_SHADOW_STEP = 0.3
_LAPLACE_GRID_STEP = 0.005


def cumulant_parts(field: Field, order: int) -> tuple[float, float]:
    """The near and the far beacons' share of λ ∫ E[(Pσ G X max(u, 1)^(-α/2))^n] du, in W^n."""
    if field.floor:
        near, far = (float(_rings(field.floor).weights @ each) for each in _parts_by_place(field, field.floor, order))
        return near, far
    decay = order * field.alpha / 2 - 1
    flat_area = min(field.near_area, 1.0)
    first_area = max(field.start_area, 1.0)
    log_falloff = -decay * math.log(max(field.near_area, 1.0) / first_area)
    near = flat_area - min(field.start_area, 1.0) - first_area**-decay * math.expm1(log_falloff) / decay
    far = 1 - flat_area + first_area**-decay * math.exp(log_falloff) / decay
    scale = _scale(field, order)
    return scale * near * field.gains.near.moment(order), scale * far * field.gains.far.moment(order)


def _scale(field: Field, order: int) -> float:
    return field.beacons_per_area * field.unit_power_w**order * shadow_moment(field.shadow_spread, order)


def _rings(floor: Floor) -> Rings:
    return rings_of(floor, _FLOOR_SIDE, _FLOOR_RINGS)


def _parts_by_place(field: Field, floor: Floor, order: int) -> tuple[Floats, Floats]:
    near, far = _rings(floor).path_integrals(field.reach_area, order)
    scale = _scale(field, order)
    return scale * field.gains.near.moment(order) * near, scale * field.gains.far.moment(order) * far


def mean_power_w(field: Field) -> float:
    """Proposition 2, for any gains."""
    return sum(cumulant_parts(field, 1))


def mean_beyond_w(field: Field, area: float) -> float:
    """The mean power from the beacons of an endless field that lie past this u."""
    start_area = max(area, field.start_area)
    return mean_power_w(replace(field, start_area=start_area, reach_area=max(field.near_area - start_area, 0.0)))


def variance_w2(field: Field) -> float:
    """Proposition 3, for any gains. A floor adds the variance of the mean between places.

    The sensor spread makes that exp(c²) × (variance + mean²) - mean².
    """
    links_w2 = sum(cumulant_parts(field, 2))
    if field.floor:
        weights = _rings(field.floor).weights
        means_w = np.add(*_parts_by_place(field, field.floor, 1))
        links_w2 += float(weights @ (means_w - weights @ means_w) ** 2)
    if not field.sensor_spread:
        return links_w2
    return links_w2 + math.expm1(field.sensor_spread**2) * (links_w2 + mean_power_w(field) ** 2)


def laplace(field: Field, s_per_w: float) -> float:
    """Proposition 1, for any gains: E[exp(-s × power)] at a real s ≥ 0."""
    return laplace_with_sensor_factor(partial(_links_laplace, field), field.sensor_spread, s_per_w)


def _links_laplace(field: Field, s_per_w: float) -> float:
    if field.floor:
        return _floor_laplace(field, field.floor, s_per_w)
    factors, weights = shadow_points(field.shadow_spread, _LAPLACE_SHADOW_STEP)
    return math.exp(float(weights @ [_log_laplace(field, s_per_w * factor) for factor in factors.tolist()]))


def _log_laplace(field: Field, s_per_w: float) -> float:
    """On an endless field, with no shadowing."""

    def beyond(gains: Gains, area: float) -> float:
        """∫ E[1 - exp(-s × contribution)] du, from `area` outwards."""
        shape = 1 - 2 / field.alpha
        peak = s_per_w * field.unit_power_w * gains.values
        edge = peak * max(area, 1.0) ** (-field.alpha / 2)
        integral = peak ** (1 - shape) * gamma(shape) * gammainc(shape, edge) + area * np.expm1(-edge)
        return float(np.sum(gains.weights * integral))

    near = beyond(field.gains.near, field.start_area) - beyond(field.gains.near, field.near_area)
    return -field.beacons_per_area * (near + beyond(field.gains.far, field.near_area))


def _floor_laplace(field: Field, floor: Floor, s_per_w: float) -> float:
    """The same integral as a sum over rings, for each place."""
    rings = _rings(floor)
    ring, near_areas, far_areas = rings.split(field.reach_area)
    strengths = s_per_w * field.unit_power_w * rings.path_gains()
    exponents = np.zeros(len(rings.weights))
    for gains, areas, part in (
        (field.gains.near, near_areas, strengths[: ring + 1]),
        (field.gains.far, far_areas, strengths[ring:]),
    ):
        first, weights = link_kernel(gains, field.shadow_spread, _LAPLACE_GRID_STEP)
        factors = np.exp(_LAPLACE_GRID_STEP * (first + np.arange(len(weights))))
        exponents += areas @ np.array([weights @ np.expm1(-strength * factors) for strength in part.tolist()])
    return float(rings.weights @ np.exp(field.beacons_per_area * exponents))
