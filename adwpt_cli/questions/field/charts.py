"""The curves behind the answers: the CCDF, and an objective against the radius."""

import math

import numpy as np
from scipy.optimize import brentq

from adwpt_cli.core.poisson.best_radius import good_radii_m, optimum
from adwpt_cli.core.poisson.distribution import exact_ccdf
from adwpt_cli.core.poisson.effort import SCAN
from adwpt_cli.core.poisson.field import field_of
from adwpt_cli.core.poisson.moments import gamma_ccdf, mean_power_w
from adwpt_cli.core.poisson.objectives import Objective
from adwpt_cli.core.result import Chart, Series
from adwpt_cli.core.scenario import Scenario, height_gap_m
from adwpt_cli.questions.field.design import Design

_CHART_POINTS = 72
_CURVE_TAIL = 0.002
_EMPTY_LOG_RANGE = 7


def curve_powers_w(scenario: Scenario, radius_m: float, points: int) -> list[float]:
    """Powers that span both designs' distributions, even in dB but for one, which is the threshold."""

    def quantile_w(radius_m: float, probability: float) -> float:
        def excess(log_power_w: float) -> float:
            return exact_ccdf(scenario, radius_m, math.exp(log_power_w), SCAN).value - probability

        log_mean_w = math.log(mean_power_w(field_of(scenario, radius_m, SCAN.max_detail)))
        low, high = log_mean_w - 25, log_mean_w - math.log(_CURVE_TAIL / 2)  # Markov's bound
        # A floor may hold no beacon at all, and then no power is that sure.
        if excess(low) <= 0 or excess(high) >= 0:
            return math.exp(log_mean_w - (_EMPTY_LOG_RANGE if scenario.floor_m else 25))
        return math.exp(brentq(excess, low, high, xtol=1e-4))

    ends_w = [quantile_w(each_m, tail) for each_m in {0.0, radius_m} for tail in (_CURVE_TAIL, 1 - _CURVE_TAIL)]
    ends_w.append(scenario.threshold_w)
    powers_w = np.geomspace(min(ends_w) * 0.999, max(ends_w) * 1.001, points)
    powers_w[np.abs(np.log(powers_w / scenario.threshold_w)).argmin()] = scenario.threshold_w
    return [float(power_w) for power_w in powers_w]


def ccdf_chart(scenario: Scenario, radius_m: float, method: str, at_threshold: float) -> Chart:
    powers_w = curve_powers_w(scenario, radius_m, _CHART_POINTS)
    field = field_of(scenario, radius_m)
    curves = {
        "exact": ("Steered, exact", [exact_ccdf(scenario, radius_m, each, SCAN).value for each in powers_w]),
        "gamma": ("Steered, Gamma fit", [gamma_ccdf(field, each) for each in powers_w]),
    }
    label, values = curves.pop(method)
    omni = [exact_ccdf(scenario, 0.0, each, SCAN).value for each in powers_w]
    series = [
        Series(label, powers_w, values, mark=(scenario.threshold_w, at_threshold)),
        *(Series(label, powers_w, values) for label, values in curves.values()),
        Series("Omnidirectional, exact", powers_w, omni, is_reference=True),
    ]
    return Chart("power_w", "probability", series, log_x=True)


def radius_chart(objective: Objective, *designs: Design) -> Chart:
    """One curve for each design, with its radius marked. Several differ in their allocation."""
    first = designs[0].scenario
    best = optimum(first, objective)
    low_m, high_m = good_radii_m(best)
    one_per_sector_m = math.sqrt(first.sectors / (math.pi * first.sensor_density_per_m2))
    widest_m = max(best.radius_m, *(each.radius_m for each in designs))
    end_m = max(
        3 * (widest_m or math.hypot(one_per_sector_m, height_gap_m(first))), min(1.2 * (high_m or 0.0), 10 * widest_m)
    )
    series = []
    for scenario, radius_m in ((each.scenario, each.radius_m) for each in designs):
        label = scenario.allocation.capitalize() if len(designs) > 1 else "Steered"
        radii_m = sorted({radius_m, *np.linspace(0, end_m, _CHART_POINTS).tolist()})
        values = [objective.value(scenario, each_m, SCAN) for each_m in radii_m]
        series.append(Series(label, radii_m, values, mark=(radius_m, objective.value(scenario, radius_m))))
    series.append(Series("Omnidirectional", [0.0, end_m], [best.omni_value] * 2, is_reference=True))
    band = (low_m, min(high_m or end_m, end_m)) if len(designs) == 1 and best.radius_m else None
    return Chart("radius_m", objective.key, series, band=band)
