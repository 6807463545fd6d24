"""Each advice, followed as it is written, gives what it promises."""

import re

import numpy as np
import pytest
from conftest import ROOT

from adwpt_cli.commands import options

SMALL_ROOM = "--floor 8x6m --beacon-count 2 --frequency 915MHz"
COUNT = "--frequency 915MHz --solve beacon-count --target-active 90%"
HALL = f"--floor 100x100m {COUNT}"
FLAGS = r"(?:--[a-z-]+ [^\s;,]+ ?)+"


def ways_in(no_answer):
    """Each set of flags that is said to reach the target, or to name one within reach."""
    assert no_answer.code == 1, no_answer
    advice = no_answer.err.partition(";")[2].partition(". The beacons' places")[0]
    return [each.strip() for each in re.findall(FLAGS, advice)]


def assert_each_way_works(adwpt, command):
    ways = ways_in(adwpt(command))
    for way in ways:
        followed = adwpt(f"{command} {way}")
        assert followed.code == 0, (command, way, followed.err)
    return ways


def assert_promise_holds(adwpt, command):
    """Returns whether the table promised anything."""
    promise = re.search(rf"({FLAGS})(keeps .*? omnidirectional|gives \S+ more)", adwpt(command).prose)
    if not promise:
        return False
    flags, said = promise.groups()
    result = adwpt(f"{command} --json {flags}").result
    best = next((row for row in result.get("rows", []) if row["allocation"] == result["best_allocation"]), result)
    if said.startswith("gives"):
        assert said == f"gives {best['mean_power_w'] / result['omni_mean_power_w'] - 1:.0%} more", command
    else:
        share, omni = best["active_probability"], result["omni_active_probability"]
        assert said == f"keeps {share:.1%} active, against {omni:.1%} omnidirectional", command
    return True


@pytest.mark.parametrize(
    "command",
    [
        pytest.param(f"size {HALL} --sensor-count 2000 --max-eirp 1W --threshold 10dBm", marks=pytest.mark.slow),
        pytest.param(f"size {HALL} --sensor-count 1000000 --max-power 1W --radius 0", marks=pytest.mark.slow),
        f"size {SMALL_ROOM} --sensor-count 4 --max-eirp 1W --target-active 90%",
        "size --max-power 1W --target-mean 1mW --radius 9m",
        "size --max-eirp 1W --target-active 90% --threshold 1kW --solve beacon-density",
    ],
    ids=["a count under an EIRP limit", "a count under a power limit", "a power", "a mean", "a density"],
)
def test_each_way_to_a_target_out_of_reach_works_within_the_limits(adwpt, command):
    ways = assert_each_way_works(adwpt, command)
    assert ways
    assert not any("--max" in each for each in ways)


@pytest.mark.slow
def test_more_power_is_advised_where_the_limits_allow_it(adwpt):
    command = f"size {HALL} --sensor-count 1000000 --max-power 100W --radius 0"
    assert assert_each_way_works(adwpt, command)[0].startswith("--beacon-power")


@pytest.mark.parametrize(
    "flags",
    [f"--floor 3x3m --sensor-count 5 --threshold -20dBm {COUNT}", "--target-active 99.9%"],
    ids=["one beacon is enough", "nearly all in a field"],
)
def test_size_gives_the_cause_of_a_small_gain_and_no_advice_that_it_did_not_try(adwpt, flags):
    (warning,) = (each for each in adwpt(f"size --json {flags}").document["warnings"] if "gain" in each["code"])
    assert warning["message"].endswith("since nearly all sensors are active anyway")
    assert "would pay" not in adwpt(f"size {flags}").prose


def test_size_has_no_such_warning_where_steering_saves_hardware(adwpt):
    assert "negligible_gain" not in adwpt("size --json --target-active 50%").warnings


@pytest.mark.parametrize("flags", [f"{SMALL_ROOM} --sensor-count 30 --threshold -25dBm", "--beacon-power 40W"])
def test_compare_allocations_promises_the_figure_of_its_best_allocation(adwpt, flags):
    assert assert_promise_holds(adwpt, f"compare-allocations {flags}")


@pytest.mark.parametrize("flags", ["--floor 1e6x1e6m --beacon-count 3", "--floor 9e5x9e5m --beacon-density 1e-11"])
def test_simulate_advises_no_more_samples_than_it_takes(adwpt, flags):
    warned = adwpt(f"simulate --json --seed 1 --radius 2 --sensor-count 10 --samples 2000 {flags}")
    assert "too_few_samples" in warned.warnings
    assert "--samples" not in warned.err


def test_the_samples_that_simulate_advises_end_the_warning(adwpt):
    command = "simulate --json --seed 1 --radius 2 --floor 40x40m --beacon-count 3 --sensor-count 10"
    advice = adwpt(f"{command} --samples 1000").advice("--samples")
    assert options.SAMPLES.admits(int(advice[1]))
    assert "too_few_samples" not in adwpt(command, *advice).warnings


