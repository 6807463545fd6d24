"""How one installation differs from its plan. All of these are normal and independent:

- each beacon's and each sensor's position, in x, y and z;
- each beacon's aim;
- each link's range, which the beacon judges as d × exp(error);
- each link's shadowing;
- each sensor's own factor.
"""

import math
from functools import cache

import numpy as np
from scipy.special import ndtri

from adwpt_cli.core.arrays import Floats, Ints
from adwpt_cli.core.link import sensor_spread, shadow_factors, shadow_spread
from adwpt_cli.core.scenario import Scenario

_QUANTILES = 2**16
_WIDEST_DEVIATION = 4.4
"""No quantile lies farther out."""


class Normals:
    """Standard normal values, read from a table of quantiles by the generator's raw bits.

    numpy keeps those bits the same in every release, which it does not promise of its normal values.
    """

    def __init__(self, *seed: int) -> None:
        self._bits = np.random.PCG64(seed)

    def drawn(self, *shape: int, columns: Ints | slice = slice(None)) -> Floats:
        """Choosing `columns` saves time, and changes none of the values."""
        count = math.prod(shape)
        words = self._bits.random_raw(-(-count // 4)).astype("<u8", copy=False)
        return _quantiles().take(words.view("<u2")[:count].reshape(shape)[..., columns], mode="wrap")


@cache
def _quantiles() -> Floats:
    return ndtri((np.arange(_QUANTILES) + 0.5) / _QUANTILES).astype(np.float32)  # type: ignore[no-any-return]


class Deviations:
    """Each kind has a stream of its own, so that leaving one out changes none of the others."""

    def __init__(self, scenario: Scenario, *seed: int) -> None:
        self._scenario = scenario
        self._position, self._aim, self._range, self._shadow, self._own = (Normals(*seed, kind) for kind in range(5))

    def slips_m(self, *shape: int) -> Floats:
        """With x, y and z along a first axis."""
        return (self._scenario.position_error_m or 0.0) * self._position.drawn(3, *shape)

    def aims_deg(self, *shape: int) -> Floats:
        return (self._scenario.aim_error_deg or 0.0) * self._aim.drawn(*shape)

    def range_factors(self, *shape: int, columns: Ints) -> Floats:
        factors: Floats = np.exp((self._scenario.range_error or 0.0) * self._range.drawn(*shape, columns=columns))
        return factors

    def shadows(self, *shape: int) -> Floats:
        return shadow_factors(shadow_spread(self._scenario), self._shadow.drawn(*shape))

    def sensor_factors(self, *shape: int) -> Floats:
        return shadow_factors(sensor_spread(self._scenario), self._own.drawn(*shape))


def farthest_judged_in_range_m(scenario: Scenario, radius_m: float) -> float:
    """No sensor that truly lies farther away is judged to be in range."""
    return radius_m * math.exp(_WIDEST_DEVIATION * (scenario.range_error or 0.0))


def farthest_in_range_m(scenario: Scenario, radius_m: float) -> float:
    """No sensor that is planned farther away comes into range in any installation."""
    slip_m = 2 * math.sqrt(3) * _WIDEST_DEVIATION * (scenario.position_error_m or 0.0)
    return farthest_judged_in_range_m(scenario, radius_m) + slip_m
