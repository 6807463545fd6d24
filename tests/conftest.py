import io
import json
import os
import re
import shlex
import shutil
import subprocess
import sys
import sysconfig
from dataclasses import dataclass
from pathlib import Path

# The tests run side by side, so threads inside each would only get in each other's way.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ.pop("COLUMNS", None)

import pytest
from hypothesis import HealthCheck, settings
from samples import beacon_list

import adwpt_cli
from adwpt_cli.cli.main import main
from adwpt_cli.inputs.drawings import layers

ROOT = Path(__file__).parent.parent
REAL = json.loads((ROOT / "tests/data/reference-real.json").read_text())
"""An independent implementation's values for real rooms."""
BUILT = json.loads((ROOT / "tests/data/reference-built.json").read_text())
"""The same for plans as they get built, walls, and surveys with positions."""
SPREAD = json.loads((ROOT / "tests/data/reference-spread.json").read_text())
"""The same for the sensor spread."""
COUNTED = json.loads((ROOT / "tests/data/reference-room.json").read_text())
"""The same for rooms with counted beacons."""
MISREAD = ROOT / "tests/data/cases/misread"
"""Invented files, each of a kind that is easy to misread without a word."""
ORDINARY = ROOT / "tests/data/cases/ordinary"
"""The same, for forms in which people often save a file."""
REAL_FILES = ROOT.parent / "shared"
needs_real_files = pytest.mark.skipif(not REAL_FILES.is_dir(), reason="the real files are not here")

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=40, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")
# Tests that start `adwpt` get the one installed beside this Python, activated or not.
os.environ["PATH"] = sysconfig.get_path("scripts") + os.pathsep + os.environ["PATH"]


def _no_constants(name):
    raise AssertionError(f"{name} is not strict JSON")


@dataclass
class Outcome:
    code: int
    out: str
    err: str

    @property
    def document(self):
        assert self.code == 0, self.err
        return json.loads(self.out, parse_constant=_no_constants)

    @property
    def result(self):
        return self.document["result"]

    @property
    def warnings(self):
        return [each["code"] for each in self.document["warnings"]]

    def advice(self, flag):
        """The first `flag` in a message, with its value, as words to type."""
        return [flag, next(filter(None, re.search(rf"{flag} (?:'([^']*)'|([^\s;,]+))", self.err).groups()))]

    @property
    def prose(self):
        """The table with its line breaks and padding folded away."""
        assert self.code == 0, self.err
        return " ".join(self.out.split())

    @property
    def refusal(self):
        """The message of bad input, which is exit 2, one line, and nothing on standard output."""
        assert (self.code, self.out, self.err.count("\n")) == (2, "", 1), self
        return self.err


@pytest.fixture
def adwpt(capsys, monkeypatch):
    """Runs the command in this process. The first argument is split at spaces; the others stay whole."""

    def run(words, *more, stdin=""):
        data = stdin if isinstance(stdin, bytes) else stdin.encode()
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(data)))
        code = 0
        try:
            main([*words.split(), *map(str, more)])
        except SystemExit as stop:
            code = stop.code
        return Outcome(code, *capsys.readouterr())

    return run


@pytest.fixture
def saved(tmp_path):
    """Writes text or bytes to a scratch file, and gives its path."""

    def save(content, name="file"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return save


@pytest.fixture
def file_of(saved):
    """A path for an ordinary file's name, or for a file's content."""
    return lambda file: ORDINARY / file if isinstance(file, str) and re.fullmatch(r"\w+\.\w+", file) else saved(file)


@pytest.fixture
def drawings_in_this_process(monkeypatch, saved):
    """That spares a second for each. The tests in inputs/drawings start the worker."""
    from adwpt_cli.inputs.drawings import dxf_worker

    in_worker = layers._from_worker

    def read(files, name, request):
        if files.suffix != "dxf":
            return in_worker(files, name, request)
        return json.loads(json.dumps(dxf_worker.layers_of(saved(files.contents["dxf"], "copy"), *request[1:])))

    monkeypatch.setattr(layers, "_from_worker", read)


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """Evaluates beacons that have their own radii."""
    path = tmp_path_factory.mktemp("lists") / "beacons.csv"

    def evaluate(scenario, sensors, beacons, walls=None):
        path.write_text(beacon_list(beacons))
        return adwpt_cli.site(scenario, sensors, path, walls=walls)

    return evaluate


@pytest.fixture
def shell(adwpt, tmp_path, monkeypatch):
    """Runs lines of pipes, with adwpt in this process, since starting it takes longer than most commands.

    A command with an example file or a room stands for a real site, so it must pass --strict.
    """
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)

    def run(script):
        for line in script.replace("\\\n", " ").split("\n"):
            pipeline, _, target = line.partition(" > ")
            text = ""
            for words in filter(None, (shlex.split(each, comments=True) for each in pipeline.split(" | "))):
                if words[0] == "printf":
                    text = words[1].replace("\\n", "\n")
                    continue
                if words[0] == "sh":
                    text = subprocess.run(words, capture_output=True, text=True, check=True).stdout
                    continue
                assert words[0] == "adwpt"
                strict = ["--strict"] if re.search(r"examples/|--floor", line) else []
                outcome = adwpt("", *words[1:], *strict, stdin=text)
                assert outcome.code == 0, (line, outcome.err)
                text = outcome.out
            if target:
                Path(target).write_text(text)
        return text

    return run
