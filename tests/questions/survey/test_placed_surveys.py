"""Surveys with positions, with and without walls."""

import math

import numpy as np
import pyproj
import pytest
from brute_force import wall_loss_db
from conftest import BUILT, REAL_FILES, ROOT, needs_real_files
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy.stats import t

import adwpt_cli as api

SURVEYS = ROOT / "tests/data/cases/surveys"
FIT = "fit --json --tx-power 0dBm"
KEYS = ("alpha", "shadowing_db", "sigma", "link_count")
WIDE, TRANSMITTERS = ((SURVEYS / f"{name}.csv").read_text() for name in ("wide", "wide_transmitters"))
PLACES = {"B1": (0, 0), "B2": (20, 0), "B3": (10, 12)}
LONG = [
    (int(x), int(y), name, level)
    for x, y, *levels in (line.split(",") for line in WIDE.split()[1:])
    for name, level in zip(PLACES, levels, strict=True)
]
WALLS = [[x, -9, x, 29, math.nan, math.inf] for x in (4.1, 9.1, 15.1)] + [[-9, 6.1, 29, 6.1, 8, math.inf]]


def figures(outcome):
    return [outcome.result[key] for key in KEYS]


def test_the_cases(adwpt):
    assert figures(adwpt(FIT, SURVEYS / "txrx.csv")) == approx(figures(adwpt(FIT, SURVEYS / "ok.csv")))
    wide = adwpt(FIT, SURVEYS / "wide.csv", "--transmitters", SURVEYS / "wide_transmitters.csv")
    assert (wide.result["alpha"], wide.result["link_count"], wide.warnings) == (approx(2.34, abs=0.005), 24, [])
    assert all("--transmitters" in adwpt(FIT, SURVEYS / f"{name}.csv").refusal for name in ("wide", "no_distance"))


SAME_SURVEY = {
    "ids in a column": (
        "x,y,Anchor,RSSI\n" + "".join(f"{x},{y},{name},{level}\n" for x, y, name, level in LONG),
        TRANSMITTERS,
    ),
    "bare ids as headings": (WIDE.replace("rssi_", ""), TRANSMITTERS),
    "numbers as ids": (WIDE.replace("_B", ""), TRANSMITTERS.replace("B", "") + "12,50,50"),
    "both ends": (
        "RSSI;Rx X (cm);Rx Y (cm);TxX;TxY\n"
        + "".join(f"{level};{100 * x};{100 * y};{PLACES[name][0]};{PLACES[name][1]}\n" for x, y, name, level in LONG),
        None,
    ),
    "readings around their mean": (
        "x,y,tx,rssi\n"
        + "".join(f"{x},{y},{name},{int(level) + step}\n" for step in (-2, 2) for x, y, name, level in LONG),
        TRANSMITTERS,
    ),
    "a row with no fix": (WIDE + ",,-50,-50,-50", TRANSMITTERS),
}


@pytest.mark.parametrize("name", SAME_SURVEY)
def test_reads_like_the_wide_survey(adwpt, saved, name):
    survey, transmitters = SAME_SURVEY[name]
    outcome = adwpt(FIT, "-", *(["--transmitters", saved(transmitters)] if transmitters else []), stdin=survey)
    assert figures(outcome) == approx(figures(adwpt(FIT, "-", "--transmitters", saved(TRANSMITTERS), stdin=WIDE)))


def test_one_transmitter_needs_no_id_in_degrees_too(adwpt, saved):
    project, rows = (
        pyproj.Proj(proj="aeqd", ellps="WGS84", lon_0=7.8, lat_0=48),
        (SURVEYS / "ok.csv").read_text().split()[1:],
    )
    lines = [(*project(float(row.split(",")[0]), 0, inverse=True), row.split(",")[1]) for row in rows]
    survey = "lon,lat,signal\n" + "".join(f"{lon},{lat},{level}\n" for lon, lat, level in lines)
    outcome = adwpt(FIT, "-", "--reference-distance", "0.9", "--transmitters", saved("lat,lon\n48,7.8"), stdin=survey)
    assert figures(outcome)[:2] == approx(figures(adwpt(FIT, SURVEYS / "ok.csv"))[:2], rel=1e-6)


def test_the_receivers_height_counts_and_its_lack_is_said(adwpt, saved):
    command = (FIT, "-", "--transmitters", saved("id,x,y,z\nB1,0,0,5\nB2,20,0,5\nB3,10,12,5"))
    level, raised = (adwpt(*command, *flags, stdin=WIDE) for flags in ([], ["--sensor-height=1"]))
    assert (level.warnings, raised.warnings) == (["height_assumed"], [])
    assert [each.result["distance_low_m"] for each in (level, raised)] == approx([8**0.5, 24**0.5])


