"""Surveys, and the law fitted to them."""

import csv
import itertools
import json
import math

import numpy as np
import pytest
from conftest import REAL, REAL_FILES, needs_real_files
from pytest import approx
from samples import SURVEY, as_bytes, workbook
from scipy.stats import linregress, t

import adwpt_cli as api

ROWS = [[float(cell) for cell in line.split(",")] for line in SURVEY.split("\n")[1:-1]]
FIT = "fit - --json --tx-power 10dBm"
KEYS = ("alpha", "alpha_ci95", "shadowing_db", "sigma", "link_count")


def written(header, form):
    return header + "".join(form(distance_m, level_dbm) + "\n" for distance_m, level_dbm in ROWS)


def figures(outcome):
    return [outcome.result[key] for key in KEYS]


def test_the_fit_is_a_plain_regression_lifted_to_the_mean(adwpt):
    distances_m, levels_dbm = np.array(ROWS).T
    line = linregress(-10 * np.log10(distances_m), levels_dbm)
    deviation_db = (levels_dbm - line.intercept + 10 * line.slope * np.log10(distances_m)).std(ddof=2)
    sigma = 10 ** (line.intercept / 10 - 1) * math.exp((deviation_db * math.log(10) / 10) ** 2 / 2)
    assert figures(adwpt(FIT, stdin=SURVEY)) == approx(
        [line.slope, t.ppf(0.975, 6) * line.stderr, deviation_db, sigma, 8]
    )


@pytest.mark.slow
def test_known_values_are_recovered_with_honest_intervals(saved):
    rng, found = np.random.default_rng(1), []
    for _ in range(300):
        distances_m = rng.uniform(1, 30, 25)
        losses_db = 40 + 27 * np.log10(distances_m) + 5 * rng.standard_normal(25) + 0.11513 * 25
        rows = "".join(f"{each_m},{loss_db}\n" for each_m, loss_db in zip(distances_m, losses_db, strict=True))
        result = api.fit(saved("distance,path loss\n" + rows))
        found.append([result["alpha"], result["alpha_ci95"], result["shadowing_db"] ** 2, math.log10(result["sigma"])])
    alphas, widths, variances, log_sigmas = np.array(found).T
    assert np.mean(np.abs(alphas - 2.7) <= widths) == approx(0.95, abs=0.025)
    assert [alphas.mean(), variances.mean() / 25, log_sigmas.mean()] == approx([2.7, 1, -4], abs=0.05)


SAME_SURVEY = {
    "semicolons": SURVEY.replace(",", ";").replace(".", ",").encode("utf-16"),
    "no header": SURVEY.partition("\n")[2],
    "title and comment": "Distance and power, hall 2\n" + SURVEY + "# done\n",
    "feet": written("Range [ft],P_rx\n", lambda d, p: f"{d / 0.3048},{p}"),
    "milliwatts": written("dist_cm,Tx power (dBm),rx_power_mW\n", lambda d, p: f"{100 * d},10,{10 ** (p / 10)}"),
    "a row of units": written("distance,level\nkm,dBW\n", lambda d, p: f"{d / 1000},{p - 30}"),
    "units in the cells": written("distance,RSSI\n", lambda d, p: f"{d} m,{p} dBm"),
    "path loss": written("Distance (m),Path loss (dB)\n", lambda d, p: f"{d},{10 - p}"),
    "path loss, no header": written("", lambda d, p: f"{d} {10 - p}"),
    "repeated readings": written("spot,distance,rssi\n", lambda d, p: f"P{d},{d},{p - 3}\nP{d},{d},{p + 3}"),
    "a link inside d0": SURVEY + "0.5,-10\n",
    "json": json.dumps({"readings": [{"distanceM": d, "rssi": p} for d, p in ROWS]}),
    "xlsx": as_bytes(workbook(Notes=[["none"]], Hall=[["Distance (m)", "RSSI (dBm)"], *ROWS])),
}


@pytest.mark.parametrize("name", SAME_SURVEY)
def test_reads_like_the_clean_survey(adwpt, name):
    assert figures(adwpt(FIT, stdin=SAME_SURVEY[name])) == approx(figures(adwpt(FIT, stdin=SURVEY)))


@pytest.mark.parametrize("mark", ["", "NP", "NaN", "n/a", "100", "-200", "0", "-128"])
def test_unheard_rows_are_counted_and_left_out(adwpt, mark):
    outcome = adwpt(FIT, stdin=f"{SURVEY}40,{mark}\n")
    assert figures(outcome) == figures(adwpt(FIT, stdin=SURVEY))
    assert (outcome.result["unheard_count"], outcome.warnings) == (1, ["unheard_readings"])


