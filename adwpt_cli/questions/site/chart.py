"""A site's objective against the radius."""

from typing import Any

import numpy as np

from adwpt_cli.commands import options
from adwpt_cli.core.arrays import Progress
from adwpt_cli.core.derived import is_random
from adwpt_cli.core.result import AT_LIMIT, Chart, Series
from adwpt_cli.core.site.links import Links
from adwpt_cli.core.site.radius_steps import Steps, site_steps


def radius_chart(links: Links, steps: Steps | None, values: dict[str, Any], progress: Progress) -> Chart:
    objective, radius_m = values["objective"], values["radius_m"]
    steps = steps or site_steps(links, objective, progress)
    key = options.SITE_SCORE_KEYS[objective]
    best_m = steps.radii_m[steps.best(objective)]
    end_m = 3 * max(radius_m, best_m) or float(np.median(steps.radii_m)) or links.scenario.reference_distance_m
    shown = steps.radii_m <= end_m
    is_share = objective == "active" and is_random(links.scenario)
    key = "active_probability" if is_share else key
    scores = (steps.of(objective)[shown] / (links.sensor_count if is_share else 1)).tolist()
    series = [
        Series("Steered", [*steps.radii_m[shown].tolist(), end_m], [*scores, scores[-1]], (radius_m, values[key])),
        Series("Omnidirectional", [0.0, end_m], [values[f"omni_{key}"]] * 2, is_reference=True),
    ]
    if (strong := values.get("omni_at_limit_active_probability")) is not None and objective == "active":
        level = strong if is_share else strong * links.sensor_count
        series.append(Series(AT_LIMIT, [0.0, end_m], [level] * 2, is_reference=True))
    return Chart("radius_m", key, series, stepped=steps.exact)
