"""A table leads with its answer, fills every cell, and says each fact once."""

import csv
import io
import re

import pytest
from cli.test_contract import SCHEMA, closed
from jsonschema import Draft202012Validator
from pytest import approx

from adwpt_cli import Scenario
from adwpt_cli.report.figures import Precision

ROOM = "--floor 12x8m --sensor-count 10 --frequency 915MHz"
COUNT = f"size {ROOM} --solve beacon-count --target-active 80% --radius 3m"
COMMANDS = (
    "optimize-active",
    "optimize-power",
    "compare-omni",
    "compare-allocations --radius 3m",
    "ccdf --radius 3m --at 1mW",
    "mean --radius 3m",
    "variance --radius 3m",
    "size --radius 2m --target-active 40%",
)
NETWORKS = {"room": f"{ROOM} --beacon-count 4 --max-eirp 4W", "field": "--max-eirp 4W --max-power 3W"}


def first_sentence(table):
    return re.split(r"\. (?=[A-Z])", table.prose)[0]


def figure_rows(table):
    """The cells of each row in the table of figures, by its label."""
    block = next(each for each in table.out.split("\n\n") if "Peak EIRP" in each)
    rows = [re.split(r"  +", line.strip()) for line in block.split("\n") if re.search(r"\d", line)]
    return {label: cells for label, *cells in rows}


@pytest.mark.parametrize("network", NETWORKS)
@pytest.mark.parametrize("command", COMMANDS, ids=lambda each: each.split()[0])
def test_no_cell_is_empty_and_no_input_is_repeated_in_words(adwpt, monkeypatch, command, network):
    monkeypatch.setenv("COLUMNS", "80")
    table = adwpt(f"{command} {NETWORKS[network]} --shadowing 3.7dB")
    assert len({len(cells) for cells in figure_rows(table).values()}) == 1
    assert len(re.findall(r"3\.7 dB\b", table.prose)) == 1
    assert not re.search(r"Assumes|rx-gain|efficiency|radius +best|and since", table.prose)
    monkeypatch.setenv("COLUMNS", "60")
    assert max(map(len, adwpt(f"{command} {NETWORKS[network]} --shadowing 3.7dB").out.split("\n"))) <= 60


def test_a_default_with_no_effect_has_a_row_only_if_it_was_given(adwpt):
    plain = adwpt("ccdf --at 1mW").prose
    for name in ("alpha", "wavelength", "threshold", "beacon-density", "sensor-density"):
        assert re.search(rf" {name} [^a-z]+(?:m \S+ GHz\)|W \S+ dBm\)|m² \S+ /ha\))? default", plain.replace("µW", "W"))
    assert "rx-gain" not in plain
    assert "rx-gain 1 (0 dBi) efficiency 100% threshold" in adwpt("ccdf --at 1mW --rx-gain 1 --efficiency 100%").prose


def test_size_says_first_what_to_buy_and_how_to_set_it(adwpt):
    command = f"{COUNT} --as-built --sectors 8"
    result = adwpt(f"{command} --json").result
    assert first_sentence(adwpt(command)) == (
        f"For 80% of sensors active, the room needs {result['beacon_count']} steered beacons, each set to 1 W, with a "
        "radius of 3 m"
    )


def test_the_design_at_the_limit_opens_only_if_its_power_was_checked(adwpt):
    result = adwpt(f"{COUNT} --json --max-eirp 4W").result
    assert result["omni_at_limit_beacon_count"] < result["beacon_count"]
    assert f"needs {result['beacon_count']} steered beacons" in first_sentence(adwpt(f"{COUNT} --max-eirp 4W"))
    checked = adwpt(f"{COUNT} --max-eirp 4W --max-power 4W")
    strong = f"needs {result['omni_at_limit_beacon_count']} beacons, each set to 4 W, with no steering"
    assert strong in first_sentence(checked)
    assert f"With steering at 1 W and a radius of 3 m, it takes {result['beacon_count']}." in checked.prose
    assert "so try" not in checked.prose
    assert (
        "may take the higher power too, so try --beacon-power 3W."
        in adwpt(f"{COUNT} --max-eirp 4W --max-power 3W").prose
    )


def test_omnidirectional_beacons_open_if_a_held_radius_needs_more(adwpt):
    command = "size --target-active 90% --radius 0.5m --allocation greedy"
    result = adwpt(f"{command} --json").result
    assert result["omni_beacon_power_w"] < result["beacon_power_w"]
    assert "with no steering" in first_sentence(adwpt(command))


def test_size_names_no_omnidirectional_design_for_a_fixed_panel(adwpt):
    table = adwpt(f"{COUNT} --sectors 1 --beamwidth 70 --tx-gain 6dBi --radius 1km --target-active 50% --max-power 2W")
    assert "A fixed panel." in table.prose
    assert not re.search("(?i)omni|without steering", table.prose)


def test_the_power_to_set_is_never_over_the_limit(adwpt):
    command = f"{COUNT} --beacon-height 2m --elevation-width 40deg --downtilt 30deg --beacon-power 9W --max-eirp 4W"
    shown_w = float(re.search(r"each set to (\S+) W", adwpt(command).prose)[1])
    assert 0 <= adwpt(f"{command} --json").result["power_to_set_w"] - shown_w < 0.001


