"""The curves behind the answers: the CCDF, and an objective against the radius."""

import math

import numpy as np
from scipy.optimize import brentq

from adwpt_cli.core.derived import height_gap_m
from adwpt_cli.core.design_at_limit import limit_label
from adwpt_cli.core.model import Objective, Purpose, fitted_share
from adwpt_cli.core.progress import followed
from adwpt_cli.core.result import Chart, Series, level_line, shows_paper
from adwpt_cli.core.scenario import Scenario
from adwpt_cli.core.search.best_radius import good_radii_m, optimum
from adwpt_cli.questions.field.design import Design

CHART_POINTS = 72
_CURVE_TAIL = 0.002
_LOG_RANGE = 25
"""How far below the mean a quantile is sought, as a natural logarithm."""
_EMPTY_LOG_RANGE = 7


def curve_powers_w(design: Design, points: int) -> list[float]:
    """Powers that span both designs' distributions, even in dB but for one, which is the threshold."""
    model = design.model
    scenario = design.scenario

    def quantile_w(radius_m: float, probability: float) -> float:
        def excess(log_power_w: float) -> float:
            return model.share(radius_m, math.exp(log_power_w), Purpose.SCAN).value - probability

        log_mean_w = math.log(model.moments(radius_m, Purpose.SCAN).mean_w)
        low = log_mean_w - _LOG_RANGE
        high = log_mean_w - math.log(_CURVE_TAIL / 2)  # Markov's bound
        # A floor may hold no beacon at all, and then no power is that sure.
        if excess(low) <= 0 or excess(high) >= 0:
            return math.exp(log_mean_w - (_EMPTY_LOG_RANGE if scenario.floor_m else _LOG_RANGE))
        return math.exp(brentq(excess, low, high, xtol=1e-4))

    ends_w = [quantile_w(each_m, tail) for each_m in {0.0, design.radius_m} for tail in (_CURVE_TAIL, 1 - _CURVE_TAIL)]
    ends_w.append(scenario.threshold_w)
    powers_w = np.geomspace(min(ends_w) * 0.999, max(ends_w) * 1.001, points)
    nearest = np.abs(np.log(powers_w / scenario.threshold_w)).argmin()
    powers_w[nearest] = scenario.threshold_w
    return [float(power_w) for power_w in powers_w]


def ccdf_chart(design: Design, method: str) -> Chart:
    powers_w = curve_powers_w(design, CHART_POINTS)
    others = {"Omnidirectional, exact": design.omni} if design.radius_m else {}
    if design.at_limit:
        others[limit_label(design.scenario)] = design.at_limit
    shares_by_power = [
        [each.model.share(each.radius_m, power_w, Purpose.SCAN).value for each in (design, *others.values())]
        for power_w in followed(powers_w, steps_after=0)
    ]
    own_shares, *other_shares = zip(*shares_by_power, strict=True)

    name = "Steered" if design.radius_m else "Omnidirectional"
    curves = {
        "exact": (f"{name}, exact", list(own_shares)),
        "gamma": (f"{name}, Gamma fit", [fitted_share(design.moments, each_w) for each_w in powers_w]),
    }
    label, values = curves.pop(method)
    mark = (design.scenario.threshold_w, design.share(method).overall)
    series = [Series(label, powers_w, values, mark=mark)]
    if shows_paper(design.scenario, method):
        series += [Series(label, powers_w, values) for label, values in curves.values()]
    for label, shares in zip(others, other_shares, strict=True):
        series.append(Series(label, powers_w, shares, is_reference=True))
    return Chart("power_w", "probability", series, log_x=True)


def radius_chart(objective: Objective, *designs: Design) -> Chart:
    """One curve for each design, with its radius marked. Several differ in their allocation."""
    first = designs[0]
    best = optimum(first.model, objective)
    low_m, high_m = good_radii_m(best)
    widest_m = max(best.radius_m, *(each.radius_m for each in designs))
    end_m = _end_m(first.scenario, widest_m, high_m)
    series = []
    for design in designs:
        label = design.scenario.allocation.capitalize() if len(designs) > 1 else "Steered"
        series.append(_radius_series(label, design, objective, end_m))
    series.append(level_line("Omnidirectional", end_m, best.omni_value))
    if first.at_limit:
        series.append(level_line(limit_label(first.scenario), end_m, objective.value(first.at_limit.model, 0.0)))
    band = None
    if len(designs) == 1 and best.radius_m:
        band = (low_m, min(high_m or end_m, end_m))
    return Chart("radius_m", objective.key, series, band=band)


def _end_m(scenario: Scenario, widest_m: float, highest_good_m: float | None) -> float:
    """Well past the widest radius that is marked, and if it can be, past all the good ones."""
    if not widest_m:
        one_per_sector_m = math.sqrt(scenario.sectors / (math.pi * scenario.sensor_density_per_m2))
        return 3 * math.hypot(one_per_sector_m, height_gap_m(scenario))
    past_the_good_m = 1.2 * (highest_good_m or 0.0)
    return max(3 * widest_m, min(past_the_good_m, 10 * widest_m))


def _radius_series(label: str, design: Design, objective: Objective, end_m: float) -> Series:
    curve = design.model.curve(objective)
    radii_m = sorted({design.radius_m, *np.linspace(0, end_m, CHART_POINTS).tolist()})
    values = np.array([curve.at(each_m, Purpose.SCAN) for each_m in radii_m])
    # A curve with draws of its own misses the reported figure by their error. Its gain is stretched to meet it.
    reported = objective.value(design.model, design.radius_m)
    omni = objective.value(design.model, 0.0)
    on_curve = curve.at(design.radius_m, Purpose.REPORT)
    if on_curve != omni:
        values += (reported - on_curve) * np.clip((values - omni) / (on_curve - omni), 0, 1)
    return Series(label, radii_m, values.tolist(), mark=(design.radius_m, reported))
