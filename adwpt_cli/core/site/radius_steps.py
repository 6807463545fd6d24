"""The best radius on a real site: a sweep over the radii at which beams change, or a scan if too many."""

import bisect
import math
import operator
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from adwpt_cli.core.arrays import Floats, Ints, Progress, no_progress, part_of
from adwpt_cli.core.derived import has_errors
from adwpt_cli.core.limits import LEAST_GAIN
from adwpt_cli.core.scenario import Scenario
from adwpt_cli.core.site.beams import sensor_chances, state_at
from adwpt_cli.core.site.installations import batch_size
from adwpt_cli.core.site.links import Links
from adwpt_cli.core.site.radius_scores import drawn_scores, expected_active, paper_scores
from adwpt_cli.core.site.shares import work_of_a_draw
from adwpt_cli.core.waking import RELATIVE_TIE

MAX_EXACT_WORK = 2e9
"""Greedy and robust are swept up to this value of beacons × sensors × (sensors + sectors)."""
RADIUS_SLIP = 0.05
"""How far a beacon may misjudge its radius."""
_TINY_M = 1e-6
_SCAN_RADII = 48
_ROUGH_RADII = 10
_MOST_DRAWN_WORK = 1e9
_ROUGH_SAMPLES = 3000
"""Sensors times installations."""
_BLOCK_VALUES = 2**16
_GUIDE_ERROR, _GUIDE_SLACK = 0.05, 0.005
"""Shares. The most by which the guide can misjudge two steps against each other, before and after its correction."""
_REFINING_PAIRS = 30_000_000
_SENSOR_COST_IN_PAIRS = 300
_LEAST_ROUNDS, _MAX_ROUNDS = 12, 200
"""Refining takes about a second, but a large site needs a dozen steps whatever they cost. Its curve is smooth."""
_GUIDE_SHARE_OF_WORK = 0.3
_ROWS = {"active": 0, "power": 1, "worst": 2}
_Scoring = Callable[[Links, Floats, Progress], Floats]


@dataclass(frozen=True)
class Steps:
    """The objectives against the radius. The first step is omnidirectional."""

    radii_m: Floats
    """Where each step starts. After a scan, the radii that were tried."""
    scores: Floats
    """Three rows: the expected active count, the mean power in W, and the least power in W."""
    exact: bool

    def of(self, objective: str) -> Floats:
        return self.scores[_ROWS[objective]]  # type: ignore[no-any-return]

    def best(self, objective: str) -> int:
        """Ties go to the higher mean power, then to the smaller radius."""
        candidates = np.arange(len(self.radii_m))
        for values in (self.of(objective), self.of("power")):
            top = values[candidates].max()
            if candidates[0] == 0 and top <= values[0] * (1 + LEAST_GAIN) and objective != "active":
                return 0
            candidates = candidates[values[candidates] >= top * (1 - RELATIVE_TIE)]
        return int(candidates[0])

    def sturdy_radius_m(self, objective: str) -> float:
        """The radius with the best worst case over the radii within 5% of it.

        A level can be held if some unbroken run of steps at or above it is that wide. The highest such
        level is found by bisection, and the radius lies in the middle of its widest run.
        """
        values = self.of(objective)
        ends_m = np.append(self.radii_m, np.inf)

        def widest_m(level: float) -> tuple[float, float]:
            """The range of radii that keep the level. It is empty if there are none."""
            starts, stops = np.flatnonzero(np.diff(values >= level, prepend=False, append=False)).reshape(-1, 2).T
            if starts[0] == 0:
                return 0.0, 0.0
            low_m = np.maximum(ends_m[starts], _TINY_M) / (1 - RADIUS_SLIP)
            high_m = ends_m[stops] / (1 + RADIUS_SLIP)
            run = (high_m / low_m).argmax()
            return float(low_m[run]), float(high_m[run])

        levels = np.unique(values) * (1 - RELATIVE_TIE)
        first_lost = bisect.bisect_left(levels, True, key=lambda level: operator.gt(*widest_m(level)))
        low_m, high_m = widest_m(levels[first_lost - 1])
        return (low_m + high_m) / 2 if math.isfinite(high_m) else low_m * (1 + RADIUS_SLIP)

    def radius_inside_m(self, step: int, tolerance_m: float) -> float:
        """A radius that lies in the step."""
        return max(float(self.radii_m[step]), tolerance_m / 2) if step else 0.0


