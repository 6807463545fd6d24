"""The inputs that belong to a question, not to the scenario."""

from adwpt_cli.core.limits import MAX_PLACED_BEACONS
from adwpt_cli.core.parameter import Parameter
from adwpt_cli.core.scenario import METHODS, OBJECTIVES

METHOD = Parameter("method", "choice", "The exact distribution, or the paper's Gamma fit.", choices=METHODS)
OBJECTIVE = Parameter("objective", "choice", "Most active sensors, or most mean power.", choices=OBJECTIVES)
AT = Parameter("at", "power", "A power to put on the curve; repeat it for more.", 1e-24, 1e6)
POINTS = Parameter("points", "count", "Points on the curve.", 2, 10_000)
DEFAULT_POINTS = 41

TARGET_ACTIVE = Parameter("target-active", "share", "Share of sensors to keep active: 90%.", 1e-6, 1)
TARGET_MEAN = Parameter("target-mean", "power", "Mean power to reach: -5dBm.", 1e-24, 1e6)
TARGETS = {"target_active": TARGET_ACTIVE, "target_mean_w": TARGET_MEAN}
SOLVED_KEYS = {"beacon-power": "beacon_power_w", "beacon-density": "beacon_density_per_m2"}
SOLVE = Parameter("solve", "choice", "What to find the least of.", choices=tuple(SOLVED_KEYS))

SAMPLES = Parameter("samples", "count", "Sensors to measure.", 100, 10**10)
DEFAULT_SAMPLES = 200_000
SEED = Parameter("seed", "count", "Seed of the random fields; by default a new one.", 0, 2**64 - 1)
JOBS = Parameter("jobs", "count", "The most cores to use; by default all.", 1, 256)

SITE_SCORE_KEYS = {"active": "active_count", "power": "mean_power_w", "worst": "min_power_w"}
SITE_OBJECTIVE = Parameter(
    "objective",
    "choice",
    "Most active sensors, most mean power, or most power at the worst sensor.",
    choices=tuple(SITE_SCORE_KEYS),
)
BEACON_GRID = Parameter("beacon-grid", "length", "Lay beacons on a square grid of this spacing: 8m.", 1e-6, 1e8)


SENSORS = Parameter("sensors", "file", "The sensors' positions.")
BEACONS = Parameter("beacons", "file", "The beacons' positions.")
COLUMNS = Parameter(
    "columns",
    "text",
    "Columns by name or number, for id, x, y, z, lat, lon, rotation, radius and unit; z=none ignores heights. "
    "Here and in the next two, start with a file's name to serve it alone: beacons:x=3,y=2.",
)


UNITS = Parameter("units", "text", "The unit of a file that states none: mm, ft, or a length such as 2.5cm.")
WHERE = Parameter(
    "where", "text", "Keep only the rows with this value, or a layer or sheet: floor=2. Repeat it for more."
)
SKIP_UNPLACED = Parameter("skip-unplaced", "switch", "Leave out the nodes that have no position, and list them.")
GROUP_BY = Parameter("group-by", "text", "Also give figures for each value of this column of the sensors.")
VITAL = Parameter("vital", "text", "Sensors that must work: kind=freezer, or all. Repeat it for more.")
VITAL_CHANCE = Parameter("vital-chance", "share", "The chance that each of those must have.", 1e-6, 1)
DEFAULT_VITAL_CHANCE = 0.95
WALLS = Parameter("walls", "file", "The walls: segments, WKT, a GIS file or a drawing; or none, on purpose.")
WALL_KIND = Parameter("wall-kind", "text", "The loss of a material or layer: brick=7dB. Repeat it for more.")
OUTLINE = Parameter("outline", "file", "The building's outline. Lattices and grids stay inside it.")

COUNT = Parameter("count", "count", "Beacons to have, the installed ones included.", 1, MAX_PLACED_BEACONS)
MOUNTS = Parameter("mounts", "file", "The places that can hold a beacon, one on each at most.")
MOUNT_SPACING = Parameter(
    "mount-spacing", "length", "Or a lattice of this spacing; by default it suits the beams.", 0.1, 1e8
)
MIN_SPACING = Parameter("min-spacing", "length", "The least gap between a new beacon and any other.", 0, 1e8)
LATTICE_MIN_SPACING_M = 0.5
INSTALLED = Parameter("beacons", "file", "Beacons that are already installed, and stay.")
ADJUST = Parameter(
    "adjust", "choice", "Let those get a new radius; with aim, a new rotation too.", choices=("radius", "aim")
)
SEARCH_SEED = Parameter("seed", "count", "Seed of the search; another may find another plan.", SEED.low, SEED.high)
FAIL_UNDER = Parameter("fail-under", "share", "Exit with 1 if the active share is lower: 85%.", 0, 1)

SURVEY = Parameter("survey", "file", "Received power or path loss against distance, or at positions.")
TX_POWER = Parameter(
    "tx-power", "power", "The survey's EIRP, from which sigma follows: 10dBm.", 1e-12, 1e9, is_radiated=True
)
SURVEY_COLUMNS = Parameter(
    "columns", "text", "Columns by name or number, for distance, power or loss, spot, x, y and transmitter."
)
TRANSMITTERS = Parameter("transmitters", "file", "Their positions, where the survey has the receiver's.")
SURVEY_UNITS = Parameter("units", "text", "The unit of lengths that state none: cm, ft.")
SURVEY_WHERE = Parameter("where", "text", "Keep only the rows with this value, or a sheet: band=868.")

VARY = Parameter("vary", "text", "START:STOP:COUNT[:log] or A,B,C, with units. Repeat it for a product.")
MAX_SWEEP_ROWS = 100_000
