"""A survey with its transmitter's pattern taken out, so that the fit describes the room alone."""

from dataclasses import replace

import numpy as np

from adwpt_cli.core.arrays import Floats
from adwpt_cli.core.beacon_power import require_possible_gain
from adwpt_cli.core.derived import drop_m
from adwpt_cli.core.errors import BadInputError
from adwpt_cli.core.link import pattern_levels
from adwpt_cli.core.scenario import Scenario
from adwpt_cli.inputs.surveys.survey import Survey

_MEASURING_SLACK_M = 0.1
"""A spot right under the transmitter may be measured this much too near."""
_MOST_SHORT_SHARE = 0.1


def without_pattern(survey: Survey, scenario: Scenario) -> Survey:
    """Return the survey with each reading divided by v(e), for the scenario's antenna."""
    if scenario.elevation_width_deg is None:
        return survey
    require_possible_gain(scenario)
    if survey.ends_m:
        from_m, to_m = survey.ends_m
        drops_m: Floats = from_m[:, 2] - to_m[:, 2]
        where = ""
    else:
        drops_m = _drops_at_distances_m(survey, scenario)
        where = f", {_height_text(drop_m(scenario))}"
    survey.table.notes.append(
        f"Its transmitter was taken to have the scenario's antenna{where}, and that pattern was taken out of each "
        "reading."
    )
    levels = pattern_levels(scenario, survey.distances_m, drops_m)
    return replace(survey, levels_db=survey.levels_db - 10 * np.log10(levels))


def _drops_at_distances_m(survey: Survey, scenario: Scenario) -> Floats:
    """Return the scenario's drop in height for each reading. A few that are shorter count as vertical."""
    gap_m = abs(drop_m(scenario))
    readings = len(survey.distances_m)
    short = int(np.sum(survey.distances_m < gap_m - _MEASURING_SLACK_M))
    cause = f"{short:,} of its {readings:,} distances are under the {gap_m:g} m between the scenario's two heights"
    if short > _MOST_SHORT_SHARE * readings:
        raise BadInputError(
            f"{survey.table.name} was not made from the beacons' height: {cause}; give the survey's own "
            "--beacon-height, or --elevation-width none to fit it with no antenna"
        )
    if short:
        survey.table.notes.append(f"{cause}, so those links were taken as vertical.")
    return np.full(readings, drop_m(scenario))


def _height_text(drop_m: float) -> str:
    if drop_m == 0:
        return "level with the receiver"
    return f"{abs(drop_m):g} m {'above' if drop_m > 0 else 'below'} the receiver"
