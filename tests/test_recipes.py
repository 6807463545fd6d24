"""The manual's recipes run as they stand, and give the figures that it shows."""

import csv
import io
import json
import re
import shutil
import subprocess
from pathlib import Path

import pytest
from conftest import ROOT
from pytest import approx

PAGE = (ROOT / "docs/recipes.md").read_text(encoding="utf-8")
SCRIPTS = [each.strip() for each in re.findall(r"```sh\n(.*?)```", PAGE, re.DOTALL)]
TILT, OFFERS, BUDGETS, STOREYS, EXPECTED, REFIT, REPAIR = SCRIPTS
SHOWN_TILT, SHOWN_BUDGETS, SHOWN_EXPECTED = re.findall(r"```text\n(.*?)```", PAGE, re.DOTALL)
needs_sh = pytest.mark.skipif(shutil.which("sh") is None, reason="needs a POSIX shell")


def rows(text):
    return list(csv.DictReader(io.StringIO(text)))


@pytest.mark.slow
def test_the_best_downtilt(shell):
    assert SHOWN_TILT in shell(TILT)


@pytest.mark.slow
def test_two_offers(shell):
    first, second = (re.search(r"the room needs (\d+) ", shell(each))[1] for each in OFFERS.split("\n", 1))
    assert f"The first needs {first} beacons, and the second {second}." in PAGE


@needs_sh
def test_each_budget_has_the_share_of_its_own_plan(shell):
    flags = "examples/depot_sensors.csv --mounts examples/depot_beacons.csv --frequency 915MHz --alpha 2 --radius 0"
    flags += " --allow fragile_design"  # these flags leave it no reserve
    found = rows(shell(f"sh examples/budgets.sh 3,6 {flags}"))
    plan = json.loads(shell(f"adwpt place {flags} --count 6 --json"))["result"]
    assert [row["beacon_count"] for row in found] == ["3", "6"]
    for key in ("active_probability", "as_built_active_probability"):
        assert float(found[0][key]) < float(found[1][key]) == approx(plan[key], abs=6e-4)
    assert found[1]["active_share_low"] == ""


@needs_sh
def test_a_budget_that_is_refused_stops_the_script():
    done = subprocess.run(["sh", ROOT / "examples/budgets.sh", "0,5", "x.csv"], capture_output=True, text=True)
    assert (done.returncode, done.stdout.count("\n"), done.stderr.count("\n")) == (2, 1, 1)


@needs_sh
@pytest.mark.slow
def test_the_budgets_of_the_office(shell):
    for found, shown in zip(rows(shell(BUDGETS)), rows(SHOWN_BUDGETS), strict=True):
        # A better search may find another plan.
        assert list(map(float, found.values())) == approx(list(map(float, shown.values())), abs=0.02)


@pytest.mark.parametrize("more", ["--mount-spacing 4m --radius 0 ", pytest.param("", marks=pytest.mark.slow)])
def test_each_storey_has_its_own_sensors_walls_and_beacons(shell, more):
    listed = rows(shell(STOREYS.replace("--target-active", f"{more}--target-active")))
    plans = [json.loads(Path(f"floor{floor}.json").read_text())["result"] for floor in (0, 1)]
    assert [(each["sensor_count"], each["wall_file"]["count"]) for each in plans] == [(10, 1), (14, 3)]
    assert min(each["active_probability"] for each in plans) >= 0.9
    assert [float(row["x_m"]) for row in listed] == [each["x_m"] for each in plans[1]["beacons"]]


def test_readings_in_a_weaker_room_show_that_the_installation_falls_short(shell):
    assert shell(EXPECTED).startswith(SHOWN_EXPECTED)
    share = re.search(r"expected (\S+)%", shell(REFIT))[1]
    assert f"keep {share}%" in PAGE
    # The readings were drawn with 2 dB more loss than the plan has.
    true = json.loads(shell(f"{EXPECTED} --margin 2dB --json"))["result"]["active_probability"]
    assert float(share) == approx(100 * true, abs=5)


@pytest.mark.slow
def test_the_repair_keeps_the_installed_beacons_and_reaches_the_target(shell):
    shell(REFIT)
    result = json.loads(shell(f"{REPAIR} --json"))["result"]
    assert (result["active_probability"] >= 0.9, result["beacon_count"] - result["new_beacon_count"]) == (True, 11)
    assert 3 <= result["new_beacon_count"] <= 5
