"""A result on standard output, with its warnings and notes on standard error before and after it."""

import sys
from collections.abc import Iterable, Mapping
from typing import Any

from adwpt_cli.cli.request import Request
from adwpt_cli.core.errors import CodedWarning
from adwpt_cli.core.result import Explanation, Result
from adwpt_cli.core.warning_codes import ABOUT_THE_ANSWER
from adwpt_cli.report.antenna_words import antenna_notes
from adwpt_cli.report.machine import as_csv, as_json
from adwpt_cli.report.readings import file_lines
from adwpt_cli.report.streams import emit
from adwpt_cli.report.threshold_words import rf_level_line
from adwpt_cli.report.units import JOINER


def print_result(result: Result, request: Request, options: Mapping[str, Any], explanation: Explanation | None) -> None:
    """A warning that an input may be misread comes first, since it may undo the answer."""
    _warn(each for each in result.warnings if each.code not in ABOUT_THE_ANSWER)
    _say(f"Note: {note}" for note in (*antenna_notes(result), *result._notes))
    said_codes: set[str] = set()
    if request.output_format == "table":
        said_codes = _print_table(result, request, options, explanation)
    elif request.output_format == "json":
        emit(as_json(result, options, request.settings), sys.stdout, "utf-8")
        _say(_harvester_lines(result, request))
    else:
        emit(as_csv(result, request.flags.get("rows_key")), sys.stdout, "utf-8")
        _say([*_harvester_lines(result, request), *file_lines(result)])
    _warn(each for each in result.warnings if each.code in ABOUT_THE_ANSWER and each.code not in said_codes)


def _print_table(
    result: Result, request: Request, options: Mapping[str, Any], explanation: Explanation | None
) -> set[str]:
    """Gives the codes of the warnings that the table itself has said."""
    from adwpt_cli.report.table import as_table  # only now, since JSON and CSV need no rich

    is_terminal = sys.stdout is not None and sys.stdout.isatty()
    page = as_table(result, explanation, request.settings, options, request.harvester_note, is_terminal)
    emit(str(page), sys.stdout)
    return page.covered_codes


def _harvester_lines(result: Result, request: Request) -> list[str]:
    if not request.harvester_note:
        return []
    return [f"{request.harvester_note} {rf_level_line(result)}".strip()]


def _warn(warnings: Iterable[CodedWarning]) -> None:
    _say(f"Warning: {each.message}" for each in warnings)


def _say(lines: Iterable[str]) -> None:
    emit("".join(f"{line.replace(JOINER, ' ')}\n" for line in lines), sys.stderr)
