"""What makes a run exit with 1 after it has printed its result."""

import sys
from collections.abc import Collection, Iterator

from adwpt_cli.cli.request import Request
from adwpt_cli.core.errors import FellShortError, listed, quoted
from adwpt_cli.core.result import Result, on_paper
from adwpt_cli.report import units
from adwpt_cli.report.streams import emit


def check_gates(result: Result, request: Request) -> None:
    faults: list[str] = []
    least_share = request.flags.get("fail_under")
    if least_share is not None:
        faults += _share_faults(result, least_share, request.options.get("at_w", ()))
    if result.values.get("vital_chance"):
        faults += _vital_faults(result)
    if request.flags["strict"]:
        allowed_codes = [code for codes in request.flags["allow"] for code in codes]
        faults += _warning_faults(result, allowed_codes)
    if faults:
        raise FellShortError("; ".join(faults))


def _share_faults(result: Result, least_share: float, other_powers_w: Collection[float]) -> Iterator[str]:
    """`other_powers_w` are those on a curve, whose shares a user may take for the one that is tested."""
    share = result["active_probability"]
    reached, needed = units.percent_pair(share, least_share)
    which_share = _which_share(result.scenario.threshold_w, other_powers_w)
    if share < least_share * (1 - 1e-12):
        yield f"{reached} of sensors are active{on_paper(result.values)}, and --fail-under asks for {needed}"
        if which_share:
            yield f"that is {which_share}"
    elif which_share:
        emit(f"--fail-under passed on {reached}, {which_share}.\n", sys.stderr)


def _which_share(threshold_w: float, other_powers_w: Collection[float]) -> str:
    if all(power_w == threshold_w for power_w in other_powers_w):
        return ""
    threshold = units.power(threshold_w, typed=True).replace(units.JOINER, " ")
    return f"the share at the threshold of {threshold}, not at --at; give --threshold to test another power"


def _vital_faults(result: Result) -> Iterator[str]:
    needed = result["vital_chance"]
    short = [each for each in result["sensors"] if each["vital"] and each["active_probability"] < needed]
    if not short:
        return
    named = []
    for sensor in sorted(short, key=lambda each: each["active_probability"]):
        reached, _ = units.percent_pair(sensor["active_probability"], needed)
        named.append(f"{quoted(sensor['id'], 24)} has {reached}")
    yield f"each vital sensor needs a chance of {100 * needed:.7g}%, but{on_paper(result.values)} {listed(named)}"


def _warning_faults(result: Result, allowed_codes: Collection[str]) -> Iterator[str]:
    codes = dict.fromkeys(each.code for each in result.warnings if each.code not in allowed_codes)
    if codes:
        flags = " ".join(f"--allow {code}" for code in codes)
        yield f"--strict allows no warning, and the result has {', '.join(codes)}; to accept that, add {flags}"
