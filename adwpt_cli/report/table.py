"""Any result as a page: its answer and figures, then its inputs."""

from collections.abc import Callable, Collection

from adwpt_cli.core.options import SOLVED_KEYS
from adwpt_cli.core.result import Result
from adwpt_cli.core.scenario import DENSITY_KEYS, LINK_KEYS
from adwpt_cli.report import phrases as field_tables
from adwpt_cli.report.page import Page
from adwpt_cli.report.views.site import site
from adwpt_cli.report.views.sweep import sweep_table


def _sweep(page: Page, result: Result) -> None:
    header, rows, sentences = sweep_table(result)
    page.lead(*sentences)
    page.table(header, rows, left=())


_BODIES: dict[str, Callable[[Page, Result], None]] = {
    "mean": field_tables.mean,
    "variance": field_tables.variance,
    "ccdf": field_tables.ccdf,
    "optimize-power": field_tables.optimize_power,
    "optimize-active": field_tables.optimize_active,
    "compare-omni": field_tables.compare_omni,
    "compare-allocations": field_tables.compare_allocations,
    "size": field_tables.size,
    "simulate": field_tables.simulate,
    "sweep": _sweep,
    "site": site,
}
_UNUSED_KEYS = {
    "mean": ("threshold_w",),
    "variance": ("threshold_w",),
    "optimize-power": ("threshold_w",),
    "compare-allocations": ("allocation",),
    "site": DENSITY_KEYS,
}


def as_table(result: Result, given: Collection[str], is_terminal: bool) -> str:
    """`given` has the keys of the inputs that the user set."""
    page = Page(is_terminal)
    _BODIES[result.command](page, result)
    command = result.values.get("swept_command", result.command)
    left_out = {*_UNUSED_KEYS.get(command, ()), *result.values.get("varied", ())}
    if left_out & {*LINK_KEYS, "frequency_hz"}:
        left_out |= set(LINK_KEYS)
    if command == "size":
        figures = result.values.get("rows", [result.values])[0]
        left_out |= {key for key in SOLVED_KEYS.values() if f"omni_{key}" in figures}
    page.inputs(result.scenario, given, left_out)
    return str(page)