@pytest.mark.parametrize(
    ("command", "words"),
    [
        (f"size {ROOM} --solve beacon-count --target-active 5% --radius 3m", "it takes just as many"),
        ("size --target-active 99.9%", "it takes about as much"),
        ("compare-omni --radius 50m", "omnidirectional beacons need the same power"),
    ],
)
def test_two_designs_that_come_out_the_same_are_said_to(adwpt, command, words):
    prose = adwpt(command).prose
    assert words in prose
    assert not re.search(r"1\.00 times|steered beacon", prose)


@pytest.mark.parametrize("command", ["mean", "variance", "ccdf --at 1mW"])
def test_a_figure_that_steering_leaves_the_same_is_given_once(adwpt, command):
    same = first_sentence(adwpt(f"{command} --radius 50m"))
    assert same.count("against") == 0
    assert "about the same as with omnidirectional beacons" in same
    assert "against" in first_sentence(adwpt(f"{command} --radius 1.5m"))


def test_the_warning_of_size_says_whose_share_it_gives_beside_a_third_design(adwpt):
    assert "Warning: the share is" in adwpt(COUNT).err
    limited = adwpt(f"{COUNT} --max-eirp 4W --max-power 4W")
    assert "Warning: for the design at your --beacon-power, the share is" in limited.err


@pytest.mark.parametrize("flags", ["--floor 40x25m --sensor-count 2000 --max-eirp 4W", "--floor 9x9m --radius 2m"])
def test_size_says_first_that_it_used_the_papers_density(adwpt, flags):
    command = f"size {flags} --frequency 915MHz --target-active 95%"
    assert re.search(r"the paper's density.*--solve beacon-count", first_sentence(adwpt(command)))
    assert "paper's density" not in adwpt(f"{command} --beacon-density 0.1").prose


def test_each_design_of_size_has_the_figures_of_its_own_count(adwpt):
    sized = adwpt(f"{COUNT} --json --max-eirp 3W")
    Draft202012Validator(closed(SCHEMA)).validate(sized.document)
    result = sized.result
    cells = figure_rows(adwpt(f"{COUNT} --max-eirp 3W"))
    for column, (prefix, power_w) in enumerate([("omni_", 1), ("omni_at_limit_", 3)], 1):
        own = f"{ROOM} --json --radius 0 --beacon-count {result[f'{prefix}beacon_count']} --beacon-power {power_w}"
        alone = adwpt(f"compare-omni {own}").result
        for key in ("active_probability", "wall_active_probability", "mean_power_w", "peak_eirp_w"):
            assert result[prefix + key] == approx(alone[key])
        as_built = adwpt(f"ccdf {own} --at 1W --as-built").result["active_probability"]
        assert result[f"{prefix}as_built_active_probability"] == approx(as_built)
        assert cells["Active sensors"][column] == f"{alone['active_probability']:.1%}"
        assert cells["within 1 m of a wall"][column] == f"{alone['wall_active_probability']:.0%}"


def test_so_has_each_design_of_its_own_power(adwpt):
    result = adwpt("size --json --target-mean 1mW").result
    alone = adwpt(f"ccdf --json --at 1W --radius 0 --beacon-power {result['omni_beacon_power_w']}").result
    assert result["omni_active_probability"] == approx(alone["active_probability"])
    assert (result["omni_mean_power_w"], result["omni_peak_eirp_w"]) == approx((1e-3, result["omni_beacon_power_w"]))


def test_a_design_out_of_reach_has_null_figures_and_no_column(adwpt):
    command = "size --target-active 50% --max-power 2W"
    result = adwpt(f"{command} --json").result
    assert (result["omni_beacon_power_w"], result["omni_active_probability"]) == (None, None)
    table = adwpt(command)
    assert "Without steering, the target is out of reach." in table.prose
    assert len(figure_rows(table)["Peak EIRP"]) == 1


@pytest.mark.parametrize("command", ["compare-omni", "ccdf --at 1mW", "compare-allocations"])
def test_each_design_has_its_share_by_the_walls_in_the_last_columns(adwpt, command):
    room = f"{NETWORKS['room']} --radius 3m"
    row = next(
        csv.DictReader(io.StringIO(adwpt(f"sweep {command.split()[0]} {room} --vary sectors=4 --format csv").out))
    )
    assert list(row)[-2:] == ["omni_wall_active_probability", "omni_at_limit_wall_active_probability"]
    omni = adwpt(f"ccdf --json --at 1mW {room} --radius 0").result["wall_active_probability"]
    assert float(row["omni_wall_active_probability"]) == omni
    assert f" {omni:.0%} " in adwpt(f"{command} {room}").prose


def test_a_share_is_rounded_once(adwpt):
    command = "compare-omni --floor 8x6m --beacon-count 2 --sensor-count 10 --frequency 915MHz --radius 0.3"
    assert re.findall(r"against (\S+%) omnidirectional", adwpt(command).prose) == ["52.6%", "52.6%"]
    in_a_room = Precision(Scenario(), is_room=True)
    assert (in_a_room.share(0.82649), in_a_room.wall_share(0.33499)) == ("82.6%", "33%")