def test_readings_of_a_transmitter_with_no_position_are_left_out_and_named(adwpt, saved):
    for survey in (WIDE, SAME_SURVEY["ids in a column"][0]):
        outcome = adwpt(FIT, "-", "--transmitters", saved(TRANSMITTERS.replace("B3", "other")), stdin=survey)
        assert (outcome.result["link_count"], outcome.warnings, "B3'" in outcome.err) == (
            16,
            ["unplaced_skipped"],
            True,
        )
    assert (
        "names none of the transmitters"
        in adwpt(FIT, "-", "--transmitters", saved(TRANSMITTERS), stdin="x,y,rssi\n1,1,-40").refusal
    )
    assert "receiver's position" in adwpt(FIT, SURVEYS / "ok.csv", "--walls", saved("x,y\n0,0\n1,1")).refusal


def walked(seed, alpha, loss_db, shadowing_db, count=150):
    rng, walls = np.random.default_rng(seed), np.nan_to_num(WALLS, nan=loss_db, posinf=9).tolist()
    places, rows = rng.permutation([(x + 0.7, y + 0.7, 0) for x in range(1, 20) for y in range(1, 12)])[:count], []
    for place in places.tolist():
        source = (*list(PLACES.values())[rng.integers(2)], 0)
        level = -35 - 10 * alpha * math.log10(math.dist(source, place)) - wall_loss_db(walls, source, place)
        rows.append(f"{source[0]},{source[1]},{place[0]},{place[1]},{level + shadowing_db * rng.normal()}")
    return rows


def fitted(saved, rows):
    return api.fit(saved("\n".join(["tx_x,tx_y,x,y,rssi", *rows])), tx_power_w=1e-3, walls=WALLS)


@pytest.mark.slow
@settings(max_examples=15)
@given(st.integers(0, 999), st.floats(1.2, 3.5), st.floats(0.5, 7.5))
def test_a_known_alpha_and_wall_loss_are_recovered_in_any_order(saved, seed, alpha, loss_db):
    rows = walked(seed, alpha, loss_db, shadowing_db=0.001)
    result = fitted(saved, rows)
    assert [result["alpha"], result["wall_loss_db"], result["sigma"]] == approx([alpha, loss_db, 10**-3.5], rel=2e-3)
    assert (result.scenario.wall_loss_db, fitted(saved, rows[::-1]).scenario) == (
        result["wall_loss_db"],
        result.scenario,
    )


def test_walls_lower_the_shadowing_and_the_margin_follows_the_fitted_values(saved):
    result = fitted(saved, walked(1, 2, 5, shadowing_db=3))
    assert result["shadowing_db"] == approx(3, abs=0.4) != result["shadowing_without_walls_db"]
    assert result["advised_margin_db"] == approx(t.ppf(0.975, 147) * result["shadowing_db"] * math.sqrt(3 / 150))
    plain = api.fit(SURVEYS / "ok.csv")
    assert plain["advised_margin_db"] == approx(t.ppf(0.975, 8) * plain["shadowing_db"] * math.sqrt(2 / 10))
    assert (plain.scenario.margin_db, plain["wall_loss_db"]) == (0, None)


def test_a_walls_loss_is_never_negative(saved):
    assert fitted(saved, walked(1, 2, -3, shadowing_db=1))["wall_loss_db"] == 0


def test_a_fit_with_walls_draws_them_apart_and_hands_them_on(adwpt, saved, tmp_path):
    survey = saved("\n".join(["tx_x,tx_y,x,y,rssi", *walked(1, 3.4, 5, 2)]), "survey")
    walls = (
        "--walls",
        saved(
            "x1,y1,x2,y2,material\n"
            + "".join(f"{','.join(str(100 * v) for v in row[:4])},{row[4]}m\n" for row in WALLS)
        ),
    )
    fit = adwpt(FIT, survey, *walls, "--wall-kind", "8m=8", "--units", "walls:cm", "--plot", tmp_path / "fit.svg")
    assert all(
        text in (tmp_path / "fit.svg").read_text(encoding="utf-8") for text in ("through no wall", "through two walls")
    )
    site = adwpt("site --json --scenario - --beacon-grid 9", saved("x,y\n1,1\n19,11", "s"), *walls, stdin=fit.out)
    assert f"A wall costs {fit.result['wall_loss_db']:.3g} to 8 dB." in site.result["wall_file"]["notes"]
    assert not {"walls_counted_twice", "saved_figure_not_used", "implausible_site"} & set(site.warnings)


@needs_real_files
@pytest.mark.parametrize("case", BUILT["flat_fits"], ids=["open", "walls"])
def test_the_reference_fits(case):
    walk, anchors = (REAL_FILES / f"surveys/flat_{name}.csv" for name in ("walk", "anchors"))
    walls, scenario = case["walls"] and REAL_FILES / case["walls"], api.Scenario(sensor_height_m=1.3)
    result = api.fit(walk, transmitters=anchors, walls=walls, scenario=scenario)
    assert (result["link_count"], result["alpha"]) == (case["link_count"], approx(case["alpha"], abs=0.05))
    assert [result[key] or 0 for key in ("shadowing_db", "wall_loss_db")] == approx(
        [case["shadowing_db"], case.get("wall_loss_db", 0)], abs=0.3
    )
    assert "implausible_fit" not in [each.code for each in result.warnings]
