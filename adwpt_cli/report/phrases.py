"""What each command on a Poisson field says: the answer, then the figures against omnidirectional."""

from adwpt_cli.core.options import SOLVED_KEYS
from adwpt_cli.core.result import Result, chart_of
from adwpt_cli.report import units
from adwpt_cli.report.page import Page
from adwpt_cli.report.text_chart import sketch
from adwpt_cli.report.units import metres, percent, power

_GOALS = {"active": "active sensors", "power": "mean power"}
_PART_LABELS = {"near_mean_power_w": "  from near beacons", "far_mean_power_w": "  from far beacons"}
_MAX_LISTED_POINTS = 12


def mean(page: Page, result: Result) -> None:
    page.lead(f"At a radius of {metres(result['radius_m'])}, {_mean_clause(result)}.", _radius_origin(result, "power"))
    _against_omni(page, result, "mean_power_w", "near_mean_power_w", "far_mean_power_w")


def variance(page: Page, result: Result) -> None:
    page.lead(
        f"At a radius of {metres(result['radius_m'])}, the power varies among sensors with a standard deviation of "
        f"{power(result['std_power_w'])}, against {power(result['omni_std_power_w'])} omnidirectional.",
        _radius_origin(result, "power"),
    )
    _against_omni(page, result, "variance_w2", "std_power_w", "mean_power_w")


def ccdf(page: Page, result: Result) -> None:
    page.lead(
        f"At a radius of {metres(result['radius_m'])}, {percent(result['active_probability'])} of sensors receive "
        f"{power(result.scenario.threshold_w, typed=True)} or more, against "
        f"{percent(result['omni_active_probability'])} omnidirectional.",
        _radius_origin(result, "active"),
    )
    _against_omni(page, result, "active_probability")
    page.say(_method_note(result))
    if len(result["curve"]) <= _MAX_LISTED_POINTS:
        keys = ("power_w", "probability", "gamma_probability", "omni_probability")
        rows = [
            [units.shown(key, point[key], 4 if key == "power_w" else 6) for key in keys] for point in result["curve"]
        ]
        page.table(["At or above", "Steered", "Gamma fit", "Omnidirectional"], rows, left=())
    _curve(page, result)


def optimize_power(page: Page, result: Result) -> None:
    page.lead(_best_radius(result, _mean_clause(result)), _good_radii(result), _regime(result, "sensor density"))
    _against_omni(page, result, "mean_power_w")
    _curve(page, result)


def optimize_active(page: Page, result: Result) -> None:
    page.lead(_best_radius(result, _active_clause(result)), _good_radii(result), _regime(result, "beacon power"))
    _against_omni(page, result, "active_probability", "mean_power_w")
    chosen = f" It would choose {metres(result['gamma_radius_m'])}." if result["method"] == "exact" else ""
    page.say(_method_note(result) + chosen)
    _curve(page, result)


def compare_omni(page: Page, result: Result) -> None:
    by_power = result["objective"] == "power"
    same_active_w, same_mean_w = result["omni_power_for_same_active_w"], result["omni_power_for_same_mean_w"]
    needed_w, own_w = same_mean_w if by_power else same_active_w, result.scenario.beacon_power_w
    verdict = (
        "Steering does not pay" if any(each.code == "negligible_gain" for each in result.warnings) else "Steering pays"
    )
    to_match = ""
    if needed_w is not None:
        over = (
            ", which is over the EIRP limit" if needed_w > (result.scenario.max_eirp_w or needed_w) * (1 + 1e-6) else ""
        )
        to_match = (
            f"To match that, omnidirectional beacons need {units.watts(needed_w)} each, {needed_w / own_w:.2f} "
            f"times the power{over}."
        )
    page.lead(
        f"{verdict}: at a radius of {metres(result['radius_m'])}, "
        f"{(_mean_clause if by_power else _active_clause)(result)}.",
        to_match,
        _radius_origin(result, result["objective"]),
    )
    matches = [
        [f"Power to match {what}", power(own_w, 4), units.shown("power_w", matching_w)]
        for what, matching_w in (("share", same_active_w), ("mean", same_mean_w))
    ]
    keys = ("active_probability", "mean_power_w", "std_power_w", "variance_w2")
    _against_omni(page, result, *keys, more_rows=matches)
    page.say(_method_note(result))


def compare_allocations(page: Page, result: Result) -> None:
    best = next(row for row in result["rows"] if row["allocation"] == result["best_allocation"])
    clause = (_mean_clause if result["objective"] == "power" else _active_clause)(
        Result("", result.scenario, result.values | best)
    )
    page.lead(
        f"{best['allocation'].capitalize()} allocation does best: at a radius of {metres(best['radius_m'])}, {clause}.",
        f"Each has its own best radius for {_GOALS[result['objective']]}." if result.scenario.radius_m is None else "",
    )
    omni = {key: result[f"omni_{key}"] for key in ("active_probability", "mean_power_w")}
    omni |= {"allocation": "omni", "radius_m": 0.0, "peak_eirp_w": result.scenario.beacon_power_w}
    keys = ("allocation", "radius_m", "active_probability", "mean_power_w", "peak_eirp_w")
    rows = [[units.shown(key, row[key], typed=key == "peak_eirp_w") for key in keys] for row in (*result["rows"], omni)]
    page.table(["Allocation", "Radius", "Active", "Mean power", "Peak EIRP"], rows)


