"""No result and no advice passes a limit, and an antenna that cannot exist is refused with a fix that works."""

import csv
import io
import json
import math
import re

import pytest
from brute_force import unsteered_gain
from cli.test_contract import SCHEMA, closed
from conftest import ROOT
from hypothesis import given, settings
from hypothesis import strategies as st
from jsonschema import Draft202012Validator
from pytest import approx

import adwpt_cli as api
from adwpt_cli import NoAnswerError, Scenario

ROOM = "--floor 9x5m --beacon-count 2 --sensor-count 5 --frequency 915MHz --alpha 2 --beacon-height 2m"
PANELS = "--elevation-width 65deg --downtilt 30deg"
SITE = f"{ROOT / 'examples/depot_sensors.csv'} --frequency 915MHz --alpha 2 --beacon-height 3m"
COMMANDS = [
    *(f"{name} {ROOM} --radius 3" for name in ("mean", "variance", "ccdf --at 1mW", "compare-omni")),
    *(f"{name} {ROOM}" for name in ("optimize-active", "optimize-power")),
    f"compare-allocations {ROOM} --radius 3",
    f"size {ROOM} --radius 3 --target-active 60% --solve beacon-count",
    f"sweep ccdf {ROOM} --vary radius=3,4",
    f"site {SITE} --beacon-grid 8m",
    f"place {SITE} --mount-spacing 8m --count 3",
]


def first_word(command):
    return command.split()[0]


@pytest.mark.parametrize("command", COMMANDS, ids=first_word)
def test_each_command_gives_the_third_designs_power_and_says_whether_it_was_checked(adwpt, command):
    command += f" {PANELS} --max-eirp 4W --threshold 200uW"
    document = adwpt(command, "--json").document
    Draft202012Validator(closed(SCHEMA)).validate(document)
    figures = document["result"]["rows"][0] if first_word(command) == "sweep" else document["result"]
    assert (figures["omni_at_limit_beacon_power_w"], figures["power_to_set_w"]) == approx((4 / 2.135, 1), rel=1e-3)
    table = adwpt(command).prose
    assert table.count("puts 1.873 W into its antenna, which was not checked against any rule") == 1
    assert "--max-power" in table
    assert "limit" not in re.split(r"\. [A-Z]", table)[0]
    assert " 9.3 dBi in one beam, 3.3 dBi unsteered." in table
    assert all("--max-power" in each["message"] for each in document["warnings"] if "at_limit" in each["code"])


@pytest.mark.parametrize("command", [*COMMANDS, f"simulate {ROOM}"], ids=first_word)
def test_each_command_refuses_a_gain_that_makes_power(adwpt, command):
    assert "tx-gain 12 dBi" in adwpt(f"{command} {PANELS} --tx-gain 12dBi").refusal


@pytest.mark.parametrize(
    "flags", ["", PANELS, "--sectors 1 --elevation-width 60", "--sectors 1 --beamwidth 80 --side-lobe 0.02"]
)
def test_the_width_in_that_refusal_fits_the_gain(adwpt, flags):
    command = f"mean {ROOM} --radius 9 {flags}"
    width = adwpt(command, "--tx-gain", "14dBi").advice("--elevation-width")
    assert adwpt(command, "--tx-gain", "14dBi", *width).code == 0
    assert 14 <= 10 * math.log10(adwpt(command, "--json", *width).result["peak_eirp_w"]) < 14.5


