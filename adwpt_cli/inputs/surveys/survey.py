"""What any survey of path loss comes to, and the words that mark its columns."""

import re
from collections.abc import Collection, Hashable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from adwpt_cli.core.arrays import Floats, Ints
from adwpt_cli.core.site.walls import Walls
from adwpt_cli.inputs.measured import Kind
from adwpt_cli.inputs.quantities import METRES_PER_UNIT
from adwpt_cli.inputs.tables.roles import POWER_UNITS, Role
from adwpt_cli.inputs.tables.table import Table

_NO_READING = "tx ptx transmit transmitted eirp sent std stdev sd var variance noise error count min max"
KIND = Kind(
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
    "columns of distance or of position, and of received power or path loss",
)
SOURCE = re.compile(r"anchor|transmitter|gateway|beacon|\b(tx|ap|bssid|mac)(?![a-z])", re.IGNORECASE)
_MOST_COLUMNS = 40


@dataclass(frozen=True)
class Survey:
    """The arrays have the rows that were heard."""

    table: Table
    columns: dict[str, str]
    """The names of those that were read, by role."""
    role: str
    """`power` or `loss`."""
    distances_m: Floats
    levels_db: Floats
    """The power in dBm, or minus the path loss."""
    links: Ints | None
    """Each row's link, counted from 0. None where nothing tells the links apart."""
    other_columns: Mapping[str, list[str]]
    has_unit: bool
    unheard_count: int
    unused_result: str | None = None
    """How --columns names a second column of power or loss."""
    ends_m: tuple[Floats, Floats] | None = None
    """Each row's transmitter and receiver, where it has positions."""
    walls: Walls | None = None
    """With NaN for a loss that nothing states."""
    other_files: Mapping[str, Any] = field(default_factory=dict)
    """How they were read, by their kind."""


def result_role(found: Collection[str], prefers_loss: bool) -> str:
    """`power` or `loss`, of the roles that a file has."""
    return "loss" if "loss" in found and (prefers_loss or "power" not in found) else "power"


def numbered(keys: Iterable[Hashable]) -> Ints:
    """Equal keys get one number, counted from 0."""
    numbers: dict[Hashable, int] = {}
    return np.array([numbers.setdefault(key, len(numbers)) for key in keys], dtype=int)


def other_columns(table: Table, rows: Ints, used: Collection[int]) -> dict[str, list[str]]:
    """By their headings, for those rows."""
    kept = replace(table, rows=[table.rows[row] for row in rows.tolist()])
    header = enumerate(table.header[:_MOST_COLUMNS])
    return {text or f"{index + 1}": kept.column(index) for index, text in header if index not in used}
