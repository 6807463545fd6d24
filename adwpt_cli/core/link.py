"""One link, for the formulas, the simulation, sites and placement alike. A sensor at distance d receives

    P' σ × min((1 - β) G + β, E/P') × v(e) × max(d/d0, 1)^-α × X / margin

P' is the EIRP of a beacon that does not steer, G the ideal gain of the sensor's sector, β the side lobes' level, E the
EIRP limit, v the antenna's pattern at the link's elevation e, and X the shadowing. The sensor's own factor Y multiplies
the sum of its links. It has the same law as X, with a spread of its own.
"""

import math
from collections.abc import Callable

import numpy as np

from adwpt_cli.core.arrays import Floats
from adwpt_cli.core.beacon_power import unsteered_eirp_w
from adwpt_cli.core.carrier import carrier_hz
from adwpt_cli.core.patterns import angles_below_rad, elevation_pattern
from adwpt_cli.core.scenario import Scenario, inputs_of

_SHADOW_DEVIATIONS = 7.5
"""A normal variable passes this with a chance of 3e-14."""
_LAPLACE_SENSOR_STEP = 0.5
_PROFILE_ANGLES_RAD = np.radians(np.linspace(90, 0.1, 900))


def unit_power_w(scenario: Scenario) -> float:
    """Return P'σ / margin: the most that a beacon gives inside the reference distance when it does not steer."""
    if scenario.wavelength_m is None:
        sigma = scenario.sigma or 0.0
    else:
        sigma = (scenario.wavelength_m / (4 * math.pi * scenario.reference_distance_m)) ** 2
    efficiency = 1.0 if scenario.sensitivity_w else scenario.efficiency  # that threshold is RF
    return unsteered_eirp_w(scenario) * sigma * scenario.rx_gain * efficiency / 10 ** (scenario.margin_db / 10)


def leaked_gain(scenario: Scenario) -> float:
    """β = Nε / (1 + (N - 1) ε): the gain in a dark sector, when each beam has a flat side lobe ε."""
    return scenario.sectors * scenario.side_lobe / (1 + (scenario.sectors - 1) * scenario.side_lobe)


def gain_limit(scenario: Scenario) -> float:
    """Return E/P', the most gain that steering may add."""
    return math.inf if scenario.max_eirp_w is None else max(1.0, scenario.max_eirp_w / unsteered_eirp_w(scenario))


def radiated_gains(scenario: Scenario, ideal_gains: Floats) -> Floats:
    """min((1 - β) G + β, E/P'). Side lobes conserve the power; what the limit cuts off is lost."""
    leaked = leaked_gain(scenario)
    gains: Floats = np.minimum((1 - leaked) * ideal_gains + leaked if leaked else ideal_gains, gain_limit(scenario))
    return gains


def max_gain(scenario: Scenario) -> float:
    """The gain of a single beam."""
    return float(radiated_gains(scenario, np.array([float(scenario.sectors)]))[0])


def peak_eirp_w(scenario: Scenario, gain: float) -> float:
    """The EIRP of a beam, which rounding never lifts over the limit."""
    return min(unsteered_eirp_w(scenario) * gain, scenario.max_eirp_w or math.inf)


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


def pattern_levels(
    scenario: Scenario, distances_m: Floats, drops_m: Floats, slip_m: float = 0.0, order: int = 1
) -> Floats | float:
    """Return v(e) to the power `order` for links whose sensors lie `drops_m` below their beacons.

    With `slip_m`, it is the mean over position errors of that deviation at both ends.
    """
    pattern = elevation_pattern(scenario)
    if pattern is None:
        return 1.0
    strays_rad = math.sqrt(2) * slip_m / (distances_m + slip_m) if slip_m else None
    return pattern.levels(angles_below_rad(drops_m, distances_m), strays_rad, order)


def link_gains(scenario: Scenario, distances_m: Floats, drops_m: Floats, slip_m: float = 0.0) -> Floats:
    """Return v(e) × max(d/d0, 1)^-α, the part of a link that its geometry sets. A longer link may be the stronger."""
    gains = path_gains(scenario, distances_m)
    if scenario.elevation_width_deg:
        gains *= pattern_levels(scenario, distances_m, drops_m, slip_m)
    return gains


def link_gains_of_squares(scenario: Scenario, squares_m2: Floats, drops_m: Floats) -> Floats:
    """Return `link_gains` from d², which is several times quicker for many draws."""
    areas = np.maximum(squares_m2 / scenario.reference_distance_m**2, 1)
    gains: Floats = np.exp(np.log(areas) * (-scenario.alpha / 2))
    if scenario.elevation_width_deg:
        gains *= pattern_levels(scenario, np.sqrt(squares_m2), drops_m)
    return gains


def strongest_ring_m(scenario: Scenario, drop_m: float) -> tuple[float, float, float]:
    """Return where on a level `drop_m` below a beacon its link is strongest, as distances along that level.

    They are the inner edge of the ring that gets half of the most or more, the peak, and the outer edge. With no
    pattern, the peak lies right under the beacon.
    """
    unit_m = abs(drop_m) or scenario.reference_distance_m
    along_m = unit_m / np.tan(_PROFILE_ANGLES_RAD)
    gains = link_gains(scenario, np.hypot(along_m, drop_m), np.full(len(along_m), drop_m))
    peak = int(gains.argmax())
    weak = np.flatnonzero(gains < gains[peak] / 2)
    inner = weak[weak < peak].max(initial=0)
    outer = weak[weak > peak].min(initial=len(along_m) - 1)
    return float(along_m[inner]), float(along_m[peak]), float(along_m[outer])


def waking_distance_m(scenario: Scenario) -> float:
    """How far the peak of one beam keeps a sensor active. A low α counts as 2, which keeps this finite."""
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
