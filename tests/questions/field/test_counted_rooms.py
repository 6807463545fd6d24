"""Each command in a room with counted beacons."""

import contextlib
import csv
import io
import json

import pytest
from cli.test_contract import SCHEMA, closed
from hypothesis import given, settings
from hypothesis import strategies as st
from jsonschema import Draft202012Validator
from pytest import approx
from strategies import counted_rooms

import adwpt_cli as api
from adwpt_cli import NoAnswerError, Scenario
from adwpt_cli.cli import progress_bar
from adwpt_cli.core.room import draws, scan
from adwpt_cli.core.search.best_radius import optimum
from adwpt_cli.report.machine import as_json

RADIO = "--floor 8x6m --sensor-count 10 --frequency 915MHz --alpha 2 --beacon-height 2 --max-eirp 4W"
ROOM = f"{RADIO} --beacon-count 2 --as-built"
ON_PAPER = api.load_scenario(floor="8x6", beacon_count=2, sensor_count=10, frequency="915MHz", beacon_height=2, alpha=2)
WITH_A_SHARE = (
    "optimize-active",
    "compare-omni",
    "ccdf --points 3",
    "size --target-active 60% --radius 3",
    "size --target-active 60% --radius 3 --solve beacon-count",
    "simulate --samples 2000 --seed 1",
)
WITH_NO_SHARE = ("optimize-power", "mean", "variance")


@pytest.mark.parametrize("command", [*WITH_A_SHARE, *WITH_NO_SHARE])
def test_a_result_has_the_fields_keys_and_the_rooms_and_reads_back(adwpt, command):
    outcome = adwpt(f"{command} --json {ROOM}")
    Draft202012Validator(closed(SCHEMA)).validate(outcome.document)
    new = {"beacon_rows", "beacons"} | ({"wall_active_probability"} if command in WITH_A_SHARE else set())
    assert outcome.result.keys() & {"beacon_rows", "beacons", "wall_active_probability"} == new
    assert {each["charging_radius_m"] for each in outcome.result["beacons"]} == {outcome.result["radius_m"]}
    assert adwpt(f"{command.split()[0]} --json --scenario -", stdin=outcome.out).result == outcome.result
    assert not {"beacons", "beacon_rows"} & set(adwpt(f"{command} --format csv {ROOM}").out.split("\n")[0].split(","))


@settings(max_examples=6)
@given(counted_rooms(radius_m=st.none() | st.floats(0, 9)))
def test_any_room_reads_back_the_same_from_new_draws(tmp_path_factory, room):
    first, path = api.ccdf(room, at_w=[1e-4]), tmp_path_factory.mktemp("rooms") / "room.json"
    path.write_text(as_json(first, {}, ()))
    for cached in (optimum, draws._cached_draws, scan._scanned_values, scan._figures_at):
        cached.cache_clear()
    assert api.ccdf(api.load_scenario(path), at_w=[1e-4]).values == first.values


def test_a_pipe_hands_on_the_radius_and_its_share_passes_the_gate(adwpt):
    best = adwpt(f"optimize-active --json {ROOM}")
    share = best.result["active_probability"]
    assert adwpt(f"ccdf --json --at 1 --scenario - --fail-under {share}", stdin=best.out).code == 0
    assert adwpt(f"ccdf --json --at 1 --scenario - --fail-under {share + 1e-6}", stdin=best.out).code == 1


def test_site_checks_real_sensors_against_a_rooms_beacons(adwpt, saved):
    room = saved(adwpt(f"optimize-active --json {ROOM}").out, "room.json")
    on_site = adwpt("site - --json --scenario", room, "--beacons", room, stdin="x,y\n1,1\n7,4").result
    for planned, read in zip(json.loads(room.read_text())["result"]["beacons"], on_site["beacons"], strict=True):
        assert read.items() >= planned.items()


def test_the_curve_of_a_ccdf_falls_and_spans_the_distribution():
    shares = [
        point["probability"] for point in api.ccdf(ON_PAPER.replace(radius_m=3, side_lobe=0.05), points=60)["curve"]
    ]
    assert shares == sorted(shares, reverse=True)
    assert shares[0] > 0.99
    assert shares[-1] < 0.01


def test_omnidirectional_beacons_match_at_the_stated_power():
    result = api.compare_omni(ON_PAPER)
    matching = ON_PAPER.replace(beacon_power_w=result["omni_power_for_same_active_w"], radius_m=0)
    assert api.ccdf(matching, at_w=[1])["active_probability"] == approx(result["active_probability"], abs=2e-4)


