"""A site's objective against the radius."""

from typing import Any

import numpy as np

from adwpt_cli.commands import options
from adwpt_cli.core.arrays import Progress
from adwpt_cli.core.derived import is_random
from adwpt_cli.core.design_at_limit import limit_label
from adwpt_cli.core.result import Chart, Series, level_line
from adwpt_cli.core.site.links import Links
from adwpt_cli.core.site.radius_steps import Steps, site_steps


def radius_chart(links: Links, steps: Steps | None, values: dict[str, Any], progress: Progress) -> Chart:
    objective = values["objective"]
    steps = steps or site_steps(links, objective, progress)
    end_m = _end_m(links, steps, values)
    shows_share = objective == "active" and is_random(links.scenario)
    key = "active_probability" if shows_share else options.SITE_SCORE_KEYS[objective]

    is_shown = steps.radii_m <= end_m
    radii_m = steps.radii_m[is_shown].tolist()
    scores = (steps.of(objective)[is_shown] / (links.sensor_count if shows_share else 1)).tolist()
    series = [
        Series("Steered", [*radii_m, end_m], [*scores, scores[-1]], mark=(values["radius_m"], values[key])),
        level_line("Omnidirectional", end_m, values[f"omni_{key}"]),
    ]
    share_at_limit = values.get("omni_at_limit_active_probability")
    if share_at_limit is not None and objective == "active":
        level = share_at_limit if shows_share else share_at_limit * links.sensor_count
        series.append(level_line(limit_label(links.scenario), end_m, level))
    return Chart("radius_m", key, series, stepped=steps.exact)


def _end_m(links: Links, steps: Steps, values: dict[str, Any]) -> float:
    """Well past the answer. Where that is 0, some length that shows the steps."""
    best_m = steps.radii_m[steps.best(values["objective"])]
    widest_m = float(max(values["radius_m"], best_m))
    return 3 * widest_m or float(np.median(steps.radii_m)) or links.scenario.reference_distance_m
