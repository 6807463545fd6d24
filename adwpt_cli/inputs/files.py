"""The one place where files are opened and decoded."""

import codecs
import gc
import json
import re
import sys
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import Any

from adwpt_cli.core.errors import BadInputError, quoted

MEGABYTE = 2**20
MAX_UNPACKED_MB = 100
_HEAD_BYTES = 4096
_JSON_START = re.compile(r"""\s*(\{\s*["}'/#]|\[\s*([{\[\]/#]|null|$))""")
_JSON_WRAPPING = re.compile(r"^[^\S\n]*(//|#|```).*|/\*(?s:.*?)\*/", re.MULTILINE)
_WRAPPED_JSON_START = re.compile(r'\s*(\{\s*"|\[\s*\{)')
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def display_name(path: str) -> str:
    if path == "-":
        return "standard input"
    return path if path.isprintable() and path else quoted(path, 200)


def read_bytes(path: str, limit_mb: Callable[[bytes], int]) -> bytes:
    """The file, or standard input for `-`. `limit_mb` is told the first bytes; no more than it allows is read."""
    name = display_name(path)
    try:
        if path == "-" and (sys.stdin is None or sys.stdin.isatty()):
            raise BadInputError("- stands for standard input, but nothing is piped in; pipe a file or name one")
        with nullcontext(sys.stdin.buffer) if path == "-" else Path(path).expanduser().open("rb") as file:
            data = file.read(_HEAD_BYTES)
            limit = limit_mb(data)
            rest = file.read(limit * MEGABYTE + 1 - len(data))
    except (OSError, RuntimeError) as error:
        cause = getattr(error, "strerror", None) or error
        raise BadInputError(f"cannot read {name}: {cause}; check the path") from None
    if len(data) + len(rest) > limit * MEGABYTE:
        raise BadInputError(f"{name} is larger than the limit of {limit} MB; check that it is the right file")
    return data + rest


def unpacked(archive: zipfile.ZipFile, name: str) -> dict[str, bytes]:
    # zipfile never unpacks more than a member declares, so the declared sizes can be trusted.
    size_mb = sum(member.file_size for member in archive.infolist()) / MEGABYTE
    if size_mb > MAX_UNPACKED_MB:
        raise BadInputError(
            f"{name} unpacks to {size_mb:,.0f} MB, past the limit of {MAX_UNPACKED_MB} MB; save it as CSV"
        )
    return {member.filename: archive.read(member) for member in archive.infolist()}


def encoding_of(data: bytes) -> str:
    """The Unicode encoding that the first bytes show."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:200]
    for encoding, high_bytes in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if high_bytes.count(0) > len(head) / 4:
            return encoding
    return "utf-8"


def _as_windows_1252(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error("adwpt_windows_1252", _as_windows_1252)


def is_unicode(data: bytes) -> bool:
    try:
        data.decode(encoding_of(data))
    except UnicodeDecodeError:
        return False
    return True


def decoded(data: bytes, name: str) -> str:
    """Text with plain line ends. Bytes that are not UTF-8 are taken for Windows-1252."""
    encoding = encoding_of(data)
    if is_unicode(data):
        text = data.decode(encoding)
    elif encoding != "utf-8":
        text = "\0"
    elif len(data.decode(encoding, "ignore")) == len(data.decode("ascii", "ignore")):
        text = data.decode("cp1252", "replace")
    else:  # UTF-8, with bytes pasted in from elsewhere
        text = data.decode(encoding, "adwpt_windows_1252")
    text = text.rstrip("\x1a")  # the end-of-file mark of old DOS tools
    if "\0" in text:
        raise BadInputError(f"{name} is not a text file, or is cut short; save it again as UTF-8 text")
    return text.replace("\ufeff", "").replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def is_json(text: str) -> bool:
    """Also behind comments or a code fence, so that `parsed_json` can name those."""
    head = text[:_HEAD_BYTES]
    return bool(_JSON_START.match(head) or _WRAPPED_JSON_START.match(_JSON_WRAPPING.sub("", head)))


def parsed_json(text: str, name: str, **hooks: Any) -> Any:
    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        members: dict[str, Any] = {}
        for key, value in pairs:
            if members.setdefault(key, value) is not value and members[key] != value:
                raise BadInputError(f"{name} gives the key {quoted(key)} twice in one object; keep one")
        return members

    try:
        return json.loads(text, object_pairs_hook=without_repeats, **hooks)
    except BadInputError:
        raise
    except json.JSONDecodeError as error:
        after = text[error.pos : error.pos + 2]
        before = text[max(error.pos - 200, 0) : error.pos].rstrip()
        cause = f"{error.msg}); correct it there"
        if after.startswith(("//", "/*", "#", "``")):
            cause = f"JSON has no {'code fences' if after == '``' else 'comments'}); remove that"
        elif before.endswith(",") and after[:1] in ("]", "}"):
            cause = "a comma before a closing bracket); remove the comma"
        raise BadInputError(f"{name}, line {error.lineno}, column {error.colno}: not valid JSON ({cause}") from None
    except (RecursionError, ValueError):
        raise BadInputError(f"{name} nests too deeply or holds a number too long to read; check the file") from None


def member(value: Any, *keys: str) -> Any:
    """Of JSON in any shape. None where there is no such member."""
    for key in keys:
        value = value.get(key) if isinstance(value, dict) else None
    return value


@contextmanager
def without_collection() -> Iterator[None]:
    """Rows hold no cycles, and looking for some among millions of them doubles the time."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if not gc.get_freeze_count():  # files the new objects as old, which spares one pass over them all
            gc.freeze()
            gc.unfreeze()
        if was_on:
            gc.enable()
