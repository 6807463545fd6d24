"""Which path-loss law does this room follow?"""

import os
from collections.abc import Iterator
from functools import partial

import numpy as np

from adwpt_cli.commands import options
from adwpt_cli.core.errors import BadInputError, CodedWarning
from adwpt_cli.core.path_loss import Law
from adwpt_cli.core.result import Figures, Result
from adwpt_cli.core.scenario import PARAMETERS, Scenario
from adwpt_cli.inputs.file_options import FileOptions, Texts
from adwpt_cli.inputs.position_table import Places
from adwpt_cli.inputs.scenarios.saved_result import Origin
from adwpt_cli.inputs.surveys.files import SurveyFiles, read_survey
from adwpt_cli.inputs.surveys.survey import Survey
from adwpt_cli.questions.survey.antenna import without_pattern
from adwpt_cli.questions.survey.chart import survey_chart
from adwpt_cli.questions.survey.links import SurveyFit, survey_fit
from adwpt_cli.questions.survey.warnings import fit_faults
from adwpt_cli.questions.warnings import loss_not_used

_UNHEARD_SHARE = 0.05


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

    `tx_power_w` is the survey's peak EIRP. With `walls`, their loss is fitted too. The scenario's antenna is the
    transmitter's, and its sensor height is the receiver's. The result's `scenario` has the fitted values in it.
    """
    scenario = scenario or Scenario()
    origin = _origin or Origin()
    tx_power_w = None if tx_power_w is None else options.TX_POWER.number(tx_power_w)
    files = SurveyFiles(
        survey=survey,
        transmitters=transmitters,
        walls=walls,
        wall_kind=wall_kind,
        options=FileOptions(columns, units, where),
    )
    read = read_survey(files, scenario, origin, prefers_loss=tx_power_w is None)
    read = without_pattern(read, scenario)
    flat_m = scenario.reference_distance_m
    found = survey_fit(read, flat_m, scenario.wall_loss_db)
    law = found.law
    sigma = _sigma(read, law, tx_power_w)
    figures = {"alpha": law.alpha, "shadowing_db": law.shadowing_db, "sigma": sigma, "wall_loss_db": law.wall_loss_db}
    fitted = {key: value for key, value in figures.items() if value is not None}
    faults = fit_faults(read, found, sigma, flat_m)
    _require_usable(read.table.name, fitted, faults)

    warnings = [*read.table.warnings, *_warnings(read, tx_power_w, scenario.margin_db)]
    warnings += [CodedWarning("implausible_fit", fault) for fault in faults]
    if not read.walls:
        warnings += loss_not_used(scenario, origin, "with no --walls")
    elif law.wall_loss_db is not None:
        warnings += loss_not_used(scenario, origin, "since the survey gives it")
    scenario = scenario.replace(**fitted, with_walls=bool(read.walls))
    chart = partial(survey_chart, read, found, flat_m, has_pattern=bool(scenario.elevation_width_deg))
    return Result("fit", scenario, _figures(read, found, sigma), tuple(warnings), chart)


def _sigma(survey: Survey, law: Law, tx_power_w: float | None) -> float | None:
    """Path losses give it directly. Received powers give it only beside the power that was sent."""
    level = 10 ** (min(law.mean_level_db, 1000) / 10)  # capped, so that an absurd one does not overflow
    if survey.role == "loss":
        return level
    return None if tx_power_w is None else level / (1e3 * tx_power_w)


def _figures(read: Survey, found: SurveyFit, sigma: float | None) -> Figures:
    law = found.law
    distances_m = found.distances_m[found.is_used]
    return {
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


def _require_usable(name: str, fitted: dict[str, float], faults: list[str]) -> None:
    if fitted["alpha"] < PARAMETERS["alpha"].low:
        raise BadInputError(
            f"{name} gives alpha {fitted['alpha']:.3g}, which is not positive: the power does not fall with "
            "distance; check the columns, whether they are power or loss, and how unheard links are marked"
        )
    fix = faults[0] if faults else "check the units, and how unheard links are marked"
    for key, value in fitted.items():
        parameter = PARAMETERS[key]
        if not parameter.admits(value):
            raise BadInputError(
                f"{name} gives {parameter.name} {value:.3g}, outside the range of {parameter.limits}; {fix}"
            )


def _warnings(survey: Survey, tx_power_w: float | None, margin_db: float) -> Iterator[CodedWarning]:
    rows = survey.unheard_count + len(survey.levels_db)
    if survey.unheard_count > _UNHEARD_SHARE * rows and not margin_db:
        yield CodedWarning(
            "unheard_readings",
            f"{survey.unheard_count:,} of {rows:,} readings were not heard; they are often the weak links, so the true "
            "alpha may be higher",
            "survey again with more power, or add a --margin",
        )
    if survey.role == "loss" and tx_power_w:
        yield CodedWarning("input_not_used", "the survey gives path loss, so --tx-power was not used")
