"""Where steering gains little, the answer says why, and its advice brings the gain back."""

import re

import pytest
from conftest import ROOT

SHOP = "--floor 16x12m --beacon-count 4 --sensor-count 400 --frequency 915MHz --alpha 2 --beacon-height 2m"
ROOM = "--floor 16x12m --beacon-count 4 --sensor-count 8 --frequency 915MHz --alpha 2 --shadowing 4"
CAUSES = {
    "crowd in a room": (
        f"{SHOP} --shadowing 4 --as-built",
        "too many sensors (about 100), so they light every sector",
    ),
    "crowd in a field": ("--sensor-density 50/m2 --beacon-height 1m --beacon-power 2W", "too many sensors"),
    "all active": ("--beacon-power 30W", "nearly all sensors are active anyway"),
    "all active in a room": (f"{ROOM} --sensitivity -30dBm", "nearly all sensors are active anyway"),
    "limit": ("--beacon-power 4W --max-eirp 4W", "the EIRP limit of 4 W leaves a beam no gain"),
    "limit on a weak beacon": ("--beacon-power 0.7W --max-eirp 0.7W", "leaves a beam no gain; it would pay"),
    "no power": ("--beacon-power 10mW", "too little power reaches the sensors"),
    "no power under a limit": ("--beacon-power 10mW --max-eirp 40mW", "too little power reaches the sensors"),
    "no power under a power limit": ("--beacon-power 10mW --max-power 20mW", "too little power reaches the sensors"),
    "no power for a load": (
        "--beacon-power 10mW --max-power 10mW --sensitivity -10dBm --load 40uW --efficiency 30%",
        "too little power reaches the sensors",
    ),
    "a datasheet's side lobes": (f"{ROOM} --side-lobe 1 --tx-gain 0dBi", "such side lobes"),
    "one sector": ("--sectors 1", "one sector cannot steer"),
    "side lobes": ("--side-lobe 1", "such side lobes"),
    "two at once": ("--sectors 1 --beacon-power 30W", "one sector cannot steer; it would pay"),
}


def message_of(outcome):
    return next(each["message"] for each in outcome.document["warnings"] if each["code"] == "negligible_gain")


def flags_in(message):
    return " ".join(re.findall(r"--[\w-]+ \S+", message))


@pytest.mark.parametrize(("flags", "cause"), CAUSES.values(), ids=CAUSES)
def test_each_cause_is_said_and_its_advice_brings_the_gain_back(adwpt, flags, cause):
    message = message_of(adwpt(f"optimize-active --json {flags}"))
    assert cause in message
    table = adwpt(f"optimize-active {flags}")
    reason, advice = re.fullmatch(r".*? since (.*); it (.*)", message).groups()
    assert f" {reason}. It {advice}." in table.prose
    assert "since" not in reason
    assert "steering gains" not in table.err

    mended = adwpt(f"optimize-active --json {flags} {flags_in(message)}")
    share, omni = mended.result["active_probability"], mended.result["omni_active_probability"]
    assert share - omni >= 0.02
    assert f"keeps {share:.1%} active, against {omni:.1%}" in message
    assert "negligible_gain" not in mended.warnings


@pytest.mark.parametrize("limit", ["--max-eirp 40mW", "--max-power 20mW", "--max-eirp 10mW"])
def test_where_the_limits_allow_no_more_power_the_advice_is_a_lower_threshold(adwpt, limit):
    flags = flags_in(message_of(adwpt(f"optimize-active --json --beacon-power 10mW {limit}")))
    assert "--threshold" in flags
    assert not re.search("--max|--rx-gain", flags)


def test_another_antenna_does_not_keep_the_gain_of_the_old_one(adwpt):
    assert "--tx-gain none" in message_of(adwpt(f"optimize-active --json {ROOM} --side-lobe 1 --tx-gain 0dBi"))


def test_a_real_antenna_with_one_sector_gets_its_cause_and_no_flags(adwpt):
    message = message_of(adwpt(f"optimize-active --json {ROOM} --sectors 1 --tx-gain 1dBi"))
    assert ("has one sector" in message, flags_in(message)) == (True, "")


def test_a_gain_that_is_small_but_not_negligible_has_its_cause_in_the_table_only(adwpt):
    assert "Steering gains only 1.3 points of active sensors here, since nearly all" in (
        adwpt("optimize-active --beacon-power 6W").prose
    )
    assert adwpt("optimize-active --beacon-power 6W --json").warnings == []
    assert "Steering gains" not in adwpt("optimize-active").prose


def test_the_mean_has_its_causes_too(adwpt):
    message = message_of(adwpt("optimize-power --json --max-eirp 1W"))
    mended = adwpt(f"optimize-power --json --max-eirp 1W {flags_in(message)}").result
    assert f"gives {mended['mean_power_w'] / mended['omni_mean_power_w'] - 1:.0%} more" in message


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--radius 1mm", "a radius of 0.001 m is too small"),
        ("--radius 50m", "a radius of 50 m is too large"),
        ("--radius 1mm --sectors 1", "one sector"),
    ],
)
def test_a_held_radius_is_released_by_the_advice(adwpt, flags, cause):
    message = message_of(adwpt(f"compare-omni --json {flags}"))
    assert cause in message
    assert adwpt(f"compare-omni {flags} {flags_in(message)}").prose.startswith("Steering pays:")


@pytest.mark.parametrize(
    "command",
    ["size --target-active 50% --solve beacon-density", f"site {ROOT / 'examples/depot_sensors.csv'} --beacon-grid 8m"],
    ids=["size", "site"],
)
def test_size_and_site_give_the_cause_without_flags(adwpt, command):
    message = message_of(adwpt(f"{command} --json --max-eirp 1W"))
    assert "the EIRP limit of 1 W leaves a beam no gain" in message
    assert flags_in(message) == ""
    assert message[1:] in adwpt(f"{command} --max-eirp 1W").prose


def test_size_blames_a_radius_that_it_had_to_hold(adwpt):
    command = "size --json --target-active 60% --radius 50m"
    warned = adwpt(command)
    assert "a radius of 50 m is too large" in message_of(warned)
    assert "negligible_gain" not in adwpt(command, *warned.advice("--radius")).warnings
