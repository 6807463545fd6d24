"""Numbers as people read them. A value's JSON key names its unit, so the key picks its form."""

import itertools
import math
from typing import Any

from adwpt_cli.core.decibels import dbm

JOINER = "\xa0"
"""Keeps a number and its unit on one line; it is printed as a plain space."""
_PREFIXES = {-5: "f", -4: "p", -3: "n", -2: "µ", -1: "m", 0: "", 1: "k"}
_UNIT_SUFFIXES = {
    "_w2": "W²",
    "_w": "W",
    "_per_m2": "/m²",
    "_m": "m",
    "_hz": "Hz",
    "_dbm": "dBm",
    "_db": "dB",
    "_deg": "°",
}
_WORDS = {
    "omni": "omnidirectional",
    "eirp": "EIRP",
    "std": "std. dev. of",
    "rx": "receiver",
    "tx": "antenna",
    "gamma": "Gamma-fit",
}
_LABELS = {
    "probability": "Sensors at or above that power",
    "power_w": "Received power",
    "radius_m": "Charging radius",
    "active_count": "Active sensors",
    "std_power_w": "Std. deviation",
    "min_power_w": "Power at the worst sensor",
    "near_mean_power_w": "From near beacons",
    "far_mean_power_w": "From far beacons",
    "wall_active_probability": "Active by walls",
    "alpha": "Path-loss exponent",
}


def digits(value: float, count: int = 3) -> str:
    """`count` significant digits, with an exponent only where that is shorter."""
    rounded = float(f"{value:.{count}g}")
    if rounded == 0 or not 1e-4 <= abs(rounded) < 1e7:
        return f"{rounded:.{count}g}"
    return f"{rounded:.{max(0, count - 1 - math.floor(math.log10(abs(rounded))))}f}"


def trimmed(value: float, count: int = 6) -> str:
    """Like `digits`, less the trailing zeros: for values that were typed, not computed."""
    text = digits(value, count)
    return text.rstrip("0").rstrip(".") if "." in text and "e" not in text else text


def watt_scale(power_w: float) -> tuple[float, str]:
    """The watts in the prefixed unit that suits this power, and its symbol."""
    step = math.floor(math.log10(power_w) / 3) if power_w > 0 else 0
    return (1000.0**step, f"{_PREFIXES[step]}W") if step in _PREFIXES else (1.0, "W")


def watts(power_w: float, count: int = 3, typed: bool = False) -> str:
    scale, unit = watt_scale(float(f"{power_w:.{count}g}"))
    return f"{(trimmed if typed else digits)(power_w / scale, count)}{JOINER}{unit}"


def power(power_w: float, count: int = 3, typed: bool = False) -> str:
    level = f"{JOINER}({round(dbm(power_w), 1) + 0.0:.1f}{JOINER}dBm)" if power_w > 0 else ""
    return watts(power_w, count, typed) + level


def metres(length_m: float, count: int = 3) -> str:
    return f"{digits(length_m, count)}{JOINER}m"


def percent(share: float, decimals: int = 1, most_decimals: int = 4) -> str:
    """More decimals appear where fewer would read as none or all, unless even the most would."""
    needed = (each for each in range(decimals, most_decimals + 1) if round(100 * share, each) not in (0, 100))
    return f"{100 * share:.{next(needed, decimals)}f}%"


def share_decimals(*shares: float | None, tolerance: float = 1e-6) -> int:
    """One, or as many as it takes to tell apart the shares that differ by more than they are known to."""
    known = sorted(each for each in shares if each is not None)
    pairs = [(low, high) for low, high in itertools.pairwise(known) if high - low > tolerance]
    return next((n for n in (1, 2, 3) if all(round(100 * low, n) != round(100 * high, n) for low, high in pairs)), 4)


def times(ratio: float) -> str | None:
    """Write a ratio, as in "1.09 times". Return None if it would read as 1."""
    text = f"{ratio:.2f}" if ratio >= 0.1 else digits(ratio, 2)
    return None if text == "1.00" else f"{text} times"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def density(per_m2: float, count: int = 4) -> str:
    return f"{trimmed(per_m2, count)}{JOINER}/m²{JOINER}({trimmed(per_m2 * 1e4, count)}{JOINER}/ha)"


def unit_of(key: str) -> str:
    if key.endswith("probability") or key == "target_active":
        return "%"
    return next((unit for suffix, unit in _UNIT_SUFFIXES.items() if key.endswith(suffix)), "")


def label(key: str) -> str:
    """The key in words, without its unit."""
    if key in _LABELS:
        return _LABELS[key]
    stem = next((key.removesuffix(suffix) for suffix in _UNIT_SUFFIXES if key.endswith(suffix)), key)
    text = " ".join(_WORDS.get(word, word) for word in stem.replace("active_probability", "active_sensors").split("_"))
    return text[0].upper() + text[1:]


def shown(key: str, value: Any, count: int = 4, typed: bool = False, decimals: int = 1) -> str:
    """Any value of a result or a scenario, to `count` digits; a share, to `decimals` of a percent."""
    if value is None:
        return "none"
    if isinstance(value, str | int):
        return f"{value:,}" if isinstance(value, int) else value
    unit = unit_of(key)
    if isinstance(value, tuple):
        return f"{trimmed(value[0], count)} × {trimmed(value[1], count)} {unit}".replace(" ", JOINER)
    if unit == "%":
        return f"{trimmed(100 * value, max(count, 8))}%" if typed else percent(value, decimals)
    if unit == "W":
        return power(value, count, typed)
    if unit == "/m²":
        return density(value, count)
    if unit == "°":
        return f"{(trimmed if typed else digits)(value, count)}°"
    if unit == "Hz":
        value, unit = (value / 1e9, "GHz") if value >= 1e9 else (value / 1e6, "MHz")
    return f"{(trimmed if typed else digits)(value, count)}{JOINER}{unit}".rstrip(JOINER)


def printable(text: str, length: int = 40) -> str:
    """Users' text with its control characters spelled out, so that it cannot steer a terminal."""
    safe = "".join(each if each.isprintable() else ascii(each)[1:-1] for each in text[: length + 1])
    return safe if len(safe) <= length else safe[: length - 3] + "..."


def percent_pair(reached: float, needed: float) -> tuple[str, str]:
    """With enough digits to differ, if they do."""
    decimals = share_decimals(reached, needed, tolerance=0)
    return percent(reached, decimals), percent(needed, decimals)
