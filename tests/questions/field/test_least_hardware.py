"""`size` asks for no more than some radius needs, and is quick to say that nothing will do."""

import math

import numpy as np
import pytest
from conftest import ROOT
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from strategies import counted_rooms, log_uniform

import adwpt_cli as api
from adwpt_cli import BadInputError, NoAnswerError, Scenario
from adwpt_cli.core.counts import most_beacons
from adwpt_cli.core.room.installations import Installations
from adwpt_cli.core.search.models import model_of

SMALL_ROOM = "--floor 8x6m --beacon-count 2 --frequency 915MHz"
ONE_BEACON = "--beacon-count 1 --sensor-count 1 --frequency 915MHz"
SIDES_M = st.sampled_from([1, 1.5, 2, 3, 5, 8, 14, 30])
ANY_ROOM = counted_rooms(floor_m=st.tuples(SIDES_M, SIDES_M), sensor_count=st.integers(1, 12), max_eirp_w=st.none())
TARGETS = st.sampled_from([0.999, 0.995, 0.99, 0.9, 0.5]) | log_uniform(0.01, 0.999)


@pytest.mark.parametrize(
    ("flags", "radius", "power_w"),
    [
        (f"{SMALL_ROOM} --sensor-count 2 --target-active 99.9%", "10m", 2.63),
        ("--floor 12x4m --beacon-count 3 --sensor-count 1 --frequency 915MHz --target-active 99.9%", "13m", 0.67),
        (f"--floor 1x1m {ONE_BEACON} --target-active 90%", "1m", 0.037),
        (f"--floor 1.2x0.8m {ONE_BEACON} --target-active 50% --sectors 8", "1m", 0.0184),
    ],
    ids=["nearly all", "nearly all in a corridor", "a flat zone", "a flat zone and eight sectors"],
)
def test_a_radius_that_gains_no_share_at_first_still_saves_power(adwpt, flags, radius, power_w):
    free = adwpt(f"size --json {flags}")
    held = adwpt(f"size --json {flags} --radius {radius}")
    assert free.result["beacon_power_w"] == approx(power_w, rel=0.03)
    assert free.result["beacon_power_w"] < 1.03 * held.result["beacon_power_w"]
    assert "negligible_gain" not in free.warnings


def test_one_beacon_in_a_flat_zone_needs_the_threshold_over_its_gain():
    room = Scenario(floor_m=(1, 1), beacon_count=1, sensor_count=1, sigma=1e-3, sectors=6, threshold_w=3e-4)
    assert api.size(room, target_active=0.8)["beacon_power_w"] == approx(3e-4 / 1e-3 / 6, rel=0.005)


def assert_no_held_radius_does_with_less(room, target, radii):
    answer = api.size(room, target_active=target)
    assert answer["active_probability"] >= target
    weaker = model_of(room.replace(beacon_power_w=0.95 * answer["beacon_power_w"]))
    reaches_m = np.geomspace(0.2, 1.1 * math.hypot(*room.floor_m), radii)
    for radius_m in [0.0, *np.hypot(reaches_m, room.beacon_height_m or 0)]:
        assert weaker.share(float(radius_m), room.threshold_w).value < target, radius_m


@settings(max_examples=3)
@given(ANY_ROOM, TARGETS)
def test_no_held_radius_reaches_the_target_with_5_percent_less_power(room, target):
    assert_no_held_radius_does_with_less(room, target, radii=6)


@pytest.mark.slow
@settings(max_examples=60)
@given(ANY_ROOM, TARGETS)
def test_nor_does_one_of_many_radii_in_many_rooms(room, target):
    assert_no_held_radius_does_with_less(room, target, radii=24)


@pytest.mark.parametrize(
    ("inputs", "options"),
    [({"threshold": "1W"}, {"target_active": 0.9}), ({"radius": "3m"}, {"target_mean_w": 5.0})],
    ids=["a share", "a mean at a held radius"],
)
def test_a_count_out_of_reach_draws_no_large_room_in_full(monkeypatch, inputs, options):
    links = []
    receive = Installations.received

    def counting(self, batch, radii_m):
        links.append(self.batch_work)
        assert sum(links) < 4e8  # One round of draws for the most beacons has as many.
        return receive(self, batch, radii_m)

    monkeypatch.setattr(Installations, "received", counting)
    room = api.load_scenario(ROOT / "examples/cold_room.toml", **inputs)
    with pytest.raises(NoAnswerError, match=r"the best is about .* at 5,000 beacons"):
        api.size(room, solve="beacon-count", **options)
    assert links


@pytest.mark.parametrize(
    ("sensors", "sectors", "most"),
    [(10, 4, 5000), (25_000, 4, 2000), (10, 1024, 1953)],
    ids=["beacons", "pairs", "beams"],
)
def test_the_most_beacons_are_the_most_that_a_room_accepts(sensors, sectors, most):
    assert most_beacons(sensors, sectors) == most
    room = Scenario(floor_m=(50, 50), beacon_count=most, sensor_count=sensors, sectors=sectors)
    with pytest.raises(BadInputError):
        room.replace(beacon_count=most + 1)
