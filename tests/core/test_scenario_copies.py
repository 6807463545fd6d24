"""A scenario is an ordinary dataclass: copies, pickles and dictionaries of it keep their meaning."""

import copy
import dataclasses
import json
import pickle

import pytest
from conftest import ROOT

import adwpt_cli as api
from adwpt_cli.core.scenario import PARAMETERS

PICKLES = ROOT / "tests/data/pickles"
"""Each was written by the release in its name."""
SHADOWED = {"sectors": 8, "shadowing_db": 4, "radius_m": 2}
COPIES = {
    "copy": copy.copy,
    "deepcopy": copy.deepcopy,
    "pickle": lambda scenario: pickle.loads(pickle.dumps(scenario)),
    "replace": lambda scenario: scenario.replace(),
    "dataclasses.replace": dataclasses.replace,
}


@dataclasses.dataclass(frozen=True, kw_only=True)
class Labelled(api.Scenario):
    label: str = ""


@pytest.mark.parametrize("copied", COPIES.values(), ids=COPIES)
def test_a_copy_keeps_its_class(copied):
    scenario = Labelled(sectors=8, label="hall")
    assert type(copied(scenario)) is Labelled
    assert copied(scenario) == scenario


def test_a_fitted_scenario_keeps_its_class():
    fitted = api.fit(ROOT / "examples/survey.csv", scenario=Labelled(label="hall")).scenario
    assert fitted.label == "hall"


@pytest.mark.parametrize("copied", COPIES.values(), ids=COPIES)
def test_a_copy_remembers_what_was_assumed(copied):
    assert copied(api.load_scenario(as_built=True)).replace(shadowing_db=8).sensor_spread_db == 4


@pytest.mark.parametrize("spread_db", [None, 0, 1, 2])
def test_dataclasses_replace_sets_just_what_it_is_given(spread_db):
    built = api.load_scenario(as_built=True)
    assert dataclasses.replace(built, shadowing_db=8, sensor_spread_db=spread_db).sensor_spread_db == spread_db


def test_a_value_that_dataclasses_replace_sets_counts_as_given():
    measured = dataclasses.replace(api.load_scenario(as_built=True), sensor_spread_db=1, wavelength_m=0.5)
    assert measured.replace(shadowing_db=8).sensor_spread_db == 1
    assert measured.replace(sigma=1e-4).carrier_hz == 299_792_458 / 0.5


def test_a_count_that_dataclasses_replace_sets_counts_as_given():
    rounded = api.Scenario(floor_m=(8, 5), beacon_count=2, sensor_density_per_m2=0.31)
    counted = dataclasses.replace(rounded, sensor_count=4, sensor_density_per_m2=0.1)
    assert counted.replace(floor_m=(10, 10)).sensor_count == 4


def test_an_assumed_value_changes_only_with_what_it_is_assumed_from():
    kept = dataclasses.replace(api.load_scenario(as_built=True), shadowing_db=8)
    assert kept.replace(alpha=4, sectors=8).sensor_spread_db == 2


def test_its_dictionary_reads_back_as_arguments_and_as_a_file(saved):
    scenario = api.load_scenario(as_built=True, floor="8x5m", beacon_count=2, sensor_density="0.31/m2")
    entries = json.loads(json.dumps(dataclasses.asdict(scenario)))
    assert api.Scenario(**entries) == scenario
    assert api.load_scenario(**entries) == scenario
    assert api.load_scenario(saved(json.dumps(entries))) == scenario
    assert api.load_scenario(saved(json.dumps({"inputs": entries}))) == scenario


def test_a_mark_is_no_key_to_write_in_a_scenario_file(adwpt):
    assert "unknown key 'assumed'" in adwpt("mean --scenario -", stdin="assumed = true").refusal


def test_a_pickle_of_release_1_2_still_answers():
    old = pickle.loads((PICKLES / "release1.2.pickle").read_bytes())
    new = api.Scenario(**SHADOWED)
    assert api.mean(old) == api.mean(new)
    assert api.sweep(old, "mean", {"alpha": [4]}) == api.sweep(new, "mean", {"alpha": [4]})
    assert api.site(old, [(0, 0), (3, 4)], [(1, 1)]) == api.site(new, [(0, 0), (3, 4)], [(1, 1)])


def test_a_pickle_of_release_1_3_keeps_what_was_assumed():
    old = pickle.loads((PICKLES / "release1.3.pickle").read_bytes())
    assert old == api.load_scenario(as_built=True, aim_error=1, **SHADOWED)
    assert old.replace(sectors=4).beamwidth_deg == 90


@pytest.mark.parametrize("key", PARAMETERS)
def test_no_input_takes_an_ellipsis(key):
    with pytest.raises(api.BadInputError, match=PARAMETERS[key].name):
        api.Scenario(**{key: ...})
