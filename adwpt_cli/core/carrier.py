"""The carrier: stated by its wavelength or its frequency, or kept beside a sigma that replaces those."""

from collections.abc import Mapping
from typing import Any

SPEED_OF_LIGHT_M_PER_S = 299_792_458.0
DEFAULT_WAVELENGTH_M = 0.1
LINK_KEYS = ("wavelength_m", "sigma", "frequency_hz")
"""Three ways to state one setting. A scenario keeps a frequency as its wavelength."""
CARRIER_KEYS = (*LINK_KEYS, "carrier_hz")


def carrier_hz(settings: Mapping[str, Any]) -> float | None:
    """By whichever key the settings state it."""
    stated_hz: float | None = settings.get("carrier_hz") or settings.get("frequency_hz")
    if stated_hz:
        return stated_hz
    wavelength_m: float | None = settings.get("wavelength_m")
    return SPEED_OF_LIGHT_M_PER_S / wavelength_m if wavelength_m else None


def tuned_hz(settings: Mapping[str, Any]) -> float | None:
    """The same, or else the default one. Only a sigma leaves it unknown."""
    if stated_hz := carrier_hz(settings):
        return stated_hz
    return None if settings.get("sigma") else SPEED_OF_LIGHT_M_PER_S / DEFAULT_WAVELENGTH_M
