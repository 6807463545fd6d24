"""Surveys as people save them. Each is read right, or gets advice that leads to the right result.

Each kind has a file in the data, and a second one that is made here.
"""

import csv
import re

import numpy as np
import pytest
from conftest import ORDINARY
from pytest import approx
from samples import rows_text


def clamped_survey(lowest_db):
    rng = np.random.default_rng(5)
    distances_m = np.geomspace(1, 40, 300).round(1)
    losses_db = np.rint(45 + 30 * np.log10(distances_m) + rng.normal(0, 5, 300))
    return rows_text(zip(distances_m, np.minimum(losses_db, lowest_db), strict=True), "distance (m),path loss (dB)")


@pytest.mark.parametrize(
    ("file", "mark"), [("survey_floor_pile.csv", "-100"), (clamped_survey(85), "85.0")], ids=range(2)
)
def test_a_pile_at_the_lowest_value_was_not_heard(adwpt, file_of, file, mark):
    rows = list(csv.reader(file_of(file).read_text().splitlines()))[1:]
    distances_m, levels_db = np.array([row for row in rows if row[1] != mark], dtype=float).T
    outcome = adwpt("fit --json --tx-power 0dBm", file_of(file))
    assert outcome.result["unheard_count"] == len(rows) - len(levels_db)
    assert outcome.result["alpha"] == approx(abs(np.polyfit(10 * np.log10(distances_m), levels_db, 1)[0]))
    assert "unheard_readings" in outcome.warnings


@pytest.mark.parametrize("seed", range(20))
def test_a_survey_that_only_lacks_its_weak_links_has_no_pile(adwpt, seed):
    rng = np.random.default_rng(seed)
    distances_m = np.geomspace(1, 60, 50 + 50 * seed).round(1)
    levels_db = np.rint(-55 - 30 * np.log10(distances_m) + rng.normal(0, 6, len(distances_m)))
    rows = [row for row in zip(distances_m, levels_db, strict=True) if row[1] >= -95]
    assert adwpt("fit - --json", stdin=rows_text(rows, "d (m),rssi")).result["unheard_count"] == 0


def test_two_steady_links_at_the_lowest_value_are_no_pile(adwpt):
    links = [(1, -50), (2, -61), (4, -66), (8, -79), (9, -80), (11, -80)]
    rows = [link for link in links for _ in range(30 if link[1] == -80 else 10)]
    assert adwpt("fit - --json", stdin=rows_text(rows, "d (m),rssi")).result["unheard_count"] == 0


def survey_in_km(nearest_km, farthest_km, heading):
    distances_km = np.geomspace(nearest_km, farthest_km, 30)
    levels_db = 120 + 25.15 * np.log10(distances_km) + np.resize([3, -3, -3, 3, 0, 0], 30)
    return rows_text(zip(distances_km, levels_db if heading == "loss" else -levels_db, strict=True), f"d,{heading}")


@pytest.mark.parametrize(
    "file",
    ["survey_km.csv", survey_in_km(0.02, 0.6, "loss"), survey_in_km(0.02, 4, "rssi"), survey_in_km(1.5, 20, "loss")],
    ids=["some under 1", "all under 1", "no sigma", "none under 1"],
)
def test_a_survey_in_km_is_asked_for_its_unit_first(adwpt, file_of, file):
    asked = adwpt("fit", file_of(file))
    assert re.search(r"--\S+ \w+", asked.err)[0] == "--units km"
    mended = adwpt("fit --json", file_of(file), *asked.advice("--units"))
    assert mended.result["alpha"] == approx(2.515, abs=0.001 if file == "survey_km.csv" else 0.03)
    assert mended.warnings == []


def test_a_reference_distance_does_not_end_that_question(adwpt):
    assert "--units km" in adwpt("fit --reference-distance 0.021m", ORDINARY / "survey_km.csv").err


def test_so_is_a_faulty_end_of_a_link(adwpt):
    assert "column 'tx_y':" in adwpt("fit -", stdin="tx_x,tx_y,rx_x,rx_y,rssi\n0,o,3,4,-50\n").refusal
