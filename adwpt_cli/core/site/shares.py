"""The share of active sensors on a site as it gets built: tallied over installations, where there are errors."""

import math
from dataclasses import dataclass

import numpy as np

from adwpt_cli.core.arrays import Floats, Progress, no_progress
from adwpt_cli.core.scenario import has_errors
from adwpt_cli.core.site.beams import sensor_chances, site_states, waking_power_w
from adwpt_cli.core.site.installations import REPORT_SEED, batch_size, drawn_powers_w
from adwpt_cli.core.site.links import Links

SHARE_ERROR, CHANCE_ERROR = 0.00075, 0.01
"""The standard errors to reach. Four of the first make 0.003."""
MAX_SIDE_LINKS = 2_500_000
"""Past this many pairs, figures that nobody asked for are not drawn."""
_MOST_WORK, _LEAST_WORK = 2.5e8, 5e6
"""In links times installations, at about 50 ns each."""
_LEAST_DRAWS, _USUAL_LEAST_DRAWS = 8, 50
_DRAWS_FOR_CHANCES = round(0.25 / CHANCE_ERROR**2)
_SURE_DEVIATIONS = 5
_LOW_QUANTILE = 0.05


@dataclass(frozen=True)
class Tally:
    chances: Floats
    """For each sensor, its share of the installations in which it is active."""
    shares: Floats
    """For each installation, its share of active sensors."""

    @property
    def low_share(self) -> float:
        """What 19 installations in 20 reach."""
        return float(np.sort(self.shares)[int(_LOW_QUANTILE * len(self.shares))])

    @property
    def share_error(self) -> float:
        return float(self.shares.std(ddof=1) / math.sqrt(len(self.shares)))

    @property
    def chance_error(self) -> float:
        """The most that any sensor's standard error can be."""
        return 0.5 / math.sqrt(len(self.shares))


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
    work = work_of_a_draw(links)
    most = max(int(_MOST_WORK / work), _LEAST_DRAWS)
    least = (
        _DRAWS_FOR_CHANCES if for_each_sensor else np.clip(_LEAST_WORK / work, _USUAL_LEAST_DRAWS, _DRAWS_FOR_CHANCES)
    )
    size, own_radii_m = batch_size(links, most), np.broadcast_to(radii_m, (1, links.beacon_count))
    times_active, shares = np.zeros(links.sensor_count), np.empty(0)
    for batch in range(most // size):
        (powers_w,) = drawn_powers_w(links, own_radii_m, size, (REPORT_SEED, batch))
        is_active = powers_w * boost >= waking_power_w(links.scenario)
        times_active += is_active.sum(axis=0)
        shares = np.append(shares, is_active.mean(axis=1))
        tally, draws = Tally(times_active / len(shares), shares), len(shares)
        progress(min(1.0, draws / min(most, max(least, draws * (tally.share_error / SHARE_ERROR) ** 2))))
        if (draws >= least and tally.share_error <= SHARE_ERROR) or _is_sure(links, tally, against):
            break
    return tally


def _is_sure(links: Links, tally: Tally, against: float | None) -> bool:
    """The spread so far misses rare failures, each of which may cost one beacon's sensors."""
    if against is None or len(tally.shares) < 2 * _LEAST_DRAWS:
        return False
    unseen = 1 / (len(tally.shares) * min(links.beacon_count, links.sensor_count))
    return bool(abs(tally.shares.mean() - against) > _SURE_DEVIATIONS * (tally.share_error + unseen))


def built_chances(
    links: Links,
    radii_m: Floats | float,
    *,
    boost: float = 1.0,
    for_each_sensor: bool = False,
    against: float | None = None,
) -> Floats:
    """Each sensor's chance with all of the scenario's terms: tallied where there are errors, and else computed."""
    if has_errors(links.scenario):
        return tallied(links, radii_m, boost=boost, for_each_sensor=for_each_sensor, against=against).chances
    return sensor_chances(links, site_states(links, [radii_m])[0][0], boost)


def active_share(links: Links, radii_m: Floats | float, *, boost: float = 1.0, against: float | None = None) -> float:
    return float(built_chances(links, radii_m, boost=boost, against=against).mean())
