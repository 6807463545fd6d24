"""One module for each command, named after it. Its function of that name takes a scenario and gives a result."""

import importlib
from types import ModuleType


def question_module(name: str) -> ModuleType:
    """Loaded on first use, so that `adwpt --help` needs no numpy."""
    return importlib.import_module(f"{__name__}.{name}")
