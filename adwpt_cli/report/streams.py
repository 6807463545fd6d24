"""Writing to the terminal, to pipes and to files."""

import codecs
import os
import shutil
import sys
from collections.abc import Callable
from pathlib import Path
from typing import BinaryIO, TextIO

from adwpt_cli.core.errors import BadInputError

_PLAIN_SIGNS = {"µ": "u", "²": "2", "•": "*", "·": ".", "◆": "O", "─": "-", "│": "|", "└": "+", "┤": "+", "×": "x"}
_PLAIN_SIGNS |= {"±": "+/-", "°": " deg"}


def _plain_signs(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    signs = error.object[error.start : error.end]
    return "".join(_PLAIN_SIGNS.get(each) or ascii(each)[1:-1] for each in signs), error.end


codecs.register_error("adwpt_plain_signs", _plain_signs)


def emit(text: str, stream: TextIO | None, encoding: str | None = None) -> None:
    """Write in the stream's own encoding unless one is given, with stand-ins for signs that it lacks."""
    if stream is None:
        return
    encoding = encoding or stream.encoding or "utf-8"
    data = memoryview(text.encode(encoding, "adwpt_plain_signs"))
    try:
        while data:  # an unbuffered stream may take only a part
            data = data[stream.buffer.write(data) :]
        stream.buffer.flush()
    except OSError as error:
        silence(stream)
        if not isinstance(error, BrokenPipeError) and stream is sys.stdout:
            raise BadInputError(f"cannot write the result: {error.strerror}; send it somewhere else") from None


def silence(stream: TextIO) -> None:
    """After a failed write. Python flushes again as it exits, and would complain then."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def write_whole(path: Path, write: Callable[[BinaryIO], None]) -> None:
    """The file appears complete or not at all, whatever interrupts the writing."""
    target = path.resolve()
    partial = target.with_name(f".adwpt-{os.getpid()}.part")
    try:
        try:
            with partial.open("wb") as file:
                if target.exists():  # before any content, so that a private picture is never open to others
                    shutil.copymode(target, partial)
                write(file)
            partial.replace(target)
        finally:
            partial.unlink(missing_ok=True)
    except OSError as error:
        raise BadInputError(f"cannot write {path}: {error.strerror}; choose another place") from None
