"""The names of inputs as users write them in files and after --vary."""

import difflib
import re
from collections.abc import Mapping

from adwpt_cli.core.errors import BadInputError, quoted
from adwpt_cli.core.parameter import Parameter


def key_for(name: str, parameters: Mapping[str, Parameter], where: str) -> str:
    """The JSON key for a flag's name or a JSON key, in any letter case, with hyphens or underscores."""
    keys = {key: key for key in parameters} | {each.name.replace("-", "_"): key for key, each in parameters.items()}
    spelled = re.sub(r"[- ]", "_", name[:100].strip().lstrip("-").casefold())
    if spelled in keys:
        return keys[spelled]
    names = [each.name.replace("-", "_") for each in parameters.values()]
    nearest = difflib.get_close_matches(spelled, names, 1, 0.5) or [
        each for each in names if spelled and spelled in each
    ]
    fix = f"did you mean {nearest[0]}?" if nearest else f"the known ones are {', '.join(names)}"
    raise BadInputError(f"{where}: unknown key {quoted(name)}; {fix}")