@pytest.mark.parametrize(
    ("command", "code", "flag", "value"),
    [
        ("mean --sensor-height 1m", "height_assumed", "--beacon-height", "3m"),
        ("ccdf --method gamma --radius 1m --beacon-power 3W", "gamma_far_from_exact", "--method", "exact"),
        ("mean --rx-gain 45dBi --radius 0", "receives_more_than_sent", "--reference-distance", "3m"),
        ("size --target-active 80% --radius 2m", "fragile_design", "--as-built", ""),
        (
            "size --target-mean 1uW --floor 9x9m --solve beacon-density",
            "beacon_count_random",
            "--solve",
            "beacon-count",
        ),
    ],
)
def test_a_flag_that_a_warning_names_ends_it(adwpt, command, code, flag, value):
    (message,) = (each["message"] for each in adwpt(f"{command} --json").document["warnings"] if each["code"] == code)
    assert flag in message
    assert code not in adwpt(f"{command} --json {flag} {value}").warnings


def test_the_power_to_try_makes_steering_as_good_as_the_design_at_the_limit(adwpt):
    command = f"optimize-active --json {SMALL_ROOM} --sensor-count 10 --max-power 2W --max-eirp 4W"
    warned = adwpt(command)
    followed = adwpt(command, *warned.advice("--beacon-power"))
    assert followed.result["active_probability"] >= warned.result["omni_at_limit_active_probability"]
    assert "omni_at_limit_does_better" not in followed.warnings


def test_the_count_that_size_names_for_the_papers_density_is_found(adwpt):
    command = "size --floor 12x8m --sensor-count 20 --frequency 915MHz --target-active 80% --radius 3m"
    flags = re.search(r"--solve [a-z-]+", adwpt(command).prose)[0]
    assert adwpt(f"{command} {flags}").prose.startswith("For 80% of sensors active")


def test_sensors_on_a_corridors_walls_can_do_worse_than_the_share_by_the_walls(adwpt, saved):
    manual = (ROOT / "docs/room.md").read_text()
    flags = re.search(r"\$ adwpt optimize-active (.*?)\nThe best", manual.replace("\\\n", ""))[1]
    room = adwpt(f"optimize-active --json {flags} --beacon-count 7")
    on_alternate_walls = "x,y\n" + "".join(f"{3.2 * (each + 0.5)},{3 * (each % 2)}\n" for each in range(25))
    plan = saved(room.out)
    site = adwpt(f"site - --json --scenario {plan} --beacons {plan}", stdin=on_alternate_walls)
    by_walls, true = room.result["wall_active_probability"], site.result["active_probability"]
    assert true < by_walls - 0.03
    assert f"it is {by_walls:.0%}, while 25 sensors on alternate walls get {true:.0%}" in " ".join(manual.split())


def random_room(seed):
    """Flags that cover too little power and too much, crowds, limits, and held radii."""
    pick = np.random.default_rng(seed).choice
    choices = {
        "floor": ["1x1m", "3x3m", "8x6m", "30x3m", "16x12m"],
        "beacon-count": [1, 2, 3, 6],
        "sensor-count": [1, 4, 12, 150],
        "frequency": ["915MHz", "2.4GHz"],
        "alpha": [1.8, 2.5, 3],
        "threshold": ["-35dBm", "-20dBm", "-10dBm", "0dBm"],
        "sectors": [1, 2, 4, 4, 8],
        "allocation": ["uniform", "uniform", "greedy", "robust"],
        "beacon-height": ["0m", "2m"],
        "shadowing": [0, 4],
        "side-lobe": [0, 0, 0.05, 0.5],
        "max-eirp": ["none", "1W", "4W"],
        "max-power": ["none", "1W", "2W"],
    }
    flags = " ".join(f"--{name} {pick(values)}" for name, values in choices.items())
    return flags + pick(["", " --as-built"]), pick(["", "", "--radius 0.5m", "--radius 4m"])


@pytest.mark.parametrize("seed", [0, *(pytest.param(each, marks=pytest.mark.slow) for each in range(1, 100))])
def test_each_advice_holds_in_a_random_room(adwpt, seed):
    room, radius = random_room(seed)
    command = ["optimize-active", f"compare-omni {radius}", "optimize-power", "compare-allocations"][seed % 4]
    assert_promise_holds(adwpt, f"{command} {room}")
    sizing = f"size {room} {radius} {['--target-active 90%', '--target-active 99%', '--target-mean 1mW'][seed % 3]}"
    sized = adwpt(sizing)
    if sized.code:
        assert_each_way_works(adwpt, sizing)
    else:
        assert "would pay" not in sized.prose
