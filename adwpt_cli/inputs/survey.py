"""A path-loss survey: received power or path loss against distance."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from adwpt_cli.core.arrays import Floats, Ints
from adwpt_cli.core.errors import BadInputError, quoted
from adwpt_cli.core.limits import MAX_COORDINATE_M
from adwpt_cli.core.result import Caution
from adwpt_cli.inputs import readings
from adwpt_cli.inputs.doubts import hidden_rows
from adwpt_cli.inputs.file_options import FileOptions, FileRules
from adwpt_cli.inputs.measured import POWER_UNITS, Kind, Measured, Role, measured_table
from adwpt_cli.inputs.quantities import METRES_PER_UNIT, plain_text
from adwpt_cli.inputs.tables.remarks import refuse_row_of_means
from adwpt_cli.inputs.tables.table import cell_at

_NO_READING = "tx ptx transmit transmitted eirp sent std stdev sd var variance noise error count min max"
_KIND = Kind(
    "reading",
    {
        "distance": Role(
            "distance dist distancia distanz abstand entfernung range separation d r",
            list(METRES_PER_UNIT),
            weak_words="range d r",
        ),
        "loss": Role("pathloss pl loss attenuation", ("db",), f"{_NO_READING} cable wall packet return"),
        # An RSSI is often headed dB.
        "power": Role(
            "prx rssi rss rsrp rxpower rxlevel received rx pr power pwr level signal dbm",
            (*POWER_UNITS, "db"),
            _NO_READING,
            weak_words="received rx pr level",
        ),
        "spot": Role(
            "spot point location position pos coord place link punkt punto", (), "x y z lat lon", is_optional=True
        ),
    },
    "distance",
    ("power", "loss"),
    "--columns",
    "columns of distance, and of received power or path loss",
)
_LEAST_SPOTS = 5
"""A column with fewer values names rooms or runs, and to merge by it would hide shadowing."""
_SOURCE = re.compile(r"anchor|transmitter|gateway|beacon|\b(tx|ap|bssid|mac)(?![a-z])", re.IGNORECASE)
_MOST_COLUMNS = 40


@dataclass(frozen=True)
class Survey:
    """The arrays have the rows that were heard."""

    name: str
    distances_m: Floats
    levels_db: Floats
    """The power in dBm, or minus the path loss."""
    is_loss: bool
    links: Ints | None
    """Each row's link, counted from 0. None where nothing tells the links apart."""
    other_columns: Mapping[str, list[str]]
    has_unit: bool
    unused_result: tuple[str, str] | None
    """The role and heading of a second column of power or loss."""
    unheard_count: int
    reading: dict[str, Any]
    warnings: list[Caution]


def read_survey(path: str, options: FileOptions, prefers_loss: bool) -> Survey:
    rules = FileRules({"survey": list(_KIND.roles)}, options)
    table = measured_table(path, _KIND, rules.reading("survey"))
    reading = rules.fitted("survey", table)
    rules.require_effect()
    file = Measured(table, _KIND, reading)
    if file.named.keys() >= {"power", "loss"}:
        raise BadInputError("--columns names both power and loss; keep one")
    if file.is_by_order:
        _settle_by_sign(file)
    role = "loss" if "loss" in file.columns and (prefers_loss or "power" not in file.columns) else "power"
    unused = next(
        ((other, file.names[other]) for other in _KIND.results if other != role and other in file.columns), None
    )
    spot_column = file.columns.get("spot")
    file.keep("distance", role)
    file.skip_blank_rows("no distance and no reading")
    refuse_row_of_means(table, list(file.columns.values()))
    levels_db = readings.levels_db(file, role, role == "loss")
    distances_m, has_unit, takes_unit = _distances_m(file, levels_db, reading.metres_per_unit)
    heard = readings.heard(file, distances_m, levels_db, role, file.names[role])
    rows = [cells for (_, cells), is_heard in zip(table.rows, heard, strict=True) if is_heard]
    header = [text or f"{index + 1}" for index, text in enumerate(table.header or ())]
    others = {
        text: [cell_at(cells, index) for cells in rows]
        for index, text in enumerate(header[:_MOST_COLUMNS])
        if index not in file.columns.values()
    }
    spots = None if spot_column is None else [cell_at(cells, spot_column) for cells in rows]
    names = file.names
    if spots and spot_column is not None and ("spot" in file.named or len(set(spots)) >= _LEAST_SPOTS):
        names |= {"spot": cell_at(header, spot_column) or f"column {spot_column + 1}"}
    return Survey(
        table.name,
        distances_m[heard],
        levels_db[heard],
        is_loss=role == "loss",
        links=_links(spots, distances_m[heard], others) if spots and "spot" in names else None,
        other_columns=others,
        has_unit=has_unit,
        unused_result=unused,
        unheard_count=int(np.sum(~heard)),
        reading={"columns": names, "count": len(heard), "notes": table.notes},
        warnings=hidden_rows(table)
        + rules.unit_warnings({"survey": takes_unit})
        + ([] if has_unit else file.unread_units()),
    )


def _distances_m(file: Measured, levels_db: Floats, given_m: float | None) -> tuple[Floats, bool, bool]:
    """Also whether they all have a unit, and whether any came out in the given one. An unheard row needs none."""
    distances_m, scales_m = np.full(len(levels_db), np.nan), set[float | None]()
    for row, ((line, cell), unit) in enumerate(
        zip(file.numbers.cells("distance"), file.row_units("distance"), strict=True)
    ):
        if not np.isnan(levels_db[row]):
            distance, unit = file.value(cell, line, "distance", unit)
            scales_m.add(scale_m := float(METRES_PER_UNIT[unit]) if unit else given_m)
            distances_m[row] = distance * (scale_m or 1.0)
            if not 0 <= distances_m[row] <= MAX_COORDINATE_M:
                fault = f"{quoted(cell)} is outside 0 to {MAX_COORDINATE_M:g} m; correct it"
                raise file.numbers.fault(line, "distance", fault)
    if None in scales_m:
        file.table.notes.insert(0, "The distance was taken as metres.")
    return distances_m, None not in scales_m, given_m in scales_m


def _links(spots: list[str], distances_m: Floats, others: Mapping[str, list[str]]) -> Ints:
    """One spot at one distance, from one transmitter. A row with no spot is a link of its own."""
    sources = [cells for heading, cells in others.items() if _SOURCE.search(heading)]
    keys = [
        (spot or row, *rest)
        for row, (spot, *rest) in enumerate(zip(spots, distances_m.tolist(), *sources, strict=True))
    ]
    numbers: dict[tuple[Any, ...], int] = {}
    return np.array([numbers.setdefault(key, len(numbers)) for key in keys], dtype=int)


def _settle_by_sign(file: Measured) -> None:
    """With no header, mostly negative readings are powers, and the others are losses."""
    file.keep("distance", "power")
    cells = [plain_text(cell) for _, cell in file.numbers.cells("power") if not readings.is_unheard(cell)]
    if sum(cell.startswith("-") or not cell[-1:].isdigit() for cell in cells) <= len(cells) / 2:
        file.columns["loss"] = file.columns.pop("power")
    meaning = "path loss in dB" if "loss" in file.columns else "received power"
    file.table.notes.append(f"It has no header, so its columns were taken as distance and {meaning}.")
