"""Walls and outlines, against a plain loop and their invariants."""

from unittest import mock

import numpy as np
import pytest
from brute_force import drawn_plan, wall_loss_db
from conftest import ROOT
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.path import Path
from pytest import approx

import adwpt_cli as adwpt
from adwpt_cli import Scenario
from adwpt_cli.core.site import walls as core_walls
from adwpt_cli.core.site.building import Building
from adwpt_cli.core.site.layout import Nodes
from adwpt_cli.core.site.walls import Walls, encloses, keeps_clear

ROOM = Scenario(sigma=7e-4, alpha=2, threshold_w=3e-5)
seeds = st.integers(0, 9999)


def scene(seed, beacons=3, sensors=7):
    """On a lattice of 25 cm, links run through joints, along walls, and between nodes that lie on them."""
    rng = np.random.default_rng(seed)

    def places(*shape):
        return rng.integers(0, 20, shape) / 4 if seed % 2 else rng.uniform(0, 5, shape)

    walls = np.column_stack([places(25, 4), rng.choice([0, 2, 5, 9], 25), rng.choice([1.1, 2.1, np.inf], 25)])
    nodes = [np.column_stack([places(count, 2), rng.uniform(0, 3, count)]) for count in (beacons, sensors)]
    return walls[(walls[:, :2] != walls[:, 2:4]).any(axis=1)], *nodes


def losses_db(walls, beacons, sensors):
    walls = np.array(walls, dtype=float)
    return Walls(walls[:, :4].reshape(-1, 2, 2), walls[:, 4], walls[:, 5]).link_losses_db(
        *map(np.array, (beacons, sensors))
    )


@settings(max_examples=150)
@given(seeds, st.sampled_from([(3, 7), (7, 3)]))
def test_the_losses_equal_a_plain_loop(seed, counts):
    walls, beacons, sensors = scene(seed, *counts)
    expected = [[wall_loss_db(walls.tolist(), beacon, sensor) for sensor in sensors] for beacon in beacons]
    assert losses_db(walls, beacons, sensors).tolist() == expected


@given(seeds, st.sampled_from([1, 3, 50]), st.sampled_from([7, 2**18]))
def test_paired_links_and_small_blocks_equal_a_plain_loop(seed, shared_links, block_pairs):
    rows, beacons, sensors = scene(seed, 5, 14)
    walls, sources = Walls(rows[:, :4].reshape(-1, 2, 2), rows[:, 4], rows[:, 5]), beacons[[0] * 10 + [1, 2, 3, 4]]
    with mock.patch.multiple(core_walls, _SHARED_LINKS=shared_links, _BLOCK_PAIRS=block_pairs):
        paired_db, around_db = walls.paired_losses_db(sources, sensors), walls.link_losses_db(beacons[:1], sensors)[0]
    expected_db = [wall_loss_db(rows.tolist(), *ends) for ends in zip(sources, sensors, strict=True)]
    assert (paired_db.tolist(), around_db[:10].tolist()) == (expected_db, expected_db[:10])


def distances_m(segments, nodes):
    """By node and segment."""
    starts, runs = segments[:, 0], segments[:, 1] - segments[:, 0]
    shares = (np.einsum("nsa,sa->ns", nodes[:, None, :2] - starts, runs) / (runs**2).sum(axis=1)).clip(0, 1)
    return np.linalg.norm(nodes[:, None, :2] - starts - shares[..., None] * runs, axis=2)


@given(seeds)
def test_every_node_near_a_long_wall_is_found(seed):
    rng = np.random.default_rng(seed)
    segments, nodes = rng.uniform(0, 30, (6, 2, 2)), rng.uniform(0, 30, (2000, 3))
    assert keeps_clear(segments, nodes).tolist() == (distances_m(segments, nodes).min(axis=1) >= 0.2).tolist()


@given(seeds)
def test_a_grid_moves_only_the_beacons_that_are_near_a_wall_of_their_height(seed):
    rng, sensors = np.random.default_rng(seed), Nodes(("a", "b"), np.array([[0, 0, 0], [12, 12, 0]]), np.zeros(2), True)
    segments, heights = rng.integers(0, 7, (4, 2, 2)) * 2.0 + [[0, 0], [0.1, 0]], rng.choice([2, np.inf], 4)
    heights[0] = np.inf
    plain = Building().grid(sensors, 4, 3).positions_m
    moved = Building(Walls(segments, np.ones(4), heights)).grid(sensors, 4, 3).positions_m
    steps_m, tall = np.linalg.norm(moved - plain, axis=1), segments[heights > 3]
    assert distances_m(tall, moved).min() > 0.1999
    assert (steps_m > 0).tolist() == (distances_m(tall, plain).min(axis=1) < 0.1999).tolist()


@given(seeds, st.floats(0.05, 0.95))
def test_splitting_repeating_or_reversing_a_wall_changes_nothing(seed, share):
    walls, *nodes = scene(seed)
    middles = walls[:, :2] + share * (walls[:, 2:4] - walls[:, :2])
    split = np.vstack([np.hstack([walls[:, :2], middles, walls[:, 4:]]), np.hstack([middles, walls[:, 2:]])])
    for other in (split, np.vstack([walls, walls[::2]]), walls[::-1, [2, 3, 0, 1, 4, 5]]):
        assert losses_db(other, *nodes).tolist() == losses_db(walls, *nodes).tolist()


