"""Real position files. Most state no licence, so they are kept beside the project, and these tests skip without."""

import pytest
from conftest import ROOT
from core.poisson.test_reference import REFERENCE
from pytest import approx
from scipy.spatial.distance import pdist

LAYOUTS = ROOT.parent / "shared/layouts"
pytestmark = pytest.mark.skipif(not LAYOUTS.is_dir(), reason="the real position files are not here")


def read(adwpt, name, *flags):
    return adwpt("site --json --radius 0 --alpha 2 --beacon-grid 5km", LAYOUTS / name, *flags).result


@pytest.mark.parametrize("case", REFERENCE["site"])
def test_reference_site(adwpt, saved, case):
    scenario = saved("\n".join(f"{key} = {value!r}" for key, value in case["inputs"].items()))
    command = ("site --json --scenario", scenario, LAYOUTS / case["sensors"], "--beacons", LAYOUTS / case["beacons"])
    best = adwpt(*command).result
    assert (best["omni_active_count"], best["active_count"]) == (case["omni_active_count"], case["best_active_count"])
    strongest = adwpt(*command, "--objective", "power").result
    assert strongest["mean_power_w"] == approx(case["best_mean_power_w"], rel=1e-9, abs=0)
    expected = case["at_radius"]
    found = adwpt(*command, "--radius", expected["radius_m"]).result
    found["first_sensor_power_w"] = found["sensors"][0]["power_w"]
    assert {key: found[key] for key in expected} == approx(expected, rel=1e-9, abs=0)


@pytest.mark.parametrize(
    ("name", "count", "extent_m", "id_column", "has_heights"),
    [
        ("intel_mote_locs.txt", 54, (40, 30), "column 1", False),
        ("iotlab_grenoble.csv", 250, (15.2, 15.6), "mac", True),
        ("iotlab_strasbourg.csv", 240, (7, 9), "mac", True),
        ("iotlab_lille.json", 232, (16.0, 15.8), "mac", True),
        ("uji_library_ble_beacons.csv", 24, (15.1, 11.5), "id", False),
        ("freiburg_parking_sensors.geojson", 20, (825, 736), "name", False),
        ("guam_telemetry_nodes_utm.csv", 79, (2290, 1490), "NodeId", False),
        ("madrid_air_stations_semicolon.csv", 24, (16_450, 19_000), "CODIGO", False),
    ],
)
def test_reads_with_no_columns_named(adwpt, name, count, extent_m, id_column, has_heights):
    result = read(adwpt, name)
    reading = result["sensor_file"]
    assert len({sensor["id"] for sensor in result["sensors"]}) == reading["count"] == count
    assert (reading["extent_x_m"], reading["extent_y_m"]) == approx(extent_m, rel=0.005)
    assert (reading["columns"]["id"], "z" in reading["columns"]) == (id_column, has_heights)


def test_utm_and_degrees_agree_on_distances(adwpt):
    metres, degrees = (
        read(adwpt, "guam_telemetry_nodes_utm.csv", *flags) for flags in ([], ["--columns=lat=lat,lon=lng"])
    )
    distances_m = [pdist([(each["x_m"], each["y_m"]) for each in result["sensors"]]) for result in (metres, degrees)]
    assert distances_m[1] == approx(distances_m[0], rel=1e-3)
    assert "3261E8" in [sensor["id"] for sensor in metres["sensors"]]
