"""Prints the mean seconds for a CCDF point: adwpt's, then mpmath's de Hoog inversion of Proposition 1."""

import sys
import time
from pathlib import Path

from adwpt_cli import Scenario
from adwpt_cli.core.poisson.distribution import exact_ccdf

sys.path.insert(0, str(Path(__file__).parent.parent))
from paper import de_hoog_ccdf

RADII_M = (0.5, 1.5, 2.0, 4.0)


def seconds_a_point(share, rounds):
    share(Scenario(radius_m=1.2))  # leaves first-call costs out, for both
    scenarios = [Scenario(radius_m=radius_m + 1e-3 * step) for step in range(rounds) for radius_m in RADII_M]
    start = time.perf_counter()
    for scenario in scenarios:
        share(scenario)
    return (time.perf_counter() - start) / len(scenarios)


print(
    seconds_a_point(lambda scenario: exact_ccdf(scenario, scenario.radius_m, scenario.threshold_w), 50),
    seconds_a_point(de_hoog_ccdf, 1),
)
