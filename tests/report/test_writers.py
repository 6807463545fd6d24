"""CSV cells, and writes that fail."""

import os
import subprocess
from pathlib import Path

import pytest

from adwpt_cli import BadInputError, Result, Scenario
from adwpt_cli.report.machine import as_csv
from adwpt_cli.report.streams import write_whole

needs_full_disk = pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")


def cell_of(value):
    return as_csv(Result("mean", Scenario(), {"id": value, "end": 0})).removeprefix("id,end\n").removesuffix(",0\n")


@pytest.mark.parametrize("text", ["=1+1", "+1+1", "-1+1", "@A1", "\t=1+1", "\r=1+1"])
def test_no_cell_starts_a_formula(text):
    assert cell_of(text).lstrip('"')[0] not in "=+-@\t\r"
    assert text[-2:] in cell_of(text)


@pytest.mark.parametrize(
    ("value", "cell"),
    [("-1.5", "-1.5"), (-1.5, "-1.5"), ("a=b", "a=b"), (True, "true"), (None, ""), (["a", "b"], "a b")],
)
def test_other_cells_stay_as_they_are(value, cell):
    assert cell_of(value) == cell


@pytest.mark.slow
@needs_full_disk
@pytest.mark.parametrize("words", ["mean --json", "--help", "site --help", "--version"])
def test_output_that_cannot_be_written_is_an_error(words):
    with Path("/dev/full").open("w") as full:
        done = subprocess.run(["adwpt", *words.split()], stdout=full, stderr=subprocess.PIPE, text=True, check=False)
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)
    assert "No space left" in done.stderr


def test_a_failed_write_names_the_file_and_leaves_nothing(tmp_path):
    def fail(file):
        raise OSError(28, os.strerror(28))

    with pytest.raises(BadInputError, match=r"a\.png: No space left"):
        write_whole(tmp_path / "a.png", fail)
    assert not list(tmp_path.iterdir())


@pytest.mark.skipif(os.name != "posix", reason="needs permissions as on Unix")
def test_a_replaced_file_keeps_its_permissions(saved):
    path = saved("old")
    path.chmod(0o600)
    write_whole(path, lambda file: file.write(b"new"))
    assert (path.read_text(), path.stat().st_mode & 0o777) == ("new", 0o600)
