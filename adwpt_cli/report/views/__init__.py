"""One module for each command, named after it. Its `show` puts the result on a page."""

import importlib
from types import ModuleType

from adwpt_cli.commands.catalogue import COMMANDS
from adwpt_cli.core.result import Result


def view_of(result: Result) -> ModuleType:
    return importlib.import_module(f"{__name__}.{COMMANDS[result.command].module}")
