"""A path-loss survey: received power or path loss against distance."""

import math
import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from adwpt_cli.core.arrays import Flags, Floats
from adwpt_cli.core.errors import BadInputError, quoted
from adwpt_cli.core.result import Caution
from adwpt_cli.inputs.doubts import hidden_rows
from adwpt_cli.inputs.measured import POWER_UNITS, Kind, Measured, Role
from adwpt_cli.inputs.quantities import METRES_PER_UNIT, plain_text, si_value
from adwpt_cli.inputs.tables.remarks import listed

_NO_READING = "tx ptx transmit transmitted eirp sent std stdev sd var variance noise error count min max"
_KIND = Kind(
    "reading",
    {
        "distance": Role(
            "distance dist distancia distanz abstand entfernung range separation d r", list(METRES_PER_UNIT)
        ),
        "loss": Role("pathloss pl loss attenuation", ("db",), f"{_NO_READING} cable wall packet return"),
        # An RSSI is often headed dB.
        "power": Role("prx rssi rss rsrp received rx pr power pwr level signal dbm", (*POWER_UNITS, "db"), _NO_READING),
    },
    "distance",
    ("power", "loss"),
    "--columns",
    "columns of distance, and of received power or path loss",
)
_UNHEARD = re.compile(r"|np|nan|#?n/?a|n\.a\.|nd|none|null|no signal|-+|-?inf(inity)?", re.IGNORECASE)
_POSSIBLE_DB = {"power": (-174.0, 60.0), "loss": (-200.0, -1e-9)}
"""Levels. A power under the thermal noise of one hertz, or of a kilowatt, is no reading."""
_USUAL_MARKERS_DB = (0.0, -127.0, -128.0)
_LONE_GAP_DB = 20
"""Loggers also write these for "not heard". They count as such if all readings lie this far away."""
_MAX_MARKERS = 2
_MAX_DISTANCE_M = 1e8


@dataclass(frozen=True)
class Survey:
    name: str
    distances_m: Floats
    levels_db: Floats
    """Of the rows that were heard: the power in dBm, or minus the path loss."""
    is_loss: bool
    unheard_count: int
    reading: dict[str, Any]
    warnings: list[Caution]


def read_survey(path: str, columns: str | None, prefers_loss: bool) -> Survey:
    file = Measured(path, _KIND, columns)
    if file.named.keys() >= {"power", "loss"}:
        raise BadInputError(f"--columns {quoted(columns)} names both power and loss; keep one")
    if file.is_by_order:
        _settle_by_sign(file)
    role = "loss" if "loss" in file.columns and (prefers_loss or "power" not in file.columns) else "power"
    file.keep("distance", role)
    distance_unit, unit, notes = file.unit("distance"), file.unit(role), file.table.notes
    distances_m, levels_db, bare_roles, blank_lines = [], [], set(), []
    for (line, far), (_, cell) in zip(file.numbers.cells("distance"), file.numbers.cells(role), strict=True):
        if not far and not cell:
            blank_lines.append(line)
            continue
        if _UNHEARD.fullmatch(plain_text(cell[:20])):
            distances_m.append(math.nan)
            levels_db.append(math.nan)
            continue
        distance, own_distance_unit = file.value(far, line, "distance", distance_unit)
        level, own_unit = file.value(cell, line, role, unit)
        distances_m.append(distance * float(METRES_PER_UNIT[own_distance_unit or "m"]))
        if not 0 <= distances_m[-1] <= _MAX_DISTANCE_M:
            raise file.numbers.fault(
                line, "distance", f"{quoted(far)} is outside 0 to {_MAX_DISTANCE_M:g} m; correct it"
            )
        levels_db.append(-level if role == "loss" else _dbm(level, own_unit))
        bare_roles |= {each for each, own in (("distance", own_distance_unit), (role, own_unit)) if own in (None, "db")}
    assumed = {"distance": "metres", "power": "dBm"}
    notes += [f"The {each} was taken as {word}." for each, word in assumed.items() if each in bare_roles]
    if blank_lines:
        notes.append(f"Skipped with no distance and no reading: {file.table.row_word} {listed(blank_lines)}.")
    heard = _heard(file, np.array(levels_db), role)
    reading = {"columns": file.names, "count": len(heard), "notes": notes}
    kept_m, kept_db = np.array(distances_m)[heard], np.array(levels_db)[heard]
    return Survey(
        file.table.name, kept_m, kept_db, role == "loss", int(np.sum(~heard)), reading, hidden_rows(file.table)
    )


def _dbm(level: float, unit: str | None) -> float:
    if unit is None or unit in ("db", "dbm"):
        return level
    power_w = si_value("power", level, unit) or 0.0
    return 10 * math.log10(power_w) + 30 if power_w > 0 else math.nan


def _settle_by_sign(file: Measured) -> None:
    """With no header, mostly negative readings are powers, and the others are losses."""
    file.keep("distance", "power")
    cells = [plain_text(cell) for _, cell in file.numbers.cells("power") if not _UNHEARD.fullmatch(cell)]
    if sum(cell.startswith("-") or not cell[-1:].isdigit() for cell in cells) <= len(cells) / 2:
        file.columns["loss"] = file.columns.pop("power")
    meaning = "path loss in dB" if "loss" in file.columns else "received power"
    file.table.notes.append(f"It has no header, so its columns were taken as distance and {meaning}.")


def _heard(file: Measured, levels_db: Floats, role: str) -> Flags:
    """A lone impossible value marks a link that was not heard. Many different ones mean a wrong unit."""
    low_db, high_db = _POSSIBLE_DB[role]
    heard: Flags = (levels_db > low_db) & (levels_db < high_db)
    usual = np.isin(levels_db, _USUAL_MARKERS_DB if role == "power" else ())
    for marker_db in np.unique(levels_db[usual]) if (heard & ~usual).any() else ():
        if np.abs(levels_db[heard & ~usual] - marker_db).min() >= _LONE_GAP_DB:
            heard &= levels_db != marker_db
    markers = np.unique(levels_db[~heard & ~np.isnan(levels_db)]) * (-1 if role == "loss" else 1)
    shown = [f"{each + 0.0:g}" for each in markers]
    if len(markers) > _MAX_MARKERS:
        raise BadInputError(
            f"{file.table.name}: column {quoted(file.names[role])} has values that are no {role} "
            f"({listed(shown[:3])}); check its sign and unit, or name it with --columns power=NAME or loss=NAME"
        )
    if shown:
        file.table.notes.append(f"Taken as the mark of a link that was not heard: {listed(shown)}.")
    return heard
