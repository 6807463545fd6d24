"""Prints the beacons that k-means and a greedy choice need for 90% of the racks' sensors. Run as: layouts.py FILE"""

import itertools
import sys
import warnings

import numpy as np
from scipy.cluster.vq import kmeans2

import adwpt_cli as adwpt

SCENARIO = adwpt.Scenario(wavelength_m=0.3276, alpha=2.5, threshold_w=63e-6, max_eirp_w=4, beacon_height_m=5)
SENSORS_M = np.loadtxt(sys.argv[1], delimiter=",", skiprows=1)
WANTED = 0.9 * len(SENSORS_M)


def by_k_means():
    """The clusters' centres, at their best common radius."""
    warnings.simplefilter("ignore")  # about an empty cluster
    layouts_m = (kmeans2(SENSORS_M[:, :2], count, 30, minit="++", seed=1)[0] for count in itertools.count(60))
    return next(
        len(each_m) for each_m in layouts_m if adwpt.site(SCENARIO, SENSORS_M, each_m)["active_count"] >= WANTED
    )


def by_greedy():
    """Always the row that adds the most power up to the threshold, over a 1 m lattice and three rotations."""
    rows = []
    for x_m, y_m, rotation in itertools.product(np.arange(0.5, 60), np.arange(0.5, 40), (0, 1 / 12, 1 / 6)):
        offsets_m = SENSORS_M - (x_m, y_m, 5)
        distances_m = np.linalg.norm(offsets_m, axis=1)
        sectors = ((np.arctan2(offsets_m[:, 1], offsets_m[:, 0]) / (2 * np.pi) - rotation) % 1 * 4).astype(int) % 4
        order = list(dict.fromkeys(sectors[distances_m.argsort()]))
        omni = (0.3276 / (4 * np.pi)) ** 2 * distances_m**-2.5 / SCENARIO.threshold_w
        rows += [np.isin(sectors, order[:lit]) * 4 / lit * omni for lit in range(1, len(order) + 1)]
    powers, total, count = np.array(rows), np.zeros(len(SENSORS_M)), 0
    while np.sum(total >= 1) < WANTED:
        total, count = total + powers[np.minimum(powers + total, 1).sum(axis=1).argmax()], count + 1
    return count


print(f"k-means {by_k_means()}, greedy {by_greedy()}")
