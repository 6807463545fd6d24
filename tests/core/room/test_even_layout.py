"""Where a room's beacons hang."""

import itertools

import numpy as np
import pytest
from conftest import COUNTED
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from strategies import log_uniform

import adwpt_cli as api
from adwpt_cli.core.room.layout import EvenLayout


@pytest.mark.parametrize("case", COUNTED["layouts"], ids=lambda case: f"{case['beacon_count']} on {case['floor_m']}")
def test_the_reference_layouts(case):
    inputs = {key: case[key] for key in ("floor_m", "beacon_count", "sectors")}
    result = api.mean(api.Scenario(**inputs, radius_m=0, beacon_height_m=3))
    beacons = result["beacons"]
    assert result["beacon_rows"] == case["beacon_rows"]
    assert np.array([(each["x_m"], each["y_m"]) for each in beacons]) == approx(np.array(case["places_m"]), abs=1e-4)
    assert {each["rotation_deg"] for each in beacons} == {case["rotation_deg"]}
    assert {each["z_m"] for each in beacons} == {3}


def edges_around(middles_m):
    """Cells that start at 0 and touch each other, each with its beacon in the middle."""
    return np.array(list(itertools.accumulate(middles_m, lambda edge_m, middle_m: 2 * middle_m - edge_m, initial=0)))


@settings(max_examples=200)
@given(log_uniform(0.1, 1e4), log_uniform(0.1, 1e4), st.integers(1, 40) | st.integers(1, 5000))
def test_cells_of_one_area_tile_any_floor(width_m, depth_m, count):
    x_m, y_m = EvenLayout((width_m, depth_m), count).x_and_y_m
    along_m, across_m = (x_m, y_m) if width_m >= depth_m else (y_m, x_m)
    rows_m = np.unique(across_m)
    strips_m = edges_around(rows_m)
    assert len(along_m) == count
    assert strips_m[-1] == approx(min(width_m, depth_m))
    for row_m, strip_m in zip(rows_m, np.diff(strips_m), strict=True):
        cells_m = edges_around(along_m[across_m == row_m])
        assert cells_m[-1] == approx(max(width_m, depth_m))
        assert np.diff(cells_m) * strip_m == approx(width_m * depth_m / count)


@pytest.mark.parametrize("side_m", [12, 0.7, 33.3])
def test_of_equally_good_numbers_of_rows_the_fewest_win(side_m):
    assert EvenLayout((side_m, side_m), 6).rows.tolist() == [3, 3]