def test_each_allocation_has_its_own_share_by_the_walls(adwpt):
    outcome = adwpt(f"compare-allocations --json {ROOM} --radius 3")
    Draft202012Validator(closed(SCHEMA)).validate(outcome.document)
    for row in outcome.result["rows"]:
        alone = adwpt(f"ccdf --json --at 1 {ROOM} --radius 3 --allocation {row['allocation']}").result
        assert row["wall_active_probability"] == alone["wall_active_probability"] < row["active_probability"]


def test_simulate_draws_the_room_afresh(adwpt):
    command = f"simulate {ROOM} --shadowing 3 --radius 3 --samples 60005 --seed"
    first, second = (adwpt(command, seed, "--json").result for seed in (1, 2))
    assert first["fields"] == 6001
    assert first["active_probability"] != second["active_probability"]
    assert first["model_active_probability"] == second["model_active_probability"]
    for key in ("active_probability", "mean_power_w", "variance_w2"):
        assert first[key] == approx(first[f"model_{key}"], abs=2 * first[f"{key}_ci95"])
    reported = adwpt(f"ccdf --json --at 1 {ROOM} --shadowing 3 --radius 3").result
    assert first["wall_active_probability"] == approx(reported["wall_active_probability"], abs=0.02)
    assert adwpt(command, 1).out.count(" yes\n") == 3


def test_both_counts_can_be_swept(adwpt):
    text = adwpt(f"sweep ccdf --format csv {RADIO} --radius 3 --vary beacon-count=1:2:2 --vary sensor-count=5,9").out
    rows = list(csv.DictReader(io.StringIO(text)))
    alone = adwpt(f"ccdf --json --at 1 {RADIO} --radius 3 --beacon-count 2 --sensor-count 9").result
    assert list(rows[0])[:2] == ["beacon_count", "sensor_count"]
    assert ",reason,warnings,omni_at_limit_active_probability,wall_active_probability," in text
    assert float(rows[3]["active_probability"]) == alone["active_probability"]


def test_a_varied_count_stays_in_front_in_a_sweep_of_size(adwpt):
    text = adwpt(f"sweep size --format csv {RADIO} --radius 0 --target-mean 50uW --vary beacon-count=1,2").out
    assert text.startswith("beacon_count,beacon_power_w,")


@pytest.mark.parametrize(("solve", "varied"), [("count", "count"), ("count", "density"), ("density", "count")])
def test_what_is_sought_cannot_be_varied_in_either_form(adwpt, solve, varied):
    command = f"sweep size {RADIO} --target-active 50% --solve beacon-{solve} --vary beacon-{varied}=1,2"
    assert "itself; vary another input" in adwpt(command).refusal


def assert_least_count(room, question, key, **target):
    (goal,) = target.values()
    result = api.size(room, solve="beacon-count", **target)
    for prefix, radius_m in (("", room.radius_m), ("omni_", 0)):
        count, held = result[f"{prefix}beacon_count"], room.replace(radius_m=radius_m)
        assert question(held.replace(beacon_count=count))[key] >= goal
        assert count == 1 or question(held.replace(beacon_count=count - 1))[key] < goal


@settings(max_examples=4)
@given(counted_rooms(floor_m=st.just((9, 5)), radius_m=st.none() | st.just(3)), st.floats(0.3, 0.9))
def test_size_meets_its_target_and_one_beacon_fewer_does_not(room, target):
    assert_least_count(room, api.compare_omni, "active_probability", target_active=target)


@pytest.mark.slow
@settings(max_examples=12)
@given(counted_rooms(), st.floats(0.05, 0.99))
def test_so_it_does_in_larger_rooms(room, target):
    assert_least_count(room, api.compare_omni, "active_probability", target_active=target)


def test_so_it_does_for_a_mean():
    assert_least_count(ON_PAPER, api.mean, "mean_power_w", target_mean_w=4e-4)


def test_size_hands_on_the_count_and_shows_the_count_at_the_limit(adwpt):
    command = f"size --json {RADIO} --target-active 90% --solve beacon-count --radius 3"
    sized = adwpt(command, "--beacon-density", "0.5")
    checked = adwpt("ccdf --json --at 1 --scenario -", stdin=sized.out)
    assert checked.document["inputs"]["beacon_count"] == sized.result["beacon_count"]
    assert checked.result["active_probability"] == sized.result["active_probability"]
    assert (
        sized.result["omni_at_limit_beacon_count"] == adwpt(command, "--beacon-power", "4").result["omni_beacon_count"]
    )
    assert "omni_at_limit_does_better" in sized.warnings


def test_the_least_power_meets_the_target_with_nothing_to_spare():
    result = api.size(ON_PAPER, target_active=0.8)
    assert 0.8 <= result["active_probability"] < 0.8005
    weaker = api.optimize_active(ON_PAPER.replace(beacon_power_w=0.98 * result["beacon_power_w"]))
    assert weaker["active_probability"] < 0.8


