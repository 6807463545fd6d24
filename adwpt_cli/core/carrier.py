"""The carrier: stated by its wavelength or its frequency, or kept beside a sigma that replaces those."""

from collections.abc import Mapping
from typing import Any

SPEED_OF_LIGHT_M_PER_S = 299_792_458.0
LINK_KEYS = ("wavelength_m", "sigma")
"""Two ways to state one setting."""
CARRIER_KEYS = (*LINK_KEYS, "frequency_hz", "carrier_hz")
DEFAULT_WAVELENGTH_M = 0.1


def carrier_hz(settings: Mapping[str, Any]) -> float | None:
    """By whichever key the settings state it."""
    wavelength_m = settings.get("wavelength_m")
    stated_hz: float | None = settings.get("carrier_hz") or settings.get("frequency_hz")
    return stated_hz or (wavelength_m and SPEED_OF_LIGHT_M_PER_S / wavelength_m)


def tuned_hz(settings: Mapping[str, Any]) -> float | None:
    """The same, or else the default one. Only a sigma leaves it unknown."""
    return carrier_hz(settings) or (None if settings.get("sigma") else SPEED_OF_LIGHT_M_PER_S / DEFAULT_WAVELENGTH_M)