def size(page: Page, result: Result) -> None:
    key = next(key for key in SOLVED_KEYS.values() if key in result.values)
    least, omni = result[key], result[f"omni_{key}"]
    if result["target_active"] is None:
        goal = f"a mean power of {power(result['target_mean_w'], typed=True)}"
    else:
        goal = f"{units.shown('target_active', result['target_active'], typed=True)} of sensors active"
    need = "a power" if key == "beacon_power_w" else "a density"
    page.lead(
        f"For {goal}, beacons need {need} of {units.shown(key, units.rounded_up(least), typed=True)}, "
        f"with a radius of {metres(result['radius_m'])}.",
        "Omnidirectional beacons cannot reach that."
        if omni is None
        else (
            f"Omnidirectional beacons need {units.shown(key, units.rounded_up(omni), typed=True)}, "
            f"{omni / least:.2f} times as much."
        ),
    )
    omni_eirp_w = omni if key == "beacon_power_w" else result.scenario.beacon_power_w
    rows = [
        [units.label(key), units.shown(key, least, 6), units.shown(key, omni, 6)],
        ["Peak EIRP", power(result["peak_eirp_w"], 6, typed=True), units.shown("eirp_w", omni_eirp_w, 6, typed=True)],
        *(
            [units.label(each), units.shown(each, result[each], 6), ""]
            for each in ("active_probability", "mean_power_w")
        ),
    ]
    page.table(["", "Steered", "Omnidirectional"], rows)


def simulate(page: Page, result: Result) -> None:
    page.lead(
        f"At a radius of {metres(result['radius_m'])}, {percent(result['active_probability'])} of simulated sensors "
        f"are active (±{units.digits(100 * result['active_probability_ci95'], 2)} points); the model says "
        f"{percent(result['model_active_probability'])}.",
        f"{result['samples']:,} sensors in {result['fields']:,} fields; repeat with "
        f"--seed{units.JOINER}{result['seed']}.",
        _radius_origin(result, "active"),
    )
    rows = []
    for key in ("active_probability", "mean_power_w", "variance_w2"):
        found, width, model = result[key], result[f"{key}_ci95"], result[f"model_{key}"]
        spread = (
            units.watts(width, 2)
            if key == "mean_power_w"
            else units.shown(key, width, 4 if key == "active_probability" else 2)
        )
        agrees = "yes" if abs(found - model) <= width else "no"
        rows.append([units.label(key).split()[0], units.shown(key, found), spread, units.shown(key, model), agrees])
    page.table(["", "Simulated", "95% within", "Model", "Agree"], rows)
    page.say(
        f"The peak EIRP is {power(result['peak_eirp_w'], 4, typed=True)}. The model's mean is exact. It ignores that "
        "beacons share sensors, so its variance and active share can differ."
    )


def _mean_clause(result: Result) -> str:
    return (
        f"a sensor receives {power(result['mean_power_w'])} on average, "
        f"against {power(result['omni_mean_power_w'])} omnidirectional"
    )


def _active_clause(result: Result) -> str:
    return (
        f"{percent(result['active_probability'])} of sensors are active, "
        f"against {percent(result['omni_active_probability'])} omnidirectional"
    )


def _best_radius(result: Result, clause: str) -> str:
    if result["radius_m"] == 0:
        return f"No radius beats omnidirectional beacons (radius 0): {clause.partition(', against')[0]}."
    return f"The best radius is {metres(result['radius_m'])}: {clause}."


def _good_radii(result: Result) -> str:
    if result["radius_m"] == 0:
        return ""
    end = "up" if result["radius_high_m"] is None else f"to {metres(result['radius_high_m'])}"
    return f"Any radius from {metres(result['radius_low_m'])} {end} keeps 95% of that gain."


def _regime(result: Result, subject: str) -> str:
    return f"This is the paper's regime of {result['regime']} {subject}."


def _radius_origin(result: Result, objective: str) -> str:
    return (
        f"No --radius was given, so this is the best one for {_GOALS[objective]}."
        if result.scenario.radius_m is None
        else ""
    )


def _method_note(result: Result) -> str:
    if result["method"] == "gamma":
        return (
            "These shares are the paper's Gamma fit. The exact share at this radius is "
            f"{percent(result['exact_active_probability'], 2)}."
        )
    return (
        f"The share is exact for the model, to {result['error_estimate']:.0e}. "
        f"The paper's Gamma fit gives {percent(result['gamma_active_probability'], 2)}."
    )


def _against_omni(page: Page, result: Result, *keys: str, more_rows: list[list[str]] | None = None) -> None:
    rows = [
        [
            _PART_LABELS.get(key) or units.label(key),
            *(units.shown(key, result[each], 6) for each in (key, f"omni_{key}")),
        ]
        for key in keys
    ]
    eirps = (power(each_w, 4, typed=True) for each_w in (result["peak_eirp_w"], result.scenario.beacon_power_w))
    page.table(["", "Steered", "Omnidirectional"], [*rows, ["Peak EIRP", *eirps], *(more_rows or [])])


def _curve(page: Page, result: Result) -> None:
    if chart := chart_of(result):
        page.lines(sketch(chart))
