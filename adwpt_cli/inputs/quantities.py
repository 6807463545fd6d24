"""Quantities as people type them, to SI values."""

import math
import re
import unicodedata
from dataclasses import replace
from decimal import Decimal

from adwpt_cli.core.decibels import decibels
from adwpt_cli.core.errors import BadInputError, quoted
from adwpt_cli.core.parameter import Parameter, Value

MAX_LENGTH = 100

METRES_PER_UNIT = {"m": "1", "cm": "0.01", "mm": "0.001", "km": "1000", "ft": "0.3048", "in": "0.0254", "yd": "0.9144"}
METRES_PER_UNIT["usft"] = repr(1200 / 3937)  # the US survey foot
_SPELLED_LENGTHS = {
    **dict.fromkeys(("meter", "meters", "metre", "metres"), "m"),
    **dict.fromkeys(("centimeter", "centimeters", "centimetre", "centimetres"), "cm"),
    **dict.fromkeys(("millimeter", "millimeters", "millimetre", "millimetres"), "mm"),
    **dict.fromkeys(("kilometers", "kilometres"), "km"),
    **dict.fromkeys(("foot", "feet"), "ft"),
    **dict.fromkeys(("inch", "inches"), "in"),
    **dict.fromkeys(("yard", "yards"), "yd"),
}
METRES_PER_UNIT |= {word: METRES_PER_UNIT[unit] for word, unit in _SPELLED_LENGTHS.items()}
_SQUARE_METRES = {"m2": "1", "cm2": "1e-4", "km2": "1e6", "ha": "1e4", "hectare": "1e4", "ft2": "0.09290304"}
_SECONDS = {
    "ms": "0.001",
    "s sec secs second seconds": "1",
    "min mins minute minutes": "60",
    "h hr hrs hour hours": "3600",
    "d day days": "86400",
    "week weeks": "604800",
    "year years": "31557600",
}

_FACTORS: dict[str, dict[str, Decimal]] = {
    kind: {unit: Decimal(factor) for unit, factor in factors.items()}
    for kind, factors in {
        "power": {
            "w": "1",
            "watt": "1",
            "watts": "1",
            "kw": "1e3",
            "mw": "1e-3",
            "uw": "1e-6",
            "nw": "1e-9",
            "pw": "1e-12",
        },
        "energy": {
            f"{prefix}{unit}": f"{joules}e{exponent}"
            for prefix, exponent in {"k": 3, "": 0, "m": -3, "u": -6, "n": -9, "p": -12}.items()
            for unit, joules in {"j": 1, "ws": 1, "wh": 3600}.items()
        },
        "time": {name: seconds for names, seconds in _SECONDS.items() for name in names.split()},
        "length": METRES_PER_UNIT,
        "frequency": {"hz": "1", "khz": "1e3", "mhz": "1e6", "ghz": "1e9", "thz": "1e12"},
        "share": {"%": "0.01"},
        "decibels": {"db": "1"},
        # Many keyboards have only the ordinal sign º, which becomes an o.
        "angle": dict.fromkeys(("°", "o", "deg", "degree", "degrees"), "1") | {"rad": repr(math.degrees(1))},
    }.items()
}
_FACTORS["density"] = {f"/{unit}": 1 / Decimal(area) for unit, area in _SQUARE_METRES.items()}
_DECIBEL_OFFSETS = {"power": {"dbm": -30, "dbw": 0}, "ratio": {"db": 0}, "gain": {"dbi": 0, "db": 0}}
_UNIT_HINTS = {
    "power": "W, kW, mW, uW, nW, pW, dBm or dBW",
    "density": "/m2, /ha, /km2, /cm2, /ft2, or an area as in 300/2400m2",
    "length": "m, cm, mm, km, ft, in or yd",
    "frequency": "Hz, kHz, MHz, GHz or THz",
    "ratio": "dB or a plain ratio",
    "gain": "dBi or a plain ratio",
    "share": "% or a plain fraction",
    "decibels": "dB",
    "angle": "deg, ° or rad",
}
_DIPOLE_GAIN = 1.64
"""ERP counts from a half-wave dipole, and EIRP from an isotropic antenna."""
_RADIATED = re.compile(r"(.*?)[ (]*(e\.?(i\.?)?r\.?p\.?)\)?", re.IGNORECASE)
_QUANTITY = re.compile(r"([+-]?) ?([\d.,](?:[\d.,_' ]*[\d.,])?)(?: ?[eE]([+-]?\d{1,4})(?!\d))? ?(.*)", re.ASCII)
_OVER_A_TIME = re.compile(r" ?(?:/|\bper|\bevery|\beach) ?", re.IGNORECASE)
_MINUS_SIGNS = str.maketrans(dict.fromkeys("−–—‐‑", "-") | {"μ": "u", "’": "'"})
_SUPERSCRIPT_AFTER_DIGIT = re.compile(r"\d[⁻⁰¹²³⁴-⁹]")


