"""The gain distributions against every way that a few sensors can fall into the sectors."""

import itertools
import math
from collections import Counter

import numpy as np
import pytest
from pytest import approx
from scipy.stats import poisson

from adwpt_cli import Scenario
from adwpt_cli.core.poisson.gains import beacon_gains
from adwpt_cli.core.scenario import ALLOCATIONS


def gains_at(load, **inputs):
    scenario = Scenario(**inputs)
    return beacon_gains(scenario, math.sqrt(load * scenario.sectors / (math.pi * scenario.sensor_density_per_m2)))


def outcomes(allocation, counts):
    """The gains that sector 0 can get, with their chances."""
    n, own = len(counts), counts[0]
    if not any(counts):
        return [(1, 1)]
    if allocation == "greedy":
        return [(n, (own == max(counts)) / counts.count(max(counts)))]
    return [(n * own / sum(counts) if allocation == "robust" else n * (own > 0) / np.count_nonzero(counts), 1)]


@pytest.mark.parametrize("allocation", ALLOCATIONS)
@pytest.mark.parametrize("limit_w", [None, 1.7])
@pytest.mark.parametrize("is_near", [True, False])
def test_against_enumeration(allocation, limit_w, is_near):
    load, chances, expected, found = 0.8, poisson.pmf(range(17), 0.8), Counter(), Counter()
    for counts in itertools.product(range(17), repeat=3):
        for gain, share in outcomes(allocation, (counts[0] + is_near, *counts[1:])):
            expected[round(min(gain, limit_w or 3), 9)] += share * chances[list(counts)].prod()
    both = gains_at(load, sectors=3, allocation=allocation, max_eirp_w=limit_w)
    gains = both.near if is_near else both.far
    for gain, weight in zip(gains.values.tolist(), gains.weights, strict=True):
        found[round(gain, 9)] += weight
    assert max(abs(found[gain] - expected[gain]) for gain in {*expected, *found} - {0}) < 1e-12


@pytest.mark.parametrize("sectors", [2, 8, 1024])
@pytest.mark.parametrize("load", [1e-12, 1e-3, 1, 30, 1e4, 1e9])
def test_robust_means_have_their_closed_form(sectors, load):
    gains, total = gains_at(load, sectors=sectors, allocation="robust"), sectors * load
    assert gains.near.moment(1) == approx(1 + (sectors - 1) * -math.expm1(-total) / total, rel=1e-9)
    assert gains.far.moment(1) == approx(1, rel=1e-9)


@pytest.mark.parametrize("sectors", [2, 1024])
@pytest.mark.parametrize("load", [1e-9, 3, 2000, 9e4, 2e5])
def test_greedy_wins_as_often_as_a_direct_sum_says(sectors, load):
    counts = np.arange(max(0, int(load - 12 * load**0.5)), int(load + 12 * load**0.5) + 30)
    chances = poisson.pmf(counts, load)
    above = np.append(np.cumsum(chances[::-1])[::-1][1:], 0) / chances.sum()
    fullest = counts[0] - np.expm1(sectors * np.log1p(-np.minimum(above, 1 - 1e-16))).sum()
    assert gains_at(load, sectors=sectors, allocation="greedy").near.moment(1) == approx(fullest / load, rel=1e-7)
