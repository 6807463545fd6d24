"""A survey's links, and the law fitted to them: with its walls, where it has any."""

from dataclasses import dataclass, replace

import numpy as np

from adwpt_cli.core.arrays import Flags, Floats
from adwpt_cli.core.errors import BadInputError, CodedWarning
from adwpt_cli.core.limits import require_walled_size
from adwpt_cli.core.path_loss import Law, fitted_law, group_means, law_of_distances, tells_walls_from_distance
from adwpt_cli.core.site.walls import Walls
from adwpt_cli.inputs.surveys.survey import Survey
from adwpt_cli.inputs.tables.table import Table
from adwpt_cli.inputs.walls.checks import without_effect

LEAST_LINKS = 5
LEAST_DISTANCES = 3
LEAST_SPAN = 2
"""The farthest link over the nearest. Over less, a few dB of shadowing hide the slope."""
_FIRST_GUESS_DB = 5.0
_NUDGE_DB = 1e-3
_UNDER_ONE_SHARE = 1 / 3

_Ends = tuple[Floats, Floats]
"""The places of the transmitter and of the receiver."""


@dataclass(frozen=True)
class SurveyFit:
    """The arrays have all links. Those inside the reference distance are not used."""

    law: Law
    law_without_walls: Law
    distances_m: Floats
    levels_db: Floats
    is_used: Flags
    wall_counts: Floats
    walls_db: Floats


def survey_fit(survey: Survey, flat_m: float, wall_loss_db: float | None) -> SurveyFit:
    distances_m, levels_db, ends_m = _by_link(survey)
    is_used = distances_m >= flat_m * (1 - 1e-9)  # a change of unit may round d0 down
    _require_enough(survey, distances_m[is_used], flat_m)
    relative = distances_m[is_used] / flat_m
    law = fitted_law(relative, levels_db[is_used])
    no_walls = np.zeros(len(is_used))
    fit = SurveyFit(law, law, distances_m, levels_db, is_used, wall_counts=no_walls, walls_db=no_walls)
    if survey.walls and ends_m:
        return _with_walls(fit, survey.table, survey.walls, ends_m, relative, wall_loss_db)
    if survey.links is None and len(np.unique(relative)) < len(relative):
        return _with_shared_distances(fit, survey.table, relative)
    return fit


def _by_link(survey: Survey) -> tuple[Floats, Floats, _Ends | None]:
    """The distances, levels and ends, with the rows of each link averaged."""
    links = survey.links
    if links is None:
        return survey.distances_m, survey.levels_db, survey.ends_m
    levels_db = group_means(links, survey.levels_db)
    if survey.ends_m is None:
        return group_means(links, survey.distances_m), levels_db, None
    from_m, to_m = (np.column_stack([group_means(links, axis_m) for axis_m in end_m.T]) for end_m in survey.ends_m)
    return np.linalg.norm(to_m - from_m, axis=1), levels_db, (from_m.round(9), to_m)


def _with_shared_distances(fit: SurveyFit, table: Table, relative: Floats) -> SurveyFit:
    """Rows at one distance may be one link or many, so each figure takes the cautious view."""
    table.notes.append(
        f"Its rows share {len(np.unique(relative)):,} distances, and no column names their spots. So each counts as a "
        "link for the line and the shadowing, and each distance as one for the interval."
    )
    cautious = law_of_distances(relative, fit.levels_db[fit.is_used])
    margin_db = max(fit.law.margin_db, cautious.margin_db)
    return replace(fit, law=replace(fit.law, alpha_ci95=cautious.alpha_ci95, margin_db=margin_db))


def _with_walls(
    fit: SurveyFit, table: Table, walls: Walls, ends_m: _Ends, relative: Floats, given_db: float | None
) -> SurveyFit:
    """Stated losses are added back. One loss is fitted for the other walls, or else they have `given_db`."""
    require_walled_size(len(fit.is_used), len(walls))

    def losses_db(unstated_db: float) -> Floats:
        return replace(walls, losses_db=np.nan_to_num(walls.losses_db, nan=unstated_db)).paired_losses_db(*ends_m)

    loss_db = _FIRST_GUESS_DB
    used = fit.is_used
    # Where such a wall lies right beside a stated one, only the heavier counts, so the count follows the loss.
    for _ in range(2):
        total_db = losses_db(loss_db)
        counts = np.rint((losses_db(loss_db + _NUDGE_DB) - total_db) / _NUDGE_DB)
        stated_db = total_db - loss_db * counts
        if tells_walls_from_distance(relative, counts[used]):
            law = fitted_law(relative, (fit.levels_db + stated_db)[used], counts[used])
            loss_db = law.wall_loss_db or 0.0
        else:
            loss_db = given_db or 0.0
            law = fitted_law(relative, (fit.levels_db + stated_db + loss_db * counts)[used])
    crossed = replace(walls, losses_db=np.ones(len(walls))).paired_losses_db(*ends_m)
    table.warnings += without_effect(walls, *ends_m, changes_a_link=bool(counts.any() or stated_db.any()))
    if law.wall_loss_db is None and np.isnan(walls.losses_db).any():
        _say_no_loss_fitted(table, given_db, is_crossed=bool(counts[used].any()))
    return replace(fit, law=law, wall_counts=crossed, walls_db=stated_db + loss_db * counts)


def _say_no_loss_fitted(table: Table, given_db: float | None, is_crossed: bool) -> None:
    cause = "links do not differ in the walls that they cross, so no loss could be fitted for those"
    if given_db is not None:
        table.notes.append(f"Its {cause}; each counts {given_db:g} dB.")
        return
    table.notes.append(f"Its {cause}.")
    if is_crossed:
        message = f"the {cause}, and sigma holds it; give --wall-loss, or `site` and `place` will count it again"
        table.warnings.append(CodedWarning("walls_counted_twice", message))


def unit_question(survey: Survey) -> str:
    """Advice about small distances that have no unit. It comes first, since any other would hide a wrong unit."""
    if survey.has_unit or not len(survey.distances_m) or np.mean(survey.distances_m < 1) <= _UNDER_ONE_SHARE:
        return ""
    span = f"{survey.distances_m.min():.3g} to {survey.distances_m.max():.3g}"
    return f"its distances run from {span} with no unit: if they are in km, give --units km"


def _require_enough(survey: Survey, distances_m: Floats, flat_m: float) -> None:
    name = survey.table.name
    question = unit_question(survey)
    first = f"{question}; else " if question else ""
    if len(distances_m) < LEAST_LINKS or len(np.unique(distances_m)) < LEAST_DISTANCES:
        raise BadInputError(
            f"{name} has too few links for a fit: {len(distances_m)} were heard at {flat_m:g} m or more, at "
            f"{len(np.unique(distances_m))} distances; {first}measure {LEAST_LINKS} at {LEAST_DISTANCES} distances, "
            "and better 30"
        )
    if distances_m.max() < LEAST_SPAN * distances_m.min():
        raise BadInputError(
            f"{name} has too short a span of distance for a fit: {distances_m.min():.4g} to "
            f"{distances_m.max():.4g} m; {first}measure out to at least {LEAST_SPAN} times the nearest distance"
        )
