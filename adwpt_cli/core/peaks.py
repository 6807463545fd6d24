"""The global maximum of a curve that may have several peaks, cusps and plateaus."""

from collections.abc import Callable

import numpy as np
from scipy.optimize import minimize_scalar

from adwpt_cli.core.arrays import Floats

SCAN_RATIO = 1.15
"""From one place of a scan to the next."""
_MAX_PEAKS = 4
_ZOOM_STEPS = 2
_ZOOM_FACTOR = 4


def sampled(curve: Callable[[float], float], places: Floats) -> Floats:
    return np.array([curve(float(place)) for place in places])


def highest_point(
    curve: Callable[[float], float], places: Floats, scanned: Floats, noise: float, precision: float
) -> float:
    """Where `curve` is highest, given rough values of it at rising, positive places.

    Each peak of the scan is sampled more finely, since cusps can crowd together, and each peak of that
    is polished to a relative `precision`. Values within `noise` tie, and the middle of a plateau wins.
    """
    found: list[tuple[float, float]] = []
    for peak in promising_peaks(scanned, noise):
        first = max(peak - _ZOOM_STEPS, 0)
        last = min(peak + _ZOOM_STEPS, len(places) - 1)
        zoomed = np.geomspace(places[first], places[last], (last - first) * _ZOOM_FACTOR + 1)
        values = sampled(curve, zoomed)
        for top in promising_peaks(values, noise):
            found.append((values[top], zoomed[top]))
            around = slice(max(top - 1, 0), top + 2)
            if np.ptp(values[around]) > noise:
                polished = minimize_scalar(
                    lambda place: -curve(float(place)),
                    bounds=zoomed[around][[0, -1]],
                    method="bounded",
                    options={"xatol": precision * zoomed[top]},
                )
                found.append((-polished.fun, polished.x))
    return float(max(found)[1])


def promising_peaks(values: Floats, noise: float) -> list[int]:
    """Local maxima that could hide the highest point between their neighbours, best first."""
    best = values.max()
    plateau = np.flatnonzero(values >= best - noise)
    if len(plateau) >= 3:
        return [int(plateau[len(plateau) // 2])]
    padded = np.pad(values, 1, mode="edge")
    left, right = padded[:-2], padded[2:]
    reach = 2 * values - np.minimum(left, right)
    peaks = np.flatnonzero((values >= left) & (values >= right) & (reach >= best))
    return [int(peak) for peak in peaks[np.argsort(-values[peaks])][:_MAX_PEAKS]]
