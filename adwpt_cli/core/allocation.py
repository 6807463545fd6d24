"""The allocation rules on actual sensor counts, shared by the simulation and by real sites."""

from collections.abc import Callable

import numpy as np

from adwpt_cli.core.arrays import Floats, Ints
from adwpt_cli.core.link import radiated_gains
from adwpt_cli.core.scenario import Scenario

SATURATED_LOAD = 25.0
"""With this many sensors a sector, uniform beacons light every sector."""


def _greedy_claims(counts: Ints) -> Ints:
    # argmax takes the first of equals: the lowest sector wins a tie.
    fullest = np.arange(counts.shape[-1]) == counts.argmax(axis=-1)[..., None]
    return counts * fullest  # type: ignore[no-any-return]


_CLAIMS: dict[str, Callable[[Ints], Ints]] = {
    "uniform": lambda counts: np.minimum(counts, 1),
    "greedy": _greedy_claims,
    "robust": lambda counts: counts,
}
"""A beacon shares its power in proportion to its sectors' claims."""


def ideal_gains(scenario: Scenario, counts: Ints) -> Floats:
    """Each sector's gain G, from the sensors in range in it. The last axis runs over a beacon's sectors."""
    claims = _CLAIMS[scenario.allocation](counts)
    totals = np.einsum("...k->...", claims)[..., None]  # quicker than sum along so short an axis
    return np.where(totals == 0, 1.0, claims * scenario.sectors / np.maximum(totals, 1))


def sector_gains(scenario: Scenario, counts: Ints) -> Floats:
    """The same, with side lobes and within the EIRP limit."""
    return radiated_gains(scenario, ideal_gains(scenario, counts))