class Radiated(float):
    """A power that was typed as EIRP or ERP."""


class Bare(float):
    """A density or a power that was typed with no unit, even in its name."""


def plain_text(text: str) -> str:
    """One spelling for each sign, space and digit, and no invisible characters."""
    if text.isascii():
        return " ".join(text.split())
    # Normalising would turn 10² into 102.
    text = _SUPERSCRIPT_AFTER_DIGIT.sub(lambda found: f"{found[0][0]}^{found[0][1]}", text)
    visible = "".join(each for each in unicodedata.normalize("NFKC", text) if unicodedata.category(each) != "Cf")
    return " ".join(visible.translate(_MINUS_SIGNS).split())


def split_quantity(text: str) -> tuple[str, str, str] | None:
    """The signed digits as typed, the exponent and the unit; None if the text does not start with a number."""
    found = _QUANTITY.fullmatch(plain_text(text)) if len(text) <= MAX_LENGTH else None
    return (found[1] + found[2], found[3] or "0", found[4]) if found else None


def decimal_of(digits: str, decimal_mark: str) -> Decimal | None:
    """The number, given its decimal mark. Any other mark must group thousands."""
    whole, _, fraction = digits.lstrip("+-").partition(decimal_mark)
    grouped = re.fullmatch(r"\d*|[1-9]\d{0,2}([.,_' ])\d{3}(?:\1\d{3})*", whole)
    if not grouped or not (whole or fraction) or not (fraction.isdigit() or not fraction):
        return None
    sign = "-" if digits.startswith("-") else ""
    return Decimal(f"{sign}{re.sub('[^0-9]', '', whole)}.{fraction}0")


def is_decibels(parameter: Parameter, text: str) -> bool:
    radiated = _RADIATED.fullmatch(text[: MAX_LENGTH + 1].strip())
    parts = split_quantity(radiated[1] if radiated else text)
    return parts is not None and _unit_key(parts[2]) in _DECIBEL_OFFSETS.get(parameter.kind, {})


def parse_quantity(parameter: Parameter, given: object, where: str) -> Value:
    """The checked SI value of a flag's text, or of a file's text or number. Errors start with `where`."""
    shown = f"{where} {quoted(given)}"
    if parameter.kind == "switch":
        return parameter.checked(given, shown)
    if parameter.kind == "text":
        if not isinstance(given, str):
            raise BadInputError(f"{shown} is not text; put it in quotes")
        return given
    if isinstance(given, str):
        if len(given) > MAX_LENGTH:
            raise BadInputError(
                f"{shown} is past the limit of {MAX_LENGTH} characters; give a value from {parameter.limits}"
            )
        word = plain_text(given).casefold()
        if word == parameter.unset_word:
            return None
        if parameter.choices:
            return parameter.checked(word.replace("_", "-"), shown)
        if parameter.kind == "rectangle":
            return _rectangle(parameter, given, shown)
        return _from_text(parameter, given, shown)
    if parameter.kind == "rectangle" and isinstance(given, list | tuple) and len(given) == 2:
        return tuple(parse_quantity(replace(parameter, kind="length"), side, where) for side in given)
    if isinstance(given, int | float) and not isinstance(given, bool) and abs(given) < 1e6:
        return _without_unit(parameter, given, shown)
    return parameter.checked(given, shown)


