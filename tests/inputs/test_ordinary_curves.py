"""Harvesters' curves as people save them. Each is read right, or gets advice that leads to the right result.

Each kind has a file in the data, and a second one that is made here.
"""

import csv
import math
import re

import pytest
from pytest import approx
from samples import formatted, rows_text

from adwpt_cli.inputs.tables.shown_numbers import shown_text

CURVE = [(-20, 2.5), (-15, 15.5), (-12.5, 24.5), (-10, 33.5), (-5, 47.5), (0, 55.5)]
# At 20 µW, between the points at -12.5 and -10 dBm.
NEEDED_W = approx(70.0e-6, rel=1e-3)


@pytest.fixture
def curve(adwpt, file_of):
    command = "ccdf --json --radius 2m --at 1mW --frequency 915MHz --load 20uW --harvester"
    return lambda file, *flags: adwpt(command, file_of(file), *flags)


def threshold_w(outcome):
    return outcome.document["inputs"]["threshold_w"]


def test_percent_cells_are_percent(curve):
    rows = [["RF input", "PCE"], *([level, percent / 100] for level, percent in CURVE)]
    for file in ("curve_percent_cells.xlsx", formatted(rows, A='0.0" dBm"', B="0%")):
        outcome = curve(file)
        assert threshold_w(outcome) == NEEDED_W
        assert outcome.warnings == []


@pytest.mark.parametrize(
    ("value", "number_format", "text"),
    [
        (1, "0%", "100%"),
        (0.07, "0.00%;[Red]-0.00%", "7%"),
        (33.5, r"0.0\%", "33.5 %"),
        (33.5, '0.0" %"', "33.5 %"),
        (12, r"0\'", "12 ft"),
        (20, 'General" µW"', "20 uW"),
        (1234.5, "#,##0.00_);(#,##0.00)", "1234.5"),
        (1.5e-5, "0.00E+00", "1.5e-05"),
        (2, '0". floor"', "2"),
        (3.5, '[$€-407] 0.00 "each"', "3.5"),
        (7, "000", "007"),
    ],
)
def test_a_number_format_shows_its_scale_and_its_unit(value, number_format, text):
    assert shown_text(value, number_format) == text


def as_power(volts_text, ohms):
    rows = [row[:2] for row in csv.reader(volts_text.splitlines()) if re.match(r"-?\d", row[0])]
    return rows_text([(level, float(volts) ** 2 / ohms) for level, volts in rows], "Pin (dBm),Pout (W)")


VOLTS = [(level, round(math.sqrt(10 ** (level / 10 - 5) * percent * 47e3), 4)) for level, percent in CURVE]


@pytest.mark.parametrize(
    ("file", "ohms"), [("curve_volts_no_header.csv", 10e3), (rows_text(VOLTS), 47e3)], ids=range(2)
)
def test_volts_with_no_header_get_a_warning(curve, file_of, file, ohms):
    warned = curve(file)
    assert warned.warnings == ["implausible_curve"]
    assert "V²/R" in warned.err
    mended = curve(as_power(file_of(file).read_text(), ohms))
    assert threshold_w(mended) == approx(70e-6, rel=3e-3)
    assert mended.warnings == []


def test_a_weak_curve_is_believed_if_it_states_its_unit_and_is_no_fraction(curve):
    weak, fractions = ([(level, percent / scale) for level, percent in CURVE] for scale in (10, 100))
    assert curve(rows_text(weak, "Pin (dBm),PCE (%)")).warnings == []
    warned = curve(rows_text(fractions, "Pin (dBm),PCE (%)"), "--load", "2uW")
    assert warned.warnings == ["implausible_curve"]
    heading = re.search("the heading '(.*?)'", warned.err)[1]
    assert threshold_w(curve(rows_text(fractions, f"Pin (dBm),{heading}"))) == NEEDED_W


@pytest.mark.parametrize(
    ("file", "ohms", "flags"),
    [
        ("curve_volts_and_load.csv", 10e3, []),
        (rows_text(VOLTS, "RF power (dBm),DC output (V)"), 47e3, []),
        (rows_text(VOLTS, "Pin (dBm),Voltage"), 47e3, ["--harvester-columns", "input=1,output=2"]),
    ],
    ids=range(3),
)
def test_a_column_of_volts_is_refused_with_the_way_to_the_power(curve, file_of, file, ohms, flags):
    assert "V²/R for the load R, under the heading 'Pout (W)'" in curve(file, *flags).refusal
    assert threshold_w(curve(as_power(file_of(file).read_text(), ohms))) == approx(70e-6, rel=3e-3)


HALVES = [f"{level:.2f},{percent:.2f}".replace(".", ",") for level, percent in CURVE]


@pytest.mark.parametrize("file", ["curve_all_commas.csv", "\n".join(HALVES)], ids=range(2))
def test_commas_that_also_mark_decimals_are_refused(curve, file_of, file):
    flags = ("--harvester-columns", "input=1,efficiency=2")
    assert "both separators and decimal marks; save it with" in curve(file, *flags).refusal
    with_semicolons = re.sub(r"(?m)^(-?\d+,\d+|x),", r"\1;", file_of(file).read_text())
    assert threshold_w(curve(with_semicolons, *flags)) == NEEDED_W


def test_four_columns_of_whole_numbers_stay_readable(curve):
    whole = curve("-20,2,915,1000\n-10,20,915,1000\n0,50,915,1000\n", "--harvester-columns", "input=1,efficiency=2")
    assert threshold_w(whole) == approx(100e-6)
