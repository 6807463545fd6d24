"""Surveys and curves that are easy to misread: the files in data/cases/surveys, and others of their kinds."""

import re
import shlex

import numpy as np
import pytest
from conftest import REAL_FILES, ROOT, needs_real_files
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.stats import linregress, t

SURVEYS = ROOT / "tests/data/cases/surveys"
KEYS = ("alpha", "alpha_ci95", "shadowing_db", "sigma", "link_count")


@pytest.fixture
def fit(adwpt, monkeypatch):
    monkeypatch.chdir(SURVEYS)
    return lambda line, stdin="": adwpt("fit --json --tx-power 0dBm", *shlex.split(line), stdin=stdin)


def figures(outcome):
    return [outcome.result[key] for key in KEYS]


def advice(outcome):
    return re.search(r"--(where|columns|units|reference-distance) ('[^']*'|[^ ,;\n]+)", outcome.err)[0]


@pytest.mark.parametrize("line", ["minus100.csv", "sheets.xlsx --where 'sheet=868 MHz'", "cm.csv --units survey:cm"])
def test_reads_like_the_sound_survey(fit, line):
    outcome = fit(line)
    assert (figures(outcome), "implausible_fit" in outcome.warnings) == (approx(figures(fit("ok.csv"))), False)
    assert [outcome.result["alpha"], outcome.result["shadowing_db"]] == approx([2.22, 1.47], abs=0.005)


def test_a_weak_reading_that_its_distance_explains_is_no_mark(fit):
    assert fit("-", (SURVEYS / "ok.csv").read_text() + "600,-100").result["link_count"] == 11


@pytest.mark.parametrize(
    ("name", "cause"),
    [("cm.csv", "may be in cm"), ("two_bands.csv", "'frequency (MHz)'"), ("two_powers.csv", "'tx power (dBm)'")],
)
def test_following_the_advice_gives_the_sound_survey(fit, name, cause):
    outcome = fit(name)
    assert (outcome.warnings, cause in outcome.err) == (["implausible_fit"], True)
    again = fit(f"{name} {advice(outcome)}")
    assert (figures(again), again.warnings) == (approx(figures(fit("ok.csv"))), [])


def test_links_inside_the_reference_distance_can_be_used(fit):
    outcome = fit("mostly_close.csv")
    again = fit(f"mostly_close.csv {advice(outcome)}")
    assert (outcome.warnings, again.warnings, again.result["link_count"]) == (["implausible_fit"], [], 11)


@pytest.mark.parametrize(("name", "cause"), [("rssi_index.csv", "an index"), ("estimated.csv", "no measurement")])
def test_what_is_no_reading_gets_a_warning(fit, name, cause):
    outcome = fit(name)
    assert (outcome.warnings, cause in outcome.err) == (["implausible_fit"], True)


def test_a_computed_column_gets_a_warning_that_names_the_measured_one(adwpt):
    outcome = adwpt("fit --json", SURVEYS / "free_space_column.csv")
    again = adwpt("fit --json", SURVEYS / "free_space_column.csv", *shlex.split(advice(outcome)))
    assert (outcome.warnings, again.warnings, again.result["shadowing_db"] > 2) == (["implausible_fit"], [], True)


def test_a_height_is_no_power_and_a_column_of_units_counts(fit):
    by_signal, in_feet = fit("rx_height.csv"), fit("unit_column.csv")
    assert by_signal.result["survey_file"]["columns"]["power"] == "Signal"
    assert [each.result["alpha"] for each in (by_signal, in_feet)] == approx([2.5, 2.5], abs=1e-3)
    assert in_feet.result["sigma"] == approx(0.0063, abs=5e-5)


def test_a_column_of_unknown_units_warns_until_the_unit_is_given(fit):
    text = (SURVEYS / "unit_column.csv").read_text().replace("ft", "Fuß")
    assert ["unit_assumed" in fit(f"- {flags}", text).warnings for flags in ("", "--units ft")] == [True, False]


def test_a_row_of_means_is_refused_but_a_true_row_near_them_is_not(fit):
    assert "line 12 holds the means" in fit("mean_row.csv").refusal
    assert fit("-", (SURVEYS / "ok.csv").read_text() + "8,-56").result["link_count"] == 11


def test_several_sheets_are_asked_about(fit):
    assert "choose with --where 'sheet=868 MHz'" in fit("sheets.xlsx").refusal


def test_the_same_spots_in_another_order_give_the_same_shadowing(fit):
    for flags in ("", "--columns spot=none"):
        first, second = (fit(f"{name}.csv {flags}") for name in ("sorted", "walked"))
        assert (figures(first), first.result["shadowing_db"]) == (figures(second), approx(5.7, abs=0.05))
        assert any("share 6 distances" in note for note in first.result["survey_file"]["notes"]) == bool(flags)


@pytest.mark.slow
@given(st.integers(0, 999), st.booleans())
def test_no_fit_depends_on_the_order_of_its_rows(fit, seed, has_spots):
    rng = np.random.default_rng(seed)
    spots = rng.integers(12, size=60)
    distances_m = 1.5 ** (spots // 2)
    levels_db = -40 - 25 * np.log10(distances_m) + 4 * rng.normal(size=12)[spots] + rng.normal(size=60)
    rows = [f"P{spot},{far},{level}" for spot, far, level in zip(spots, distances_m, levels_db, strict=True)]
    header = "spot,distance,rssi\n" if has_spots else "note,distance,rssi\n"
    first, second = (figures(fit("-", header + "\n".join(each))) for each in (rows, rng.permutation(rows)))
    assert first == second
    falls_db = -10 * np.log10(distances_m)

    def averaged(groups):
        return [np.array([each[groups == group].mean() for group in set(groups)]) for each in (falls_db, levels_db)]

    for_line, for_interval = (averaged(spots),) * 2 if has_spots else ((falls_db, levels_db), averaged(spots // 2))
    interval = t.ppf(0.975, len(for_interval[0]) - 2) * linregress(*for_interval).stderr
    assert [first[0], first[1], first[4]] == approx([linregress(*for_line).slope, interval, len(for_line[0])])


def test_sigma_is_at_the_reference_distance(fit):
    near, far = (fit(f"ok.csv --reference-distance {each}").result for each in ("50cm", "1m"))
    assert near["sigma"] / far["sigma"] == approx(2 ** far["alpha"])


@needs_real_files
@pytest.mark.parametrize("name", ["Prx_Library_C1", "RD_Comms_C1", "PL_SSE_C1", "flat_links", "office_links"])
def test_no_sound_real_survey_gets_a_warning(fit, name):
    assert "implausible_fit" not in fit(str(REAL_FILES / f"surveys/{name}.csv")).warnings


def test_of_a_curve_swept_twice_the_best_rows_count(adwpt):
    inputs = adwpt("mean --json --load 20uW --harvester", SURVEYS / "curve_swept_twice.csv").document["inputs"]
    assert inputs["threshold_w"] == approx(53.8e-6, abs=5e-8)


def test_the_shorter_of_two_curves_side_by_side_reads(adwpt):
    command = "mean --json --load 20uW --harvester-columns input=3,efficiency=4 --harvester"
    assert len(adwpt(command, SURVEYS / "curves_side_by_side.csv").document["inputs"]["harvester"]) == 3
