"""A workbook's number as its cell shows it: with its percent sign or its unit, but with all its digits."""

import re
from decimal import Decimal
from functools import lru_cache

from adwpt_cli.inputs.quantities import plain_text
from adwpt_cli.inputs.tables.roles import UNITS

_TOKEN = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]|(?i:general)|.')
"""Of a number format (ECMA-376, 18.8.31): quoted text, an escaped sign, padding, a colour or a condition, or a sign."""
_DIGITS = ("0", "#", "?", "general")
_MARKS = {"'": "ft", '"': "in", "''": "in"}


def shown_text(value: int | float, number_format: str) -> str:
    exponent, unit = _scale_and_unit(number_format)
    if exponent:
        value = float(Decimal(repr(value)).scaleb(exponent))
    if value != int(value):
        return repr(value) + unit
    # An id shown as 007 is stored as 7.
    width = len(number_format) if re.fullmatch("0+", number_format) else 0
    return str(int(value)).zfill(width) + unit


@lru_cache(maxsize=256)
def _scale_and_unit(number_format: str) -> tuple[int, str]:
    """A percent sign shows a hundred times the value, and each comma after the digits a thousandth of it."""
    tokens = _TOKEN.findall(number_format)
    tokens = tokens[: tokens.index(";")] if ";" in tokens else tokens  # the other sections are for other signs
    last_digit = max((place for place, token in enumerate(tokens) if token.casefold() in _DIGITS), default=len(tokens))
    ending = tokens[last_digit + 1 :]
    exponent = 2 * tokens.count("%") - 3 * ending.count(",")
    if "%" in tokens:
        return exponent, "%"
    text = plain_text("".join(map(_literal, ending)))
    text = _MARKS.get(text, text)
    first_word = re.match(r"[^\W\d_]+|[%°]|", text.casefold())
    return exponent, f" {text}" if first_word and first_word[0] in (*UNITS, "°", "deg") else ""


def _literal(token: str) -> str:
    if token[0] == '"':
        return token[1:-1]
    return "" if token[0] in "_*[," else token[-1]
