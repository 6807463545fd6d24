"""How each file was read, in sentences."""

from collections.abc import Mapping
from typing import Any

from adwpt_cli.core.result import Result
from adwpt_cli.report import units

_ITEMS = {"survey": "row", "wall": "wall segment", "outline": "outline segment"}


def file_lines(result: Result) -> list[str]:
    files = {key.removesuffix("_file"): file for key, file in result.values.items() if key.endswith("_file") and file}
    return [_line(_ITEMS.get(kind, kind), file) for kind, file in files.items()]


def _line(item: str, file: Mapping[str, Any]) -> str:
    columns = ", ".join(f"{role}={units.printable(name, 60)}" for role, name in file["columns"].items())
    over = ""
    if "extent_x_m" in file:
        over = " over " + f"{file['extent_x_m']:,.2f} × {file['extent_y_m']:,.2f} m".replace(" ", units.JOINER)
    source = f"{',' if over else ''} from the columns {columns}" if columns else ""
    return " ".join([f"Read {units.counted(file['count'], item)}{over}{source}.", *file["notes"]])
