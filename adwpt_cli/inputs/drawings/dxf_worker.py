"""Reads one DXF drawing with ezdxf, and prints its layers as JSON. It runs in a process of its own."""

import json
import sys
from contextlib import redirect_stdout
from pathlib import Path
from typing import Any

from ezdxf.filemanagement import readfile

from adwpt_cli.inputs.drawings.dxf_lines import DrawnLines
from adwpt_cli.inputs.drawings.dxf_nodes import DrawnNodes, TooManyError

_UNITS = {
    1: ("inches", 0.0254),
    2: ("feet", 0.3048),
    3: ("miles", 1609.344),
    4: ("mm", 1e-3),
    5: ("cm", 0.01),
    6: ("metres", 1.0),
    7: ("km", 1e3),
    9: ("mils", 2.54e-5),
    10: ("yards", 0.9144),
    13: ("microns", 1e-6),
    14: ("decimetres", 0.1),
    15: ("decametres", 10.0),
    16: ("hectometres", 100.0),
    21: ("US survey feet", 1200 / 3937),
    22: ("US survey inches", 100 / 3937),
    23: ("US survey yards", 3600 / 3937),
}
"""By the header's $INSUNITS."""


def layers_of(path: str, most: int, line_layers: list[str] | None, units_m: list[float | None]) -> Any:
    """None if there are too many nodes or segments."""
    data = Path(path).read_bytes()
    is_binary = data.startswith(b"AutoCAD")
    # Many programs write UTF-8 under any code page. ezdxf makes up handles, and metres, where a file has none.
    is_utf_8 = not is_binary and data.decode(errors="ignore").encode() == data
    drawing = readfile(path, "utf-8" if is_utf_8 else None)
    unit = _UNITS.get(drawing.header.get("$INSUNITS")) if b"$INSUNITS" in data else None
    try:
        if line_layers is None:
            has_handles = is_binary or b"5" in map(bytes.strip, data.split(b"\n")[::2])
            return DrawnNodes(most, has_handles).described(drawing) | {"unit": unit}
        # The largest unit that the drawing may turn out to have makes its curves fine enough for any.
        unit_m = max(filter(None, (each_m or (unit and unit[1]) for each_m in units_m)), default=1.0)
        return DrawnLines(drawing, most, unit_m).described(line_layers) | {"unit": unit}
    except TooManyError:
        return None


if __name__ == "__main__":
    with redirect_stdout(sys.stderr):
        found = layers_of(*json.load(sys.stdin))
    sys.stdout.write(json.dumps(found))
