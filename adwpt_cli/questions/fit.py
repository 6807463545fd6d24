"""Which path-loss law does this room follow?"""

import os
from dataclasses import replace
from functools import partial

import numpy as np

from adwpt_cli.commands import options
from adwpt_cli.core.arrays import Floats
from adwpt_cli.core.errors import BadInputError
from adwpt_cli.core.path_loss import Law, fitted_law, group_means, law_of_distances
from adwpt_cli.core.result import Caution, Chart, Result, Series
from adwpt_cli.core.scenario import PARAMETERS, Scenario
from adwpt_cli.inputs.file_options import FileOptions, Texts
from adwpt_cli.inputs.survey import Survey, read_survey
from adwpt_cli.questions.common.fit_doubts import fit_doubts

LEAST_LINKS, LEAST_DISTANCES = 5, 3
LEAST_SPAN = 2
"""The farthest link over the nearest. Over less, a few dB of shadowing hide the slope."""
_UNHEARD_SHARE = 0.05
_BAND_DEVIATIONS = 1.645
"""Nine links in ten lie within this many deviations of the median."""
_CHART_POINTS = 50


def fit(
    survey: str | os.PathLike[str],
    *,
    tx_power_w: float | None = None,
    columns: Texts = None,
    units: Texts = None,
    where: Texts = (),
    scenario: Scenario | None = None,
) -> Result:
    """α, the shadowing and σ, from a file of received power or path loss against distance.

    `tx_power_w` is the survey's EIRP. The result's `scenario` is the given one with the fitted values in it.
    """
    scenario = scenario or Scenario()
    tx_power_w = None if tx_power_w is None else options.TX_POWER.number(tx_power_w)
    read = read_survey(os.fspath(survey), FileOptions(columns, units, where), prefers_loss=tx_power_w is None)
    flat_m = scenario.reference_distance_m
    distances_m, levels_db = read.distances_m, read.levels_db
    if read.links is not None:
        distances_m, levels_db = (group_means(read.links, each) for each in (distances_m, levels_db))
    least_m = flat_m * (1 - 1e-9)  # a change of unit may round d0 down
    is_used = distances_m >= least_m
    _require_enough(read, distances_m[is_used], flat_m)
    law = fitted_law(distances_m[is_used] / flat_m, levels_db[is_used])
    if read.links is None and (distinct := len(np.unique(distances_m[is_used]))) < is_used.sum():
        law = replace(law, alpha_ci95=law_of_distances(distances_m[is_used] / flat_m, levels_db[is_used]).alpha_ci95)
        read.reading["notes"].append(
            f"Its rows share {distinct:,} distances, and no column names their spots. So each counts as a link for "
            "the line and the shadowing, and each distance as one for the interval."
        )
    sigma = None
    if read.is_loss or tx_power_w:
        sigma = 10 ** (law.mean_level_db / 10) / (1e3 * tx_power_w if tx_power_w and not read.is_loss else 1.0)
    fitted = {"alpha": law.alpha, "shadowing_db": law.shadowing_db} | ({} if sigma is None else {"sigma": sigma})
    doubts = fit_doubts(read, read.distances_m >= least_m, law, sigma, flat_m)
    _require_usable(read, law, fitted, doubts)
    values = {
        "alpha": law.alpha,
        "alpha_ci95": law.alpha_ci95,
        "shadowing_db": law.shadowing_db,
        "sigma": sigma,
        "link_count": int(is_used.sum()),
        "unheard_count": read.unheard_count,
        "too_close_count": int(np.sum(~is_used)),
        "distance_low_m": float(distances_m[is_used].min()),
        "distance_high_m": float(distances_m.max()),
        "survey_file": read.reading,
    }
    chart = partial(_chart, read, law, distances_m[is_used], levels_db[is_used], flat_m)
    warnings = _warnings(read, tx_power_w, scenario.margin_db) + [Caution("implausible_fit", doubt) for doubt in doubts]
    return Result("fit", scenario.replace(**fitted), values, tuple(warnings), chart)


def _require_enough(survey: Survey, distances_m: Floats, flat_m: float) -> None:
    if len(distances_m) < LEAST_LINKS or len(np.unique(distances_m)) < LEAST_DISTANCES:
        raise BadInputError(
            f"{survey.name} has too few links for a fit: {len(distances_m)} were heard at {flat_m:g} m or more, "
            f"at {len(np.unique(distances_m))} distances; measure {LEAST_LINKS} at {LEAST_DISTANCES} distances, "
            "and better 30"
        )
    if distances_m.max() < LEAST_SPAN * distances_m.min():
        raise BadInputError(
            f"{survey.name} has too short a span of distance for a fit: {distances_m.min():.4g} to "
            f"{distances_m.max():.4g} m; measure out to at least {LEAST_SPAN} times the nearest distance"
        )


def _require_usable(survey: Survey, law: Law, fitted: dict[str, float], doubts: list[str]) -> None:
    if law.alpha < PARAMETERS["alpha"].low:
        raise BadInputError(
            f"{survey.name} gives alpha {law.alpha:.3g}, which is not positive: the power does not fall with "
            "distance; check the columns, whether they are power or loss, and how unheard links are marked"
        )
    fix = doubts[0] if doubts else "check the units, and how unheard links are marked"
    for key, value in fitted.items():
        if not PARAMETERS[key].admits(value):
            raise BadInputError(
                f"{survey.name} gives {PARAMETERS[key].name} {value:.3g}, outside the range of "
                f"{PARAMETERS[key].limits}; {fix}"
            )


def _warnings(survey: Survey, tx_power_w: float | None, margin_db: float) -> list[Caution]:
    found, rows = list(survey.warnings), survey.reading["count"]
    if survey.unheard_count > _UNHEARD_SHARE * rows and not margin_db:
        message = (
            f"{survey.unheard_count:,} of {rows:,} rows were not heard; they are often the weak links, so the true "
            "alpha may be higher; survey again with more power, or add a --margin"
        )
        found.append(Caution("unheard_readings", message))
    if survey.is_loss and tx_power_w:
        found.append(Caution("input_not_used", "the survey gives path loss, so --tx-power was not used"))
    return found


def _chart(survey: Survey, law: Law, distances_m: Floats, levels_db: Floats, flat_m: float) -> Chart:
    sign = -1 if survey.is_loss else 1
    along_m = np.geomspace(distances_m.min(), distances_m.max(), _CHART_POINTS)
    median_db, reach_db = sign * law.median_db(along_m / flat_m), _BAND_DEVIATIONS * law.shadowing_db
    series = [
        Series(
            f"Median law: α = {law.alpha:.2f} ± {law.alpha_ci95:.2f}",
            along_m.tolist(),
            median_db.tolist(),
            spread=(f"90% of links, with {law.shadowing_db:.1f} dB of shadowing", reach_db),
        ),
        Series(f"{len(distances_m):,} links", distances_m.tolist(), (sign * levels_db).tolist(), is_scattered=True),
    ]
    return Chart("distance_m", "path_loss_db" if survey.is_loss else "received_power_dbm", series, log_x=True)
