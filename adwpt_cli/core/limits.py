"""How large a site or a room may be, and how finely results are told apart."""

from collections.abc import Mapping

from adwpt_cli.core.errors import BadInputError

MAX_COORDINATE_M = 1e8
MAX_NODES = {"sensor": 1_000_000, "beacon": 100_000}
MAX_PLACED_NODES = {"sensor": 10_000, "beacon": 2000, "mount": 50_000}
MAX_PLACED_BEACONS = MAX_PLACED_NODES["beacon"]
MAX_MOUNTS = MAX_PLACED_NODES["mount"]
MAX_PAIRS = 250_000_000
MAX_BEAMS = 2_000_000
MAX_ROOM_NODES = {"sensor": 1_000_000, "beacon": 5000}
MAX_ROOM_PAIRS = 50_000_000
MAX_TRANSMITTERS = 1000
MAX_SEGMENTS = 100_000
MAX_OUTLINE_SEGMENTS = 10_000
_MAX_WALLED_PAIRS = 100_000_000
_MAX_WALL_WORK = 200_000_000_000
"""Pairs times segments."""

MAX_EXPECTED_SHARE = 0.999
"""Chances are not known well enough to aim higher."""
LEAST_GAIN = 1e-6
"""A radius that gains less than this over omnidirectional beacons is not chosen."""
NEGLIGIBLE_GAIN = 1e-3
"""A gain under this gets a warning."""
SMALL_GAIN = 0.02
"""For a gain under this, a table gives the cause."""
# The 95% half-widths that a room's draws must reach. That of the mean is relative.
ROOM_SHARE_ERROR = 0.003
ROOM_WALL_ERROR = 0.02
ROOM_MEAN_ERROR = 0.01
ROOM_LEAST_PART = 0.05
"""The near and the far part get the mean's relative error, but a smaller one only as if it were this large."""
BY_A_WALL_M = 1.0


def require_site_size(beacons: float, sensors: int, fix: str = "split the site into parts") -> None:
    if limit := _passed({"sensor": sensors, "beacon": beacons, "pair": beacons * sensors}, MAX_NODES):
        raise BadInputError(f"{beacons:,.0f} beacons and {sensors:,} sensors are past the limit of {limit}; {fix}")


def require_placing_size(sensors: int, installed: int, mounts: int) -> None:
    counts = {"sensor": sensors, "beacon": installed, "mount": mounts, "pair": mounts * sensors}
    if limit := _passed(counts, MAX_PLACED_NODES):
        raise BadInputError(
            f"{sensors:,} sensors, {installed:,} beacons and {mounts:,} mounts are past the limit of {limit} for "
            "placing; split the floor into parts"
        )


def require_few_beams(beacons: int, sectors: int) -> None:
    if beacons * sectors > MAX_BEAMS:
        raise BadInputError(
            f"{beacons:,} beacons of {sectors} sectors are past the limit of {MAX_BEAMS:,} sectors in all; "
            "use fewer of either"
        )


def most_pairs(segments: int) -> int:
    """Of a beacon or a mount and a sensor."""
    return min(_MAX_WALLED_PAIRS, _MAX_WALL_WORK // segments) if segments else MAX_PAIRS


def require_walled_size(pairs: int, segments: int) -> None:
    if pairs > most_pairs(segments):
        raise BadInputError(
            f"{pairs:,} pairs of nodes are past the limit of {most_pairs(segments):,} for {segments:,} wall segments; "
            "split the site into parts, or keep only the walls that matter"
        )


def _passed(counts: Mapping[str, float], most_nodes: Mapping[str, int]) -> str | None:
    most = {**most_nodes, "pair": MAX_PAIRS}
    return next((f"{most[what]:,} {what}s" for what, count in counts.items() if count > most[what]), None)
