"""A room's objective against the radius. All radii meet the same draws, which makes the curve smooth."""

import math
from functools import lru_cache

import numpy as np
from scipy.interpolate import PchipInterpolator

from adwpt_cli.core.allocation import SATURATED_LOAD
from adwpt_cli.core.arrays import Floats
from adwpt_cli.core.derived import height_gap_m
from adwpt_cli.core.link import sensor_spread, unit_power_w
from adwpt_cli.core.model import Curve, Objective, Purpose, gamma_share
from adwpt_cli.core.peaks import promising_peaks
from adwpt_cli.core.progress import followed
from adwpt_cli.core.room.draws import SCAN_STREAM, variance_of
from adwpt_cli.core.room.installations import Installations, layout_of
from adwpt_cli.core.room.rounds import ROUND_SENSORS, batches_for
from adwpt_cli.core.scenario import Scenario
from adwpt_cli.core.waking import chances_at

_RATIO = 1.2
_LEAST_RADII = 24
_MOST_RADII = 40
_ZOOM_STEPS, _MOST_ZOOMS, _MOST_ZOOMED_PEAKS = 4, 3, 2
"""A zoom cuts the step to each side of a peak into that many."""
_SHARP_DROP = 0.003
"""A peak is zoomed while the curve falls by more than this in one step, since a cusp may hide there."""
_LEAST_SENSORS, _CHEAP_LINKS = 40_000, 2.5e6
"""Differences on the same draws need fewer than a reported share. A small room gets a whole round."""
_MOST_WORK = 1e8
_RARE_DEVIATIONS = 4


def curve_of(scenario: Scenario, objective: Objective, seed: int, omni: float) -> Curve:
    """The draws give the gain over omnidirectional beacons, whose reported figure is `omni`."""
    start_m = _start_m(scenario)
    reaches_m, gains = _scanned_gains(scenario, objective, seed)
    between = PchipInterpolator(reaches_m, gains)  # it never overshoots, so it invents no peak

    def at(radius_m: float, purpose: Purpose) -> float:
        reach_m = math.sqrt(max(radius_m**2 - start_m**2, 0.0))
        value = omni + objective.gain_unit(omni) * float(between(min(reach_m, reaches_m[-1])))
        return value if objective.name == "power" else min(max(value, 0.0), 1.0)

    return Curve(at, start_m, reaches_m[1:])


@lru_cache(maxsize=32)
def _scanned_gains(scenario: Scenario, objective: Objective, seed: int) -> tuple[Floats, Floats]:
    """Rising reaches from 0, and the gain at each."""
    reaches_m = _first_reaches_m(scenario)
    values = _values_at(scenario, objective, seed, reaches_m)
    omni = float(values[0])
    unit = objective.gain_unit(omni)
    for _ in range(_MOST_ZOOMS):
        finer_m = _around_sharp_peaks_m(reaches_m, values / unit)
        if not len(finer_m):
            break
        reaches_m = np.append(reaches_m, finer_m)
        values = np.append(values, _values_at(scenario, objective, seed, finer_m))
        order = reaches_m.argsort()
        reaches_m = reaches_m[order]
        values = values[order]
    return reaches_m, (values - omni) / unit


def _start_m(scenario: Scenario) -> float:
    """Errors bring some sensors into a radius that is a little under the height."""
    slip_m = _RARE_DEVIATIONS * math.sqrt(2) * (scenario.position_error_m or 0.0)
    return max(height_gap_m(scenario) - slip_m, 0.0) * math.exp(-_RARE_DEVIATIONS * (scenario.range_error or 0.0))


def _first_reaches_m(scenario: Scenario) -> Floats:
    """0, and then from where few beacons have a sensor in range to where no beam changes any more."""
    layout = layout_of(scenario)
    density_per_m2 = scenario.sensor_density_per_m2
    one_sensor_m = 1 / math.sqrt(math.pi * density_per_m2)
    level_m = layout.length_m + layout.breadth_m
    if scenario.allocation == "uniform":
        in_the_open_m = one_sensor_m * math.sqrt(SATURATED_LOAD * scenario.sectors)
        in_a_corridor_m = SATURATED_LOAD / (density_per_m2 * layout.breadth_m)
        level_m = min(level_m, max(in_the_open_m, in_a_corridor_m))
    # Errors blur the radius to both sides of the height.
    gap_m = height_gap_m(scenario)
    to_the_level_m = math.sqrt(gap_m**2 - _start_m(scenario) ** 2)
    blur_m = 2 * to_the_level_m + _RARE_DEVIATIONS * (scenario.position_error_m or 0.0)
    high_m = math.hypot(level_m, blur_m) * math.exp(scenario.range_error or 0.0)
    shortest_m = min(one_sensor_m, max(scenario.reference_distance_m, gap_m))
    low_m = max(shortest_m, to_the_level_m) / 4
    count = min(max(math.ceil(math.log(high_m / low_m, _RATIO)) + 1, _LEAST_RADII), _MOST_RADII)
    return np.append(0.0, np.geomspace(low_m, high_m, count))


def _around_sharp_peaks_m(reaches_m: Floats, values: Floats) -> Floats:
    finer_m: set[float] = set()
    for peak in promising_peaks(values, 0.0)[:_MOST_ZOOMED_PEAKS]:
        neighbours = [each for each in (peak - 1, peak + 1) if 0 <= each < len(values)]
        if values[peak] - values[neighbours].min() > _SHARP_DROP:
            for neighbour in neighbours:
                low_m, high_m = sorted(reaches_m[[peak, neighbour]])
                finer_m.update(np.linspace(low_m, high_m, _ZOOM_STEPS + 1)[1:-1].tolist())
    return np.array(sorted(finer_m))


def _values_at(scenario: Scenario, objective: Objective, seed: int, reaches_m: Floats) -> Floats:
    radii_m = np.where(reaches_m > 0, np.hypot(reaches_m, _start_m(scenario)), 0.0)
    shares, means, mean_squares = _figures_at(scenario, seed, tuple(radii_m.tolist()))
    if objective.is_exact_share:
        return shares
    if objective.name == "power":
        return means
    threshold = scenario.threshold_w / unit_power_w(scenario)
    moments = zip(means.tolist(), mean_squares.tolist(), strict=True)
    return np.array([gamma_share(mean, variance_of(scenario, mean, square), threshold) for mean, square in moments])


@lru_cache(maxsize=8)
def _figures_at(scenario: Scenario, seed: int, radii_m: tuple[float, ...]) -> tuple[Floats, Floats, Floats]:
    """By radius: the share, and the mean and the mean square in units of P'σ. One pass serves every objective."""
    installations = Installations(scenario, SCAN_STREAM, seed)
    sensors = min(max(_CHEAP_LINKS / layout_of(scenario).count, _LEAST_SENSORS), ROUND_SENSORS)
    batches = batches_for(installations, sensors, _MOST_WORK)
    threshold = scenario.threshold_w / unit_power_w(scenario)
    shares, means, mean_squares = np.zeros((3, len(radii_m)))
    for batch in followed(range(batches)):
        received = installations.received(batch, np.array(radii_m))
        shares += chances_at(received.powers, threshold, sensor_spread(scenario)).mean(axis=(0, 2))
        means += received.means.mean(axis=0)
        mean_squares += received.mean_squares.mean(axis=0)
    return shares / batches, means / batches, mean_squares / batches