def test_one_unheard_row_in_twenty_five_is_no_warning(adwpt):
    assert adwpt(FIT, stdin=SURVEY + 2 * SURVEY.partition("\n")[2] + "40,NP").warnings == []


def test_columns_can_be_named_and_are_said(adwpt):
    text = written("a,b,c\n", lambda d, p: f"{p},7,{100 * d}")
    assert figures(adwpt(FIT, "--columns", "distance=3 (cm),power=a", stdin=text)) == approx(
        figures(adwpt(FIT, stdin=SURVEY))
    )
    assert (
        "distance=c, power=a. The distance was taken as metres"
        in adwpt("fit - --columns distance=c,power=a", stdin=text).prose
    )


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("distance,rssi\n1,-40\n2,-46\n9,-60", "too few links"),
        ("distance,rssi\n1,NP", "too few links"),
        (written("distance,rssi\n", lambda d, p: f"{5 + d / 30},{p}"), "too short a span"),
        (written("distance,rssi\n", lambda d, p: f"{d},{-120 - p}"), "not positive"),
        (written("distance,path loss\n", lambda d, p: f"{d},{p}"), "no loss"),
        (SURVEY + "3,weak", "line 10, column 'RSSI (dBm)': 'weak'"),
        (SURVEY + ",-50", "the value is missing"),
        (SURVEY + "-3,-50", "outside 0 to"),
        (SURVEY.replace("(m)", "(px)"), "--columns distance=NAME"),
        (written("distance,rssi 1,rssi 2\n", lambda d, p: f"{d},{p},{p}"), "both 'rssi 1' and 'rssi 2'"),
        (written("", lambda d, p: f"1,{d},{p}"), "no header"),
        ("distance,rssi\n", "lists no readings"),
    ],
    ids=lambda value: value[-20:],
)
def test_what_cannot_be_fitted_is_refused(adwpt, text, advice):
    assert advice in adwpt(FIT, stdin=text).refusal


def test_a_fit_is_a_scenario(adwpt):
    fitted = adwpt(FIT, "--sectors", "8", stdin=SURVEY)
    inputs = adwpt("mean --json --scenario - --floor 9x9", stdin=fitted.out).document["inputs"]
    assert (
        inputs.items()
        >= {"sectors": 8, **{key: fitted.result[key] for key in ("alpha", "shadowing_db", "sigma")}}.items()
    )
    unscaled = adwpt("fit - --json --frequency 1GHz", stdin=SURVEY)
    assert (unscaled.result["sigma"], unscaled.document["inputs"]["wavelength_m"]) == (None, approx(0.2998, abs=1e-4))


def test_the_picture_has_the_readings_the_line_and_the_band(adwpt, tmp_path):
    assert adwpt(FIT, "--plot", tmp_path / "fit.svg", stdin=SURVEY).code == 0
    picture = (tmp_path / "fit.svg").read_text(encoding="utf-8")
    assert all(text in picture for text in ("8 links", "Median law", "90% of links", "Received power (dBm)"))


@needs_real_files
@pytest.mark.parametrize("case", REAL["fit"], ids=lambda case: case["file"])
def test_reference_fit(case):
    result = api.fit(REAL_FILES / "surveys" / case["file"], tx_power_w=case.get("tx_power_w"))
    keys = ("link_count", "alpha", "shadowing_db", "sigma")
    rows = list(csv.DictReader((REAL_FILES / "surveys" / case["file"]).read_text(encoding="utf-8-sig").splitlines()))
    far, level = (result["survey_file"]["columns"].get(role) for role in ("distance", "power"))
    links = [(float(row[far]), float(row[level])) for row in rows if level and row[level] not in ("NP", "")]
    neighbours = sum(first[0] == second[0] >= 1 for first, second in itertools.pairwise(links))
    if not neighbours:
        assert [result[key] for key in keys] == approx(
            [case[key] for key in keys], rel=REAL["tolerances"]["fit"], abs=0
        )
    else:  # the reference averages neighbouring rows at one distance, though these are different spots
        distances_m, levels_dbm = np.array([link for link in links if link[0] >= 1]).T
        line = linregress(-10 * np.log10(distances_m), levels_dbm)
        assert [result["link_count"], result["alpha"]] == approx([case["link_count"] + neighbours, line.slope])
