"""What does a sensor receive?"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial

from adwpt_cli.commands import options
from adwpt_cli.core.answers import keys
from adwpt_cli.core.answers.figures import ShareFigures, SplitMeanFigures, VarianceFigures
from adwpt_cli.core.answers.kinds import CcdfAnswer, CurvePoint
from adwpt_cli.core.errors import BadInputError
from adwpt_cli.core.model import POWER, Objective, Probability, fitted_share
from adwpt_cli.core.parameter import Parameter, as_list
from adwpt_cli.core.progress import followed
from adwpt_cli.core.result import Figures, Result
from adwpt_cli.core.scenario import Scenario
from adwpt_cli.questions.field.charts import CHART_POINTS, ccdf_chart, curve_powers_w
from adwpt_cli.questions.field.design import Design
from adwpt_cli.questions.field.warnings import accuracy_not_reached, gain_if_chosen, last_of_each_code, warnings_of

_LAPLACE_VARIABLE = Parameter("s_per_w", "number", "", 0, 1e100)


def mean(scenario: Scenario) -> Result:
    """The mean power at a sensor, with its near and far parts. The default radius is the best for it."""
    design = Design.of(scenario, POWER)
    answer = design.compared(scenario, _split_mean_figures)
    return _result("mean", scenario, design, answer, keys.mean_keys(answer))


def variance(scenario: Scenario) -> Result:
    """The variance of the power among sensors. The default radius is the best for the mean."""
    design = Design.of(scenario, POWER)
    answer = design.compared(scenario, _variance_figures)
    return _result("variance", scenario, design, answer, keys.variance_keys(answer))


def ccdf(
    scenario: Scenario, *, method: str = "exact", at_w: float | Iterable[float] = (), points: int | None = None
) -> Result:
    """The share of sensors at or above the threshold, and the curve of that share against the power.

    The curve has the powers `at_w`, or `points` powers that span the distribution, or both; by default
    41. The default radius is the best for the active share.
    """
    powers_w = _checked_powers_w(at_w)
    count = options.DEFAULT_POINTS if points is None else options.POINTS.count(points)
    design = Design.of(scenario, Objective("active", method))
    if points is not None or not powers_w:
        powers_w = sorted(powers_w + curve_powers_w(design, count))
    result = _ccdf_result(scenario, design, method, powers_w)
    return replace(result, warnings=last_of_each_code(result.warnings), _chart=partial(ccdf_chart, design, method))


def at_threshold(scenario: Scenario, *, method: str = "exact") -> Result:
    """Return the result of `ccdf` without its curve, which a sweep has no room for."""
    return _ccdf_result(scenario, Design.of(scenario, Objective("active", method)), method, powers_w=())


def laplace_transform(scenario: Scenario, s_per_w: float) -> float:
    """E[exp(-s × power)] at a real s ≥ 0, in 1/W. The default radius is the best for the mean."""
    design = Design.of(scenario, POWER)
    return design.model.laplace(design.radius_m, _LAPLACE_VARIABLE.number(s_per_w))


def _result(
    name: str, scenario: Scenario, design: Design, answer: object, values: Figures, method: str | None = None
) -> Result:
    """Pass the method where the answer has an active share."""
    gain = gain_if_chosen(design)
    return Result(
        name,
        scenario,
        values,
        tuple(warnings_of(design, method, gain)),
        _why_small=gain.if_negligible if gain else None,
        _answer=answer,
        _is_room=design.model.is_room,
    )


def _split_mean_figures(design: Design) -> SplitMeanFigures:
    near_w, far_w = design.moments.near_and_far_w
    return SplitMeanFigures(
        tuning=design.tuning, mean_power_w=design.mean_power_w, near_mean_power_w=near_w, far_mean_power_w=far_w
    )


def _variance_figures(design: Design) -> VarianceFigures:
    return VarianceFigures(
        tuning=design.tuning, mean_power_w=design.mean_power_w, variance_w2=design.moments.variance_w2
    )


def _share_figures(design: Design, method: str) -> ShareFigures:
    return ShareFigures(tuning=design.tuning, share=design.share(method))


def _checked_powers_w(at_w: float | Iterable[float]) -> list[float]:
    powers_w = [options.AT.number(each) for each in as_list(at_w)]
    if len(powers_w) > options.POINTS.high:
        raise BadInputError(f"{len(powers_w):,} powers are too many for one curve; give {options.POINTS.limits}")
    return powers_w


def _ccdf_result(scenario: Scenario, design: Design, method: str, powers_w: Sequence[float]) -> Result:
    designs = design.compared(scenario, partial(_share_figures, method=method))
    errors: list[float] = []
    errors_at_limit: list[float] = []
    curve = []
    for power_w in followed(powers_w, steps_after=CHART_POINTS):
        steered = _share_at(design, power_w, method)
        omni = _share_at(design.omni, power_w, method)
        at_limit = _share_at(design.at_limit, power_w, method) if design.at_limit else None
        errors += [steered.error, omni.error]
        errors_at_limit += [at_limit.error] if at_limit else []
        point = CurvePoint(
            power_w=power_w,
            steered=steered.value,
            gamma=fitted_share(design.moments, power_w),
            omni=omni.value,
            at_limit=at_limit.value if at_limit else None,
        )
        curve.append(point)
    answer = CcdfAnswer(designs=designs, method=design.share_method(method), curve=tuple(curve))
    result = _result("ccdf", scenario, design, answer, keys.ccdf_keys(answer), method)
    warnings = (*accuracy_not_reached(design.model, max(errors, default=0.0)), *result.warnings)
    is_warned = any(each.code == "accuracy_not_reached" for each in warnings)
    notes = () if is_warned else tuple(_inexact_at_limit(design, method, errors_at_limit))
    return replace(result, warnings=warnings, _notes=notes)


def _inexact_at_limit(design: Design, method: str, curve_errors: Sequence[float]) -> Iterator[str]:
    """Yield a note if the third design misses its accuracy. A warning would fail a --strict run that has passed."""
    if design.at_limit:
        at_threshold = _share_at(design.at_limit, design.scenario.threshold_w, method)
        for warning in accuracy_not_reached(design.at_limit.model, max([at_threshold.error, *curve_errors])):
            yield f"for omnidirectional beacons at the limit, {warning.message}"


def _share_at(design: Design, power_w: float, method: str) -> Probability:
    if method == "gamma":
        return Probability(fitted_share(design.moments, power_w), error=0.0)
    return design.model.share(design.radius_m, power_w)
