"""Python gives what the command line gives."""

import numpy as np
import pytest
from conftest import ROOT

import adwpt_cli as api

PAPER = ROOT / "examples/paper.toml"
SENSORS, BEACONS = ROOT / "examples/depot_sensors.csv", ROOT / "examples/depot_beacons.csv"


def test_load_scenario_lays_typed_values_over_a_file():
    scenario = api.load_scenario(PAPER, frequency="915 MHz", beacon_power="33 dBm", sectors=8)
    assert scenario == api.Scenario(wavelength_m=299792458 / 915e6, beacon_power_w=10**0.3, sectors=8)
    assert api.load_scenario() == api.Scenario()


def test_load_scenario_opens_a_saved_result(adwpt, saved):
    sized = adwpt("size --json --target-active 60%")
    scenario = api.load_scenario(saved(sized.out))
    assert (scenario.beacon_power_w, scenario.radius_m) == (sized.result["beacon_power_w"], sized.result["radius_m"])


def test_site_takes_paths_or_arrays(adwpt):
    scenario = api.load_scenario(frequency="915MHz")
    result = api.site(scenario, SENSORS, str(BEACONS))
    assert result.values == adwpt("site --json --frequency 915MHz", SENSORS, "--beacons", BEACONS).result
    sensors, beacons = (np.loadtxt(path, delimiter=",", skiprows=1, usecols=(1, 2, 3)) for path in (SENSORS, BEACONS))
    from_arrays = api.site(scenario, sensors, beacons.tolist())
    assert from_arrays["sensors"][3]["x_m"] == result["sensors"][3]["x_m"]
    assert from_arrays["omni_mean_power_w"] == result["omni_mean_power_w"]


def test_sweep_takes_lists_or_text(adwpt):
    result = api.sweep(api.Scenario(), "ccdf", {"max_eirp_w": [None, "2 W"], "radius": "1:2:2"}, method="gamma")
    assert result.values == adwpt("sweep ccdf --json --method gamma --vary max-eirp=none,2 --vary radius=1:2:2").result


@pytest.mark.parametrize("at_w", [2e-4, np.float64(2e-4), (2e-4,), np.array([2e-4])], ids=repr)
def test_one_power_is_a_list_of_one(at_w):
    scenario = api.Scenario(radius_m=1)
    assert api.ccdf(scenario, at_w=at_w) == api.ccdf(scenario, at_w=[2e-4])


@pytest.mark.parametrize(
    ("call", "advice"),
    [
        (lambda: api.load_scenario(frequncy="1GHz"), "did you mean frequency"),
        (lambda: api.ccdf(api.Scenario(), at_w="1mW"), "'1mW' is not a number"),
        (lambda: api.Scenario().replace(sigma=np.ones(2)), "sigma .* is not a number"),
        (lambda: api.site(api.Scenario(), [1, 2], [(0, 0)]), "a row of x, y"),
        (lambda: api.site(api.Scenario(), [(1, 2), (3,)], [(0, 0)]), "a row of x, y"),
        (lambda: api.site(api.Scenario(), [(1, np.nan)], [(0, 0)]), "row 1"),
        (lambda: api.site(api.Scenario(), [(1, 2)], beacon_grid_m=0), "out of range"),
        (lambda: api.sweep(api.Scenario(), "simulate", {"radius": [1]}), "choose one of"),
        (lambda: api.sweep(api.Scenario(), "mean", {"radius": []}), "no values"),
        (lambda: api.sweep(api.Scenario(), "mean", {"radius": [1]}, method="gamma"), "has no --method"),
    ],
)
def test_bad_calls_are_refused(call, advice):
    with pytest.raises(api.BadInputError, match=advice):
        call()


@pytest.mark.parametrize("question", [api.mean, api.compare_allocations])
def test_a_result_reads_like_a_dictionary(question):
    result = question(api.Scenario(radius_m=2))
    assert ("peak_eirp_w" in result, "radius" in result, 0 in result) == (True, False, False)
    assert dict(result) == dict(result.items()) == result.values
    assert list(result) == list(result.keys()) == list(result.values)
    assert (result.get("peak_eirp_w"), result.get("radius"), result.get("radius", 7)) == (4, None, 7)


def test_results_stay_whole_in_an_array():
    assert np.array([api.mean(api.Scenario(radius_m=2))] * 2).shape == (2,)


@pytest.mark.parametrize(
    ("result", "start"),
    [
        (lambda: api.sweep(api.Scenario(), "mean", {"radius": "0:5:60"}), "<Result of sweep: swept_command='mean', "),
        (lambda: api.ccdf(api.Scenario(radius_m=2)), "<Result of ccdf: radius_m=2, peak_eirp_w=4, active_probability"),
    ],
)
def test_a_result_is_shown_in_a_few_lines_with_its_answer_first(result, start):
    text = repr(result())
    assert text.startswith(start)
    assert len(text) < 500


@pytest.mark.parametrize(
    ("call", "advice"),
    [
        (lambda: api.Scenario().replace(radius="2m"), "write radius_m"),
        (lambda: api.Scenario(beacon_power=2), "write beacon_power_w"),
        (lambda: api.Scenario().replace(sektors=8), "write sectors"),
        (lambda: api.Scenario(frequency="915MHz"), "give that one to load_scenario"),
    ],
)
def test_an_unknown_keyword_names_the_right_one_and_is_still_a_type_error(call, advice):
    with pytest.raises(TypeError, match=advice) as raised:
        call()
    assert isinstance(raised.value, api.BadInputError)
