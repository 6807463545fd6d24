"""Monte Carlo estimates of the received power, with intervals taken across independent fields."""

import math
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from threading import Event

import numpy as np
from scipy.special import stdtrit

from adwpt_cli.core.arrays import Floats, Progress, no_progress
from adwpt_cli.core.errors import BadInputError
from adwpt_cli.core.link import sensor_spread, shadow_factors, unit_power_w
from adwpt_cli.core.scenario import Scenario
from adwpt_cli.core.simulation.arena import Arena
from adwpt_cli.core.simulation.outskirts import Outskirts, Walls

MAX_FIELD_PAIRS = 1e8
MAX_FIELD_NODES = 5e6
_LEAST_FIELDS = 100
"""The intervals come from the spread among fields, which takes many to measure."""
_BATCH_PAIRS = 2**21
_BATCH_SENSORS = 2**16
"""A batch is a few hundredths of a second of work, in a few tens of MB."""
_USUAL_MEASURED, _LEAST_MEASURED_SHARE = 128, 1 / 16
"""Sensors of one field tell much the same, so more fields beat more sensors, unless steering costs far more."""
_RULE_OF_THREE = 3
"""What never happened in n trials has a chance under 3/n, with 95% confidence."""
_SAMPLES, _POWER, _SQUARE, _ACTIVE, _BORDERLINE = _TERMS = range(5)
"""The sums kept for each field. A sensor is borderline if the outskirts' own error could switch it."""


@dataclass(frozen=True)
class Estimate:
    value: float
    ci95: float
    """Half the width of the 95% interval."""


@dataclass(frozen=True)
class Simulation:
    mean_power_w: Estimate
    variance_w2: Estimate
    active_probability: Estimate
    fields: int


def simulate_fields(
    scenario: Scenario, radius_m: float, samples: int, seed: int, jobs: int, progress: Progress = no_progress
) -> Simulation:
    """Each batch of fields has its own random stream and is added in order, so `jobs` changes nothing."""
    arena = Arena(scenario, radius_m)
    _require_workable(arena)
    outskirts = Walls() if scenario.floor_m else Outskirts(arena, samples, _stream(seed, 0))
    measured = _measured_per_field(arena, samples)
    fields = math.ceil(samples / measured)
    sensors = arena.mean_sensors + 1
    batch_fields = max(1, int(min(_BATCH_PAIRS / arena.mean_beacons, _BATCH_SENSORS) / sensors))
    batches = math.ceil(fields / batch_fields)
    threshold = scenario.threshold_w / unit_power_w(scenario)
    stop = Event()

    def run_batch(batch: int) -> Floats:
        rng = _stream(seed, 1 + batch)
        first = batch * batch_fields
        power = arena.received(min(batch_fields, fields - first), measured, rng, stop)
        power += outskirts.received(power.size, rng).reshape(power.shape)
        # Drawn last, so that the fields of a seed are the same with and without it.
        own = shadow_factors(sensor_spread(scenario), rng.standard_normal(power.shape))
        power *= own
        wanted = np.arange(power.size).reshape(power.shape) < samples - first * measured
        centred = power - outskirts.rest_mean  # keeps the variance's digits when α is near 2
        borderline = np.abs(power - threshold) < outskirts.mean_error * own
        terms = (wanted, centred, centred**2, power >= threshold, borderline)
        sums = np.array([np.sum(term * wanted, axis=1) for term in terms], dtype=float)
        return np.column_stack([sums.sum(axis=1), np.einsum("if,jf->ij", sums, sums)])

    totals = np.zeros((len(_TERMS), 1 + len(_TERMS)))  # the sums, then their products two by two
    with ThreadPoolExecutor(jobs) as pool:
        try:
            for done, part in enumerate(_in_order(pool, run_batch, batches, 2 * jobs), 1):
                totals += part
                progress(done / batches)
        finally:
            stop.set()
    return _estimates(totals[:, 0], totals[:, 1:], fields, outskirts, unit_power_w(scenario))


def _require_workable(arena: Arena) -> None:
    beacons, sensors = arena.mean_beacons, arena.mean_sensors + 1
    if beacons * sensors > MAX_FIELD_PAIRS or max(beacons, sensors) > MAX_FIELD_NODES:
        smaller = "floor" if arena.scenario.floor_m else "radius"
        raise BadInputError(
            f"one simulated field, {max(arena.extent_m):.3g} m wide, would hold {beacons:.3g} beacons and "
            f"{sensors:.3g} sensors, past the limit of {MAX_FIELD_PAIRS:g} pairs or {MAX_FIELD_NODES:g} of either; "
            f"use a smaller {smaller} or lower densities, or the analytic commands"
        )


def _measured_per_field(arena: Arena, samples: int) -> int:
    """As many as nearly every field holds (the mean less two deviations), but few enough to leave many fields."""
    nearly_sure = max(1 + arena.mean_sensors / 2, arena.mean_sensors - 2 * math.sqrt(arena.mean_sensors))
    return max(
        1,
        int(
            min(nearly_sure, max(_USUAL_MEASURED, _LEAST_MEASURED_SHARE * arena.mean_sensors), samples / _LEAST_FIELDS)
        ),
    )


def _stream(seed: int, index: int) -> np.random.Generator:
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(index,)))


def _in_order(pool: ThreadPoolExecutor, work: Callable[[int], Floats], count: int, ahead: int) -> Iterator[Floats]:
    """Like `pool.map`, which would queue every batch at once and so grow with the sample count."""
    running = [pool.submit(work, index) for index in range(min(ahead, count))]
    for index in range(count):
        if index + ahead < count:
            running.append(pool.submit(work, index + ahead))
        yield running.pop(0).result()


def _estimates(sums: Floats, products: Floats, fields: int, outskirts: Outskirts | Walls, unit_w: float) -> Simulation:
    """The delta method over the fields' sums, with Student's t.

    Each figure is a function of ratios Σ term / Σ samples. Made linear, it is a weighted sum w · x of one
    field's sums x, with mean 0. Its variance is then Σ (w · x)² / samples², or wᵀ `products` w / samples².
    """
    samples = sums[_SAMPLES]
    means = sums / samples
    quantile = float(stdtrit(fields - 1, 0.975))

    def half_width(slopes: dict[int, float], shared_error: float = 0.0) -> float:
        weights = np.array([slopes.get(term, 0.0) for term in range(len(sums))])
        weights[_SAMPLES] = -np.sum(weights * means)
        variance = max(0.0, float(weights @ products @ weights)) * fields / (fields - 1) / samples**2
        return quantile * math.sqrt(variance + shared_error**2)

    mean_width = half_width({_POWER: 1}, outskirts.mean_error)
    variance_width = half_width({_SQUARE: 1, _POWER: -2 * means[_POWER]})
    # Where all samples agree, the spread says nothing; the rule of three still bounds the share.
    unanimous = sums[_ACTIVE] in (0, samples)
    active_width = _RULE_OF_THREE / fields if unanimous else half_width({_ACTIVE: 1}, means[_BORDERLINE] / 2)
    return Simulation(
        Estimate(float(means[_POWER] + outskirts.rest_mean) * unit_w, mean_width * unit_w),
        Estimate(float(means[_SQUARE] - means[_POWER] ** 2) * unit_w**2, variance_width * unit_w**2),
        Estimate(float(means[_ACTIVE]), active_width),
        fields,
    )
