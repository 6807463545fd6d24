"""A survey's links against their distance, with the law that was fitted to them."""

from dataclasses import replace

import numpy as np

from adwpt_cli.core.result import Chart, Series
from adwpt_cli.inputs.surveys.survey import Survey
from adwpt_cli.questions.survey.links import SurveyFit

_BAND_DEVIATIONS = 1.645
"""Nine links in ten lie within this many deviations of the median."""
_CHART_POINTS = 50
_WALL_WORDS = ("no wall", "one wall", "two walls", "three or more")
_MOST_WALLS_SHOWN = len(_WALL_WORDS) - 1


def survey_chart(survey: Survey, found: SurveyFit, flat_m: float, has_pattern: bool) -> Chart:
    """With walls, the links that cross as many have a colour and a line of their own."""
    law = found.law
    sign = -1 if survey.role == "loss" else 1
    law_label = f"Median law: α = {law.alpha:.2f} ± {law.alpha_ci95:.2f}"
    band = (f"90% of links, with {law.shadowing_db:.1f} dB of shadowing", _BAND_DEVIATIONS * law.shadowing_db)
    groups = np.minimum(found.wall_counts, _MOST_WALLS_SHOWN).astype(int)
    series: list[Series] = []
    for group in np.unique(groups[found.is_used]).tolist():
        is_shown = found.is_used & (groups == group)
        distances_m = found.distances_m[is_shown]
        colour = group if survey.walls else None

        along_m = np.geomspace(distances_m.min(), distances_m.max(), _CHART_POINTS)
        median_db = sign * (law.median_db(along_m / flat_m) - found.walls_db[is_shown].mean())
        line = Series(law_label, along_m.tolist(), median_db.tolist(), spread=band, group=colour)
        if series:  # the legend names the law once, and skips a label with an underscore in front
            line = replace(line, label=f"_{law_label}", spread=None)

        label = f"{len(distances_m):,} links"
        if survey.walls:
            label += f" through {_WALL_WORDS[group]}"
        if has_pattern:
            label += ", with the pattern taken out"
        levels_db = sign * found.levels_db[is_shown]
        series += [line, Series(label, distances_m.tolist(), levels_db.tolist(), is_scattered=True, group=colour)]
    return Chart("distance_m", "path_loss_db" if survey.role == "loss" else "received_power_dbm", series, log_x=True)
