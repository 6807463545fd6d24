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

LEAST_LINKS, LEAST_DISTANCES = 5, 3
LEAST_SPAN = 2
"""The farthest link over the nearest. Over less, a few dB of shadowing hide the slope."""
_FIRST_GUESS_DB, _NUDGE_DB = 5.0, 1e-3
_UNDER_ONE_SHARE = 1 / 3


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
    distances_m, levels_db, ends_m = survey.distances_m, survey.levels_db, survey.ends_m
    if (links := survey.links) is not None:
        distances_m, levels_db = group_means(links, distances_m), group_means(links, levels_db)
        if ends_m:
            from_m, to_m = (np.column_stack([group_means(links, axis_m) for axis_m in end_m.T]) for end_m in ends_m)
            ends_m, distances_m = (from_m.round(9), to_m), np.linalg.norm(to_m - from_m, axis=1)
    is_used = distances_m >= flat_m * (1 - 1e-9)  # a change of unit may round d0 down
    _require_enough(survey, distances_m[is_used], flat_m)
    relative, none = distances_m[is_used] / flat_m, np.zeros(len(is_used))
    law = fitted_law(relative, levels_db[is_used])
    fit = SurveyFit(law, law, distances_m, levels_db, is_used, none, none)
    if survey.walls and ends_m:
        return _with_walls(fit, survey.table, survey.walls, ends_m, relative, wall_loss_db)
    if links is None and (distinct := len(np.unique(relative))) < len(relative):
        cautious = law_of_distances(relative, levels_db[is_used])
        survey.table.notes.append(
            f"Its rows share {distinct:,} distances, and no column names their spots. So each counts as a link for "
            "the line and the shadowing, and each distance as one for the interval."
        )
        law = replace(law, alpha_ci95=cautious.alpha_ci95, margin_db=max(law.margin_db, cautious.margin_db))
        return replace(fit, law=law)
    return fit


def _with_walls(
    fit: SurveyFit, table: Table, walls: Walls, ends_m: tuple[Floats, Floats], relative: Floats, given_db: float | None
) -> SurveyFit:
    """Stated losses are added back. One loss is fitted for the other walls, or else they have `given_db`."""
    require_walled_size(len(fit.is_used), len(walls))

    def losses_db(unstated_db: float) -> Floats:
        return replace(walls, losses_db=np.nan_to_num(walls.losses_db, nan=unstated_db)).paired_losses_db(*ends_m)

    loss_db, used = _FIRST_GUESS_DB, fit.is_used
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
        cause = "links do not differ in the walls that they cross, so no loss could be fitted for those"
        table.notes.append(f"Its {cause}{'' if given_db is None else f'; each counts {given_db:g} dB'}.")
        if given_db is None and counts[used].any():
            message = f"the {cause}, and sigma holds it; give --wall-loss, or `site` and `place` will count it again"
            table.warnings.append(CodedWarning("walls_counted_twice", message))
    return replace(fit, law=law, wall_counts=crossed, walls_db=stated_db + loss_db * counts)


def unit_question(survey: Survey) -> str:
    """Advice about small distances that have no unit. It comes first, since any other would hide a wrong unit."""
    if survey.has_unit or not len(survey.distances_m) or np.mean(survey.distances_m < 1) <= _UNDER_ONE_SHARE:
        return ""
    span = f"{survey.distances_m.min():.3g} to {survey.distances_m.max():.3g}"
    return f"its distances run from {span} with no unit: if they are in km, give --units km"


def _require_enough(survey: Survey, distances_m: Floats, flat_m: float) -> None:
    name, question = survey.table.name, unit_question(survey)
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
