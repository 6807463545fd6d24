"""What the user said about each position file, and which of it applies to which."""

from collections.abc import Mapping
from dataclasses import dataclass

from adwpt_cli.inputs.positions.columns import parse_choice
from adwpt_cli.inputs.positions.formats import Places, position_table
from adwpt_cli.inputs.positions.position_file import PositionFile
from adwpt_cli.inputs.tables.headings import named_index


@dataclass(frozen=True)
class Source:
    places: Places
    columns: str | None = None
    height_m: float | None = None
    height_is_typed: bool = False
    """The file's own heights win over a scenario's, but a flag that contradicts them is a mistake."""


def opened(sources: Mapping[str, Source]) -> dict[str, PositionFile]:
    """The sensors' --columns also serve the other files, as far as those have such columns."""
    common = parse_choice(sources["sensor"].columns, "--columns")
    files = {}
    for kind, source in sources.items():
        own = common if kind == "sensor" else parse_choice(source.columns, "--beacon-columns")
        table = position_table(source.places, own or common, kind)
        fitting = {
            role: column
            for role, column in common.items()
            if column.casefold() == "none"
            or (named_index(table.header, column) is not None if table.header else column.isdigit())
        }
        files[kind] = PositionFile(table, own or fitting, kind)
    return files