def test_the_gain_may_be_up_to_one_and_a_half_decibels_over_the_lossless_one(adwpt):
    command = f"size {ROOM} --radius 3 --target-active 50% --json --tx-gain"
    # Four flat beams have 6.02 dBi. The share as built has soft ones of 5.74 dBi, and is not refused for that.
    assert adwpt(command, "7.5dBi").result["as_built_active_probability"] > 0
    assert "has 6.0 dBi" in adwpt(command, "7.55dBi").refusal


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--downtilt 30", "downtilt 30° tilts nothing"),
        ("--downtilt 90 --beamwidth 100", "and not as --beamwidth"),
        ("--elevation-width 0.5", "from 1 to 360°"),
        ("--elevation-width 60 --downtilt 95", "from -90 to 90°"),
        ("--tx-gain 50dBi", "no elevation width fits"),
        ("--tx-gain 3dBd", "write 5.15dBi"),
        ("--tx-gain 6dBic", "write 6dBi, and add --margin 3dB"),
        ("--gain 6dBi", "as --tx-gain, and a sensor's as --rx-gain"),
        ("--antenna-gain 6dBi", "as --tx-gain, and a sensor's as --rx-gain"),
        ("--scenario -", "as --tx-gain, and a sensor's as --rx-gain"),
        ("--beacon-power 2W --max-power 1W", "beacon-power 2 W is above max-power 1 W"),
        ("--max-power 4WEIRP", "give it as --max-eirp"),
    ],
)
def test_a_wrong_antenna_gets_one_line(adwpt, flags, words):
    assert words in adwpt(f"mean {ROOM} {flags}", stdin="antenna_gain = 4").refusal


@pytest.mark.parametrize(
    "command",
    [
        f"mean --radius 0 {PANELS}",
        "mean --radius 0 --floor 8x5m --tx-gain 3dBi",
        "sweep mean --radius 0 --floor 8x5m --vary elevation-width=none,65",
        "size --radius 0 --floor 8x5m --target-mean 10uW --tx-gain 3dBi --solve beacon-density",
    ],
)
def test_a_density_takes_no_antenna_and_the_refusal_leads_to_a_room(adwpt, command):
    flags = re.findall(r"--(?:beacon-count|floor|solve) [^\s,]+", adwpt(command).refusal)
    assert adwpt(" ".join([command, *flags])).code == 0


def test_taking_away_the_width_takes_away_a_files_tilt(adwpt):
    saved = adwpt(f"mean {ROOM} --radius 0 {PANELS} --tx-gain 6dBi --max-power 1W --json")
    assert adwpt("mean --json --scenario -", stdin=saved.out).result == saved.result
    unset = "--elevation-width none --tx-gain none --max-power none"
    again = adwpt(f"mean --json --scenario - {unset}", stdin=saved.out).document
    plain = adwpt(f"mean {ROOM} --radius 0 --json").document
    assert (again["inputs"], again["result"]) == (plain["inputs"], plain["result"])


def test_all_four_inputs_can_be_swept(adwpt):
    varied = "--vary elevation-width=20,65 --vary downtilt=none,30 --vary tx-gain=none,6dBi --vary max-power=none,1W"
    command = f"sweep mean {ROOM} --radius 0 --max-eirp 4W {varied}"
    rows = list(csv.DictReader(io.StringIO(adwpt(command, "--format", "csv").out)))
    alone = adwpt(f"mean {ROOM} --radius 0 {PANELS} --tx-gain 6dBi --json").result
    assert (len(rows), float(rows[-1]["mean_power_w"])) == (16, alone["mean_power_w"])
    assert set(list(rows[0])[-2:]) == {"power_to_set_w", "omni_at_limit_beacon_power_w"}
    assert "In 4 rows, the beacon is turned down" in adwpt(command).prose


LIMITED = st.fixed_dictionaries(
    {
        "elevation_width_deg": st.sampled_from([None, 15, 90]),
        "tx_gain": st.sampled_from([None, 1.2]),
        "sectors": st.sampled_from([1, 4]),
        "max_eirp_w": st.sampled_from([None, 0.6, 4]),
        "max_power_w": st.sampled_from([None, 0.5, 10**-0.27, 2]),
        "threshold_w": st.sampled_from([1e-5, 1e-4, 3e-3]),
    }
)


@settings(max_examples=6)
@given(LIMITED)
def test_no_result_and_no_advice_passes_a_limit(inputs):
    assert_within_limits(inputs)


