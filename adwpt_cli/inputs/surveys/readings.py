"""A survey's readings: levels in dB, and the marks that loggers write for a link that was not heard."""

import math
import re

import numpy as np

from adwpt_cli.core.arrays import Flags, Floats
from adwpt_cli.core.errors import BadInputError, quoted
from adwpt_cli.inputs.measured import Cells
from adwpt_cli.inputs.quantities import plain_text, si_value
from adwpt_cli.inputs.tables.remarks import listed

_UNHEARD = re.compile(r"|np|nan|#?n/?a|n\.a\.|nd|none|null|no signal|-+|-?inf(inity)?", re.IGNORECASE)
_POSSIBLE_DB = {"power": (-174.0, 60.0), "loss": (-200.0, -1e-9)}
"""Levels. A power under the thermal noise of one hertz, or of a kilowatt, is no reading."""
_FLOOR_DBM, _LONE_GAP_DB = -99, 20
"""Loggers write 0, or a whole number at or under this floor. It is a mark if all readings lie that far away."""
_MAX_MARKERS = 2


def is_unheard(cell: str) -> bool:
    return bool(_UNHEARD.fullmatch(plain_text(cell[:20])))


def levels_db(file: Cells, role: str, is_loss: bool) -> Floats:
    """For each row: the power in dBm, or minus the path loss. NaN where it holds no number."""
    levels, is_bare = [], False
    for (line, cell), unit in zip(file.numbers.cells(role), file.row_units(role), strict=True):
        if is_unheard(cell):
            levels.append(math.nan)
            continue
        level, unit = file.value(cell, line, role, unit)
        levels.append(-level if is_loss else _dbm(level, unit))
        is_bare |= unit in (None, "db")
    if is_bare and not is_loss and (note := "The power was taken as dBm.") not in file.table.notes:
        file.table.notes.append(note)
    return np.array(levels)


def _dbm(level: float, unit: str | None) -> float:
    if unit is None or unit in ("db", "dbm"):
        return level
    power_w = si_value("power", level, unit) or 0.0
    return 10 * math.log10(power_w) + 30 if power_w > 0 else math.nan


def heard(file: Cells, distances_m: Floats, levels: Floats, role: str, column: str) -> Flags:
    """A lone impossible value marks a link that was not heard. Many different ones mean a wrong unit."""
    low_db, high_db = _POSSIBLE_DB[role]
    is_heard: Flags = (levels > low_db) & (levels < high_db)
    suspects = np.unique(levels[is_heard & ((levels == 0) | ((levels <= _FLOOR_DBM) & (levels == np.round(levels))))])
    for marker_db in suspects[[0, -1]] if role == "power" and len(suspects) else ():
        if _stands_apart(distances_m[is_heard], levels[is_heard], marker_db):
            is_heard &= levels != marker_db
    markers = np.unique(levels[~is_heard & ~np.isnan(levels)]) * (-1 if role == "loss" else 1)
    shown = [f"{marker + 0.0:g}" for marker in markers]
    if len(markers) > _MAX_MARKERS:
        raise BadInputError(
            f"{file.table.name}: column {quoted(column)} has values that are no {role} "
            f"({listed(shown[:3])}); check its sign and unit, or name it with --columns power=NAME or loss=NAME"
        )
    if shown:
        file.table.notes.append(f"Taken as the mark of a link that was not heard: {listed(shown)}.")
    return is_heard


def _stands_apart(distances_m: Floats, levels: Floats, marker_db: float) -> bool:
    """Far from all other readings, and weaker than distance alone could make a true one, even at α = 4."""
    is_marked, is_other = levels == marker_db, (levels != marker_db) & (levels != 0)
    if not (is_marked.any() and is_other.any()) or np.abs(levels[is_other] - marker_db).min() < _LONE_GAP_DB:
        return False
    beyond = max(np.nan_to_num(distances_m[is_marked]).min() / max(np.nan_to_num(distances_m[is_other]).max(), 1e-9), 1)
    return bool(marker_db in (0, -127, -128) or levels[is_other].min() - 40 * math.log10(beyond) > marker_db)
