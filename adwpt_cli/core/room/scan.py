"""A room's objective against the radius. All radii meet the same draws, which makes the curve smooth."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.interpolate import PchipInterpolator

from adwpt_cli.core.allocation import SATURATED_LOAD
from adwpt_cli.core.arrays import Floats
from adwpt_cli.core.derived import height_gap_m
from adwpt_cli.core.link import sensor_spread, unit_power_w
from adwpt_cli.core.model import ACTIVE, Curve, Objective, Purpose, gamma_share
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
_SHARP_PART_OF_TAIL = 0.1
"""Next to none or all, a drop is sharp if it is this part of the few sensors that differ from the rest."""
_NOISE = 0.015
"""Times √(share × (1 - share)), this is how far a scanned share may lie under the one that other draws report."""
_ALIKE = 0.04
"""Reaches that are this close, relatively, are not both worth the reported draws."""
_MOST_RIVALS = 10
_LEAST_SENSORS, _CHEAP_LINKS = 40_000, 2.5e6
"""Differences on the same draws need fewer than a reported share. A small room gets a whole round."""
_MOST_WORK = 1e8
_RARE_DEVIATIONS = 4


class Scan(NamedTuple):
    """Which draws a scan makes."""

    scenario: Scenario
    seed: int
    effort: float
    """The part of the usual most work that it may take."""


def curve_of(scan: Scan, objective: Objective, omni: float) -> Curve:
    """The draws give the gain over omnidirectional beacons, whose reported figure is `omni`."""
    start_m = _start_m(scan.scenario)
    reaches_m, values = _scanned_values(scan, objective, _SHARP_DROP)
    gains = (values - values[0]) / objective.gain_unit(float(values[0]))
    between = PchipInterpolator(reaches_m, gains)  # it never overshoots, so it invents no peak

    def at(radius_m: float, purpose: Purpose) -> float:
        reach_m = math.sqrt(max(radius_m**2 - start_m**2, 0.0))
        value = omni + objective.gain_unit(omni) * float(between(min(reach_m, reaches_m[-1])))
        return value if objective.name == "power" else min(max(value, 0.0), 1.0)

    return Curve(at, start_m, reaches_m[1:])


def radii_that_may_keep_m(scan: Scan, share: float) -> list[float]:
    """Return the radii that may keep this share active, as far as the scan can tell. The likeliest come first."""
    tail = min(share, 1 - share)
    reaches_m, shares = _scanned_values(scan, ACTIVE, min(_SHARP_DROP, _SHARP_PART_OF_TAIL * tail))
    least = share - _NOISE * math.sqrt(share * (1 - share))
    chosen_m: list[float] = []
    for index in np.argsort(-shares, kind="stable"):
        reach_m = float(reaches_m[index])
        is_new = all(abs(reach_m - each_m) > _ALIKE * reach_m for each_m in chosen_m)
        if reach_m and is_new and shares[index] >= least:
            chosen_m.append(reach_m)
    start_m = _start_m(scan.scenario)
    return [_short_radius_m(reach_m, start_m) for reach_m in chosen_m[:_MOST_RIVALS]]


def _short_radius_m(reach_m: float, start_m: float) -> float:
    """Return the radius of about this reach, with few enough digits to type."""
    radius_m = math.hypot(reach_m, start_m)
    digits = 3 + math.floor(2 * math.log10(radius_m / reach_m))
    return float(f"{radius_m:.{digits}g}")


@lru_cache(maxsize=32)
def _scanned_values(scan: Scan, objective: Objective, sharp_drop: float) -> tuple[Floats, Floats]:
    """Return rising reaches from 0, and the objective at each."""
    reaches_m = _first_reaches_m(scan.scenario)
    values = _values_at(scan, objective, reaches_m)
    unit = objective.gain_unit(float(values[0]))
    for _ in range(_MOST_ZOOMS):
        finer_m = _around_sharp_peaks_m(reaches_m, values / unit, sharp_drop)
        if not len(finer_m):
            break
        reaches_m = np.append(reaches_m, finer_m)
        values = np.append(values, _values_at(scan, objective, finer_m))
        order = reaches_m.argsort()
        reaches_m = reaches_m[order]
        values = values[order]
    return reaches_m, values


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


def _around_sharp_peaks_m(reaches_m: Floats, values: Floats, sharp_drop: float) -> Floats:
    finer_m: set[float] = set()
    for peak in promising_peaks(values, 0.0)[:_MOST_ZOOMED_PEAKS]:
        neighbours = [each for each in (peak - 1, peak + 1) if 0 <= each < len(values)]
        if values[peak] - values[neighbours].min() > sharp_drop:
            for neighbour in neighbours:
                low_m, high_m = sorted(reaches_m[[peak, neighbour]])
                finer_m.update(np.linspace(low_m, high_m, _ZOOM_STEPS + 1)[1:-1].tolist())
    return np.array(sorted(finer_m))


def _values_at(scan: Scan, objective: Objective, reaches_m: Floats) -> Floats:
    scenario = scan.scenario
    radii_m = np.where(reaches_m > 0, np.hypot(reaches_m, _start_m(scenario)), 0.0)
    shares, means, mean_squares = _figures_at(scan, tuple(radii_m.tolist()))
    if objective.is_exact_share:
        return shares
    if objective.name == "power":
        return means
    threshold = scenario.threshold_w / unit_power_w(scenario)
    moments = zip(means.tolist(), mean_squares.tolist(), strict=True)
    return np.array([gamma_share(mean, variance_of(scenario, mean, square), threshold) for mean, square in moments])


@lru_cache(maxsize=8)
def _figures_at(scan: Scan, radii_m: tuple[float, ...]) -> tuple[Floats, Floats, Floats]:
    """By radius: the share, and the mean and the mean square in units of P'σ. One pass serves every objective."""
    scenario = scan.scenario
    installations = Installations(scenario, SCAN_STREAM, scan.seed)
    sensors = min(max(_CHEAP_LINKS / layout_of(scenario).count, _LEAST_SENSORS), ROUND_SENSORS)
    batches = batches_for(installations, sensors, scan.effort * _MOST_WORK)
    threshold = scenario.threshold_w / unit_power_w(scenario)
    shares, means, mean_squares = np.zeros((3, len(radii_m)))
    for batch in followed(range(batches)):
        received = installations.received(batch, np.array(radii_m))
        shares += chances_at(received.powers, threshold, sensor_spread(scenario)).mean(axis=(0, 2))
        means += received.means.mean(axis=0)
        mean_squares += received.mean_squares.mean(axis=0)
    return shares / batches, means / batches, mean_squares / batches
