"""Choose the charging radius of RF power beacons that steer their beams at nearby sensors.

>>> import adwpt_cli as adwpt
>>> round(adwpt.optimize_active(adwpt.Scenario())["radius_m"], 2)
1.49

The names below are the whole public API. They load on first use, so that `adwpt --help` needs no numpy.
"""

import importlib
from typing import TYPE_CHECKING, Any

from adwpt_cli.core.errors import AdwptError, BadInputError, NoAnswerError
from adwpt_cli.core.result import Result
from adwpt_cli.core.scenario import Scenario

if TYPE_CHECKING:
    from adwpt_cli.inputs.scenario_file import load_scenario
    from adwpt_cli.questions.ccdf import ccdf
    from adwpt_cli.questions.compare_allocations import compare_allocations
    from adwpt_cli.questions.compare_omni import compare_omni
    from adwpt_cli.questions.fit import fit
    from adwpt_cli.questions.laplace_transform import laplace_transform
    from adwpt_cli.questions.mean import mean
    from adwpt_cli.questions.optimize_active import optimize_active
    from adwpt_cli.questions.optimize_power import optimize_power
    from adwpt_cli.questions.place import place
    from adwpt_cli.questions.simulate import simulate
    from adwpt_cli.questions.site import site
    from adwpt_cli.questions.size import size
    from adwpt_cli.questions.sweep import sweep
    from adwpt_cli.questions.variance import variance

__version__ = "1.2.0"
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
        if name in __all__:
            home = "inputs.scenario_file" if name == "load_scenario" else f"questions.{name}"
            return getattr(importlib.import_module(f"adwpt_cli.{home}"), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
