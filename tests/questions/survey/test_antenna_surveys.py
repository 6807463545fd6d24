"""`fit` takes the transmitter's pattern out of a survey."""

import numpy as np
import pytest
from brute_force import elevation_level
from pytest import approx
from samples import rows_text

import adwpt_cli as api
from adwpt_cli import Scenario

ANTENNAS = {
    "dipole": Scenario(elevation_width_deg=78, beacon_height_m=4.5, sensor_height_m=1.5),
    "tilted panel": Scenario(elevation_width_deg=30, downtilt_deg=40, side_lobe=0.05, beacon_height_m=3),
    "panel under the sensors": Scenario(elevation_width_deg=30, downtilt_deg=-40, beacon_height_m=-3),
}


def survey(antenna, form):
    """It has α = 2.5, a median gain of -32 dB at 1 m, and 3 dB of shadowing, at 10 dBm peak EIRP."""
    rng, sensor_m = np.random.default_rng(1), antenna.sensor_height_m or 0
    along_m, drop_m = np.geomspace(0.5, 30, 600), antenna.beacon_height_m - sensor_m
    distances_m = np.hypot(along_m, drop_m)
    levels = elevation_level(antenna, drop_m, distances_m)
    powers_dbm = 10 - 32 - 25 * np.log10(distances_m) + 10 * np.log10(levels) + rng.normal(0, 3, 600)
    if form == "distances":
        return rows_text(zip(distances_m, powers_dbm, strict=True), "distance (m),power (dBm)")
    ends = [(100 * row, 0, antenna.beacon_height_m, 100 * row, each_m, sensor_m) for row, each_m in enumerate(along_m)]
    rows = [(*end, power) for end, power in zip(ends, powers_dbm, strict=True)]
    return rows_text(rows, "tx_x,tx_y,tx_z,rx_x,rx_y,rx_z,power (dBm)")


@pytest.mark.parametrize("form", ["distances", "positions"])
@pytest.mark.parametrize("name", ANTENNAS)
def test_the_fit_describes_the_room_alone(saved, name, form):
    antenna = ANTENNAS[name]
    path = saved(survey(antenna, form))
    result = api.fit(path, tx_power_w=0.01, scenario=antenna)
    assert result["alpha"] == approx(2.5, abs=result["alpha_ci95"])
    assert result["shadowing_db"] == approx(3, abs=0.3)
    assert 10 * np.log10(result["sigma"]) == approx(-32 + 0.115 * 9, abs=0.7)
    assert "scenario's antenna" in " ".join(result["survey_file"]["notes"])
    assert result.scenario.elevation_width_deg == antenna.elevation_width_deg
    assert abs(api.fit(path, scenario=antenna.replace(elevation_width_deg=None))["alpha"] - 2.5) > 0.2


def test_a_survey_from_another_height_is_refused_and_the_advice_works(adwpt, saved):
    path = saved(survey(ANTENNAS["tilted panel"], "distances"))
    scenario = saved("elevation_width = 30\ndowntilt = 40\ntx_gain = 20\nbeacon_height = 6", "scenario")
    refused = adwpt("fit --json", path, "--scenario", scenario)
    assert "under the 6 m" in refused.refusal
    followed = adwpt("fit --json", path, "--scenario", scenario, *refused.advice("--elevation-width"))
    assert followed.result["alpha"] == adwpt("fit --json", path).result["alpha"]


def test_a_few_distances_under_the_height_count_as_vertical(adwpt):
    text = survey(ANTENNAS["dipole"], "distances") + "2.5,-48\n"
    table = adwpt("fit - --elevation-width 78 --beacon-height 3", stdin=text).prose
    assert "1 of its 601 distances are under the 3 m" in table
    assert "beacon-height 3 m" in table