def site_steps(links: Links, objective: str, progress: Progress = no_progress) -> Steps:
    scenario = links.scenario
    if is_drawn(scenario, objective):
        draws = batch_size(links, max(1, int(_MOST_DRAWN_WORK / (2 * _SCAN_RADII * work_of_a_draw(links)))))
        return _scanned(links, objective, partial(drawn_scores, draws=draws), _SCAN_RADII, progress)
    is_refined = bool(scenario.shadowing_db) and objective == "active"
    part = _GUIDE_SHARE_OF_WORK if is_refined else 1.0
    guiding = part_of(progress, 0, part)
    if scenario.allocation == "uniform" or search_work(links) <= MAX_EXACT_WORK:
        steps = _swept(links, guiding)
    else:
        steps = _scanned(links, objective, paper_scores, _SCAN_RADII, guiding)
    return _refined(links, steps, part_of(progress, part, 1)) if is_refined else steps


def is_drawn(scenario: Scenario, objective: str) -> bool:
    """Errors leave no steps to sweep. The objectives that go by power are those of the plan on paper."""
    return has_errors(scenario) and objective == "active"


def rough_steps(links: Links) -> Steps:
    """For the active share, by the quickest of the methods."""
    scenario = links.scenario
    if has_errors(scenario):
        return _scanned(links, "active", partial(drawn_scores, draws=_rough_draws(links)), _ROUGH_RADII, no_progress)
    if scenario.allocation == "uniform" and scenario.sectors <= _SCAN_RADII:
        return _swept(links, no_progress)
    return _scanned(links, "active", paper_scores, _SCAN_RADII, no_progress)


def rough_work(links: Links) -> float:
    """About how many times `rough_steps` updates a sensor."""
    if has_errors(links.scenario):
        return 2 * _ROUGH_RADII * _rough_draws(links) * work_of_a_draw(links)
    return min(search_work(links), 2 * _SCAN_RADII * work_of_a_draw(links))


