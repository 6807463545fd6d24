"""The inputs that belong to a question, not to the scenario."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from adwpt_cli.commands.command import Option
from adwpt_cli.core.limits import MAX_PLACED_BEACONS
from adwpt_cli.core.scenario import METHODS, OBJECTIVES

METHOD = Option("method", "choice", "Exact distribution, or the paper's Gamma fit.", choices=METHODS, default="exact")
OBJECTIVE = Option("objective", "choice", "Most active sensors or mean power.", choices=OBJECTIVES, default="active")
AT = Option("at", "power", "A power to put on the curve; repeat it for more.", 1e-24, 1e6, repeats=True, group="curve")
DEFAULT_POINTS = 41
POINTS = Option("points", "count", "Points on the curve.", 2, 10_000, shown_default=DEFAULT_POINTS, group="curve")

TARGET_ACTIVE = Option("target-active", "share", "Share of sensors to keep active: 90%.", 1e-6, 1, group="target")
TARGET_MEAN = Option("target-mean", "power", "Mean power to reach: -5dBm.", 1e-24, 1e6, group="target")
TARGETS = {each.key: each for each in (TARGET_ACTIVE, TARGET_MEAN)}
SOLVED_KEYS = {
    "beacon-power": "beacon_power_w",
    "beacon-density": "beacon_density_per_m2",
    "beacon-count": "beacon_count",
}
SOLVE = Option("solve", "choice", "What to find the least of.", choices=tuple(SOLVED_KEYS), default="beacon-power")
SWEPT = (METHOD, OBJECTIVE, TARGET_ACTIVE, TARGET_MEAN, SOLVE)

SAMPLES = Option("samples", "count", "Sensors to measure.", 100, 10**10, default=200_000)
SEED = Option("seed", "count", "Seed of the draws; by default a new one.", 0, 2**64 - 1)
JOBS = Option("jobs", "count", "The most cores to use; by default all.", 1, 256, is_per_run=True)


def solved_key(given: Mapping[str, Any]) -> str | None:
    """The input that `size` looks for, by the options that were given. No other command has one."""
    return SOLVED_KEYS.get(given.get("solve", ""))


def _repeated(name: str, metavar: str, text: str, **more: Any) -> Option:
    return Option(name, "text", text, metavar=metavar, repeats=True, **more)


VARY = _repeated("vary", "NAME=VALUES", "START:STOP:COUNT[:log] or A,B,C, with units. Repeat it for a product.")
MAX_SWEEP_ROWS = 100_000

_for_files = partial(_repeated, names_files=True, is_saved_bare=True)
COLUMNS = _for_files(
    "columns",
    "ROLE=NAME,...",
    "Columns by name or number, for id, x, y, z, lat, lon, rotation, radius and unit; z=none ignores heights. "
    "Here and in the next two, start with a file's name to set that file alone: beacons:x=3,y=2.",
)
UNITS = _for_files("units", "UNIT", "The unit of a file that states none: mm, ft, or a length such as 2.5cm.")
WHERE = _repeated(
    "where", "COLUMN=VALUE", "Keep only these rows, or a layer or sheet: floor=2. Repeat it for more.", names_files=True
)
_READING = (COLUMNS, UNITS, WHERE, Option("skip-unplaced", "switch", "Leave out and list the nodes with no position."))
WALLS = (
    Option("walls", "file", "The walls: segments, WKT, a GIS file or a drawing; or none, on purpose."),
    _repeated("wall-kind", "NAME=DB", "The loss of a material or layer: brick=7dB. Repeat it for more."),
)
VITAL_CHANCE = Option("vital-chance", "share", "The chance that each of those must have.", 1e-6, 1, shown_default="95%")
DEFAULT_VITAL_CHANCE = 0.95
WITH_POSITIONS = (
    _repeated("vital", "COLUMN=VALUE", "Sensors that must work: kind=freezer, or all. Repeat it for more."),
    VITAL_CHANCE,
    *WALLS,
    Option("outline", "file", "The building's outline. Lattices and grids stay inside it."),
    *_READING,
    *(replace(each, name=f"beacon-{each.name}", is_listed=False) for each in _READING),
    Option("group-by", "text", "Also give figures for each value of this column of the sensors.", metavar="COLUMN"),
)

SENSORS = Option("sensors", "file", "The sensors' positions.", is_argument=True)
BEACONS = Option("beacons", "file", "The beacons' positions.", group="beacons")
BEACON_GRID = Option("beacon-grid", "length", "Or a square grid of this spacing: 8m.", 1e-6, 1e8, group="beacons")
SITE_SCORE_KEYS = {"active": "active_count", "power": "mean_power_w", "worst": "min_power_w"}
SITE_OBJECTIVE = replace(
    OBJECTIVE, help="Most active sensors, most mean power, or most power at the worst one.", choices=(*SITE_SCORE_KEYS,)
)

COUNT = Option("count", "count", "Beacons to have, the installed ones included.", 1, MAX_PLACED_BEACONS, group="target")
MOUNTS = Option("mounts", "file", "The places that can hold a beacon, one on each at most.", group="mounts")
MOUNT_SPACING = Option(
    "mount-spacing", "length", "Or a lattice of this spacing; by default it suits the beams.", 0.1, 1e8, group="mounts"
)
MIN_SPACING = Option(
    "min-spacing", "length", "The least gap from a new beacon to any other.", 0, 1e8, shown_default="0.5 m on a lattice"
)
LATTICE_MIN_SPACING_M = 0.5
INSTALLED = Option("beacons", "file", "Beacons that are already installed, and stay.")
ADJUST = Option("adjust", "choice", "Let those get a new radius; with aim, a rotation too.", choices=("radius", "aim"))
SEARCH_SEED = replace(SEED, help="Seed of the search; another may find another plan.", default=0, shown_default="0")
PLACING = (TARGET_ACTIVE, COUNT, MOUNTS, MOUNT_SPACING, MIN_SPACING, INSTALLED, ADJUST, SEARCH_SEED)
FAIL_UNDER = Option("fail-under", "share", "Exit with 1 if the active share is lower: 85%.", 0, 1)

TX_POWER = Option("tx-power", "power", "The survey's peak EIRP, for sigma: 10dBm.", 1e-12, 1e9, is_radiated=True)
FITTING = (
    Option("survey", "file", "Received power or path loss against distance, or at positions.", is_argument=True),
    TX_POWER,
    Option("transmitters", "file", "Their positions, where the survey has the receiver's."),
    *WALLS,
    replace(COLUMNS, help="Columns by name or number, for distance, power or loss, spot, x, y and transmitter."),
    replace(UNITS, help="The unit of lengths that state none: cm, ft."),
    replace(WHERE, help="Keep only the rows with this value, or a sheet: band=868."),
)
