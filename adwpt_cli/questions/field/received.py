"""What does a sensor receive?"""

from collections.abc import Iterable
from functools import partial

from adwpt_cli.commands import options
from adwpt_cli.core.errors import BadInputError
from adwpt_cli.core.model import POWER, Objective, Probability, fitted_share
from adwpt_cli.core.parameter import Parameter, as_list
from adwpt_cli.core.progress import followed
from adwpt_cli.core.result import Figures, Result
from adwpt_cli.core.scenario import Scenario
from adwpt_cli.questions.field.charts import ccdf_chart, curve_powers_w
from adwpt_cli.questions.field.design import Design
from adwpt_cli.questions.field.warnings import accuracy_not_reached, last_of_each_code, warnings_of

_LAPLACE_VARIABLE = Parameter("s_per_w", "number", "", 0, 1e100)


def mean(scenario: Scenario) -> Result:
    """The mean power at a sensor, with its near and far parts. The default radius is the best for it."""
    design = Design.of(scenario, POWER)
    values = design.radius_figures() | design.mean_figures() | design.mean_part_figures()
    values |= design.at_limit_figures("mean_power_w", "near_mean_power_w", "far_mean_power_w")
    values |= design.last_figures(shows_shares=False)
    return Result("mean", scenario, values, tuple(warnings_of(design)))


def variance(scenario: Scenario) -> Result:
    """The variance of the power among sensors. The default radius is the best for the mean."""
    design = Design.of(scenario, POWER)
    values = design.radius_figures() | design.variance_figures() | design.mean_figures()
    values |= design.at_limit_figures("mean_power_w", "variance_w2", "std_power_w")
    values |= design.last_figures(shows_shares=False)
    return Result("variance", scenario, values, tuple(warnings_of(design)))


def ccdf(
    scenario: Scenario, *, method: str = "exact", at_w: float | Iterable[float] = (), points: int | None = None
) -> Result:
    """The share of sensors at or above the threshold, and the curve of that share against the power.

    The curve has the powers `at_w`, or `points` powers that span the distribution, or both; by default
    41. The default radius is the best for the active share.
    """
    powers_w = _checked_powers_w(at_w)
    count = options.DEFAULT_POINTS if points is None else options.POINTS.count(points)
    shares = at_threshold(scenario, method=method)
    design = Design.of(scenario, Objective("active", method))
    if points is not None or not powers_w:
        powers_w = sorted(powers_w + curve_powers_w(design, count))

    curve = []
    worst_error = 0.0
    for power_w in followed(powers_w):
        point, error = _curve_point(design, power_w, method)
        curve.append(point)
        worst_error = max(worst_error, error)
    warnings = last_of_each_code([*accuracy_not_reached(design.model, worst_error), *shares.warnings])
    chart = partial(ccdf_chart, design, method, shares["active_probability"])
    return Result("ccdf", scenario, shares.values | {"curve": curve}, warnings, chart)


def _checked_powers_w(at_w: float | Iterable[float]) -> list[float]:
    powers_w = [options.AT.number(each) for each in as_list(at_w)]
    if len(powers_w) > options.POINTS.high:
        raise BadInputError(f"{len(powers_w):,} powers are too many for one curve; give {options.POINTS.limits}")
    return powers_w


def _curve_point(design: Design, power_w: float, method: str) -> tuple[Figures, float]:
    """With the larger error of its steered and its omnidirectional share."""
    gamma = fitted_share(design.moments, power_w)
    if method == "gamma":
        steered = Probability(gamma, error=0.0)
        omni = Probability(fitted_share(design.omni_moments, power_w), error=0.0)
    else:
        steered = design.model.share(design.radius_m, power_w)
        omni = design.model.share(0.0, power_w)
    point = {
        "power_w": power_w,
        "probability": steered.value,
        "gamma_probability": gamma,
        "omni_probability": omni.value,
    }
    if design.at_limit:
        point["omni_at_limit_probability"] = _share_at(design.at_limit, power_w, method)
    return point, max(steered.error, omni.error)


def _share_at(design: Design, power_w: float, method: str) -> float:
    if method == "gamma":
        return fitted_share(design.moments, power_w)
    return design.model.share(design.radius_m, power_w).value


def at_threshold(scenario: Scenario, *, method: str = "exact") -> Result:
    """The result without its curve, which a sweep has no room for."""
    design = Design.of(scenario, Objective("active", method))
    values = design.radius_figures() | design.active_figures(method)
    values |= design.at_limit_figures("active_probability", method=method) | design.last_figures(shows_shares=True)
    return Result("ccdf", scenario, values, tuple(warnings_of(design, method)))


def laplace_transform(scenario: Scenario, s_per_w: float) -> float:
    """E[exp(-s × power)] at a real s ≥ 0, in 1/W. The default radius is the best for the mean."""
    design = Design.of(scenario, POWER)
    return design.model.laplace(design.radius_m, _LAPLACE_VARIABLE.number(s_per_w))
