"""Prints how often a promise of 90% is kept on measured floors (docs/validation.md). Exits with 1 if the assumed sensor
spread keeps it less often than that.

Run as: measured_floors.py LINKS...    Each file has the columns spot, anchor, distance in m and power in dBm.

An anchor stands for a sensor, and some of the spots from which it was measured for omnidirectional beacons. Their
measured powers are added. The promise is kept if the floor's own fit gives that sum a chance of 90% or less.
"""

import csv
import sys
import tempfile
from pathlib import Path

import numpy as np

import adwpt_cli as adwpt
from adwpt_cli.core.site.layout import Layout, Nodes
from adwpt_cli.core.site.links import Links
from adwpt_cli.core.site.shares import active_share

PROMISE, BEACON_COUNTS, CHOICES = 0.9, (1, 4, 12, 30), 200
NEAREST_M, FARTHEST_M, TX_POWER_W = 1, 15, 1e-3


def fitted(path):
    """The floor's scenario with the assumed spread, and each anchor's rows of distance and power in W."""
    header, *rows = csv.reader(Path(path).read_text(encoding="utf-8").splitlines())
    rows = [row for row in rows if NEAREST_M <= float(row[2]) <= FARTHEST_M]
    with tempfile.TemporaryDirectory() as folder:
        (survey := Path(folder, "links.csv")).write_text("\n".join(",".join(row[2:]) for row in (header, *rows)))
        exact = {"beamwidth": "none", "position_error": 0, "aim_error": 0, "range_error": 0}
        radio = adwpt.load_scenario(as_built=True, beacon_power=TX_POWER_W, **exact)
        scenario = adwpt.fit(survey, tx_power_w=TX_POWER_W, scenario=radio).scenario
    anchors = {}
    for _, anchor, distance_m, power_dbm in rows:
        anchors.setdefault(anchor, []).append((float(distance_m), 10 ** (float(power_dbm) / 10 - 3)))
    return scenario, [np.array(links) for links in anchors.values()]


def on_a_line(distances_m):
    places_m = np.outer(distances_m, [1.0, 0.0, 0.0])
    return Nodes(("",) * len(places_m), places_m, np.zeros(len(places_m)), has_heights=False)


def kept_cases(scenario, anchors, count, choices=CHOICES):
    """A row for each choice: without the spread, and with it. `active_share` is the figure that `site` reports."""
    rng, kept = np.random.default_rng(count), []
    for links in (each for each in anchors if len(each) >= count):
        for _ in range(choices):
            distances_m, powers_w = rng.choice(links, count, replace=False).T
            layout, built = Layout(on_a_line([0]), on_a_line(distances_m)), scenario.replace(threshold_w=powers_w.sum())
            kept.append(
                [active_share(Links(layout, each), 0) for each in (built.replace(sensor_spread_db=None), built)]
            )
    return np.array(kept) <= PROMISE


def main(paths):
    def show(name, cases_by_count):
        shares = np.array([cases.mean(axis=0) for cases in cases_by_count])
        print(f"| {name} | {' | '.join(f'{without:.0%} → {built:.0%}' for without, built in shares)} |", flush=True)
        return shares

    floors = []
    for path in paths:
        scenario, anchors = fitted(path)
        floors.append([kept_cases(scenario, anchors, count) for count in BEACON_COUNTS])
        show(f"{Path(path).stem} | {len(anchors)} | {scenario.sensor_spread_db:.1f} dB", floors[-1])
    overall = show("All cases | |", map(np.vstack, zip(*floors, strict=True)))
    return bool(overall[:, 1].min() < PROMISE)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]) if sys.argv[1:] else __doc__)
