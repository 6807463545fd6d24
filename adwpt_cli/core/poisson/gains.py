"""The gain that a sensor sees from a near beacon (r ≤ ρ) and from a far one, as discrete distributions.

Everything analytic is written over these two, so an allocation rule is one function here. Throughout,
`load` is μ = λs π (ρ² - h²) / N, the mean number of sensors in one sector.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import gammainc, gammaln, ndtr, xlogy

from adwpt_cli.core.arrays import Floats
from adwpt_cli.core.derived import level_reach_m
from adwpt_cli.core.link import leaked_gain, radiated_gains
from adwpt_cli.core.scenario import Scenario

FULL_DETAIL = 1024
ROUGH_DETAIL = 48
_NEGLIGIBLE_WEIGHT = 1e-17
_NEGLIGIBLE_LEAK = 1e-30
_TAIL_DEVIATIONS = 7.5


@dataclass(frozen=True)
class Gains:
    """Positive gains and their probabilities. Whatever the weights lack of 1 is the chance of gain 0."""

    values: Floats
    weights: Floats

    def moment(self, order: int) -> float:
        return float(np.sum(self.weights * self.values**order))


@dataclass(frozen=True)
class BeaconGains:
    near: Gains
    far: Gains
    blur: float = 0.0
    """The relative spacing of true gains that were merged; 0 if none were."""


def beacon_gains(scenario: Scenario, radius_m: float, detail: int = FULL_DETAIL) -> BeaconGains:
    """Both distributions under the scenario's allocation, side lobes and EIRP limit.

    `detail` is the most values of a sensor count that a rule keeps apart.
    """
    load = scenario.sensor_density_per_m2 * math.pi * level_reach_m(scenario, radius_m) ** 2 / scenario.sectors
    if load < 1e-200 or scenario.sectors == 1:
        even = Gains(np.ones(1), np.ones(1))
        return BeaconGains(even, even)
    gains = _RULES[scenario.allocation](scenario.sectors, load, detail)
    return BeaconGains(_radiated(scenario, gains.near), _radiated(scenario, gains.far), gains.blur)


def _radiated(scenario: Scenario, ideal: Gains) -> Gains:
    values = ideal.values
    weights = ideal.weights
    if leaked_gain(scenario) > _NEGLIGIBLE_LEAK:  # dark sectors deliver too
        values = np.append(values, 0.0)
        weights = np.append(weights, 1 - weights.sum())
    kept = weights > _NEGLIGIBLE_WEIGHT
    return Gains(radiated_gains(scenario, values[kept]), weights[kept])


def _with_idle_beacons(values: Floats, weights: Floats, sectors: int, load: float) -> Gains:
    """Add the far beacons that hold no sensor and radiate evenly."""
    return Gains(np.append(values, 1.0), np.append(weights, math.exp(-sectors * load)))


def _uniform(sectors: int, load: float, detail: int) -> BeaconGains:
    """Lemmas 1 and 2: gain N/M, where M - 1 of the other N - 1 sectors are occupied."""
    occupied_chance = -math.expm1(-load)
    others = np.arange(sectors, dtype=float)
    empty = sectors - 1 - others
    log_weights = xlogy(others, occupied_chance) - empty * load - gammaln(others + 1) - gammaln(empty + 1)
    near = Gains(sectors / (others + 1), _normalised(log_weights))
    return BeaconGains(near, _with_idle_beacons(near.values, near.weights * occupied_chance, sectors, load))


def _greedy(sectors: int, load: float, detail: int) -> BeaconGains:
    """Gain N or nothing. A typical sensor is in the winning sector with chance E[fullest count] / Nμ."""
    beam = np.array([float(sectors)])
    near = Gains(beam, np.array([min(1.0, _mean_fullest_count(sectors, load) / (sectors * load))]))
    aimed_chance = np.array([-math.expm1(-sectors * load) / sectors])
    return BeaconGains(near, _with_idle_beacons(beam, aimed_chance, sectors, load))


def _robust(sectors: int, load: float, detail: int) -> BeaconGains:
    """Gain N (1 + K) / (1 + K + R), over K others in the sensor's own sector and R in the rest.

    A far beacon with 1 + K in that sector has the same gain, and P(1 + K) = P(K) μ / (1 + K).
    """
    others, others_weights, _ = _poisson(load, detail)
    rest, rest_weights, merged = _poisson((sectors - 1) * load, detail)
    own = others[:, None] + 1
    values = (sectors * own / (own + rest)).ravel()
    weights = np.outer(others_weights, rest_weights)
    far = _with_idle_beacons(values, (weights * (load / own)).ravel(), sectors, load)
    return BeaconGains(Gains(values, weights.ravel()), far, 1 / (sectors * load) if merged else 0.0)


_RULES: dict[str, Callable[[int, float, int], BeaconGains]] = {
    "uniform": _uniform,
    "greedy": _greedy,
    "robust": _robust,
}


def _normalised(log_weights: Floats) -> Floats:
    weights: Floats = np.exp(log_weights - log_weights.max())
    return weights / float(weights.sum())


def _poisson(mean: float, detail: int) -> tuple[Floats, Floats, bool]:
    """Counts, their weights, and whether they were merged onto `detail` evenly spaced ones.

    The merged sum is a trapezoid rule over a smooth bell, so it keeps moments to about 1e-10.
    """
    spread = _TAIL_DEVIATIONS * math.sqrt(mean)
    low, high = max(0, math.floor(mean - spread)), math.ceil(mean + spread + 9)
    merged = high - low >= detail
    counts = np.linspace(float(low), float(high), detail if merged else high - low + 1)
    if mean > 1e7:  # where gammaln has run out of digits, and the skew no longer matters
        return counts, _normalised(-((counts - mean) ** 2) / (2 * mean)), merged
    return counts, _normalised(xlogy(counts, mean) - gammaln(counts + 1)), merged


def _mean_fullest_count(sectors: int, load: float) -> float:
    """E[max of N Poisson counts] = Σ over m ≥ 0 of 1 - P(count ≤ m)^N."""
    deviation = math.sqrt(load)
    first = max(0, math.floor(load - 9 * deviation))
    step = max(1, math.floor(deviation / 20))
    counts = float(first) + step * np.arange(math.ceil((19 * deviation + 20) / step), dtype=float)
    if load < 1e5:
        above = gammainc(counts + 1, load)
    else:  # gammainc's series stops short out here; Wilson and Hilferty's cube root is good to 1e-7
        shape = counts + 1
        above = ndtr(3 * np.sqrt(shape) * (np.cbrt(load / shape) - 1 + 1 / (9 * shape)))
    with np.errstate(divide="ignore"):
        exceeded = -np.expm1(sectors * np.log1p(-above))
    # The terms start flat at 1, so a strided sum overcounts by half a stride.
    return first + step * float(exceeded.sum()) - (step - 1) / 2
