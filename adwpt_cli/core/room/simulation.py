"""A room drawn afresh, with nothing in closed form: shadowing and each sensor's own factor are drawn too."""

import math
from dataclasses import replace

import numpy as np

from adwpt_cli.core.arrays import Floats, Progress
from adwpt_cli.core.estimates import LEAST_FIELDS, Simulation, estimates, totals_of
from adwpt_cli.core.link import unit_power_w
from adwpt_cli.core.room.draws import SIMULATION_STREAM
from adwpt_cli.core.room.installations import Installations
from adwpt_cli.core.scenario import Scenario
from adwpt_cli.core.waking import waking_power_w


def simulate_room(
    scenario: Scenario, radius_m: float, samples: int, seed: int, jobs: int, progress: Progress
) -> Simulation:
    """Each installation is a field. Its batches are too short to gain from more than one of the `jobs`."""
    installations = Installations(scenario, SIMULATION_STREAM, seed, most_measured=samples // LEAST_FIELDS)
    batch_samples = installations.batch_size * installations.measured
    threshold = waking_power_w(scenario) / unit_power_w(scenario)
    totals: Floats = np.zeros(())
    by_a_wall = active_by_a_wall = 0
    for batch, first in enumerate(range(0, samples, batch_samples)):
        wanted = min(batch_samples, samples - first)
        received = installations.received(batch, np.array([radius_m]))
        powers = received.powers[:, 0].astype(float) * installations.sensor_factors(batch)
        totals = totals + totals_of(powers, wanted, threshold)
        wall_powers = powers.ravel()[:wanted][received.by_a_wall.ravel()[:wanted]]
        by_a_wall += len(wall_powers)
        active_by_a_wall += int(np.sum(wall_powers >= threshold))
        progress((first + wanted) / samples)
    found = estimates(totals, math.ceil(samples / installations.measured), unit_power_w(scenario))
    wall_share = active_by_a_wall / by_a_wall if by_a_wall else None
    return replace(found, wall_figures={"wall_active_probability": wall_share})
