"""Cumulants and the Laplace transform of the received power, by Campbell's theorem."""

import math

import numpy as np
from scipy.special import gamma, gammainc, gammaincc

from adwpt_cli.core.poisson.field import Field
from adwpt_cli.core.poisson.gains import Gains


def cumulant_parts(field: Field, order: int) -> tuple[float, float]:
    """The near and the far beacons' share of λ ∫ E[(Pσ G max(u, 1)^(-α/2))^n] du, in W^n."""
    decay = order * field.alpha / 2 - 1
    flat_area = min(field.near_area, 1.0)
    log_falloff = -decay * math.log(max(field.near_area, 1.0))
    near = flat_area - math.expm1(log_falloff) / decay
    far = 1 - flat_area + math.exp(log_falloff) / decay
    scale = field.beacons_per_area * field.unit_power_w**order
    return scale * near * field.gains.near.moment(order), scale * far * field.gains.far.moment(order)


def mean_power_w(field: Field) -> float:
    """Proposition 2, for any gains."""
    return sum(cumulant_parts(field, 1))


def variance_w2(field: Field) -> float:
    """Proposition 3, for any gains."""
    return sum(cumulant_parts(field, 2))


def gamma_ccdf(field: Field, power_w: float) -> float:
    """Proposition 4: P(power ≥ power_w) under the Gamma law with the same mean and variance."""
    mean_w = mean_power_w(field)
    scale_w = variance_w2(field) / mean_w
    return float(gammaincc(mean_w / scale_w, power_w / scale_w))


def laplace(field: Field, s_per_w: float) -> float:
    """Proposition 1, for any gains: E[exp(-s × power)] at a real s ≥ 0."""

    def beyond(gains: Gains, area: float) -> float:
        """∫ E[1 - exp(-s × contribution)] du, from `area` outwards."""
        shape = 1 - 2 / field.alpha
        peak = s_per_w * field.unit_power_w * gains.values
        edge = peak * max(area, 1.0) ** (-field.alpha / 2)
        integral = peak ** (1 - shape) * gamma(shape) * gammainc(shape, edge) + area * np.expm1(-edge)
        return float(np.sum(gains.weights * integral))

    near = beyond(field.gains.near, 0.0) - beyond(field.gains.near, field.near_area)
    return math.exp(-field.beacons_per_area * (near + beyond(field.gains.far, field.near_area)))
