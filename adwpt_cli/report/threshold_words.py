"""The RF level that a sensor needs, and what sets it."""

from adwpt_cli.commands.catalogue import COMMANDS
from adwpt_cli.core.result import Result
from adwpt_cli.core.scenario import Scenario
from adwpt_cli.core.threshold import THRESHOLD_KEYS, rf_for_load_w, threshold_follows
from adwpt_cli.report import units

_ALL_RF = "All powers here are RF."


def rf_level_line(result: Result) -> str:
    """Nothing where the threshold is the RF power itself, or where a sweep's rows each have their own."""
    scenario = result.scenario
    if set(result.values.get("varied", ())) & set(THRESHOLD_KEYS):
        return ""
    if threshold_follows(vars(scenario)):
        return f"A sensor needs {units.power(scenario.threshold_w)} of RF. {_what_sets_it(scenario)} {_ALL_RF}"
    question = COMMANDS[result.values.get("swept_command", result.command)]
    if scenario.efficiency == 1 or "threshold_w" in question.unused:
        return ""
    return (
        f"A sensor needs {units.power(scenario.threshold_w / scenario.efficiency)} of RF. The load sets that: a "
        f"threshold of {units.watts(scenario.threshold_w, typed=True)} {_at(scenario.efficiency)}. A harvester gives "
        "nothing under its sensitivity; to count that, give --sensitivity, and --load in place of --threshold."
    )


def _what_sets_it(scenario: Scenario) -> str:
    if scenario.load_w is None:
        return "The sensitivity sets that."
    load, for_load_w = f"load of {units.watts(scenario.load_w, typed=True)}", rf_for_load_w(vars(scenario))
    if for_load_w < scenario.threshold_w:
        return f"The sensitivity sets that; the {load} would take only {units.power(for_load_w)}."
    if scenario.harvester and scenario.load_w < scenario.harvester[0][1]:
        return f"The sensitivity sets that, taken as the curve's first point; the {load} would take less."
    return f"The {load} sets that, {_at(scenario.load_w / for_load_w)}."


def _at(efficiency: float) -> str:
    return f"at {units.trimmed(100 * efficiency, 3)}% efficiency"
