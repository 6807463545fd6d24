"""A site's objectives at many common radii at once. The rows are the expected active count, and the mean and the
least power in W."""

import numpy as np

from adwpt_cli.core.arrays import Floats, Progress
from adwpt_cli.core.link import sensor_spread, shadow_spread
from adwpt_cli.core.scenario import Scenario
from adwpt_cli.core.site.beams import reach_m
from adwpt_cli.core.site.chances import rough_chances
from adwpt_cli.core.site.installations import SCAN_SEED, drawn_powers_w
from adwpt_cli.core.site.links import Links
from adwpt_cli.core.waking import waking_chances

_SCAN_VALUES = 2**24
_DRAWN_VALUES = 2**19


def expected_active(scenario: Scenario, power_w: Floats, squares_w2: Floats) -> Floats:
    """Along the last axis. `squares_w2` is the sum of the links' squares, which only shadowing needs."""
    if not scenario.shadowing_db:
        return np.asarray(waking_chances(scenario, power_w).sum(axis=-1))
    threshold_w = scenario.threshold_w
    unit_variance = np.expm1(shadow_spread(scenario) ** 2)
    means = power_w / threshold_w
    variances = squares_w2 * (unit_variance / threshold_w**2)
    return np.asarray(rough_chances(means, variances, sensor_spread(scenario)).sum(axis=-1))


def paper_scores(links: Links, radii_m: Floats, progress: Progress) -> Floats:
    """With no errors, for rising radii. Under shadowing the count is only a guide."""
    sectors = links.scenario.sectors
    antenna = links.antenna
    parts = np.array_split(radii_m, -(-len(radii_m) * links.sensor_count // _SCAN_VALUES))
    scores = []
    for done, part_m in enumerate(parts):
        limits_m = np.array([reach_m(links, radius_m) for radius_m in part_m])
        power_w = np.zeros((len(part_m), links.sensor_count))
        squares_w2 = np.zeros_like(power_w)
        for beacon, row in links.by_beacon():
            joins_at = np.searchsorted(limits_m, row.distance_m)
            joining = np.bincount(
                joins_at * sectors + antenna.sector(row.facing), minlength=(len(part_m) + 1) * sectors
            )
            levels = antenna.levels(np.cumsum(joining.reshape(-1, sectors)[:-1], axis=0))
            delivered_w = antenna.gains(levels, row.facing)
            delivered_w *= row.omni_power_w
            power_w += delivered_w
            if links.scenario.shadowing_db:
                squares_w2 += delivered_w * delivered_w
            progress((done + beacon / links.beacon_count) / len(parts))
        active = expected_active(links.scenario, power_w, squares_w2)
        scores.append(np.array([active, power_w.mean(axis=1), power_w.min(axis=1)]))
    return np.hstack(scores)


def drawn_scores(links: Links, radii_m: Floats, progress: Progress, draws: int) -> Floats:
    """Over that many installations, which are the same at every radius."""
    values = len(radii_m) * draws * max(links.sensor_count, links.scenario.sectors)
    parts = np.array_split(radii_m, min(len(radii_m), -(-values // _DRAWN_VALUES)))
    scores = []
    for done, part_m in enumerate(parts):
        progress(done / len(parts))
        powers_w = drawn_powers_w(links, np.tile(part_m[:, None], links.beacon_count), draws, (SCAN_SEED, 0))
        active = waking_chances(links.scenario, powers_w).sum(axis=(1, 2)) / draws
        scores.append(np.array([active, powers_w.mean(axis=(1, 2)), powers_w.mean(axis=1).min(axis=1)]))
    return np.hstack(scores)