@pytest.mark.slow
@settings(max_examples=80)
@given(LIMITED)
def test_no_result_and_no_advice_passes_a_limit_in_many_rooms(inputs):
    assert_within_limits(inputs)


def assert_within_limits(inputs):
    room = Scenario(floor_m=(5, 4), beacon_count=1, sensor_count=30, sigma=7e-4, beacon_power_w=0.5, **inputs)
    most_w, most_eirp_w = (inputs[key] or math.inf for key in ("max_power_w", "max_eirp_w"))
    results, messages = [api.optimize_active(room)], []
    try:
        results.append(api.size(room.replace(radius_m=0), target_active=0.7))
    except NoAnswerError as error:
        messages.append(str(error))
        assert "--solve beacon-count" in messages[0]
    for result in results:
        powers_w = [value for key, value in result.values.items() if key.endswith(("beacon_power_w", "to_set_w"))]
        for power_w in filter(None, powers_w):
            assert power_w <= most_w
            unlimited = room.replace(beacon_power_w=power_w, max_eirp_w=None, radius_m=0)
            assert api.mean(unlimited)["peak_eirp_w"] <= most_eirp_w * (1 + 1e-9)
        assert result["peak_eirp_w"] <= most_eirp_w
        messages += [each.message for each in result.warnings]
    assert not re.search(r"--(rx-gain|max-eirp|max-power) \d", " ".join(messages))
    for typed in re.findall(r"--beacon-power (\d\S*[Wm])", " ".join(messages)):
        assert api.load_scenario(beacon_power=typed).beacon_power_w <= most_w * (1 + 1e-12)


def test_size_stays_within_the_power_limit_and_names_the_way_out(adwpt):
    command = f"size {ROOM} {PANELS} --radius 3 --target-active 80% --threshold 200uW"
    needed_w = adwpt(command, "--json").result["beacon_power_w"]
    assert adwpt(command, "--json", "--max-power", needed_w * 1.01).result["beacon_power_w"] == approx(needed_w, 1e-3)
    short = adwpt(command, "--max-power", needed_w * 0.99)
    assert (short.code, "the most that --max-power allows" in short.err) == (1, True)
    assert "--solve beacon-count" in short.err
    assert adwpt(command, "--max-power", needed_w * 0.99, "--solve", "beacon-count").code == 0


@pytest.mark.parametrize("target", ["20%", "25%", "30%"])
def test_size_does_not_round_its_power_over_the_limit(adwpt, target):
    command = f"size {ROOM} --radius 0 --target-active {target}"
    limit_w = adwpt(command, "--json").result["beacon_power_w"] * 1.0002
    shown_mw = re.search(r"beacons to (\S+) mW", adwpt(command, "--max-power", limit_w).prose)[1]
    assert limit_w / 1.0004 <= float(shown_mw) / 1000 <= limit_w


@pytest.mark.parametrize(
    ("command", "advice"),
    [
        ("size --solve beacon-density --target-mean 300W --radius 0 --alpha 8", " --beacon-power 1.3W;"),
        (f"place {SITE} --mount-spacing 20m --target-active 100%", "raise --beacon-power to at most 1.5W"),
    ],
    ids=["size", "place"],
)
def test_a_target_out_of_reach_gets_no_advice_for_power_that_is_forbidden(adwpt, command, advice):
    assert "--beacon-power" not in (at_limit := adwpt(f"{command} --max-power 1W")).err
    assert at_limit.code == 1
    assert advice in adwpt(f"{command} --max-power 1.5W --max-eirp 2W").err


def test_steered_beacons_open_the_table_where_they_beat_the_third_design(adwpt):
    table = adwpt("compare-omni --max-eirp 10W --max-power 1.001W").prose
    assert table.startswith("Steered beacons do best")
    assert "which is over the power limit" in table


