"""Ratios and powers in decibels."""

import math


def decibels(ratio: float) -> float:
    """Return a ratio of powers in dB. For an antenna's gain, that is dBi."""
    return 10 * math.log10(ratio)


def dbm(power_w: float) -> float:
    return decibels(power_w) + 30
