"""What makes a run exit with 1 after it has printed its result."""

import sys
from collections.abc import Collection

from adwpt_cli.core.errors import FellShortError, listed, quoted
from adwpt_cli.core.result import Result, on_paper
from adwpt_cli.report import units
from adwpt_cli.report.streams import emit


def check_gates(
    result: Result, least_share: float | None, other_powers_w: Collection[float], allowed_codes: Collection[str]
) -> None:
    """`other_powers_w` are those on a curve, whose shares a user may take for the one that is tested."""
    faults, which, paper = [], "", on_paper(result.values)
    if least_share is not None:
        share, threshold_w = result["active_probability"], result.scenario.threshold_w
        reached, needed = units.percent_pair(share, least_share)
        if any(power_w != threshold_w for power_w in other_powers_w):
            threshold = units.power(threshold_w, typed=True).replace(units.JOINER, " ")
            which = f"the share at the threshold of {threshold}, not at --at; give --threshold to test another power"
        if share < least_share * (1 - 1e-12):
            faults.append(f"{reached} of sensors are active{paper}, and --fail-under asks for {needed}")
            faults += [f"that is {which}"] if which else []
        elif which:
            emit(f"--fail-under passed on {reached}, {which}.\n", sys.stderr)
    vital = (each for each in result["sensors"] if each["vital"]) if result.values.get("vital_chance") else ()
    if short := [each for each in vital if each["active_probability"] < result["vital_chance"]]:
        short.sort(key=lambda each: each["active_probability"])
        pairs = [units.percent_pair(each["active_probability"], result["vital_chance"]) for each in short]
        names = listed([f"{quoted(each['id'], 24)} has {pair[0]}" for each, pair in zip(short, pairs, strict=True)])
        faults.append(f"each vital sensor needs a chance of {100 * result['vital_chance']:.7g}%, but{paper} {names}")
    if codes := dict.fromkeys(each.code for each in result.warnings if each.code not in allowed_codes):
        flags = " ".join(f"--allow {code}" for code in codes)
        faults.append(f"--strict allows no warning, and the result has {', '.join(codes)}; to accept that, add {flags}")
    if faults:
        raise FellShortError("; ".join(faults))