def test_a_turned_down_beacon_is_one_of_that_power_and_the_installer_is_told(adwpt, saved):
    antenna = "--elevation-width 20 --downtilt 25 --max-eirp 4W"
    command = f"place {SITE} {antenna} --mount-spacing 8m --count 2"
    plan = adwpt(command, "--json").result
    lower = adwpt(command, "--json", "--beacon-power", plan["power_to_set_w"]).result
    assert (plan["peak_eirp_w"], plan["mean_power_w"]) == approx((4, lower["mean_power_w"]))
    to_set_w = 4 / unsteered_gain(Scenario(elevation_width_deg=20, downtilt_deg=25))
    rounded_down_mw = math.floor(1e4 * to_set_w) / 10
    assert f"from 1 W to keep within the EIRP limit: set it to {rounded_down_mw:g} mW" in adwpt(command).prose
    listed = adwpt(command, "--format", "csv").out
    row = next(csv.DictReader(io.StringIO(listed)))
    assert (float(row["beacon_power_w"]), list(row.items())[-1]) == (plan["power_to_set_w"], ("downtilt_deg", "25.0"))

    check = f"site {SITE} --json --beacons {saved(listed)}"
    assert "input_not_used" not in adwpt(f"{check} {antenna}").warnings
    assert "input_not_used" not in adwpt(f"{check} {antenna} --downtilt 24 --beacon-power 1").warnings
    assert "taken with no pattern in elevation" in adwpt(check).err
    other = json.dumps({"elevation_width": 20, "downtilt": 24})
    assert (
        "downtilt of '25.0'°, but all beacons are taken with the scenario's 24°"
        in adwpt(f"{check} --scenario -", stdin=other).err
    )


def test_a_fixed_panel_is_set_to_a_power_at_which_its_beam_is_legal(adwpt):
    panel = "--sectors 1 --beamwidth 60 --radius 1km --elevation-width 60 --tx-gain 8 --max-eirp 4W"
    result = adwpt(f"site {SITE} --beacon-grid 9m {panel} --json").result
    assert [each["beacon_power_w"] for each in result["beacons"]] == approx([0.5] * result["beacon_count"])
    unlimited = adwpt(f"site {SITE} --beacon-grid 9m {panel} --max-eirp none --beacon-power 0.5 --json").result
    assert unlimited["mean_power_w"] == approx(result["mean_power_w"])


def test_the_table_says_when_a_beacon_must_cut_its_beams_and_what_a_panel_cannot_do(adwpt):
    command = f"mean {ROOM} {PANELS} --tx-gain 8dBi --max-eirp 36dBm --radius 20"
    assert "must cut such beams" in adwpt(command).prose
    assert "must cut" not in adwpt(command, "--beacon-power", "28dBm").prose + adwpt(command, "--radius", "0").prose
    assert "Ignore the omnidirectional figures" in adwpt(f"{command} --sectors 1 --beamwidth 60").prose


def test_a_lossy_antenna_may_take_more_power_than_the_eirp_limit(adwpt):
    result = adwpt(f"mean {ROOM} --radius 0 --sectors 1 --tx-gain 0.5 --max-eirp 4W --json").result
    assert result["omni_at_limit_beacon_power_w"] == 8
    assert result["omni_at_limit_mean_power_w"] == approx(8 * result["mean_power_w"])


def test_an_eirp_typed_as_the_power_is_warned_of_with_an_antenna(adwpt):
    command = f"mean {ROOM} --radius 0 --sectors 1 --elevation-width 78 --max-eirp 4W --json"
    warned = adwpt(command, "--beacon-power", "2W EIRP")
    assert warned.warnings == ["beams_exceed_typed_eirp"]
    power = re.search(r"write --beacon-power (\S+)", warned.err)[1]
    assert adwpt(command, "--beacon-power", power).result["peak_eirp_w"] == approx(2, rel=1e-3)


