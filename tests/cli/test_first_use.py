"""The commands that choose a radius, as a new user meets them."""

import csv
import io
import json
import re
import shlex

import pytest
from pytest import approx
from samples import SURVEY

import adwpt_cli as api

SIX = ("optimize-active", "optimize-power", "compare-omni", "ccdf", "mean", "variance")
ROOM = "--floor 30x20 --frequency 915MHz --alpha 2.5 --beacon-density 12/600m2 --sensor-density 30/600m2"
EIRP, DENSITY = "beams_exceed_typed_eirp", "implausible_density"


@pytest.mark.parametrize(("typed", "eirp_w"), [("3W EIRP", 3), ("2 W ERP", 3.28), ("30dBm (e.i.r.p.)", 1)])
@pytest.mark.parametrize("command", ["optimize-power", "ccdf --at 1 --radius 2 --sectors 8"])
def test_a_datasheets_eirp_gets_a_warning_whose_advice_gives_that_eirp(adwpt, command, typed, eirp_w):
    warned = adwpt(f"{command} --json --beacon-power", typed)
    assert (EIRP in warned.warnings, f"beams of {warned.result['peak_eirp_w']:.4g} W" in warned.err) == (True, True)
    followed = adwpt(f"{command} --json", *warned.err.partition("write ")[2].split()[:4])
    assert (followed.result["peak_eirp_w"], EIRP in followed.warnings) == (approx(eirp_w), False)
    inputs = followed.document["inputs"]
    assert [inputs["beacon_power_w"] * inputs["sectors"], inputs["max_eirp_w"]] == approx([eirp_w] * 2)


@pytest.mark.parametrize(
    "command",
    [
        "mean --beacon-power 3W",
        "mean --beacon-power '3W EIRP' --max-eirp 4W",
        "mean --beacon-power '3W EIRP' --radius 0",
        "mean --beacon-power '3W EIRP' --sectors 1",
        "size --beacon-power '3W EIRP' --target-mean 1mW",
        "mean --floor 30x20 --beacon-density 12/m2 --sensor-density 300/600m2",
        "mean --beacon-density 1 --sensor-density 1.6",
        "size --beacon-density 12 --solve beacon-density --target-mean 1mW",
        "sweep mean --vary beacon_density_per_m2=5,12",
    ],
)
def test_what_is_meant_or_not_used_gets_no_such_warning(adwpt, command):
    assert not {EIRP, DENSITY} & set(adwpt("", *shlex.split(command), "--json").warnings)


@pytest.mark.parametrize(("flag", "count"), [("--beacon-density", 12), ("--sensor-density", 300)])
def test_a_count_typed_as_a_density_gets_its_likely_spelling(adwpt, flag, count):
    warned = adwpt(f"mean --json --floor 30x20 {flag} {count}")
    assert (DENSITY in warned.warnings, f"{600 * count:,} on 600 m²" in warned.err) == (True, True)
    followed = adwpt("mean --json --floor 30x20", *warned.err.partition("write ")[2].partition(";")[0].split())
    assert followed.document["inputs"][f"{flag[2:].replace('-', '_')}_per_m2"] == approx(count / 600)
    assert DENSITY not in followed.warnings + adwpt("mean --json --scenario -", stdin=warned.out).warnings


def test_both_slips_are_found_wherever_they_are_typed(adwpt, saved):
    file = saved('beacon_power = "3 W EIRP"\nbeacon_density = 12')
    assert {EIRP, DENSITY} <= set(adwpt("mean --json --scenario", file).warnings)
    assert {EIRP, DENSITY} <= set(adwpt("fit - --json --scenario", file, stdin=SURVEY).warnings)
    assert not {EIRP, DENSITY} & set(
        adwpt("mean --json --beacon-power 3 --beacon-density .1 --scenario", file).warnings
    )
    on_site = adwpt("site - --json --beacon-grid 9 --radius 9 --scenario", file, stdin="x,y\n0,0\n3,3")
    assert {EIRP, DENSITY} & set(on_site.warnings) == {EIRP}
    rows = adwpt("sweep mean --json --vary max-eirp=none,4 --vary beacon-density=1:21:2 --scenario", file).result[
        "rows"
    ]
    assert [{EIRP, DENSITY} & set(row["warnings"]) for row in rows] == [{EIRP}, {EIRP, DENSITY}, set(), {DENSITY}]
    with pytest.warns(UserWarning, match="write --beacon") as caught:
        assert type(api.load_scenario(file).beacon_power_w) is float
    assert len(caught) == 2


@pytest.mark.parametrize("method", ["exact", "gamma"])
def test_the_best_radius_stands_beside_omnidirectional_beacons_at_the_limit(adwpt, method):
    command = f"optimize-active --max-eirp 4W --method {method}"
    outcome, table = adwpt(command, "--json"), adwpt(command)
    strong = adwpt(f"ccdf --json --at 1 --beacon-power 4W --radius 0 --method {method}").result["active_probability"]
    assert outcome.result["omni_at_limit_active_probability"] == approx(strong) != outcome.result["active_probability"]
    assert f"at the full EIRP limit keep {strong:.1%} active. Each puts 4 W into its antenna," in table.prose
    assert ("omni_at_limit_does_better" in outcome.warnings, "EIRP limit" in table.err) == (True, False)
    assert "omni_at_limit_active_probability" not in adwpt("optimize-active --json --max-eirp 1W").result


