"""Half a minute on its own, so it runs only with `-m slow`, as .ci/run does."""

import csv
import shutil
import subprocess

import pytest
from conftest import ROOT


@pytest.mark.slow
@pytest.mark.skipif(shutil.which("sh") is None, reason="needs a POSIX shell")
def test_the_script_redraws_figures_2_to_8(tmp_path):
    subprocess.run(["sh", ROOT / "examples/paper_figures.sh", tmp_path], capture_output=True, check=True)
    assert {path.stem[6] for path in tmp_path.glob("figure*.png")} == set("2345678")
    with (tmp_path / "figure4.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["beacon_power_w"] == "1.0"]
    assert max(rows, key=lambda row: float(row["active_probability"]))["radius_m"] == "1.5"
