"""Many random fields, in batches that run side by side."""

import math
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from threading import Event

import numpy as np

from adwpt_cli.core.arrays import Floats, Progress, no_progress
from adwpt_cli.core.errors import BadInputError
from adwpt_cli.core.estimates import LEAST_FIELDS, Simulation, estimates, totals_of
from adwpt_cli.core.link import sensor_spread, shadow_factors, unit_power_w
from adwpt_cli.core.scenario import Scenario
from adwpt_cli.core.simulation.arena import Arena
from adwpt_cli.core.simulation.outskirts import Outskirts, Walls

MAX_FIELD_PAIRS = 1e8
MAX_FIELD_NODES = 5e6
_BATCH_PAIRS = 2**21
_BATCH_SENSORS = 2**16
"""A batch is a few hundredths of a second of work, in a few tens of MB."""
_USUAL_MEASURED, _LEAST_MEASURED_SHARE = 128, 1 / 16
"""Sensors of one field tell much the same, so more fields beat more sensors, unless steering costs far more."""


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
        return totals_of(power, samples - first * measured, threshold, outskirts.rest_mean, outskirts.mean_error * own)

    totals: Floats = np.zeros(())
    with ThreadPoolExecutor(jobs) as pool:
        try:
            for done, part in enumerate(_in_order(pool, run_batch, batches, 2 * jobs), 1):
                totals = totals + part
                progress(done / batches)
        finally:
            stop.set()
    return estimates(totals, fields, unit_power_w(scenario), outskirts.rest_mean, outskirts.mean_error)


def _require_workable(arena: Arena) -> None:
    beacons = arena.mean_beacons
    sensors = arena.mean_sensors + 1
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
        int(min(nearly_sure, max(_USUAL_MEASURED, _LEAST_MEASURED_SHARE * arena.mean_sensors), samples / LEAST_FIELDS)),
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
