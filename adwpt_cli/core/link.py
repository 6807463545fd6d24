"""One link, for the formulas, the simulation, sites and placement alike. A sensor at distance d receives

    P σ × min((1 - β) G + β, E/P) × max(d/d0, 1)^-α × X / margin

G is the ideal gain of its sector, β the side lobes' level, E the EIRP limit, and X the shadowing. The sensor's own
factor Y multiplies the sum of its links. It has the same law as X, with a spread of its own.
"""

import math
from collections.abc import Callable

import numpy as np

from adwpt_cli.core.arrays import Floats
from adwpt_cli.core.carrier import carrier_hz
from adwpt_cli.core.scenario import Scenario, inputs_of

_SHADOW_DEVIATIONS = 7.5
"""A normal variable passes this with a chance of 3e-14."""
_LAPLACE_SENSOR_STEP = 0.5


def unit_power_w(scenario: Scenario) -> float:
    """Pσ / margin: what a sensor receives from one beacon of gain 1 inside the reference distance."""
    if scenario.wavelength_m is None:
        sigma = scenario.sigma or 0.0
    else:
        sigma = (scenario.wavelength_m / (4 * math.pi * scenario.reference_distance_m)) ** 2
    efficiency = 1.0 if scenario.sensitivity_w else scenario.efficiency  # that threshold is RF
    return scenario.beacon_power_w * sigma * scenario.rx_gain * efficiency / 10 ** (scenario.margin_db / 10)


def leaked_gain(scenario: Scenario) -> float:
    """β = Nε / (1 + (N - 1) ε): the gain in a dark sector, when each beam has a flat side lobe ε."""
    return scenario.sectors * scenario.side_lobe / (1 + (scenario.sectors - 1) * scenario.side_lobe)


def gain_limit(scenario: Scenario) -> float:
    """E/P."""
    return math.inf if scenario.max_eirp_w is None else max(1.0, scenario.max_eirp_w / scenario.beacon_power_w)


def radiated_gains(scenario: Scenario, ideal_gains: Floats) -> Floats:
    """min((1 - β) G + β, E/P). Side lobes conserve the power; what the limit cuts off is lost."""
    leaked = leaked_gain(scenario)
    gains: Floats = np.minimum((1 - leaked) * ideal_gains + leaked if leaked else ideal_gains, gain_limit(scenario))
    return gains


def max_gain(scenario: Scenario) -> float:
    """The gain of a single beam."""
    return float(radiated_gains(scenario, np.array([float(scenario.sectors)]))[0])


def peak_eirp_w(scenario: Scenario, gain: float) -> float:
    """The EIRP of a beam, which rounding never lifts over the limit."""
    return min(scenario.beacon_power_w * gain, scenario.max_eirp_w or math.inf)


def exposure_limit_w_per_m2(scenario: Scenario) -> float:
    """ICNIRP's whole-body reference level for the public; with no known carrier, its lowest."""
    frequency_mhz = (carrier_hz(inputs_of(scenario)) or 0.0) / 1e6
    return min(max(frequency_mhz / 200, 2.0), 10.0)


def keep_out_m(scenario: Scenario, eirp_w: float) -> float:
    """Where one beam falls to that level. 2.56 is the ground reflection of FCC OET Bulletin 65."""
    return math.sqrt(2.56 * eirp_w / (4 * math.pi * exposure_limit_w_per_m2(scenario)))


def path_gains(scenario: Scenario, distances_m: Floats) -> Floats:
    """max(d/d0, 1)^-α."""
    gains: Floats = np.maximum(distances_m / scenario.reference_distance_m, 1.0) ** -scenario.alpha
    return gains


def path_gains_of_squares(scenario: Scenario, squares_m2: Floats) -> Floats:
    """The same from d², which is several times quicker for many draws."""
    areas = np.maximum(squares_m2 / scenario.reference_distance_m**2, 1)
    gains: Floats = np.exp(np.log(areas) * (-scenario.alpha / 2))
    return gains


def waking_distance_m(scenario: Scenario) -> float:
    """How far one beam alone keeps a sensor active. A low α counts as 2, which keeps this finite."""
    strength = unit_power_w(scenario) * max_gain(scenario) / scenario.threshold_w
    return float(scenario.reference_distance_m * strength ** (1 / max(scenario.alpha, 2)))


def shadow_spread(scenario: Scenario) -> float:
    """s: the deviation of ln X."""
    return scenario.shadowing_db * math.log(10) / 10


def sensor_spread(scenario: Scenario) -> float:
    """c: the deviation of ln Y."""
    return (scenario.sensor_spread_db or 0.0) * math.log(10) / 10


def shadow_factors(spread: float, normals: Floats) -> Floats:
    """X = exp(sZ - s²/2). Its mean is 1, so shadowing never adds power."""
    factors: Floats = np.exp(spread * normals - spread**2 / 2)
    return factors


def shadow_moment(spread: float, order: float) -> float:
    """E[X^n] = exp(n (n - 1) s²/2)."""
    return math.exp(order * (order - 1) * spread**2 / 2)


def shadow_points(spread: float, log_step: float) -> tuple[Floats, Floats]:
    """Values of X at most `log_step` apart in ln X, and their weights.

    This is the trapezoid rule over Z, which is all but exact for smooth functions of X. It reaches
    2s further up, since that is where the variance comes from.
    """
    if not spread:
        return np.ones(1), np.ones(1)
    normals = np.arange(-_SHADOW_DEVIATIONS, _SHADOW_DEVIATIONS + 2 * spread, min(0.5, log_step / spread), dtype=float)
    weights = np.exp(-(normals**2) / 2)
    return shadow_factors(spread, normals), weights / float(weights.sum())


def laplace_with_sensor_factor(links_laplace: Callable[[float], float], spread: float, s_per_w: float) -> float:
    """E[exp(-s Y × Σ links)]: the mean over Y of the links' own transform at sY."""
    factors, weights = shadow_points(spread, _LAPLACE_SENSOR_STEP)
    return min(1.0, float(weights @ [links_laplace(s_per_w * factor) for factor in factors.tolist()]))
