"""Warnings that any kind of table can call for."""

from adwpt_cli.core.result import Caution
from adwpt_cli.inputs.tables.remarks import listed
from adwpt_cli.inputs.tables.table import Table


def hidden_rows(table: Table) -> list[Caution]:
    hidden = table.hidden_lines
    lines = [line for line, _ in table.rows if line in hidden] if hidden else []
    message = (
        f"{table.name}: hidden or filtered rows count like the others (row {listed(lines)}); delete any that should not"
    )
    return [Caution("hidden_rows", message)] if lines else []
