"""What a room's table says, and which digits it shows."""

import re

import pytest

CORRIDOR = "--floor 80x3m --beacon-count 6 --sensor-count 25 --frequency 915MHz --as-built"
COMMANDS = ("optimize-active", "optimize-power", "compare-omni", "ccdf --points 4", "mean", "variance")


@pytest.mark.parametrize("command", [*COMMANDS, "compare-allocations --radius 3", "size --target-mean 1mW --radius 3"])
def test_a_table_says_where_the_beacons_hang_and_that_the_sensors_lie_anywhere(adwpt, command):
    table = adwpt(f"{command} {CORRIDOR}")
    assert "In one row along the 80 m side, in the middle of the room and 13.3 m apart" in table.prose
    assert "Each points the middle of a sector along its row" in table.prose
    assert "Sensors Anywhere in the room; for known places, use `adwpt site`" in table.prose
    assert re.findall(r"^(\w+-(?:count|density)) ", table.out, re.MULTILINE) == ["beacon-count", "sensor-count"]
    assert max(map(len, table.out.split("\n"))) <= 80


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--floor 8x6 --beacon-count 1", "Beacons In the middle of the room. Sensors 10, anywhere"),
        ("--floor 20x30 --beacon-count 12", "3 rows of 4 along the 30 m side, 7.5 m apart, with 6.67 m between rows"),
        ("--floor 12x12 --beacon-count 7", "3 rows of 2 or 3 along the 12 m side, about 5.14 m apart"),
    ],
)
def test_each_kind_of_layout_has_its_words(adwpt, flags, words):
    assert words in adwpt(f"mean --radius 0 --beacon-height 3 {flags}").prose


def test_the_share_by_the_walls_is_in_the_table_to_a_whole_point(adwpt):
    share = adwpt(f"optimize-active --json {CORRIDOR}").result["wall_active_probability"]
    assert f"within 1 m of a wall {share:.0%} " in adwpt(f"optimize-active {CORRIDOR}").prose
    assert f" {share:.0%}\n" in adwpt(f"sweep optimize-active {CORRIDOR} --vary sectors=4").out


def test_a_table_shows_no_digit_that_is_noise(adwpt):
    best = adwpt(f"optimize-active {CORRIDOR}").prose
    assert re.match(r"The best radius is \d\.\d m: .* Any radius from \d\.\d m to \d\.\d m keeps", best)
    assert "a share is good to 0.3 points" in best
    # These two shares differ only in their second decimal.
    assert not re.search(r"\d\.\d\d+%", adwpt(f"compare-omni {CORRIDOR} --radius 0.05").out)
    spread = adwpt(f"variance {CORRIDOR}").out
    assert re.search(r"^Variance +\d(\.\d)?e-\d\d W² +\d(\.\d)?e-\d\d W²$", spread, re.MULTILINE)
    assert re.search(r"beacons to \d\.\d\d? W", adwpt(f"size {CORRIDOR} --target-mean 1mW --radius 3").prose)


def test_the_radius_in_the_table_gives_the_tables_share(adwpt):
    typed = re.search(r"radius is (\S+) m", adwpt(f"optimize-active {CORRIDOR}").prose)[1]
    assert float(typed) == adwpt(f"optimize-active --json {CORRIDOR}").result["radius_m"]


def test_the_chart_peaks_at_the_tables_share(adwpt):
    table = adwpt(f"optimize-active {CORRIDOR} --shadowing 4 --alpha 1.8 --beacon-height 1.5").out
    assert re.search(r"(\S+%) ┤", table)[1] == re.search(r"(\S+%) of sensors", table)[1]


def test_size_leads_with_the_count(adwpt):
    command = "size --floor 8x6 --frequency 915MHz --target-active 70% --radius 2 --solve beacon-count --max-eirp 4"
    result, prose = adwpt(command, "--json").result, adwpt(command).prose
    assert f"the room needs {result['beacon_count']} " in prose.partition(". ")[0]
    assert "Sensors 10, anywhere" in prose
    assert f"at the full EIRP limit need {result['omni_at_limit_beacon_count']}." in prose
    assert "beacon-density" not in prose


@pytest.mark.parametrize("command", ["optimize-active", "ccdf", "sweep ccdf --radius 3 --vary beacon-count=5,6"])
def test_a_room_has_its_picture(adwpt, tmp_path, command):
    assert adwpt(f"{command} {CORRIDOR} --plot", tmp_path / "room.svg").code == 0
    assert "Omnidirectional" in (tmp_path / "room.svg").read_text()


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("ccdf", "Assume a sensor spread; with --beacon-count, soft beams and usual errors too."),
        ("mean", "With --beacon-count, assume soft beams and usual errors, where none are given. Else it changes"),
        ("site", "Assume soft beams, usual errors and a sensor spread"),
        ("fit", "Save soft beams, usual errors and a sensor spread in the result"),
    ],
)
def test_the_help_says_what_as_built_does_in_each_command(adwpt, command, words):
    assert words in adwpt(f"{command} --help").prose.replace("- ", "-")


@pytest.mark.parametrize("flags", ["", CORRIDOR], ids=["field", "room"])
def test_one_blank_line_follows_a_lone_headline_and_each_other_part(adwpt, flags):
    table = adwpt(f"ccdf --radius 3 --at 1mW {flags}").out
    assert "omnidirectional.\n\n" in table
    assert "\n\n\n" not in table
