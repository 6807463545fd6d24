"""Which path-loss law does this room follow?"""

import os
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from adwpt_cli.commands import options
from adwpt_cli.core.errors import BadInputError, CodedWarning
from adwpt_cli.core.result import Chart, Result, Series
from adwpt_cli.core.scenario import PARAMETERS, Scenario, with_walls_mark
from adwpt_cli.inputs.file_options import Texts
from adwpt_cli.inputs.position_table import Places
from adwpt_cli.inputs.scenarios.saved_result import Origin
from adwpt_cli.inputs.surveys.files import read_survey
from adwpt_cli.inputs.surveys.survey import Survey
from adwpt_cli.questions.survey.links import SurveyFit, survey_fit
from adwpt_cli.questions.survey.warnings import fit_faults
from adwpt_cli.questions.warnings import loss_not_used

_UNHEARD_SHARE = 0.05
_BAND_DEVIATIONS = 1.645
"""Nine links in ten lie within this many deviations of the median."""
_CHART_POINTS = 50
_WALL_WORDS = ("no wall", "one wall", "two walls", "three or more")
_MOST_WALLS_SHOWN = len(_WALL_WORDS) - 1


def fit(
    survey: str | os.PathLike[str],
    *,
    tx_power_w: float | None = None,
    columns: Texts = None,
    units: Texts = None,
    where: Texts = (),
    transmitters: Places | None = None,
    walls: Places | None = None,
    wall_kind: Texts = (),
    scenario: Scenario | None = None,
    _origin: Origin | None = None,
) -> Result:
    """α, the shadowing and σ, from a file of received power or path loss against distance, or at positions.

    `tx_power_w` is the survey's EIRP. With `walls`, their loss is fitted too. The result's `scenario` is the given
    one with the fitted values in it; its sensor height is the receiver's.
    """
    scenario, origin = scenario or Scenario(), _origin or Origin()
    tx_power_w = None if tx_power_w is None else options.TX_POWER.number(tx_power_w)
    read = read_survey(locals(), scenario, origin, prefers_loss=tx_power_w is None)
    found = survey_fit(read, flat_m := scenario.reference_distance_m, scenario.wall_loss_db)
    law, distances_m, sigma = found.law, found.distances_m[found.is_used], None
    if sent_mw := 1.0 if read.role == "loss" else tx_power_w and 1e3 * tx_power_w:
        sigma = 10 ** (min(law.mean_level_db, 1000) / 10) / sent_mw
    figures = {"alpha": law.alpha, "shadowing_db": law.shadowing_db, "sigma": sigma, "wall_loss_db": law.wall_loss_db}
    fitted = {key: value for key, value in figures.items() if value is not None}
    faults = fit_faults(read, found, sigma, flat_m)
    _require_usable(read.table.name, fitted, faults)
    values = {
        "alpha": law.alpha,
        "alpha_ci95": law.alpha_ci95,
        "shadowing_db": law.shadowing_db,
        "sigma": sigma,
        "link_count": len(distances_m),
        "unheard_count": read.unheard_count,
        "too_close_count": int(np.sum(~found.is_used)),
        "distance_low_m": float(distances_m.min()),
        "distance_high_m": float(distances_m.max()),
        "survey_file": {"columns": read.columns, "count": len(read.table.rows), "notes": read.table.notes},
        "advised_margin_db": law.margin_db,
        "wall_loss_db": law.wall_loss_db,
        "shadowing_without_walls_db": found.law_without_walls.shadowing_db if read.walls else None,
        "transmitter_file": read.other_files.get("transmitter"),
        "wall_file": read.other_files.get("wall"),
    }
    warnings = [*read.table.warnings, *_warnings(read, tx_power_w, scenario.margin_db)]
    warnings += [CodedWarning("implausible_fit", fault) for fault in faults]
    if not read.walls or law.wall_loss_db is not None:
        warnings += loss_not_used(scenario, origin, "since the survey gives it" if read.walls else "with no --walls")
    scenario = with_walls_mark(scenario.replace(**fitted), bool(read.walls))
    return Result("fit", scenario, values, tuple(warnings), partial(_chart, read, found, flat_m))


def _require_usable(name: str, fitted: dict[str, float], faults: list[str]) -> None:
    if fitted["alpha"] < PARAMETERS["alpha"].low:
        raise BadInputError(
            f"{name} gives alpha {fitted['alpha']:.3g}, which is not positive: the power does not fall with "
            "distance; check the columns, whether they are power or loss, and how unheard links are marked"
        )
    fix = faults[0] if faults else "check the units, and how unheard links are marked"
    for key, value in fitted.items():
        if not (each := PARAMETERS[key]).admits(value):
            raise BadInputError(f"{name} gives {each.name} {value:.3g}, outside the range of {each.limits}; {fix}")


def _warnings(survey: Survey, tx_power_w: float | None, margin_db: float) -> Iterator[CodedWarning]:
    rows = survey.unheard_count + len(survey.levels_db)
    if survey.unheard_count > _UNHEARD_SHARE * rows and not margin_db:
        cause = f"{survey.unheard_count:,} of {rows:,} readings were not heard; they are often the weak links"
        fix = "survey again with more power, or add a --margin"
        yield CodedWarning("unheard_readings", f"{cause}, so the true alpha may be higher; {fix}")
    if survey.role == "loss" and tx_power_w:
        yield CodedWarning("input_not_used", "the survey gives path loss, so --tx-power was not used")


def _chart(survey: Survey, found: SurveyFit, flat_m: float) -> Chart:
    """With walls, the links that cross as many have a colour and a line of their own."""
    sign, law, series = -1 if survey.role == "loss" else 1, found.law, list[Series]()
    groups = np.minimum(found.wall_counts, _MOST_WALLS_SHOWN).astype(int)
    for group in np.unique(groups[found.is_used]).tolist():
        is_shown = found.is_used & (groups == group)
        distances_m = found.distances_m[is_shown]
        along_m = np.geomspace(distances_m.min(), distances_m.max(), _CHART_POINTS)
        median_db = sign * (law.median_db(along_m / flat_m) - found.walls_db[is_shown].mean())
        label, links = f"Median law: α = {law.alpha:.2f} ± {law.alpha_ci95:.2f}", f"{len(distances_m):,} links"
        band = (f"90% of links, with {law.shadowing_db:.1f} dB of shadowing", _BAND_DEVIATIONS * law.shadowing_db)
        if survey.walls:
            links += f" through {_WALL_WORDS[group]}"
        colour, levels_db = group if survey.walls else None, sign * found.levels_db[is_shown]
        line = Series(label, along_m.tolist(), median_db.tolist(), spread=band, group=colour)
        series.append(replace(line, label=f"_{label}", spread=None) if series else line)
        series.append(Series(links, distances_m.tolist(), levels_db.tolist(), is_scattered=True, group=colour))
    return Chart("distance_m", "path_loss_db" if survey.role == "loss" else "received_power_dbm", series, log_x=True)
