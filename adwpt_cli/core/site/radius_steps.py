"""The best radius on a real site: a sweep over the radii at which beams change, or a scan if too many."""

import bisect
import math
import operator
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from adwpt_cli.core.allocation import sector_gains
from adwpt_cli.core.arrays import Floats, Ints, Progress, no_progress, part_of
from adwpt_cli.core.link import shadow_spread
from adwpt_cli.core.options import LEAST_GAIN
from adwpt_cli.core.scenario import Scenario
from adwpt_cli.core.site.beams import RELATIVE_TIE, reach_m, sensor_chances, site_states, waking_power_w
from adwpt_cli.core.site.chances import rough_chances
from adwpt_cli.core.site.links import Links

MAX_EXACT_WORK = 2e9
"""Greedy and robust are swept up to this value of beacons × sensors × (sensors + sectors)."""
RADIUS_SLIP = 0.05
"""How far a beacon may misjudge its radius."""
_TINY_M = 1e-6
_SCAN_RADII = 48
_BLOCK_VALUES = 2**16
_SCAN_VALUES = 2**24
_GUIDE_ERROR, _GUIDE_SLACK = 0.05, 0.005
"""Shares. The most by which the guide can misjudge two steps against each other, before and after its correction."""
_REFINING_PAIRS, _SENSOR_COST_IN_PAIRS = 30_000_000, 300
_LEAST_ROUNDS, _MAX_ROUNDS = 12, 200
"""Refining takes about a second, but a large site needs a dozen steps whatever they cost. Its curve is smooth."""
_GUIDE_SHARE_OF_WORK = 0.3
_ROWS = {"active": 0, "power": 1, "worst": 2}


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
        values, ends_m = self.of(objective), np.append(self.radii_m, np.inf)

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
    is_refined = bool(scenario.shadowing_db) and objective == "active"
    part = _GUIDE_SHARE_OF_WORK if is_refined else 1.0
    guiding = part_of(progress, 0, part)
    is_exact = scenario.allocation == "uniform" or search_work(links) <= MAX_EXACT_WORK
    steps = _swept(links, guiding) if is_exact else _scanned(links, objective, guiding)
    return _refined(links, steps, part_of(progress, part, 1)) if is_refined else steps


def rough_best_radius_m(links: Links) -> float:
    """For the active share, by the quickest of the methods."""
    is_uniform = links.scenario.allocation == "uniform"
    steps = _swept(links, no_progress) if is_uniform else _scanned(links, "active", no_progress)
    return steps.radius_inside_m(steps.best("active"), links.tolerance_m)


def search_work(links: Links) -> int:
    """About how many times a sweep updates a sensor."""
    scenario = links.scenario
    changes = scenario.sectors if scenario.allocation == "uniform" else links.sensor_count + scenario.sectors
    return links.beacon_count * links.sensor_count * changes


