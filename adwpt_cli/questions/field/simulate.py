"""Can the model be believed?"""

import math
import os
import secrets
from collections.abc import Iterator

from adwpt_cli.commands import options
from adwpt_cli.core.answers.keys import layout_keys, power_keys, radius_keys
from adwpt_cli.core.arrays import Progress, no_progress
from adwpt_cli.core.derived import drop_m, flat_reach_m
from adwpt_cli.core.errors import CodedWarning, advised
from adwpt_cli.core.link import sensor_spread, shadow_moment, shadow_spread, strongest_ring_m
from adwpt_cli.core.model import ACTIVE
from adwpt_cli.core.result import Result
from adwpt_cli.core.scenario import Scenario
from adwpt_cli.core.search.models import simulator_of
from adwpt_cli.questions.field.design import Design
from adwpt_cli.questions.field.warnings import gain_if_chosen, warnings_of

_ENOUGH_CLOSE_SAMPLES = 100


def simulate(
    scenario: Scenario,
    *,
    samples: int = options.SAMPLES.default,
    seed: int | None = None,
    jobs: int | None = None,
    progress: Progress = no_progress,
) -> Result:
    """Measure random fields from their geometry, or draw a room afresh, beside what the model says.

    One seed gives one result for any `jobs`. `progress` is called with the share of the work that is
    done. The default radius is the best for the active share.
    """
    samples = options.SAMPLES.count(samples)
    seed = secrets.randbits(32) if seed is None else options.SEED.count(seed)
    jobs = _core_count() if jobs is None else min(options.JOBS.count(jobs), _core_count())  # more only take memory
    design = Design.of(scenario, ACTIVE)
    model = {
        "mean_power_w": design.mean_power_w,
        "variance_w2": design.moments.variance_w2,
        "active_probability": ACTIVE.value(design.model, design.radius_m),
    }
    simulator = simulator_of(scenario)
    found = simulator(design.scenario, design.radius_m, samples, seed, jobs, progress)
    values = radius_keys(design.tuning)
    for key, modelled in model.items():
        estimate = getattr(found, key)
        values |= {key: estimate.value, f"{key}_ci95": estimate.ci95, f"model_{key}": modelled}
    values |= {"samples": samples, "fields": found.fields, "seed": seed}
    values["model_omni_active_probability"] = ACTIVE.value(design.model, 0.0)
    values |= found.wall_figures
    values |= layout_keys(design.model.room_layout(), scenario, design.tuning)
    values |= power_keys(scenario, design.tuning)
    # On a floor, the advice for an inexact model is to simulate, which is what this run does.
    own_advice = {"accuracy_not_reached": ""} if scenario.floor_m else {}
    of_the_model = advised(warnings_of(design, "exact", gain_if_chosen(design)), own_advice)
    warnings = (*of_the_model, *_too_few_samples(scenario, samples))
    return Result("simulate", scenario, values, warnings, _is_room=design.model.is_room)


def _core_count() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _too_few_samples(scenario: Scenario, samples: int) -> Iterator[CodedWarning]:
    """The mean and variance hang on the few sensors that lie beside a beacon, or in its pattern's lobe."""
    close_m2 = math.pi * flat_reach_m(scenario) ** 2
    if scenario.elevation_width_deg:
        inner_m, _, outer_m = strongest_ring_m(scenario, drop_m(scenario))
        close_m2 = math.pi * (outer_m**2 - inner_m**2)
    close_m2 = min(close_m2, math.prod(scenario.floor_m or [math.inf]))
    # Under shadowing or a sensor spread, they hang on the lucky few among those.
    luck = shadow_moment(math.hypot(shadow_spread(scenario), sensor_spread(scenario)), 2)
    close_share = min(1.0, scenario.beacon_density_per_m2 * close_m2) / luck
    needed = math.ceil(_ENOUGH_CLOSE_SAMPLES / close_share)
    if samples < needed:
        yield CodedWarning(
            "too_few_samples",
            f"only about {samples * close_share:.2g} of the samples get a beacon's full power, so the intervals of the "
            "mean and variance are too narrow",
            f"use --samples {needed} or more" if options.SAMPLES.admits(needed) else "",
        )
