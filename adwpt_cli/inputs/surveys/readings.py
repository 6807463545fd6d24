"""A survey's readings: levels in dB, and the marks that loggers write for a link that was not heard."""

import math
import re
from collections.abc import Sequence

import numpy as np

from adwpt_cli.core.arrays import Flags, Floats
from adwpt_cli.core.decibels import dbm
from adwpt_cli.core.errors import WHOLE, BadInputError, listed, quoted
from adwpt_cli.inputs.measured import Cells
from adwpt_cli.inputs.quantities import plain_text, si_value
from adwpt_cli.inputs.tables.table import Table

_UNHEARD = re.compile(r"|np|nan|#?n/?a|n\.a\.|nd|none|null|no signal|-+|-?inf(inity)?", re.IGNORECASE)
_POSSIBLE_DB = {"power": (-174.0, 60.0), "loss": (-200.0, -1e-9)}
"""Levels. A power under the thermal noise of one hertz, or of a kilowatt, is no reading."""
_FLOOR_DBM = -99
"""Loggers write 0, or a whole number at or under this."""
_LONE_GAP_DB = 20
"""Such a value is a mark if all readings lie this far away."""
_MANY, _PILE_RATIO = 5, 2
"""True readings thin out toward the lowest. A pile has so many more than that many times the fullest step above it."""
_NEAR_DB, _NEAR_STEPS = 4, 3
"""The steps that count lie within the larger of these."""
_LEAST_PILED_DISTANCES = 3
"""Fewer can be steady links that were read many times."""
_MAX_MARKERS = 2
_UNSIGNED = re.compile(r"(?i)[(\[] *[-−] *dbm")


def is_unheard(cell: str) -> bool:
    return bool(_UNHEARD.fullmatch(plain_text(cell[:20])))


def levels_db(file: Cells, role: str) -> Floats:
    """For each row: the power in dBm, or minus the path loss. NaN where it holds no number."""
    values = file.values(role, [not is_unheard(cell) for _, cell in file.numbers.cells(role)])
    if role == "loss":
        return -np.array([level for level, _ in values])
    is_bare = any(unit in (None, "db") and not math.isnan(level) for level, unit in values)
    if is_bare and (note := "The power was taken as dBm.") not in file.table.notes:
        file.table.notes.append(note)
    is_unsigned = any(map(_UNSIGNED.search, file.unit_texts(role)))
    return np.array([-abs(level) if is_unsigned else _dbm(level, unit) for level, unit in values])


def _dbm(level: float, unit: str | None) -> float:
    if unit is None or unit in ("db", "dbm"):
        return level
    power_w = si_value("power", level, unit) or 0.0
    return dbm(power_w) if power_w > 0 else math.nan


def heard(table: Table, distances_m: Floats, levels: Floats, role: str, columns: Sequence[str]) -> Flags:
    """A lone impossible value marks a link that was not heard. Many different ones mean a wrong sign or unit."""
    low_db, high_db = _POSSIBLE_DB[role]
    is_heard: Flags = (levels > low_db) & (levels < high_db)
    impossible = np.unique(levels[~is_heard & ~np.isnan(levels)])
    if len(impossible) > _MAX_MARKERS:
        raise BadInputError(
            f"{table.name}: column {quoted(', '.join(columns))} has values that are no {role} "
            f"({listed(_shown(impossible[:3], role))}); {_sign_advice(levels, role, columns[0])}"
        )
    if role == "power" and _stands_apart(distances_m[is_heard], levels[is_heard], 0, role):
        is_heard &= levels != 0
    for _ in range(_MAX_MARKERS):
        lowest_db = levels[is_heard].min(initial=math.inf)
        rest = (distances_m[is_heard], levels[is_heard], lowest_db)
        if _is_pile(*rest) or _stands_apart(*rest, role):
            is_heard &= levels != lowest_db
    if marks := _shown(np.unique(levels[~is_heard & ~np.isnan(levels)]), role):
        table.notes.append(f"Taken as the mark of a link that was not heard: {listed(marks)}.")
    return is_heard


def _shown(levels: Floats, role: str) -> list[str]:
    return [f"{(-level if role == 'loss' else level) + 0.0:g}" for level in levels]


def _sign_advice(levels: Floats, role: str, column: str) -> str:
    name = re.split(r" *[(\[]", column.removeprefix("column "))[0]
    if np.nanmedian(levels) <= 0:
        return "convert them to dB" if role == "loss" else "convert them to dBm"
    if role == "loss":
        return f"take the minus signs away; or, if they are powers, give --columns {quoted(f'power={name}', WHOLE)}"
    return (
        f"if they are dBm without the minus sign, give --columns {quoted(f'power={name} (-dBm)', WHOLE)}; "
        f"if they are path loss, --columns {quoted(f'loss={name}', WHOLE)}"
    )


def _is_pile(distances_m: Floats, levels: Floats, lowest_db: float) -> bool:
    """Whether a logger wrote its lowest value for every link that was weaker."""
    is_marked = levels == lowest_db
    above_db = levels[(levels > lowest_db) & (levels != 0)] - lowest_db
    if not len(above_db):
        return False
    step_db = np.diff(np.unique(above_db)).min(initial=math.inf)
    near_db = above_db[above_db < max(_NEAR_DB, _NEAR_STEPS * step_db)]
    fullest = np.unique(np.ceil(near_db), return_counts=True)[1].max(initial=0)
    distances_m = np.nan_to_num(distances_m)
    piled_m = np.unique(distances_m[is_marked])
    is_one_steady_link = np.array_equal(is_marked, distances_m == piled_m[0])
    could_be_links = len(piled_m) < _LEAST_PILED_DISTANCES if fullest else is_one_steady_link
    return bool(is_marked.sum() >= _MANY + _PILE_RATIO * fullest and not could_be_links)


def _stands_apart(distances_m: Floats, levels: Floats, marker_db: float, role: str) -> bool:
    """Whether a value is one of the loggers' usual marks, and lies far from the rest."""
    is_marked = levels == marker_db
    is_other = (levels != marker_db) & (levels != 0)
    if not (is_marked.any() and is_other.any()):
        return False
    others_db = np.unique(levels[is_other])
    distances_m = np.nan_to_num(distances_m)
    gap_db = np.abs(others_db - marker_db).min()
    is_usual = role == "power" and (marker_db == 0 or (marker_db <= _FLOOR_DBM and marker_db == round(marker_db)))
    # A true reading is no weaker than distance alone could make it, even at α = 4.
    beyond = max(distances_m[is_marked].min() / max(distances_m[is_other].max(), 1e-9), 1)
    is_too_weak = marker_db in (0, -127, -128) or others_db[0] - 40 * math.log10(beyond) > marker_db
    return bool(is_usual and gap_db >= _LONE_GAP_DB and is_too_weak)
