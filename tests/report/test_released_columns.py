"""A script may read a sweep's columns by their place, so new ones only ever follow the known ones."""

import json

import pytest
from conftest import ROOT

from adwpt_cli.commands.catalogue import SWEEPABLE

KNOWN = json.loads((ROOT / "tests/data/sweep-columns.json").read_text())
"""Each command's header in the room below, which has every design and every optional figure."""
ROOM = "--floor 4x3m --beacon-count 1 --sensor-count 3 --beacon-height 2m --elevation-width 90deg --max-eirp 4W"
OWN_FLAGS = {"size": "--target-active 10% --solve beacon-count --threshold -30dBm"}


@pytest.mark.parametrize("command", SWEEPABLE)
def test_no_column_of_a_sweep_moves(adwpt, command):
    rows = adwpt(f"sweep {command} {ROOM} {OWN_FLAGS.get(command, '')} --vary sectors=4 --format csv").out
    assert rows.splitlines()[0].startswith(KNOWN[command])
