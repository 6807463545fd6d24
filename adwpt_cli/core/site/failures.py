"""What is left of a site's share when one beacon fails. The others keep their beams."""

import math

import numpy as np

from adwpt_cli.core.arrays import Floats
from adwpt_cli.core.scenario import has_errors
from adwpt_cli.core.site.beams import waking_chances
from adwpt_cli.core.site.installations import REPORT_SEED, batch_size, drawn_parts_w
from adwpt_cli.core.site.links import Links
from adwpt_cli.core.site.shares import work_of_a_draw

_LOSS_ERROR = 0.001
"""The standard error to reach, of each beacon's loss of share."""
_MOST_WORK, _LEAST_DRAWS, _USUAL_LEAST_DRAWS = 2e7, 8, 200
_HELD_VALUES = 2**22


def kept_without_each(links: Links, radii_m: Floats) -> Floats:
    """For each beacon, the part of the active sensors that do not need it. Exact where no link is random."""
    scenario = links.scenario
    is_drawn = has_errors(scenario) or scenario.shadowing_db
    most = max(int(_MOST_WORK / work_of_a_draw(links)), _LEAST_DRAWS) if is_drawn else 1
    size = batch_size(links, min(most, max(1, _HELD_VALUES // (links.beacon_count * links.sensor_count))))
    active, (losses, squares) = 0.0, np.zeros((2, links.beacon_count))
    for batch in range(most // size):
        parts_w = drawn_parts_w(links, radii_m, size, (REPORT_SEED, batch))
        totals_w, draws = parts_w.sum(axis=0), size * (batch + 1)
        shares = waking_chances(scenario, totals_w).mean(axis=1)
        lost = shares - waking_chances(scenario, totals_w - parts_w).mean(axis=2)
        active, losses, squares = active + shares.sum(), losses + lost.sum(axis=1), squares + (lost**2).sum(axis=1)
        variance = max(float((squares / draws - (losses / draws) ** 2).max()), 0.0)
        if draws >= _USUAL_LEAST_DRAWS and math.sqrt(variance / draws) <= _LOSS_ERROR:
            break
    kept: Floats = (1 - losses / active).clip(0, 1) if active else np.ones(links.beacon_count)
    return kept