def test_a_density_is_sought_for_the_random_field_whatever_the_scenario_holds(adwpt):
    command = f"size --json {RADIO} --as-built --target-mean 1mW --radius 3 --solve beacon-density"
    sized = adwpt(command, "--beacon-count", "2")
    assert sized.result == adwpt(command).result
    assert adwpt("mean --json --scenario -", stdin=sized.out).document["inputs"]["beacon_count"] is None


def test_a_room_sized_on_paper_is_advised_all_that_building_adds(adwpt):
    command = f"size --json {RADIO} --beacon-count 2 --target-active 50% --radius 3 --sensor-spread 0"
    on_paper = adwpt(command)
    assert on_paper.result["as_built_active_probability"] < 0.48
    assert "add --as-built" in on_paper.err
    assert "fragile_design" not in adwpt(command, "--as-built").warnings


def test_a_target_that_random_beacons_miss_gets_the_count_that_meets_it(adwpt):
    command = "size --floor 8x6 --frequency 915MHz --target-active 90% --radius 0"
    missed = adwpt(command, "--beacon-density", "2/48m2")
    assert missed.code == 1
    assert "places and their number are random" in missed.err
    assert adwpt(command, "--json", *missed.advice("--beacon-count")).result["active_probability"] >= 0.9


@pytest.mark.parametrize(
    ("room", "options", "words"),
    [
        (ON_PAPER, {"target_active": 0.9995}, "the highest possible target is 99.9%"),
        (
            ON_PAPER.replace(max_eirp_w=1),
            {"target_active": 0.99},
            "--solve beacon-count --beacon-power 1W for more beacons",
        ),
        (
            ON_PAPER.replace(sensor_count=1_000_000, radius_m=0),
            {"target_mean_w": 1, "solve": "beacon-count"},
            "at 50 beacons, the most that this room may have",
        ),
    ],
)
def test_a_target_out_of_a_rooms_reach_says_why(room, options, words):
    with pytest.raises(NoAnswerError, match=words):
        api.size(room, **options)


def test_a_count_is_sought_only_on_a_floor():
    with pytest.raises(api.BadInputError, match="--solve beacon-count needs the room's size"):
        api.size(Scenario(), target_active=0.5, solve="beacon-count")


@pytest.mark.parametrize(
    ("flags", "is_used"),
    [
        ("mean", False),
        ("mean --beacon-count 2", True),
        ("sweep mean --vary beacon-count=1,2", True),
        ("sweep mean --beacon-count 2 --vary beacon-density=1,0.5", False),
        ("size --target-mean 1uW --solve beacon-count", True),
        ("size --target-mean 1uW --solve beacon-density --beacon-count 2", False),
    ],
)
def test_soft_beams_count_exactly_where_the_beacons_are_counted(adwpt, flags, is_used):
    command = f"{flags} {RADIO} --radius 0 --beamwidth 80"
    assert ("input_not_used" in adwpt(command, "--json").warnings) != is_used
    assert ("beamwidth 80°" in adwpt(command).prose) == is_used


def test_long_work_reports_progress_that_only_rises():
    shares = []
    api.sweep(ON_PAPER.replace(alpha=2.1), "optimize-power", {"sensor_count": [7]}, progress=shares.append)
    assert len(shares) > 5
    assert shares == sorted(shares)
    assert shares[-1] == 1


@pytest.mark.parametrize(
    "flags", ["--floor 8x6m --beacon-count 2 --sensor-count 10 --points 200", "--beacon-height 2m --points 100"]
)
def test_the_bar_moves_until_a_long_curve_is_done(adwpt, monkeypatch, flags):
    shares = []
    monkeypatch.setattr(progress_bar, "_bar_once_slow", lambda title: contextlib.nullcontext(shares.append))
    assert adwpt(f"ccdf --frequency 915MHz --radius 2m {flags}").code == 0
    assert shares == sorted(shares)
    assert len(set(shares)) > int(flags.split()[-1])
    assert shares[-1] == approx(1)


def test_a_note_says_that_only_the_design_at_the_limit_misses_its_accuracy(adwpt):
    # Beside one beacon at the limit, a sensor receives just this power, which is a step of the distribution.
    command = "ccdf --sigma 1e-4 --beacon-density 1e-4 --alpha 6 --radius 0 --threshold 10uW --max-eirp 3W --strict"
    on_the_step = adwpt(f"{command} --json --at 300uW")
    assert on_the_step.warnings == []
    assert "Note: for omnidirectional beacons at the limit, a probability is good to" in on_the_step.err
    assert adwpt(f"{command} --json --at 200uW").err == ""
