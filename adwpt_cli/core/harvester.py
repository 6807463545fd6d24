"""A harvester's curve, which turns a load in DC watts into the RF threshold and does nothing else."""

import itertools
from collections.abc import Iterable

from adwpt_cli.core.errors import NoAnswerError

Curve = tuple[tuple[float, float], ...]
"""Points of RF input and DC output, in watts."""


def rising_curve(points: Iterable[tuple[float, ...]]) -> Curve:
    """Sorted by input, with the running maximum of the output: more input is never taken to give less."""
    inputs_w, outputs_w = zip(*sorted(points), strict=True)
    return tuple(zip(inputs_w, itertools.accumulate(outputs_w, max), strict=True))


def least_input_w(curve: Curve, load_w: float) -> float:
    """The curve is linear in watts between its points, and 0 below the first."""
    if load_w <= curve[0][1]:
        return curve[0][0]
    for (low_in_w, low_out_w), (high_in_w, high_out_w) in itertools.pairwise(curve):
        if load_w <= high_out_w:
            return low_in_w + (high_in_w - low_in_w) * (load_w - low_out_w) / (high_out_w - low_out_w)
    raise NoAnswerError(
        f"a load of {load_w:.4g} W is above the harvester's whole curve, which gives {curve[-1][1]:.4g} W at most; "
        "lower --load, or check its unit"
    )
