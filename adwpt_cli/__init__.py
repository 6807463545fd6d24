"""Choose the charging radius of RF power beacons that steer their beams at nearby sensors.

>>> import adwpt_cli as adwpt
>>> round(adwpt.optimize_active(adwpt.Scenario())["radius_m"], 2)
1.49

The names below are the whole public API. They load on first use, so that `adwpt --help` needs no numpy.
"""

import importlib
from typing import TYPE_CHECKING, Any

from adwpt_cli.commands.catalogue import COMMANDS
from adwpt_cli.core.errors import AdwptError, BadInputError, NoAnswerError
from adwpt_cli.core.result import Result
from adwpt_cli.core.scenario import Scenario

if TYPE_CHECKING:
    from adwpt_cli.inputs.scenarios.scenario_file import load_scenario
    from adwpt_cli.questions.field.radius import compare_allocations, compare_omni, optimize_active, optimize_power
    from adwpt_cli.questions.field.received import ccdf, laplace_transform, mean, variance
    from adwpt_cli.questions.field.simulate import simulate
    from adwpt_cli.questions.field.size import size
    from adwpt_cli.questions.field.sweep import sweep
    from adwpt_cli.questions.site.place import place
    from adwpt_cli.questions.site.site import site
    from adwpt_cli.questions.survey.fit import fit

__version__ = "1.4.0"
__all__ = [
    "AdwptError",
    "BadInputError",
    "NoAnswerError",
    "Result",
    "Scenario",
    "ccdf",
    "compare_allocations",
    "compare_omni",
    "fit",
    "laplace_transform",
    "load_scenario",
    "mean",
    "optimize_active",
    "optimize_power",
    "place",
    "simulate",
    "site",
    "size",
    "sweep",
    "variance",
]

if not TYPE_CHECKING:  # type checkers would take any misspelt name for valid

    def __getattr__(name: str) -> Any:
        homes = {each.function: f"questions.{each.module}" for each in COMMANDS.values()}
        homes |= {"laplace_transform": homes["mean"], "load_scenario": "inputs.scenarios.scenario_file"}
        if name in homes:
            return getattr(importlib.import_module(f"adwpt_cli.{homes[name]}"), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