@pytest.mark.parametrize("command", ["optimize-active --max-eirp 4", "sweep optimize-active --vary max-eirp=4,none"])
def test_its_figures_are_the_last_columns(adwpt, command):
    header = next(csv.reader(io.StringIO(adwpt(command, "--format", "csv").out)))
    assert header[-3:] == [f"omni_at_limit_{key}" for key in ("active_probability", "mean_power_w", "beacon_power_w")]


@pytest.mark.parametrize(
    "command",
    [*SIX[:3], "ccdf --at 1", "mean --radius 0", "compare-allocations --objective power", "size --target-mean 1mW"],
    ids=lambda command: command.split()[0],
)
def test_a_floor_with_a_density_says_what_is_random_and_which_count_to_type(adwpt, command):
    table = adwpt(f"{command} {ROOM}")
    assert "places and their number are random" in table.prose
    assert "give --beacon-count 12 in place of the beacon density" in table.prose
    assert "adwpt simulate" not in table.prose
    assert "random" not in table.err


def test_the_advised_count_works_and_ends_the_warning(adwpt):
    warned = adwpt(f"mean --json --radius 4 {ROOM}")
    followed = adwpt("mean --json --scenario -", *warned.advice("--beacon-count"), stdin=warned.out)
    assert warned.warnings == ["beacon_count_random"]
    assert followed.warnings == []
    assert len(followed.result["beacons"]) == 12


@pytest.mark.parametrize(("density", "warns"), [("19.9/600m2", True), ("20/600m2", False)])
def test_only_under_20_random_beacons_get_that_warning(adwpt, density, warns):
    assert ("beacon_count_random" in adwpt(f"mean --json --floor 30x20 --beacon-density {density}").warnings) == warns


def test_a_floor_too_large_for_a_room_is_not_advised_a_count_that_fails(adwpt):
    assert "the whole is too large" in adwpt("mean --floor 300x300").prose


def test_only_a_floor_speaks_of_a_count(adwpt):
    assert not any("beacon-count" in adwpt(command).prose for command in ("mean", "sweep mean --vary sectors=2,4"))
    assert "give or vary --beacon-count" in adwpt("sweep mean --vary floor=endless,9x9").prose
    assert "give --beacon-count 8 " in adwpt("sweep mean --floor 9x9 --vary sectors=2,4").prose


def agreement(table):
    return re.findall(r"^(?:Active|Mean|Variance) .*  (yes|no|known gap)$", table.out, re.MULTILINE)


def test_simulate_knows_the_gap_near_walls_and_says_what_steering_gains(adwpt):
    command = f"simulate {ROOM} --seed 1 --samples 50000 --radius"
    table, result = adwpt(command, "6"), adwpt(command, "6", "--json").result
    omni = adwpt(f"ccdf {ROOM} --json --at 1 --radius 0").result["active_probability"]
    gain, expected = (100 * (result[f"{each}active_probability"] - omni) for each in ("", "model_"))
    assert (agreement(table), gain - expected > 2) == (["known gap"] * 3, True)
    assert f"gains {gain:.1f} points of active sensors over omnidirectional beacons, not {expected:.1f}." in table.prose
    assert "known gap" not in adwpt(command, "0").prose.lower()


@pytest.mark.parametrize("floor", ["endless", "40x40"])
def test_a_share_below_the_models_is_a_disagreement_even_on_a_floor(adwpt, floor):
    shared = "--beacon-density 0.5 --sensor-density 0.05 --sectors 8 --radius 2 --threshold 0.8mW"
    table = adwpt(f"simulate {shared} --floor {floor} --seed 1 --samples 40000")
    assert (agreement(table)[0], "trust the simulation" in table.prose) == ("no", True)


def test_the_help_says_what_the_threshold_counts(adwpt):
    text = adwpt("optimize-active --help").prose
    assert "counted after --efficiency" in text
    assert "not for --sensitivity" in text


@pytest.mark.parametrize("command", [*SIX, "compare-allocations", "size --target-active 60%"])
def test_a_table_has_no_long_powers_and_no_error_within_its_tolerance(adwpt, command):
    table = adwpt(f"{command} --threshold -12dBm --beacon-power 31dBm")
    powers = re.findall(r"([\d.]+)(?:e-\d+)? [kmµnp]?W", table.out)
    assert max(len(each.replace(".", "").lstrip("0")) for each in powers) == 4
    assert not re.search(r"to \de-\d\d", table.prose)


def test_an_error_past_its_tolerance_stays_in_the_table_and_the_json_keeps_any(adwpt):
    on_a_step = adwpt("ccdf --beacon-density 1e-4 --sigma 1e-4 --radius 0 --at 1")
    assert re.search(r"good to \de-\d\d only", on_a_step.prose)
    assert 0 < json.loads(adwpt("optimize-active --json").out)["result"]["error_estimate"] < 1e-6


@pytest.mark.parametrize(
    ("command", "is_drawn"),
    [
        ("optimize-active --beacon-power 10W", True),
        ("optimize-active --beacon-power 30W", False),
        ("optimize-active --threshold 1W", False),
        ("optimize-power --sectors 1", False),
        ("optimize-power --sigma 1e-12", True),
    ],
)
def test_a_flat_chart_is_left_out(adwpt, command, is_drawn):
    assert ("◆" in adwpt(command).out) == is_drawn
