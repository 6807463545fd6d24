"""What --as-built assumed stays marked through any pipe, and what was given beside it stays given."""

import json

import pytest
from conftest import ROOT
from pytest import approx
from samples import CLEAN

import adwpt_cli as api

KEPT = "assumed_value_kept"
CCDF = "ccdf --json --at 1 --radius 1 --scenario -"
SIZE = "size --json --target-active 60% --radius 2"
ALL_GIVEN = "--beamwidth none --position-error 0 --aim-error 0 --range-error 0 --sensor-spread none"


@pytest.fixture
def built(adwpt):
    """A result whose assumed spread is 2 dB, and whose assumed beamwidth is 90°."""
    return adwpt("mean --json --radius 1 --as-built").out


def spread_db(outcome):
    return outcome.document["inputs"]["sensor_spread_db"]


def edited(text, **inputs):
    document = json.loads(text)
    document["inputs"] |= inputs
    return json.dumps(document)


def test_a_step_in_between_does_not_change_what_size_buys(adwpt):
    first = adwpt(
        "mean --json --radius 0 --elevation-width none --max-eirp 4W --scenario", ROOT / "examples/warehouse.toml"
    ).out
    middle = adwpt("mean --json --shadowing 8 --scenario -", stdin=first).out
    size = "size --json --as-built --target-active 90% --solve beacon-density --scenario -"
    assert adwpt(size, stdin=middle).result["beacon_count"] == 353
    assert adwpt(size, "--shadowing=8", stdin=first).result["beacon_count"] == 353


@pytest.mark.parametrize("middle", ["mean", "ccdf --at 1", "sweep mean --vary alpha=3,4"])
def test_a_kept_value_is_assumed_anew_however_many_steps_later(adwpt, built, middle):
    passed_on = adwpt(f"{middle} --json --shadowing 8 --sectors 8 --scenario -", stdin=built).out
    passed_on = adwpt("mean --json --radius 1 --scenario -", stdin=passed_on).out
    inputs = adwpt(CCDF, "--as-built", stdin=passed_on).document["inputs"]
    assert inputs["sensor_spread_db"] == 4
    assert inputs["beamwidth_deg"] == 45


def test_each_command_that_uses_a_kept_value_warns_of_it(adwpt, built, saved):
    passed_on = adwpt("mean --json --shadowing 8 --scenario -", stdin=built)
    assert passed_on.warnings == []
    using = adwpt(CCDF, stdin=passed_on.out)
    assert spread_db(using) == 2
    assert using.warnings == [KEPT]
    assert adwpt(CCDF, stdin=using.out).warnings == [KEPT]
    with pytest.warns(UserWarning, match="to assume 4 for these"):
        assert api.load_scenario(saved(using.out)).sensor_spread_db == 2


def test_a_shadowing_that_a_script_edits_leaves_the_spread_assumed(adwpt, built):
    text = edited(built, shadowing_db=8)
    assert adwpt(CCDF, stdin=text).warnings == [KEPT]
    assert spread_db(adwpt(CCDF, "--as-built", stdin=text)) == 4


def test_a_kept_value_that_is_edited_or_typed_is_given(adwpt, built):
    passed_on = adwpt("mean --json --shadowing 8 --scenario -", stdin=built).out
    assert spread_db(adwpt(CCDF, "--as-built", stdin=edited(passed_on, sensor_spread_db=3))) == 3
    typed = adwpt(CCDF, "--sensor-spread=2", stdin=passed_on)
    assert typed.warnings == []
    assert spread_db(adwpt(CCDF, "--as-built", stdin=typed.out)) == 2


@pytest.mark.parametrize("vary", ["sensor-spread=1,4", "shadowing=2,8"])
def test_a_sweep_that_replaces_a_kept_value_has_no_warning_of_it(adwpt, built, vary):
    swept = adwpt(f"sweep ccdf --json --shadowing 8 --vary {vary} --scenario -", stdin=built)
    single = adwpt(CCDF, "--shadowing=8", "--sensor-spread=4", stdin=built)
    assert swept.warnings == []
    assert swept.result["rows"][-1]["active_probability"] == single.result["active_probability"]


@pytest.mark.parametrize("given", ["--sensor-spread none", ALL_GIVEN])
def test_none_beside_the_switch_is_what_gets_built(adwpt, given):
    first = adwpt(f"{SIZE} --as-built {given}")
    assert first.result["as_built_active_probability"] == approx(0.6)
    assert "fragile_design" not in first.warnings
    assert adwpt(SIZE, "--scenario=-", stdin=first.out).result == first.result


def test_so_it_is_in_python():
    scenario = api.load_scenario(as_built=True, radius=2).replace(sensor_spread_db=None)
    assert api.size(scenario, target_active=0.6)["as_built_active_probability"] == approx(0.6)


@pytest.mark.parametrize("flag", ["--sensor-spread", "--beamwidth", "--position-error"])
def test_so_it_is_on_a_site(adwpt, saved, flag):
    files = (saved(CLEAN, "sensors"), "--beacons", saved("x,y,charging radius\n2,3,3\n10,0,6", "beacons"))
    command = f"site --json --sigma 7e-4 --alpha 2 --shadowing 3 --threshold 50uW --as-built {flag} none"
    result = adwpt(command, *files).result
    assert result["as_built_active_probability"] == result["active_probability"]


def test_a_spread_of_zero_is_given_with_no_switch_too(adwpt):
    assert adwpt(f"{SIZE} --sensor-spread 0").result["as_built_active_probability"] == approx(0.6)
