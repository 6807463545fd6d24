"""Several floors, or several kinds of device, in one position file."""

from adwpt_cli.core.errors import quoted
from adwpt_cli.core.result import Caution
from adwpt_cli.inputs.positions.columns import meaning
from adwpt_cli.inputs.tables.remarks import listed
from adwpt_cli.inputs.tables.selection import comparable, values_in
from adwpt_cli.inputs.tables.table import Table


def unchosen(table: Table, settled: set[int], flag: str, kind: str) -> list[Caution]:
    """Several floors, or several kinds of device, in a column that nothing chose on."""
    found: dict[str, Caution] = {}
    for index, text in enumerate(table.header or ()):
        role = meaning(text).role
        values = [each for each in values_in(table, index) if each] if role in ("floor", "role") else []
        if len(set(map(comparable, values))) > 1 and index not in settled:
            start = f"{table.name}: {quoted(text)} has several values ({listed([quoted(each, 20) for each in values])})"
            fix = f"choose with {flag} {quoted(f'{text}={values[0]}')}"
            if role == "floor":
                found.setdefault(role, Caution("several_floors", f"{start}, and all count as one room; {fix}"))
            else:
                found.setdefault("role", Caution("mixed_roles", f"{start}, and all count as {kind}s; {fix}"))
    return list(found.values())
