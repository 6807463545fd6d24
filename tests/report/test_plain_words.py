"""A table says what played a part, and nothing else."""

import re

from conftest import ROOT

from adwpt_cli.cli.flags import TOPICS
from adwpt_cli.inputs.scenarios.settings import SETTING_PARAMETERS

EXAMPLES = ROOT / "examples"
SITE = ("site --frequency 915MHz", EXAMPLES / "depot_sensors.csv")


def listed_inputs(outcome):
    return set(re.findall(r"^[\w-]+", outcome.out.rpartition("Inputs")[2], re.MULTILINE))


def test_own_radii_stand_beside_no_other_radius(adwpt):
    beacons = "x,y,z,charging radius\n5,5,3,3\n15,9,3,4\n9,12,3,2\n"
    own = adwpt(*SITE, "--beacons", "-", stdin=beacons)
    assert ("Poisson" in own.out, "radius" in listed_inputs(own)) == (False, False)
    assert adwpt(*SITE, "--json", "--beacons", "-", stdin=beacons).result["poisson_radius_m"] is not None
    common = adwpt(*SITE, "--beacon-grid", "6", "--columns", "z=none")
    assert ("Poisson" in common.out, "radius" in listed_inputs(common)) == (True, True)


def test_a_height_is_listed_only_if_it_was_used(adwpt):
    room = ("--scenario", EXAMPLES / "warehouse.toml")
    site = (*SITE, *room, "--beacon-grid", "20", "--radius", "0")
    assert listed_inputs(adwpt(*site)) & {"beacon-height", "sensor-height"} == {"beacon-height"}
    assert "sensor-height" in listed_inputs(adwpt(*site, "--columns", "z=none"))
    assert listed_inputs(adwpt("fit", EXAMPLES / "survey.csv", *room, "--elevation-width", "none")) == {
        "reference-distance"
    }


def test_the_radius_for_power_says_what_it_ignores(adwpt):
    prose = adwpt("optimize-power --beacon-power 3W").prose
    assert "does not look at the threshold" in prose
    assert "`adwpt optimize-active`" in prose


def test_a_gate_says_which_share_it_tested(adwpt):
    for least, code in (("60%", 1), ("10%", 0)):
        outcome = adwpt(f"ccdf --radius 1.5 --at 0dBm --fail-under {least}")
        assert outcome.code == code
        assert "the share at the threshold of 100 µW (-10.0 dBm), not at --at" in outcome.err
    assert not adwpt("ccdf --radius 1.5 --at 1mW --threshold 1mW --fail-under 0").err


def test_help_groups_the_flags_by_topic(adwpt):
    assert {each.name for each in SETTING_PARAMETERS.values()} <= set(" ".join(TOPICS.values()).split())
    text = adwpt("place --help").out
    order = ["Options:", "--target-active S", "Beacons:", "--beacon-power", "--side-lobe", "Walls:", "--wall-loss"]
    order += ["Output:", "--help"]
    places = [text.index(each) for each in order]
    assert places == sorted(places)
    assert "Walls:" not in adwpt("mean --help").out
