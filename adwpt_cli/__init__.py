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
    from adwpt_cli.core.questions.check import simulate
    from adwpt_cli.core.questions.hardware import size
    from adwpt_cli.core.questions.power import ccdf, laplace_transform, mean, variance
    from adwpt_cli.core.questions.radius import compare_allocations, compare_omni, optimize_active, optimize_power

__version__ = "1.0.0"
__all__ = [
    "AdwptError",
    "BadInputError",
    "NoAnswerError",
    "Result",
    "Scenario",
    "ccdf",
    "compare_allocations",
    "compare_omni",
    "laplace_transform",
    "mean",
    "optimize_active",
    "optimize_power",
    "simulate",
    "size",
    "variance",
]

if not TYPE_CHECKING:  # type checkers would take any misspelt name for valid

    def __getattr__(name: str) -> Any:
        if name in __all__:
            for topic in ("power", "radius", "hardware", "check"):
                module = importlib.import_module(f"adwpt_cli.core.questions.{topic}")
                if hasattr(module, name):
                    return getattr(module, name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