@given(seeds, st.sampled_from([0, 5e6]))
def test_no_link_leaves_a_closed_room_unharmed_even_through_a_corner(seed, origin_m):
    rng = np.random.default_rng(seed)
    angles = np.arange(7) * 2 * np.pi / 7 + rng.uniform(0, 0.5, 7)
    corners = rng.uniform(2, 5, (7, 1)) * np.column_stack([np.cos(angles), np.sin(angles)])
    inside = rng.uniform(-0.3, 0.3, 2)
    outside = np.vstack([inside + 9 * (corners - inside), 20 * corners[::-1] + 1])
    walls = np.column_stack([corners + origin_m, np.roll(corners, 1, axis=0) + origin_m, np.tile([6, np.inf], (7, 1))])
    inside, outside = (np.pad(np.atleast_2d(each) + origin_m, ((0, 0), (0, 1))) for each in (inside, outside))
    assert min(losses_db(walls, inside, outside).min(), losses_db(walls, outside, inside).min()) >= 6


@settings(max_examples=5)
@given(seeds, st.sampled_from([{}, {"shadowing_db": 3, "aim_error_deg": 5, "radius_m": 2}]))
def test_walls_of_no_loss_equal_none(seed, terms):
    walls, beacons, sensors = scene(seed)
    scenario = ROOM.replace(wall_loss_db=0, threshold_w=4e-4, **terms)
    assert (
        adwpt.site(scenario, sensors, beacons, walls=walls[:, :4])["sensors"]
        == adwpt.site(scenario, sensors, beacons)["sensors"]
    )


@given(seeds)
def test_an_outline_encloses_what_matplotlib_says(seed):
    rng = np.random.default_rng(seed)
    corners, points = rng.uniform(0, 9, (6, 2)), rng.uniform(0, 9, (50, 2))
    outline = np.stack([corners, np.roll(corners, 1, axis=0)], axis=1)
    assert encloses(outline, points).tolist() == Path(corners).contains_points(points).tolist()
    assert encloses(outline, corners).all()


def walled_gains(result, walls):
    beacons, sensors = (
        [[row[key] for key in ("x_m", "y_m", "z_m")] for row in result[kind]] for kind in ("beacons", "sensors")
    )
    return 10 ** (-np.array([[wall_loss_db(walls, beacon, sensor) for sensor in sensors] for beacon in beacons]) / 10)


@pytest.mark.slow
def test_a_plan_serves_both_sides_of_a_wall_from_inside_its_outline():
    rng, wall = np.random.default_rng(1), [[5.03, -1, 5.03, 7, 20, np.inf]]
    sensors = np.column_stack([rng.uniform(0, [10, 6], (16, 2)), np.ones(16)])
    outline = [(-1, -1), (11, -1), (11, 3), (8, 3), (8, 7), (-1, 7)]
    scenario = ROOM.replace(beacon_height_m=3, shadowing_db=3, position_error_m=0.1)
    result = adwpt.place(scenario, sensors, target_active=0.8, mount_spacing_m=1, walls=wall, outline=outline)
    places = np.array([(each["x_m"], each["y_m"]) for each in result["beacons"]])
    assert drawn_plan(result, 10_000, link_gains=walled_gains(result, wall)).mean() == approx(
        result["active_probability"], abs=0.003
    )
    assert (Path(outline).contains_points(places).all(), set(places[:, 0] > 5.03)) == (True, {False, True})
    assert (
        result["mount_count"]
        < adwpt.place(scenario, sensors, count=1, mount_spacing_m=1, outline=outline)["mount_count"]
    )
    grid = adwpt.site(scenario, sensors, beacon_grid_m=result["grid_spacing_m"], walls=wall, outline=outline)
    assert (grid["beacon_count"], grid["active_probability"] >= 0.797) == (result["grid_beacon_count"], True)


@pytest.mark.slow
def test_the_office_needs_no_more_than_a_plain_search():
    sensors, walls, outline = (ROOT / f"examples/office_{name}.csv" for name in ("sensors", "walls", "outline"))
    scenario = adwpt.load_scenario(ROOT / "examples/office.toml", elevation_width="none")
    result = adwpt.place(scenario, sensors, target_active=0.9, walls=walls, outline=outline)
    places = [(each["x_m"], each["y_m"]) for each in result["beacons"]]
    assert (len(places) <= 15, Path(np.loadtxt(outline, delimiter=",", skiprows=1)).contains_points(places).all()) == (
        True,
        True,
    )
    rows = np.genfromtxt(
        walls, delimiter=",", skip_header=1, usecols=(0, 1, 2, 3, 5, 6), filling_values=np.inf
    ).tolist()
    assert drawn_plan(result, 5000, link_gains=walled_gains(result, rows)).mean() == approx(
        result["active_probability"], abs=0.003
    )


def test_a_lattice_has_no_mount_outside_the_outline():
    """The one place that serves both sensors lies in the corner that the building lacks."""
    outline, sensors = [(0, 0), (8, 0), (8, 2), (2, 2), (2, 8), (0, 8)], [(7, 1.5), (1.5, 7)]
    scenario, aim = adwpt.Scenario(sigma=1.8e-3, alpha=2, radius_m=0), {"count": 1, "mount_spacing_m": 0.5}
    assert adwpt.place(scenario, sensors, **aim)["active_count"] == 2
    assert adwpt.place(scenario, sensors, outline=outline, **aim)["active_count"] == 1
