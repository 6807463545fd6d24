"""Walls as straight segments in the plan. A link loses a wall's dB where it crosses the segment below its height.

- One wall counts once: drawings show both faces, and repeat lines. Of a link's crossings, in order from the beacon,
  those within 0.5 m of a group's first belong to that group, which costs its highest loss.
- A segment includes its ends, so that no link slips through a joint.
- A node within 2 cm of a wall could be on either side, so that wall counts for all its links.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from adwpt_cli.core.arrays import Flags, Floats, Ints, Progress, joined_ranges, no_progress

ON_WALL_M = 0.02
CLEARANCE_M = 0.2
"""A lattice keeps this from walls and from an outline."""
_ONE_WALL_M = 0.5
_TOLERANCE_M = 1e-7
_BLOCK_PAIRS = 2**18
"""Of a link or a node and a segment, in memory at once."""
_SHARED_LINKS = 50
"""For so many links from one place, it pays to sort them by direction."""

Crossings = tuple[Ints, Floats, Floats]
"""For each: its link, its distance from that link's start, and its loss."""


@dataclass(frozen=True)
class Walls:
    segments_m: Floats
    """By segment, end, and x or y."""
    losses_db: Floats
    heights_m: Floats
    """Infinite for a wall that reaches the ceiling."""

    def __len__(self) -> int:
        return len(self.segments_m)

    def touched_db(self, nodes_m: Floats) -> Floats:
        """For each node, the highest loss of the walls that it lies on; -1 for none."""
        node, wall = _near(self.segments_m, nodes_m, ON_WALL_M)
        is_below = nodes_m[node, 2] < self.heights_m[wall]
        losses_db = np.full(len(nodes_m), -1.0)
        np.maximum.at(losses_db, node[is_below], self.losses_db[wall[is_below]])
        return losses_db

    def link_losses_db(self, beacons_m: Floats, sensors_m: Floats, progress: Progress = no_progress) -> Floats:
        """By beacon and sensor. It looks around from each of the fewer nodes, at all of the others."""
        from_beacons = len(beacons_m) <= len(sensors_m)
        centres_m, others_m = (beacons_m, sensors_m) if from_beacons else (sensors_m, beacons_m)
        centres_db = self.touched_db(centres_m)
        others_db = self.touched_db(others_m)
        losses_db = np.empty((len(centres_m), len(others_m)))
        for centre, centre_m in enumerate(centres_m):
            losses_db[centre] = self._around_db(centre_m, others_m, centres_db[centre], others_db, from_beacons)
            progress((centre + 1) / len(centres_m))
        return losses_db if from_beacons else losses_db.T

    def paired_losses_db(self, beacons_m: Floats, sensors_m: Floats) -> Floats:
        """For the link from each beacon to the sensor in the same row."""
        beacons_db = self.touched_db(beacons_m)
        sensors_db = self.touched_db(sensors_m)
        _, sources, counts = np.unique(beacons_m, axis=0, return_inverse=True, return_counts=True)
        losses_db = np.empty(len(sensors_m))
        sources = sources.ravel()
        for source in np.flatnonzero(counts >= _SHARED_LINKS):
            own = np.flatnonzero(sources == source)
            losses_db[own] = self._around_db(beacons_m[own[0]], sensors_m[own], beacons_db[own[0]], sensors_db[own])
        lone = np.flatnonzero(counts[sources] < _SHARED_LINKS)
        size = max(1, _BLOCK_PAIRS // len(self))
        west_m, south_m = self.segments_m.min(axis=1).T
        east_m, north_m = self.segments_m.max(axis=1).T
        for own in (lone[first : first + size] for first in range(0, len(lone), size)):
            starts_m = beacons_m[own]
            ends_m = sensors_m[own]
            low_m = np.minimum(starts_m, ends_m) - ON_WALL_M
            high_m = np.maximum(starts_m, ends_m) + ON_WALL_M
            may_cross = (low_m[:, :1] <= east_m) & (high_m[:, :1] >= west_m) & (self.losses_db > 0)
            link, wall = np.nonzero(may_cross & (low_m[:, 1:2] <= north_m) & (high_m[:, 1:2] >= south_m))
            corners_m = (self.segments_m[wall] - starts_m[link, None, :2]).reshape(-1, 4).T
            crossings = self._crossings(link, wall, corners_m, starts_m, ends_m - starts_m)
            losses_db[own] = _link_db(crossings, ends_m - starts_m, beacons_db[own], sensors_db[own])
        return losses_db

    def _around_db(
        self, centre_m: Floats, others_m: Floats, centre_db: float, others_db: Floats, is_beacon: bool = True
    ) -> Floats:
        """For the links from one node to the others. Their decibels are those of the walls that they lie on."""
        ends_m = self.segments_m - centre_m[:2]
        offsets_m = others_m - centre_m
        order, firsts, sizes = _facing_links(ends_m, offsets_m)
        sizes *= self.losses_db > 0
        if (parts := min(math.ceil(sizes.sum() / _BLOCK_PAIRS), len(order))) > 1:
            losses_db = np.empty(len(order))
            for part in np.array_split(order, min(2 * parts, len(order))):
                losses_db[part] = self._around_db(centre_m, others_m[part], centre_db, others_db[part], is_beacon)
            return losses_db
        link = np.tile(order, 3)[joined_ranges(firsts, sizes)]
        wall = np.arange(len(self)).repeat(sizes)
        corners_m = ends_m.reshape(-1, 4).T.take(wall, axis=1)
        starts_m = np.broadcast_to(centre_m, offsets_m.shape)
        crossings = self._crossings(link, wall, corners_m, starts_m, offsets_m)
        return _link_db(crossings, offsets_m, np.full(len(others_m), centre_db), others_db, is_beacon)

    def _crossings(self, link: Ints, wall: Ints, corners_m: Floats, starts_m: Floats, offsets_m: Floats) -> Crossings:
        """Among pairs of a link and a wall. `corners_m` has x1, y1, x2 and y2 of each wall, from its link's start."""
        lengths_m = np.hypot(offsets_m[:, 0], offsets_m[:, 1])
        directions = offsets_m[:, :2].T / np.where(lengths_m > _TOLERANCE_M, lengths_m, np.inf)
        east, north = directions.take(link, axis=1)
        start_x, start_y, end_x, end_y = corners_m
        start_side_m, end_side_m = east * start_y - north * start_x, east * end_y - north * end_x
        width_m = start_side_m - end_side_m
        is_across = np.abs(width_m) > _TOLERANCE_M  # else the link runs along the wall, or straight down
        share = (start_side_m / np.where(is_across, width_m, 1)).clip(0, 1)
        along_m = east * (start_x + share * (end_x - start_x)) + north * (start_y + share * (end_y - start_y))
        is_across &= np.abs(start_side_m - share * width_m) <= _TOLERANCE_M
        crossed = np.flatnonzero(is_across & (along_m >= 0) & (along_m <= lengths_m[link]))
        link = link[crossed]
        wall = wall[crossed]
        along_m = along_m[crossed]
        is_below = starts_m[link, 2] + offsets_m[link, 2] * along_m / lengths_m[link] < self.heights_m[wall]
        return link[is_below], along_m[is_below], self.losses_db[wall[is_below]]


def _facing_links(ends_m: Floats, offsets_m: Floats) -> tuple[Ints, Ints, Ints]:
    """The links in order of direction. In three turns of that order: the first that faces each wall, and how many."""
    directions = np.arctan2(offsets_m[:, 1], offsets_m[:, 0])
    order = np.argsort(directions)
    around = np.concatenate([directions[order] + turns * math.tau for turns in (-1, 0, 1)])
    start, end = np.arctan2(ends_m[..., 1], ends_m[..., 0]).T
    sweep = (end - start + math.pi) % math.tau - math.pi
    slack = 2 * _TOLERANCE_M / np.maximum(np.hypot(*ends_m.T).min(axis=0), _TOLERANCE_M)
    firsts = around.searchsorted(start + np.minimum(sweep, 0) - slack)
    return order, firsts, around.searchsorted(start + np.maximum(sweep, 0) + slack, "right") - firsts


def _link_db(
    crossings: Crossings, offsets_m: Floats, starts_db: Floats, ends_db: Floats, starts_at_beacon: bool = True
) -> Floats:
    """Each link's loss, from its crossings and from the walls that its two ends lie on."""
    lengths_m = np.hypot(offsets_m[:, 0], offsets_m[:, 1])
    on_start, on_end = np.flatnonzero(starts_db > 0), np.flatnonzero(ends_db > 0)
    touches = (on_start, np.zeros(len(on_start)), starts_db[on_start]), (on_end, lengths_m[on_end], ends_db[on_end])
    link, along_m, losses_db = (np.concatenate(column) for column in zip(crossings, *touches, strict=True))
    return _grouped_db(link, along_m if starts_at_beacon else lengths_m[link] - along_m, losses_db, len(lengths_m))


def _grouped_db(link: Ints, along_m: Floats, losses_db: Floats, link_count: int) -> Floats:
    if not len(link):
        return np.zeros(link_count)
    # With the links laid end to end, one sort puts every link's crossings in order.
    places_m = link * (along_m.max() + 4 * _ONE_WALL_M) + along_m
    order = np.argsort(places_m)
    link = link[order]
    places_m = places_m[order]
    losses_db = losses_db[order]
    starts_group = np.append(np.diff(places_m, prepend=-np.inf) > _ONE_WALL_M + _TOLERANCE_M, True)
    firsts = np.flatnonzero(starts_group[:-1] & ~starts_group[1:])
    while len(firsts):  # within a close run of crossings, each group's first decides where the next starts
        following = places_m.searchsorted(places_m[firsts] + _ONE_WALL_M + _TOLERANCE_M, "right")
        firsts = following[~starts_group[following]]
        starts_group[firsts] = True
    firsts = np.flatnonzero(starts_group[:-1])
    return np.bincount(link[firsts], np.maximum.reduceat(losses_db, firsts), link_count).astype(float)


def keeps_clear(segments_m: Floats, nodes_m: Floats) -> Flags:
    return ~np.isin(np.arange(len(nodes_m)), _near(segments_m, nodes_m, CLEARANCE_M - _TOLERANCE_M)[0])


def _near(segments_m: Floats, nodes_m: Floats, gap_m: float) -> tuple[Ints, Ints]:
    """The pairs of a node and a segment that lie within the gap, in the plan. A pair may repeat.

    A circle around a long segment would hold most nodes, so each is cut into pieces: about one for every four nodes.
    """
    starts_m = segments_m[:, 0]
    runs_m = segments_m[:, 1] - starts_m
    lengths_m = np.hypot(*runs_m.T)
    counts = 1 + (lengths_m / (4 * lengths_m.sum() / len(nodes_m) + 2 * gap_m)).astype(int)
    segments = np.arange(len(counts)).repeat(counts)
    middles = (joined_ranges(0 * counts, counts) + 0.5) / counts[segments]
    centres_m = starts_m[segments] + middles[:, None] * runs_m[segments]
    radii_m = (lengths_m / counts / 2 + 2 * gap_m)[segments]
    tree = KDTree(nodes_m[:, :2], balanced_tree=False)
    found = [(np.empty(0, int), np.empty(0, int))]
    sizes = tree.query_ball_point(centres_m, radii_m, return_length=True)
    blocks = sizes.cumsum() // _BLOCK_PAIRS
    for pieces in (np.flatnonzero((blocks == block) & (sizes > 0)) for block in np.unique(blocks[sizes > 0])):
        node = np.concatenate(tree.query_ball_point(centres_m[pieces], radii_m[pieces]))
        segment = segments[pieces].repeat(sizes[pieces])
        offsets_m = nodes_m[node, :2] - starts_m[segment]
        run_m = runs_m[segment]
        shares = ((offsets_m * run_m).sum(axis=1) / np.maximum((run_m * run_m).sum(axis=1), 1e-30)).clip(0, 1)
        is_near = np.hypot(*(offsets_m - shares[:, None] * run_m).T) <= gap_m + _TOLERANCE_M / 2
        found.append((node[is_near], segment[is_near]))
    near_nodes, near_segments = (np.concatenate(column) for column in zip(*found, strict=True))
    return near_nodes, near_segments


def encloses(outline_m: Floats, nodes_m: Floats) -> Flags:
    """Whether each node lies inside the closed lines, or on them. A line from it to the east crosses an odd number."""
    all_east_m, all_north_m = np.ptp(outline_m, axis=1).sum(axis=0)
    if all_east_m < all_north_m:  # then a line to the north meets fewer
        outline_m = outline_m[..., ::-1]
        nodes_m = nodes_m[:, 1::-1]
    order = np.argsort(nodes_m[:, 1])
    is_odd = np.zeros(len(order), bool)
    x_m = nodes_m[order, 0]
    y_m = nodes_m[order, 1]
    firsts, ends = y_m.searchsorted(np.sort(outline_m[..., 1], axis=1)).T
    for edge in np.flatnonzero(firsts < ends):
        ((start_x, start_y), (end_x, end_y)) = outline_m[edge]
        beside = slice(firsts[edge], ends[edge])
        is_odd[beside] ^= x_m[beside] < start_x + (y_m[beside] - start_y) * ((end_x - start_x) / (end_y - start_y))
    is_inside = np.empty_like(is_odd)
    is_inside[order] = is_odd
    is_inside[_near(outline_m, nodes_m, _TOLERANCE_M)[0]] = True
    return is_inside