def _rough_draws(links: Links) -> int:
    return max(1, _ROUGH_SAMPLES // max(links.sensor_count, links.scenario.sectors))


def search_work(links: Links) -> float:
    """About how many times a sweep updates a sensor."""
    scenario = links.scenario
    changes = scenario.sectors if scenario.allocation == "uniform" else links.sensor_count + scenario.sectors
    return links.beacon_count * links.sensor_count * changes * links.antenna.cost


def _refined(links: Links, steps: Steps, progress: Progress) -> Steps:
    """Under shadowing the sweep's counts are a guide, whose error moves slowly with the radius.

    That error is measured at some steps, and interpolated between them. The most promising step is measured
    next, until none is left that could win, or the work is spent. The best step is always a measured one.
    """
    guide = steps.of("active")
    errors = {}
    cost = links.sensor_count * (links.beacon_count + _SENSOR_COST_IN_PAIRS)
    rounds = min(max(_REFINING_PAIRS // cost, _LEAST_ROUNDS), _MAX_ROUNDS)
    slack = _GUIDE_SLACK * links.sensor_count
    contenders = np.flatnonzero(guide >= guide.max() - _GUIDE_ERROR * links.sensor_count)
    waiting = {0, *contenders[np.linspace(0, len(contenders) - 1, rounds // 2).astype(int)].tolist()}
    while True:
        for step in sorted(waiting):
            state = state_at(links, steps.radius_inside_m(step, links.tolerance_m))
            errors[step] = float(sensor_chances(links, state).sum()) - guide[step]
            progress(min(1.0, len(errors) / rounds))
        measured = sorted(errors)
        counts = guide + np.interp(np.arange(len(guide)), measured, [errors[step] for step in measured])
        others = counts.copy()
        others[measured] = -np.inf
        best = counts[measured].max()
        if len(errors) >= rounds or others.max() < best - slack:
            counts = np.where(others > -np.inf, np.minimum(counts, best * (1 - LEAST_GAIN)), counts)
            return replace(steps, scores=np.vstack([counts, steps.scores[1:]]))
        waiting = {int(others.argmax())}


def _events(links: Links) -> tuple[Floats, Ints, Ints]:
    """The distance, beacon and sector of each sensor whose coming into range can change a beam, in order."""
    found = []
    for beacon, row in links.by_beacon():
        distances_m = row.distance_m
        sectors = links.antenna.sector(row.facing)
        if links.scenario.allocation == "uniform":  # only a sector's first sensor counts
            nearest_m = np.full(links.scenario.sectors, np.inf)
            np.minimum.at(nearest_m, sectors, distances_m)
            sectors = np.flatnonzero(np.isfinite(nearest_m))
            distances_m = nearest_m[sectors]
        found.append((distances_m, np.full(len(sectors), beacon, dtype=np.int32), sectors))
    distances_m, beacons, sectors = (np.concatenate(parts) for parts in zip(*found, strict=True))
    order = np.argsort(distances_m, kind="stable")
    return distances_m[order], beacons[order], sectors[order]


def _beam_changes(links: Links, beacons: Ints, sectors: Ints) -> Iterator[tuple[int, Floats]]:
    """Each event that changes its beacon's beams, with their levels before it and after it."""
    scenario = links.scenario
    counts = np.zeros((links.beacon_count, scenario.sectors), dtype=np.int32)
    rows = max(1, _BLOCK_VALUES // scenario.sectors)
    for first in range(0, len(beacons), rows):
        block = slice(first, first + rows)
        before = np.empty((len(beacons[block]), scenario.sectors), dtype=np.int32)
        for row, (beacon, sector) in enumerate(zip(beacons[block].tolist(), sectors[block].tolist(), strict=True)):
            before[row] = counts[beacon]
            counts[beacon, sector] += 1
        after = before + (sectors[block, None] == np.arange(scenario.sectors))
        levels = links.antenna.levels(np.stack([before, after], axis=1))
        for row in np.flatnonzero((levels[:, 0] != levels[:, 1]).any(axis=1)).tolist():
            yield first + row, levels[row]


def _swept(links: Links, progress: Progress) -> Steps:
    """Each event changes one beacon's beams, so it costs one pass over the sensors."""
    distances_m, beacons, sectors = _events(links)
    is_shadowed = bool(links.scenario.shadowing_db)
    scores = np.zeros((3, len(beacons) + 1))
    scores[2] = np.inf
    scored = np.zeros(len(beacons) + 1, dtype=bool)
    sensors_done = 0

    def record(index: int, power_w: Floats, squares_w2: Floats) -> None:
        scores[0, index] += expected_active(links.scenario, power_w, squares_w2)
        scores[1, index] += power_w.sum() / links.sensor_count
        scores[2, index] = min(scores[2, index], power_w.min())
        scored[index] = True

    for group in links.by_sensor_group():
        power_w = group.omni_power_w.sum(axis=0)
        squares_w2 = np.einsum("ij,ij->j", group.omni_power_w, group.omni_power_w) if is_shadowed else power_w
        record(0, power_w, squares_w2)
        for event, levels in _beam_changes(links, beacons, sectors):
            beacon = beacons[event]
            old_w, new_w = links.antenna.gains(levels, group.facing[beacon]) * group.omni_power_w[beacon]
            change_w = new_w - old_w
            power_w += change_w
            if is_shadowed:
                squares_w2 += change_w * (new_w + old_w)
            record(event + 1, power_w, squares_w2)
            progress((sensors_done + len(power_w) * event / len(beacons)) / links.sensor_count)
        sensors_done += len(power_w)

    # Sensors at one distance come into range together: only the state after the last of them exists.
    ends = np.flatnonzero(np.diff(distances_m, append=np.inf) > 2 * links.tolerance_m) + 1
    latest = np.maximum.accumulate(np.where(scored, np.arange(len(scored)), 0))
    states, firsts = np.unique(latest[np.append(0, ends)], return_index=True)
    radii_m = np.append(0.0, distances_m[ends - 1])[firsts]
    return Steps(radii_m, np.maximum(scores[:, states], 0.0), exact=True)


def _scanned(links: Links, objective: str, scores_at: _Scoring, count: int, progress: Progress) -> Steps:
    """Radii spaced evenly in their logarithm, then as many again between the best one's neighbours."""
    spans_m = np.array([(row.distance_m.min(), row.distance_m.max()) for _, row in links.by_beacon()])
    low_m = max(spans_m.min(), np.median(spans_m[:, 0]) / 10, links.tolerance_m)
    radii_m = np.append(0.0, np.geomspace(low_m, max(spans_m.max(), low_m), count))
    coarse = Steps(radii_m, scores_at(links, radii_m, part_of(progress, 0, 0.5)), exact=False)
    best = coarse.best(objective)
    finer_m = np.linspace(radii_m[max(best - 1, 0)], radii_m[min(best + 1, count)], count + 2)[1:-1]
    scores = np.hstack([coarse.scores, scores_at(links, finer_m, part_of(progress, 0.5, 1))])
    radii_m, order = np.unique(np.append(radii_m, finer_m), return_index=True)
    return Steps(radii_m, scores[:, order], exact=False)