def _refined(links: Links, steps: Steps, progress: Progress) -> Steps:
    """Under shadowing the sweep's counts are a guide, whose error moves slowly with the radius.

    That error is measured at some steps, and interpolated between them. The most promising step is measured
    next, until none is left that could win, or the work is spent. The best step is always a measured one.
    """
    guide, errors = steps.of("active"), {}
    cost = links.sensor_count * (links.beacon_count + _SENSOR_COST_IN_PAIRS)
    rounds = min(max(_REFINING_PAIRS // cost, _LEAST_ROUNDS), _MAX_ROUNDS)
    slack = _GUIDE_SLACK * links.sensor_count
    contenders = np.flatnonzero(guide >= guide.max() - _GUIDE_ERROR * links.sensor_count)
    waiting = {0, *contenders[np.linspace(0, len(contenders) - 1, rounds // 2).astype(int)].tolist()}
    while True:
        for step in sorted(waiting):
            (state,), _ = site_states(links, [steps.radius_inside_m(step, links.tolerance_m)])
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


def _expected_active(scenario: Scenario, power_w: Floats, squares_w2: Floats) -> Floats:
    """Along the first axis. `squares_w2` is the sum of the links' squares, which only shadowing needs."""
    if not scenario.shadowing_db:
        return np.asarray(np.count_nonzero(power_w >= waking_power_w(scenario), axis=0 if power_w.ndim > 1 else None))
    threshold_w = scenario.threshold_w
    chances = rough_chances(power_w / threshold_w, squares_w2 / threshold_w**2, shadow_spread(scenario))
    return np.asarray(chances.sum(axis=0))


def _events(links: Links) -> tuple[Floats, Ints, Ints]:
    """The distance, beacon and sector of each sensor whose coming into range can change a beam, in order."""
    found = []
    for beacon, row in links.by_beacon():
        distances_m, sectors = row.distance_m, row.sector
        if links.scenario.allocation == "uniform":  # only a sector's first sensor counts
            nearest_m = np.full(links.scenario.sectors, np.inf)
            np.minimum.at(nearest_m, sectors, distances_m)
            sectors = np.flatnonzero(np.isfinite(nearest_m))
            distances_m = nearest_m[sectors]
        found.append((distances_m, np.full(len(sectors), beacon, dtype=np.int32), sectors))
    distances_m, beacons, sectors = (np.concatenate(parts) for parts in zip(*found, strict=True))
    order = np.argsort(distances_m, kind="stable")
    return distances_m[order], beacons[order], sectors[order]


def _gain_changes(links: Links, beacons: Ints, sectors: Ints) -> Iterator[tuple[int, Floats, Floats]]:
    """Each event that changes its beacon's gains, with the change in each sector of the gain and of its square."""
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
        old, new = sector_gains(scenario, before), sector_gains(scenario, after)
        changes, square_changes = new - old, new * new - old * old
        for row in np.flatnonzero(changes.any(axis=1)).tolist():
            yield first + row, changes[row], square_changes[row]


def _swept(links: Links, progress: Progress) -> Steps:
    """Each event changes one beacon's beams, so it costs one pass over the sensors."""
    distances_m, beacons, sectors = _events(links)
    is_shadowed = bool(links.scenario.shadowing_db)
    scores = np.zeros((3, len(beacons) + 1))
    scores[2] = np.inf
    scored = np.zeros(len(beacons) + 1, dtype=bool)
    sensors_done = 0

    def record(index: int, power_w: Floats, squares_w2: Floats) -> None:
        scores[0, index] += _expected_active(links.scenario, power_w, squares_w2)
        scores[1, index] += power_w.sum() / links.sensor_count
        scores[2, index] = min(scores[2, index], power_w.min())
        scored[index] = True

    for group in links.by_sensor_group():
        power_w = group.omni_power_w.sum(axis=0)
        squares_w2 = np.einsum("ij,ij->j", group.omni_power_w, group.omni_power_w) if is_shadowed else power_w
        record(0, power_w, squares_w2)
        for event, change, square_change in _gain_changes(links, beacons, sectors):
            beacon = beacons[event]
            power_w += change.take(group.sector[beacon]) * group.omni_power_w[beacon]
            if is_shadowed:
                squares_w2 += square_change.take(group.sector[beacon]) * group.omni_power_w[beacon] ** 2
            record(event + 1, power_w, squares_w2)
            progress((sensors_done + len(power_w) * event / len(beacons)) / links.sensor_count)
        sensors_done += len(power_w)

    # Sensors at one distance come into range together: only the state after the last of them exists.
    ends = np.flatnonzero(np.diff(distances_m, append=np.inf) > 2 * links.tolerance_m) + 1
    latest = np.maximum.accumulate(np.where(scored, np.arange(len(scored)), 0))
    states, firsts = np.unique(latest[np.append(0, ends)], return_index=True)
    radii_m = np.append(0.0, distances_m[ends - 1])[firsts]
    return Steps(radii_m, np.maximum(scores[:, states], 0.0), exact=True)


def _scanned(links: Links, objective: str, progress: Progress) -> Steps:
    """Radii spaced evenly in their logarithm, then as many again between the best one's neighbours."""
    spans_m = np.array([(row.distance_m.min(), row.distance_m.max()) for _, row in links.by_beacon()])
    low_m = max(spans_m.min(), np.median(spans_m[:, 0]) / 10, links.tolerance_m)
    radii_m = np.append(0.0, np.geomspace(low_m, max(spans_m.max(), low_m), _SCAN_RADII))
    coarse = Steps(radii_m, _scores_at(links, radii_m, part_of(progress, 0, 0.5)), exact=False)
    best = coarse.best(objective)
    finer_m = np.linspace(radii_m[max(best - 1, 0)], radii_m[min(best + 1, _SCAN_RADII)], _SCAN_RADII + 2)[1:-1]
    scores = np.hstack([coarse.scores, _scores_at(links, finer_m, part_of(progress, 0.5, 1))])
    radii_m, order = np.unique(np.append(radii_m, finer_m), return_index=True)
    return Steps(radii_m, scores[:, order], exact=False)


def _scores_at(links: Links, radii_m: Floats, progress: Progress) -> Floats:
    sectors = links.scenario.sectors
    parts = np.array_split(radii_m, -(-len(radii_m) * links.sensor_count // _SCAN_VALUES))
    scores = []
    for done, part_m in enumerate(parts):
        limits_m = np.array([reach_m(links, radius_m) for radius_m in part_m])
        power_w = np.zeros((links.sensor_count, len(part_m)))
        squares_w2 = np.zeros_like(power_w)
        for beacon, row in links.by_beacon():
            joins_at = np.searchsorted(limits_m, row.distance_m)
            joining = np.bincount(joins_at * sectors + row.sector, minlength=(len(part_m) + 1) * sectors)
            gains = sector_gains(links.scenario, np.cumsum(joining.reshape(-1, sectors)[:-1], axis=0))
            delivered_w = np.ascontiguousarray(gains.T).take(row.sector, axis=0)
            delivered_w *= row.omni_power_w[:, None]
            power_w += delivered_w
            if links.scenario.shadowing_db:
                squares_w2 += delivered_w * delivered_w
            progress((done + beacon / links.beacon_count) / len(parts))
        active = _expected_active(links.scenario, power_w, squares_w2)
        scores.append(np.array([active, power_w.mean(axis=0), power_w.min(axis=0)]))
    return np.hstack(scores)
