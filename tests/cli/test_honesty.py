"""What the commands say about their assumptions, and about the designs that they do not choose."""

import csv
import io

import pytest
from conftest import ROOT
from pytest import approx

from adwpt_cli.report.units import share_decimals

OPEN = "--frequency 915MHz --beacon-density 100/ha --sensor-density 500/ha --alpha 2.5 --threshold -12dBm"
DEPOT = [ROOT / "examples/depot_sensors.csv", "--beacons", ROOT / "examples/depot_beacons.csv"]


def test_a_table_names_what_it_leaves_out(adwpt):
    assert "Left out --beacon-height, --shadowing, --side-lobe, --margin, --max-eirp " in adwpt("mean").prose
    floor = adwpt("mean --floor 60x40 --beacon-height 5 --shadowing 4 --side-lobe -13dB --margin 0")
    assert "Left out --max-eirp Inputs" in floor.prose
    room = "ccdf --floor 8x6 --beacon-count 2 --radius 2 --beacon-height 2 --side-lobe 0.1 --margin 1 --max-eirp 4"
    assert "Left out --shadowing, --as-built, --elevation-width " in adwpt(room).prose
    assert (
        "Left out --aim-error " in adwpt(f"{room} --shadowing 4 --elevation-width 60 --as-built --aim-error none").prose
    )
    assert "Left out" not in adwpt(f"{room} --shadowing 4 --elevation-width 60 --as-built").prose
    assert "no shadowing" in adwpt("site", *DEPOT).prose


@pytest.mark.parametrize(
    ("flags", "warns"), [("--alpha 2.52", True), ("--alpha 2.54", False), ("--alpha 2.1 --floor 999x999", False)]
)
def test_distant_beacons_warn(adwpt, flags, warns):
    # Omnidirectional beacons past R supply (2/α) R^(2-α), which is a tenth at α = 2.529.
    assert ("endless_field" in adwpt(f"mean --json --radius 0 {flags}").warnings) == warns


@pytest.mark.slow
def test_a_low_alpha_gets_advice_that_works(adwpt):
    message = adwpt("size --target-active 90% --alpha 1.8").refusal
    assert ("--floor 60x40m" in message, "2.000001" in message) == (True, False)
    assert adwpt("ccdf --alpha 1.8 --floor 60x40m --at 1").code == 0


def test_a_sensor_height_alone_warns(adwpt):
    outcome = adwpt("mean --json --sensor-height 2")
    assert (outcome.warnings, outcome.result) == (["height_assumed"], adwpt("mean --json").result)


def test_omnidirectional_beacons_at_the_limit_are_shown(adwpt):
    outcome = adwpt(f"compare-omni --json {OPEN} --max-eirp 4W")
    strong = adwpt(f"ccdf --json {OPEN} --beacon-power 4W --radius 0 --at 1").result["active_probability"]
    assert outcome.result["omni_at_limit_active_probability"] == strong > 0.999
    assert "omni_at_limit_does_better" in outcome.warnings
    assert "at 4 W each they keep 100.0%" in adwpt(f"compare-omni {OPEN} --max-eirp 4W --max-power 4W").prose
    assert "omni_at_limit_active_probability" not in adwpt(f"compare-omni --json {OPEN} --max-eirp 1W").result


def test_size_and_site_show_them_too(adwpt):
    command = f"size --json {OPEN} --target-active 90% --solve beacon-density"
    sized, strong = adwpt(command, "--max-eirp", "4W"), adwpt(command, "--beacon-power", "4W")
    assert sized.result["omni_at_limit_beacon_density_per_m2"] == approx(strong.result["omni_beacon_density_per_m2"])
    site, strong = (
        adwpt(f"site --json --frequency 915MHz {flag} 4W", *DEPOT) for flag in ("--max-eirp", "--beacon-power")
    )
    assert site.result["omni_at_limit_active_probability"] == strong.result["omni_active_probability"] > 0
    assert "omni_at_limit_does_better" in sized.warnings


def test_new_figures_are_a_sweeps_last_columns(adwpt):
    text = adwpt("sweep compare-omni --format csv --radius 2 --vary max-eirp=none,4 --vary floor=9x8").out
    first, second = csv.DictReader(io.StringIO(text))
    assert list(first)[-7:-3] == [
        "reason",
        "warnings",
        "omni_at_limit_active_probability",
        "omni_at_limit_mean_power_w",
    ]
    assert (first["floor_m"], first["omni_at_limit_mean_power_w"]) == ("9.0x8.0", "")
    assert float(second["omni_at_limit_mean_power_w"]) == approx(4 * float(second["omni_mean_power_w"]))


def test_size_on_a_floor_says_that_its_beacons_lie_at_random(adwpt):
    command = "size --floor 10x10 --radius 0 --target-mean 100uW --solve beacon-density"
    assert "their number are random here" in adwpt(command).prose
    assert "give --solve beacon-count" in adwpt(command).prose
    assert adwpt(f"{command} --json --threshold 1W --target-mean 50uW").advice("--solve") == ["--solve", "beacon-count"]


@pytest.mark.parametrize(
    ("shares", "decimals"), [((0.4, 0.16), 1), ((0.99351, 0.99349), 1), ((0.9932, 0.9934), 2), ((0.5, 0.5), 1)]
)
def test_shares_get_more_digits_only_to_tell_them_apart(shares, decimals):
    assert share_decimals(*shares) == decimals


@pytest.mark.parametrize(
    ("flag", "text", "key", "value"),
    [
        ("--max-eirp", "2W ERP", "max_eirp_w", 3.28),
        ("--beacon-power", "30 dBm e.r.p.", "beacon_power_w", 1.64),
        ("--max-eirp", "4 W EIRP", "max_eirp_w", 4),
        ("--sensor-density", "300/2400m2", "sensor_density_per_m2", 0.125),
        ("--sensor-density", "50 per 0.5 ha", "sensor_density_per_m2", 0.01),
        ("--floor", "200 × 130 ft", "floor_m", [60.96, 39.624]),
        ("--floor", "60m x 4000cm", "floor_m", [60, 40]),
        ("--side-lobe", "-10dB", "side_lobe", 0.1),
        ("--side-lobe", "0", "side_lobe", 0),
        ("--shadowing", "4 dB", "shadowing_db", 4),
    ],
)
def test_values_as_planners_type_them(adwpt, flag, text, key, value):
    assert adwpt("mean --json --radius 1", flag, text).document["inputs"][key] == approx(value)


@pytest.mark.parametrize(
    ("flag", "text", "advice"),
    [
        ("--threshold", "1mW ERP", "no radiated power"),
        ("--sensor-density", "3/0m2", "no area above 0"),
        ("--floor", "60", "60x40m"),
        ("--floor", "60x40x5m", "60x40m"),
        ("--floor", "200ft x 130", "first side only"),
        ("--side-lobe", "13dB", "did you mean -13dB?"),
        ("--side-lobe", "-13", "did you mean -13dB?"),
        ("--margin", "-3dB", "0 to 100 dB"),
        ("--harvester-frequency", "1GHz", "give --harvester"),
    ],
)
def test_slips_are_refused(adwpt, flag, text, advice):
    assert advice in adwpt("mean", flag, text).refusal


def test_a_files_own_heights_win_over_a_scenarios_but_not_over_a_flag(adwpt):
    own = adwpt("site --json", *DEPOT).result["sensors"]
    assert (
        adwpt("site --json --scenario -", *DEPOT, stdin="beacon_height = 9\nsensor_height = 0").result["sensors"] == own
    )
    assert "heights of its own" in adwpt("site --beacon-height 9", *DEPOT).refusal
