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

from adwpt_cli.core.arrays import Flags, Floats, Ints, Progress, no_progress

ON_WALL_M, CLEARANCE_M = 0.02, 0.2
"""A lattice keeps the second from walls and from an outline."""
_ONE_WALL_M = 0.5
_TOLERANCE_M = 1e-7
_BLOCK_PAIRS, _BLOCK_SEGMENTS = 2**21, 200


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
        is_below, losses_db = nodes_m[node, 2] < self.heights_m[wall], np.full(len(nodes_m), -1.0)
        np.maximum.at(losses_db, node[is_below], self.losses_db[wall[is_below]])
        return losses_db

    def link_gains(self, beacons_m: Floats, sensors_m: Floats, progress: Progress = no_progress) -> Floats:
        """By beacon and sensor, the share of the power that gets through."""
        gains = self.link_losses_db(beacons_m, sensors_m, progress)
        return np.exp(np.multiply(gains, -math.log(10) / 10, out=gains), out=gains)

    def link_losses_db(self, beacons_m: Floats, sensors_m: Floats, progress: Progress = no_progress) -> Floats:
        """By beacon and sensor. It looks around from each of the fewer nodes, at all of the others."""
        from_beacons = len(beacons_m) <= len(sensors_m)
        centres_m, others_m = (beacons_m, sensors_m) if from_beacons else (sensors_m, beacons_m)
        centres_db, others_db = self.touched_db(centres_m), self.touched_db(others_m)
        losses_db, size = np.empty((len(centres_m), len(others_m))), max(1, 8 * _BLOCK_PAIRS // len(self))
        for centre, centre_m in enumerate(centres_m):
            for first in range(0, len(others_m), size):
                part = slice(first, first + size)
                lengths_m = np.hypot(*(others_m[part, :2] - centre_m[:2]).T)
                on_far = np.flatnonzero(others_db[part] > 0)
                on_near = np.arange(len(lengths_m) if centres_db[centre] > 0 else 0)
                crossings = (
                    self._crossings(centre_m, others_m[part], lengths_m),
                    (on_near, np.zeros(len(on_near)), np.full(len(on_near), centres_db[centre])),
                    (on_far, lengths_m[on_far], others_db[part][on_far]),
                )
                link, along_m, loss_db = (np.concatenate(column) for column in zip(*crossings, strict=True))
                along_m = along_m if from_beacons else lengths_m[link] - along_m
                losses_db[centre, part] = _grouped_db(link, along_m, loss_db, len(lengths_m))
            progress((centre + 1) / len(centres_m))
        return losses_db if from_beacons else losses_db.T

    def paired_losses_db(self, beacons_m: Floats, sensors_m: Floats) -> Floats:
        """For the link from each beacon to the sensor in the same row."""
        sources_m, source = np.unique(beacons_m, axis=0, return_inverse=True)
        losses_db = np.empty(len(sensors_m))
        for number, source_m in enumerate(sources_m):
            is_own = source.ravel() == number
            losses_db[is_own] = self.link_losses_db(source_m[None], sensors_m[is_own])[0]
        return losses_db

    def _crossings(self, centre_m: Floats, others_m: Floats, lengths_m: Floats) -> tuple[Ints, Floats, Floats]:
        """For the links from the centre to the others: each crossing's link, distance from the centre, and loss."""
        ends_m, offsets_m = self.segments_m - centre_m[:2], others_m - centre_m
        link, wall = _facing_pairs(ends_m, offsets_m, lengths_m, self.losses_db > 0)
        east, north = (offsets_m[:, :2] / np.maximum(lengths_m, _TOLERANCE_M)[:, None]).T.take(link, axis=1)
        start_x, start_y, end_x, end_y = ends_m.reshape(-1, 4).T.take(wall, axis=1)
        start_side_m, end_side_m = east * start_y - north * start_x, east * end_y - north * end_x
        width_m = start_side_m - end_side_m
        is_across = np.abs(width_m) > _TOLERANCE_M  # else the link runs along the wall
        share = (start_side_m / np.where(is_across, width_m, 1)).clip(0, 1)
        along_m = east * (start_x + share * (end_x - start_x)) + north * (start_y + share * (end_y - start_y))
        is_across &= np.abs(start_side_m - share * width_m) <= _TOLERANCE_M
        crossed = np.flatnonzero(is_across & (along_m >= 0) & (along_m <= lengths_m[link]))
        link, wall, along_m = link[crossed], wall[crossed], along_m[crossed]
        is_below = centre_m[2] + offsets_m[link, 2] * along_m / lengths_m[link] < self.heights_m[wall]
        return link[is_below], along_m[is_below], self.losses_db[wall[is_below]]


def _facing_pairs(ends_m: Floats, offsets_m: Floats, lengths_m: Floats, counts: Flags) -> tuple[Ints, Ints]:
    """Each link with each wall that lies in its direction. Sorted by direction, a wall's links stand together."""
    directions = np.arctan2(offsets_m[:, 1], offsets_m[:, 0])
    order = np.flatnonzero(lengths_m > _TOLERANCE_M)
    order = order[np.argsort(directions[order])]
    around = np.concatenate([directions[order] + turns * math.tau for turns in (-1, 0, 1)])
    start, end = np.arctan2(ends_m[..., 1], ends_m[..., 0]).T
    sweep = (end - start + math.pi) % math.tau - math.pi
    slack = 2 * _TOLERANCE_M / np.maximum(np.hypot(*ends_m.T).min(axis=0), _TOLERANCE_M)
    firsts = around.searchsorted(start + np.minimum(sweep, 0) - slack)
    sizes = (around.searchsorted(start + np.maximum(sweep, 0) + slack, "right") - firsts) * counts
    places = np.arange(sizes.sum()) + (firsts - sizes.cumsum() + sizes).repeat(sizes)
    return np.tile(order, 3)[places], np.arange(len(ends_m)).repeat(sizes)


def _grouped_db(link: Ints, along_m: Floats, losses_db: Floats, link_count: int) -> Floats:
    if not len(link):
        return np.zeros(link_count)
    # With the links laid end to end, one sort puts every link's crossings in order.
    places_m = link * (along_m.max() + 4 * _ONE_WALL_M) + along_m
    order = np.argsort(places_m)
    link, places_m, losses_db = link[order], places_m[order], losses_db[order]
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
    """The pairs of a node and a segment that lie within the gap, in the plan."""
    tree, found = KDTree(nodes_m[:, :2]), []
    for first in range(0, len(segments_m), _BLOCK_SEGMENTS):
        starts_m, ends_m = segments_m[first : first + _BLOCK_SEGMENTS].swapaxes(0, 1)
        runs_m = ends_m - starts_m
        around = tree.query_ball_point((starts_m + ends_m) / 2, np.hypot(*runs_m.T) / 2 + 2 * gap_m)
        node, segment = np.concatenate(around).astype(int), np.arange(len(around)).repeat(list(map(len, around)))
        offsets_m, run_m = nodes_m[node, :2] - starts_m[segment], runs_m[segment]
        shares = ((offsets_m * run_m).sum(axis=1) / np.maximum((run_m * run_m).sum(axis=1), 1e-30)).clip(0, 1)
        is_near = np.hypot(*(offsets_m - shares[:, None] * run_m).T) <= gap_m + _TOLERANCE_M / 2
        found.append((node[is_near], first + segment[is_near]))
    nodes, segments = (np.concatenate(column) for column in zip(*found, strict=True))
    return nodes, segments


def encloses(outline_m: Floats, nodes_m: Floats) -> Flags:
    """Whether each node lies inside the closed lines, or on them. A line from it to the east crosses an odd number."""
    is_inside, (x_m, y_m) = np.zeros(len(nodes_m), bool), nodes_m[:, :2].T
    for (start_x, start_y), (end_x, end_y) in outline_m.tolist():
        if start_y != end_y:
            crossing_x_m = start_x + (y_m - start_y) * (end_x - start_x) / (end_y - start_y)
            is_inside ^= ((start_y > y_m) != (end_y > y_m)) & (x_m < crossing_x_m)
    is_inside[_near(outline_m, nodes_m, _TOLERANCE_M)[0]] = True
    return is_inside