def si_value(kind: str, number: float, unit: str) -> float | None:
    """A number in a unit of this kind of quantity, in SI; None if the unit does not fit."""
    key = _unit_key(unit)
    if key in _FACTORS.get(kind, {}):
        return number * float(_FACTORS[kind][key])
    if key in _DECIBEL_OFFSETS.get(kind, {}):
        return float(10 ** min((number + _DECIBEL_OFFSETS[kind][key]) / 10, 300.0))
    return None


def _rectangle(parameter: Parameter, text: str, shown: str) -> Value:
    """A unit after the second side serves both."""
    sides = [each.strip() for each in re.split(r"[x×*]|by", text, flags=re.IGNORECASE)]
    parts = [found for each in sides if (found := split_quantity(each))]
    if len(sides) == 1 and parts:
        _refuse_area(*parts[0], shown)
    if len(sides) != 2 or len(parts) != 2:
        raise BadInputError(f"{shown} is not a width and a depth; write them as in 60x40m")
    if parts[0][2] and not parts[1][2]:
        raise BadInputError(f"{shown} has a unit on its first side only; write {parts[0][0]}x{sides[1]}{parts[0][2]}")
    side = replace(parameter, kind="length")
    return _from_text(side, sides[0] + ("" if parts[0][2] else parts[1][2]), shown), _from_text(side, sides[1], shown)


def _refuse_area(digits: str, exponent: str, unit: str, shown: str) -> None:
    per_m2 = _FACTORS["density"].get(_unit_key(f"/{unit}"))
    number = _unambiguous(digits, shown) if per_m2 else None
    if per_m2 and number and number > 0:
        side_m = float((number.scaleb(int(exponent)) / per_m2).sqrt())
        fix = f"write the width and the depth, as in --floor {side_m:.4g}x{side_m:.4g}m for a square"
        raise BadInputError(f"{shown} is an area, but a room's shape matters too; {fix}")


def _from_text(parameter: Parameter, text: str, shown: str) -> Value:
    if parameter.kind == "power" and (radiated := _RADIATED.fullmatch(text.strip())):
        if not parameter.is_radiated:
            if parameter.name == "max-power":
                raise BadInputError(f"{shown} is no power into the antenna; give it as --max-eirp")
            raise BadInputError(f"{shown} is no radiated power; leave out {radiated[2]}")
        power_w = parameter.number(_from_text(parameter, radiated[1], shown))
        return Radiated(parameter.number(power_w if radiated[3] else power_w * _DIPOLE_GAIN, shown))
    parts = split_quantity(text)
    number = None if parts is None else _unambiguous(parts[0], shown)
    if parts is None or number is None:
        raise BadInputError(f"{shown} is not a finite number; give a value from {parameter.limits}")
    number = number.scaleb(int(parts[1]))
    unit = _unit_key(parts[2])
    if parameter.kind == "density" and (area := split_quantity(unit.removeprefix("/"))) and unit.startswith("/"):
        size = _unambiguous(area[0], shown)
        if not size or size < 0:
            raise BadInputError(f"{shown} has no area above 0; write it as in 300/2400m2")
        number = number / size.scaleb(int(area[1]))
        unit = _unit_key(f"/{area[2]}")
    if not unit:
        whole = parameter.kind == "count" and number == number.to_integral_value() and abs(number) < 1e30
        return _without_unit(parameter, int(number) if whole else float(number), shown)
    if parameter.kind == "power" and _OVER_A_TIME.split(parts[2])[0].casefold() in _FACTORS["energy"]:
        return parameter.checked(_mean_power_w(parameter, number, parts[2], shown), shown)
    if parameter.kind == "power" and unit == "mw" and parts[2].startswith("M"):
        raise BadInputError(f"{shown} could be milliwatts or megawatts; write {parts[0]}mW, or use kW")
    if unit in _FACTORS.get(parameter.kind, {}):
        return parameter.checked(float(number * _FACTORS[parameter.kind][unit]), shown)
    if unit in _DECIBEL_OFFSETS.get(parameter.kind, {}):
        bels = float(number + _DECIBEL_OFFSETS[parameter.kind][unit]) / 10
        if parameter.high == 1 and bels > 0:
            raise BadInputError(f"{shown} is above the main beam; did you mean -{parts[0].lstrip('+')}dB?")
        return parameter.checked(10 ** min(bels, 300.0), shown)
    raise BadInputError(f"{shown} {_wrong_unit(parameter, parts[0], unit)}")


