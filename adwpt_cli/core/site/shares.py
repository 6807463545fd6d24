"""The share of active sensors on a site as it gets built, and what is left of it when one beacon fails."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from adwpt_cli.core.arrays import Floats, Progress, no_progress
from adwpt_cli.core.derived import has_errors
from adwpt_cli.core.site.beams import sensor_chances, state_at
from adwpt_cli.core.site.installations import REPORT_SEED, batch_size, drawn_factors, drawn_parts_w, drawn_powers_w
from adwpt_cli.core.site.links import Links
from adwpt_cli.core.waking import waking_chances, waking_power_w

SHARE_ERROR = 0.00075
"""The standard error to reach. Four of it make 0.003."""
CHANCE_ERROR = 0.01
"""The same, for one sensor."""
MAX_SIDE_LINKS = 2_500_000
"""Past this many pairs, figures that nobody asked for are not drawn."""
_MOST_WORK, _LEAST_WORK = 2.5e8, 5e6
"""In links times installations, at about 50 ns each."""
_LEAST_DRAWS = 8
_USUAL_LEAST_DRAWS = 50
_LEAST_DRAWS_FOR_EACH = 500
_MOST_VARIANCE = 0.25
"""Of a value from 0 to 1."""
_AMPLE_DRAWS = round(_MOST_VARIANCE / CHANCE_ERROR**2)
_SURE_DEVIATIONS = 5
_LOW_QUANTILE = 0.05
_LOSS_ERROR = 0.001
"""The standard error to reach, of each beacon's loss of share."""
_MOST_LOSS_WORK = 2e7
_LEAST_LOSS_DRAWS = 200
_HELD_VALUES = 2**22


@dataclass(frozen=True)
class Tally:
    chances: Floats
    """For each sensor, the mean of its chance over the installations."""
    chance_error: float
    """The most that any sensor's standard error can be."""
    shares: Floats
    """For each installation, the share that it is expected to keep active over the sensor spread."""
    drawn_shares: Floats
    """The same, with each sensor's own factor drawn too."""

    @property
    def low_share(self) -> float:
        """What 19 installations in 20 reach."""
        return float(np.sort(self.drawn_shares)[int(_LOW_QUANTILE * len(self.shares))])

    @property
    def share_error(self) -> float:
        return float(self.shares.std(ddof=1) / math.sqrt(len(self.shares)))


def work_of_a_draw(links: Links) -> float:
    return links.beacon_count * max(links.sensor_count, links.scenario.sectors) * links.antenna.cost


def tallied(
    links: Links,
    radii_m: Floats | float,
    *,
    boost: float = 1.0,
    for_each_sensor: bool = False,
    against: float | None = None,
    progress: Progress = no_progress,
) -> Tally:
    """Draws until the share is known well, or the work is spent. `boost` multiplies the power on every link.

    `for_each_sensor` goes on until each chance is known well too. With a share to hold it `against`, it stops as
    soon as it is sure on which side that lies.
    """
    scenario = links.scenario
    work = work_of_a_draw(links)
    most = max(int(_MOST_WORK / work), _LEAST_DRAWS)
    least = np.clip(_LEAST_WORK / work, _LEAST_DRAWS_FOR_EACH if for_each_sensor else _USUAL_LEAST_DRAWS, _AMPLE_DRAWS)
    size = batch_size(links, most)
    own_radii_m = np.broadcast_to(radii_m, (1, links.beacon_count))
    sums, squares = np.zeros((2, links.sensor_count))
    shares = np.empty(0)
    drawn_shares = np.empty(0)
    for batch in range(most // size):
        powers_w = boost * drawn_powers_w(links, own_radii_m, size, (REPORT_SEED, batch))[0]
        chances = waking_chances(scenario, powers_w)
        is_active = powers_w * drawn_factors(links, size, (REPORT_SEED, batch)) >= waking_power_w(scenario)
        sums = sums + chances.sum(axis=0)
        squares = squares + (chances * chances).sum(axis=0)
        shares = np.append(shares, chances.mean(axis=1))
        drawn_shares = np.append(drawn_shares, is_active.mean(axis=1))
        draws = len(shares)
        variance = _MOST_VARIANCE
        if scenario.sensor_spread_db and draws >= _LEAST_DRAWS_FOR_EACH:  # it smooths the chances, so fewer draws do
            variance = max(float((squares / draws - (sums / draws) ** 2).max()), 0.0)
        tally = Tally(sums / draws, math.sqrt(variance / draws), shares, drawn_shares)
        for_chances = variance / CHANCE_ERROR**2 if for_each_sensor else 0
        needed = max(least, for_chances, draws * (tally.share_error / SHARE_ERROR) ** 2)
        progress(min(1.0, draws / min(most, needed)))
        if draws >= needed or _is_sure(links, tally, against):
            break
    return tally


def _is_sure(links: Links, tally: Tally, against: float | None) -> bool:
    """The spread so far misses rare failures, each of which may cost one beacon's sensors."""
    if against is None or len(tally.shares) < 2 * _LEAST_DRAWS:
        return False
    unseen = 1 / (len(tally.shares) * min(links.beacon_count, links.sensor_count))
    return bool(abs(tally.shares.mean() - against) > _SURE_DEVIATIONS * (tally.share_error + unseen))


def built_chances(links: Links, radii_m: Floats | float, *, boost: float = 1.0, **until: Any) -> Floats:
    """Each sensor's chance with all of the scenario's terms: computed, or with errors `tallied` as `until` says."""
    if has_errors(links.scenario):
        return tallied(links, radii_m, boost=boost, **until).chances
    return sensor_chances(links, state_at(links, radii_m), boost)


def active_share(links: Links, radii_m: Floats | float, *, boost: float = 1.0, against: float | None = None) -> float:
    return float(built_chances(links, radii_m, boost=boost, against=against).mean())


def kept_without_each(links: Links, radii_m: Floats) -> Floats:
    """For each beacon, the part of the active sensors that do not need it. The others keep their beams.

    It is exact where no link is random.
    """
    scenario = links.scenario
    is_drawn = has_errors(scenario) or scenario.shadowing_db
    most = max(int(_MOST_LOSS_WORK / work_of_a_draw(links)), _LEAST_DRAWS) if is_drawn else 1
    size = batch_size(links, min(most, max(1, _HELD_VALUES // (links.beacon_count * links.sensor_count))))
    active = 0.0
    losses, squares = np.zeros((2, links.beacon_count))
    for batch in range(most // size):
        parts_w = drawn_parts_w(links, radii_m, size, (REPORT_SEED, batch))
        totals_w = parts_w.sum(axis=0)
        draws = size * (batch + 1)
        shares = waking_chances(scenario, totals_w).mean(axis=1)
        lost = shares - waking_chances(scenario, totals_w - parts_w).mean(axis=2)
        active = active + shares.sum()
        losses = losses + lost.sum(axis=1)
        squares = squares + (lost**2).sum(axis=1)
        variance = max(float((squares / draws - (losses / draws) ** 2).max()), 0.0)
        if draws >= _LEAST_LOSS_DRAWS and math.sqrt(variance / draws) <= _LOSS_ERROR:
            break
    return (1 - losses / active).clip(0, 1) if active else np.ones(links.beacon_count)
