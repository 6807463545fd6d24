"""What a rough model can tell of a target: whether it is surely met, or surely missed.

A room with thousands of beacons takes a minute at full accuracy. Far from the target, a few draws settle the matter.
"""

from adwpt_cli.core.model import Model, Objective

_ERRORS = 2
"""A figure is sure to this many times its stated error."""
_MISSED_PEAK = 1.15
"""A rough scan may miss the best radius. That one is taken to bring at most this factor more power."""
_LEAST_PART_OF_MEAN = 0.01
"""Few draws may miss the rare sensors beside a beacon, and so find only this part of the mean."""


def lowest_likely(model: Model, objective: Objective, radius_m: float) -> float:
    """Return a value that the objective surely reaches at this radius."""
    if objective.name == "power":
        moments = model.moments(radius_m)
        return moments.mean_w * (1 - _ERRORS * moments.mean_error)
    share = model.share(radius_m, model.scenario.threshold_w)
    return share.value - _ERRORS * share.error


def highest_likely(model: Model, objective: Objective, radius_m: float) -> float:
    """Return a value that the objective surely does not pass, at this radius or at a slightly better one."""
    if objective.name == "power":
        moments = model.moments(radius_m)
        return _MISSED_PEAK * moments.mean_w / max(1 - _ERRORS * moments.mean_error, _LEAST_PART_OF_MEAN)
    share = model.share(radius_m, model.scenario.threshold_w / _MISSED_PEAK)
    return share.value + _ERRORS * share.error