def test_each_design_has_its_own_keep_out_distance_and_none_is_under_20_cm(adwpt):
    command = f"site {SITE} --beacon-grid 8m --radius 0 --beacon-power 0.1W --max-eirp 4W"
    result, table = adwpt(command, "--json").result, adwpt(command).prose
    assert result["omni_at_limit_keep_out_m"] == approx(math.sqrt(2.56 * 4 / (4 * math.pi * 915 / 200)))
    assert result["keep_out_m"] < 0.1
    assert re.findall(r"eep people (\S+) m", table) == ["0.20", "0.43"]


def test_a_threshold_is_out_of_reach_where_the_antenna_points_away():
    def codes(downtilt_deg):
        patch = Scenario(sigma=1e-3, sectors=1, elevation_width_deg=60, downtilt_deg=downtilt_deg, threshold_w=2e-3)
        return [each.code for each in api.site(patch, [(0, 0, 0)], [(0, 0, 1)]).warnings]

    assert "threshold_out_of_reach" in codes(-90)
    assert "threshold_out_of_reach" not in codes(90)


def test_a_narrow_cone_takes_more_samples(adwpt):
    command = f"simulate {ROOM} --radius 0 --samples 5000 --seed 1 --json --downtilt 90 --elevation-width"
    assert "too_few_samples" in adwpt(command, "5").warnings
    assert "too_few_samples" not in adwpt(command, "110").warnings


@pytest.mark.parametrize(
    ("command", "note", "fix"),
    [
        (f"mean {ROOM} --tx-gain 1dBi --radius 0", "give --sectors 1", "--sectors 1"),
        (f"site {SITE} --beacon-grid 9m --tx-gain 1dBi --radius 0", "give --sectors 1", "--radius 4"),
        (f"mean {ROOM} --sectors 1 --beamwidth 60 --radius 3", "--radius 1km", "--radius 1km"),
        (f"mean {ROOM} {PANELS} --sectors 1 --beamwidth 99 --downtilt 90 --radius 0", "a slice", "--beamwidth 360deg"),
        (f"mean {ROOM} {PANELS} --radius 3 --beacon-height level", "give --beacon-height", "--beacon-height 0m"),
    ],
)
def test_a_doubt_about_the_antenna_is_a_note(adwpt, command, note, fix):
    noted = adwpt(f"{command} --json --strict --allow fragile_design")
    assert (noted.code, noted.err.startswith("Note: "), note in noted.err) == (0, True, True)
    assert "Note:" not in adwpt(f"{command} --json {fix}").err


def test_site_says_where_a_fixed_panel_faces_unless_a_plan_aimed_it(adwpt, saved):
    panel = "--sectors 1 --beamwidth 60 --radius 1km --json"
    sensors = saved("x,y\n-3,0\n3,0\n")
    outcome = adwpt(f"site {sensors} {panel} --beacons -", stdin="x,y,rotation\n0,0,0\n")
    west, east = (each["power_w"] for each in outcome.result["sensors"])
    assert west > 100 * east
    assert "Note: a beacon with one sector faces its rotation plus 180°" in outcome.err
    listed = adwpt(f"site {sensors} {panel.replace('--json', '--rows beacons')} --beacons -", stdin="x,y\n0,0\n").out
    assert next(csv.DictReader(io.StringIO(listed)))["lit_bearings_deg"] == "240 to 300"
    for form in ("--json", "--format csv"):
        plan = adwpt(f"place {sensors} {panel.replace('--json', form)} --count 1 --mount-spacing 2")
        assert "Note:" not in plan.err + adwpt(f"site {sensors} {panel} --beacons -", stdin=plan.out).err


def test_a_beacon_that_was_never_meant_to_steer_can_be_sized_under_strict(adwpt):
    command = f"size {ROOM} --sectors 1 --target-active 50% --as-built --json"
    assert adwpt(f"{command} --elevation-width 78").warnings == []
    assert adwpt(command).warnings == ["negligible_gain"]