def _mean_power_w(parameter: Parameter, number: Decimal, units: str, shown: str) -> float:
    """`units` is what follows the number of an energy, as in `mJ/10min`."""
    if not parameter.is_consumed:
        raise BadInputError(f"{shown} is an energy; give what a sensor uses as --load, with its --sensitivity")
    energy_unit, *times = _OVER_A_TIME.split(units, 1)
    if energy_unit.startswith("M"):
        raise BadInputError(f"{shown} could be milli or mega; write m{energy_unit[1:]}, or use k{energy_unit[1:]}")
    time = times[0] if times else ""
    digits, exponent, time_unit = split_quantity(time) or ("1", "0", time)
    count = _unambiguous(digits, shown)
    seconds = _FACTORS["time"].get(time_unit.casefold())
    if not count or count < 0 or seconds is None:
        fix = f"write it as in {float(number):g}{energy_unit}/10min, with ms, s, min, h, day, week or year"
        raise BadInputError(f"{shown} is an energy with no time that can be read; {fix}")
    return float(number * _FACTORS["energy"][energy_unit.casefold()] / (count.scaleb(int(exponent)) * seconds))


def _unambiguous(digits: str, shown: str) -> Decimal | None:
    with_point = decimal_of(digits, ".")
    with_comma = decimal_of(digits, ",")
    if "," in digits and with_point is not None and with_comma is not None:
        raise BadInputError(
            f"{shown} is ambiguous, since a comma can mark thousands or decimals; "
            f"write {digits.replace(',', '')} or {digits.replace(',', '.')}"
        )
    return with_comma if with_point is None else with_point


def _unit_key(unit: str) -> str:
    key = unit.casefold().replace(" ", "").replace("^", "")
    key = re.sub(r"^per", "/", key)
    key = re.sub(r"^([a-z]+)-2$", r"/\g<1>2", key)
    return re.sub(r"^/sq(m|km|ft)$", r"/\g<1>2", key).replace("ha-1", "/ha")


def _wrong_unit(parameter: Parameter, digits: str, unit: str) -> str:
    if parameter.kind == "power" and unit == "db":
        return f"is a ratio, not a power; write {digits}dBm or {digits}dBW"
    if parameter.kind == "gain" and unit == "dbd":
        in_dbi = float(_unambiguous(digits, digits) or 0) + decibels(_DIPOLE_GAIN)
        return f"counts from a dipole; write {in_dbi:.2f}dBi"
    if parameter.kind == "gain" and unit == "dbic":
        return f"is for circular polarisation; write {digits}dBi, and add --margin 3dB if the other end is linear"
    if parameter.name == "wavelength" and unit in _FACTORS["frequency"]:
        return "is a frequency; give it as --frequency"
    if parameter.kind not in _UNIT_HINTS:
        return f"takes no unit; give a plain number from {parameter.limits}"
    or_energy = "; or an energy over a time, as in 2mJ/10min or 1mWh/day" if parameter.is_consumed else ""
    return f"has a unit that does not fit; use {_UNIT_HINTS[parameter.kind]}{or_energy}"


def _without_unit(parameter: Parameter, number: float, shown: str) -> Value:
    """One that is out of range, but would be natural in the field's usual unit, is refused with that unit."""
    decibel_units = {"power": "dBm", "ratio": "dB", "gain": "dBi"}
    if parameter.admits(number):
        is_bare = parameter.kind in ("density", "power") and not re.search(r"(?i)per.m2|[_-]w\b", shown)
        return Bare(number) if is_bare else parameter.checked(number, shown)
    if parameter.kind in decibel_units and -300 < number <= 0:
        cause = "must be above zero without a unit"
        unit = decibel_units[parameter.kind]
    elif parameter.kind == "frequency" and 0 < number < parameter.low:
        cause = "is in hertz without a unit, which is too low"
        unit = "GHz" if number < 100 else "MHz"
    elif parameter.kind == "share" and 1 < number <= 100:
        cause = "is a fraction without a unit, which cannot pass 1"
        unit = "%"
    else:
        return parameter.checked(number, shown)
    raise BadInputError(f"{shown} {cause}; did you mean {number:g}{unit}?")
