"""The RF level that a sensor needs, and what sets it."""

from adwpt_cli.commands.catalogue import COMMANDS
from adwpt_cli.core.result import Result
from adwpt_cli.core.scenario import Scenario, inputs_of
from adwpt_cli.core.threshold import THRESHOLD_KEYS, rf_for_load_w, threshold_follows
from adwpt_cli.report import units

_ALL_RF = "All powers here are RF."


def rf_level_line(result: Result) -> str:
    """Nothing where the threshold is the RF power itself, or where a sweep's rows each have their own."""
    scenario = result.scenario
    if set(result.values.get("varied", ())) & set(THRESHOLD_KEYS):
        return ""
    if threshold_follows(inputs_of(scenario)):
        return f"A sensor needs {units.power(scenario.threshold_w)} of RF. {_what_sets_it(scenario)} {_ALL_RF}"
    question = COMMANDS[result.values.get("swept_command", result.command)]
    if scenario.efficiency == 1 or "threshold_w" in question.unused:
        return ""
    return (
        f"A sensor needs {units.power(scenario.threshold_w / scenario.efficiency)} of RF. The load sets that: a "
        f"threshold of {units.watts(scenario.threshold_w, typed=True)} {_at(scenario.efficiency)}. A harvester gives "
        "nothing under its sensitivity; to count that, give --sensitivity, and --load in place of --threshold."
    )


def rf_level_cells(result: Result) -> list[str]:
    """For each row of a sweep that varies what sets the level. Nothing where the threshold is always the RF power."""
    varied = [key for key in result["varied"] if key in THRESHOLD_KEYS]
    if not varied or "threshold_w" in COMMANDS[result["swept_command"]].unused:
        return []
    changes = [None if row["reason"] else tuple((key, row[key]) for key in varied) for row in result["rows"]]
    scenarios = {each: result.scenario.replace(**dict(each)) for each in set(changes) if each}
    if all(each.efficiency == 1 and not threshold_follows(inputs_of(each)) for each in scenarios.values()):
        return []
    cells = {change: _level_and_setter(scenario) for change, scenario in scenarios.items()}
    return [cells[change] if change else "-" for change in changes]


def _level_and_setter(scenario: Scenario) -> str:
    if not threshold_follows(inputs_of(scenario)):
        return f"{units.watts(scenario.threshold_w / scenario.efficiency)}, load"
    return f"{units.watts(scenario.threshold_w)}, {'load' if _is_set_by_load(scenario) else 'sensitivity'}"


def _is_set_by_load(scenario: Scenario) -> bool:
    """A curve's first point stands for its sensitivity."""
    is_under_curve = scenario.harvester and (scenario.load_w or 0.0) < scenario.harvester[0][1]
    return not is_under_curve and rf_for_load_w(inputs_of(scenario)) >= scenario.threshold_w


def _what_sets_it(scenario: Scenario) -> str:
    if scenario.load_w is None:
        return "The sensitivity sets that."
    load = f"load of {units.watts(scenario.load_w, typed=True)}"
    for_load_w = rf_for_load_w(inputs_of(scenario))
    if _is_set_by_load(scenario):
        return f"The {load} sets that, {_at(scenario.load_w / for_load_w)}."
    if for_load_w < scenario.threshold_w:
        return f"The sensitivity sets that; the {load} would take only {units.power(for_load_w)}."
    return f"The sensitivity sets that, taken as the curve's first point; the {load} would take less."


def _at(efficiency: float) -> str:
    return f"at {units.trimmed(100 * efficiency, 3)}% efficiency"
