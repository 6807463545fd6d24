"""Whether a fit can be that of a real room, and what is likely wrong if not."""

import statistics
from dataclasses import replace

import numpy as np

from adwpt_cli.core.arrays import Flags
from adwpt_cli.core.errors import quoted
from adwpt_cli.core.path_loss import Law, explained_scatter
from adwpt_cli.inputs.surveys.survey import Survey
from adwpt_cli.questions.survey.links import SurveyFit, unit_question

_LEAST_ALPHA = 0.7
_MOST_ALPHA = 7.0
_LEAST_SHADOWING_DB = 0.3
_MOST_SHADOWING_DB = 12.0
_MOST_GAIN = 0.1
"""At 1 m. Free space gives less from 75 MHz up."""
_LEAST_GAIN = 1e-9
"""At 1 m too. Free space gives more up to 700 GHz."""
_FAR_START_M = 50
_CLOSE_SHARE = 1 / 3
_MOST_GROUPS = 12
_EXPLAINED_SHARE = 0.5
_BY_LUCK = 1e-3


def fit_faults(survey: Survey, found: SurveyFit, sigma: float | None, flat_m: float) -> list[str]:
    """At most one each about its level, its scatter and its slope."""
    law = found.law
    link_of_row = np.arange(len(survey.levels_db)) if survey.links is None else survey.links
    is_used = found.is_used[link_of_row] & (survey.distances_m > 0)
    survey = replace(survey, levels_db=survey.levels_db + found.walls_db[link_of_row])
    faults = [
        _too_strong(survey, law, sigma, flat_m),
        _mixed(survey, is_used) or _odd_shadowing(survey, law),
        _too_weak(survey, law, sigma, flat_m) or _too_close(survey, is_used, flat_m) or _odd_alpha(survey, law),
    ]
    return [f"{survey.table.name}: {fault}" for fault in faults if fault]


def _odd_alpha(survey: Survey, law: Law) -> str | None:
    if law.alpha_ci95 > max(1.0, law.alpha / 2):
        return f"alpha is {law.alpha:.2f} ± {law.alpha_ci95:.2f}, which says little; measure more spots, farther out"
    if not _LEAST_ALPHA <= law.alpha <= _MOST_ALPHA:
        return (
            f"no room gives alpha {law.alpha:.2g}; check that {quoted(survey.columns[survey.role])} holds the "
            "readings in dB, or name their column with --columns"
        )
    return None


def _too_close(survey: Survey, is_used: Flags, flat_m: float) -> str | None:
    nearest_m = survey.distances_m[survey.distances_m > 0].min()
    if np.mean(~is_used) <= _CLOSE_SHARE or nearest_m >= flat_m:
        return None
    cause = f"{np.sum(~is_used):,} of its {len(is_used):,} readings lie inside {flat_m:g} m and were left out"
    nearer = f"--reference-distance {nearest_m:.12g}m"
    if question := unit_question(survey):
        return f"{cause}; {question}; only if they are metres, give {nearer}"
    return f"{cause}; to use them, give {nearer}"


def _too_weak(survey: Survey, law: Law, sigma: float | None, flat_m: float) -> str | None:
    if sigma is None or survey.has_unit:
        return None
    gain = sigma * flat_m**law.alpha
    if gain >= _LEAST_GAIN:
        return None
    return (
        f"it gives a path gain of {gain:.3g} at 1 m, which no room does; its distances have no unit, and may be in km: "
        "then give --units km, or else --units m"
    )


def _too_strong(survey: Survey, law: Law, sigma: float | None, flat_m: float) -> str | None:
    nearest_m = float(survey.distances_m.min())
    seems_small_unit = not survey.has_unit and nearest_m >= _FAR_START_M
    unit = "cm" if nearest_m < 10 * _FAR_START_M else "mm"
    if sigma is None:
        fault = f"its distances start at {nearest_m:g} m; give --units {unit} or another, or m if right"
        return fault if seems_small_unit else None
    gain = sigma * min(flat_m, 1.0) ** law.alpha
    if gain <= _MOST_GAIN:
        return None
    column = quoted(survey.columns[survey.role])
    if seems_small_unit:
        fix = f"its distances start at {nearest_m:g} and may be in {unit}; then give --units {unit}"
    elif survey.role == "loss":
        fix = f"check that {column} is the whole loss in dB, and the unit of the distances"
    else:
        fix = f"{column} may hold an index or a percentage; convert it to dBm, and check --tx-power"
    return f"it gives a path gain of {gain:.3g} at {max(flat_m, 1.0):g} m, which no room does; {fix}"


def _mixed(survey: Survey, is_used: Flags) -> str | None:
    """The column that explains most of the scatter, such as a band or a transmit power."""
    best_share = _EXPLAINED_SHARE
    fault = None
    for heading, cells in survey.other_columns.items():
        if 2 <= len(set(cells)) <= _MOST_GROUPS:
            _, groups = np.unique(np.array(cells)[is_used], return_inverse=True)
            share, by_luck = explained_scatter(survey.distances_m[is_used], survey.levels_db[is_used], groups)
            if share > best_share and by_luck < _BY_LUCK:
                best_share = share
                choice = quoted(f"{heading}={statistics.mode(cells)}", 200)
                fault = (
                    f"the column {quoted(heading)} explains {share:.0%} of the scatter, so it may mix surveys; "
                    f"fit one, as with --where {choice}"
                )
    return fault


def _odd_shadowing(survey: Survey, law: Law) -> str | None:
    if law.shadowing_db < _LEAST_SHADOWING_DB:
        fix = "fit measured readings against measured distances"
        if survey.unused_result:
            fix = f"give --columns {quoted(survey.unused_result, 200)}"
        return f"{law.shadowing_db:.2g} dB of shadowing is no measurement, but a computed column; {fix}"
    if law.shadowing_db > _MOST_SHADOWING_DB:
        return f"no room gives {law.shadowing_db:.1f} dB of shadowing; check for mixed surveys, and unheard links"
    return None
