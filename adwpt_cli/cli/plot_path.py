"""Where a picture goes. That is checked before the work, so that none is lost."""

from collections.abc import Iterable
from pathlib import Path

from adwpt_cli.core.errors import BadInputError, quoted, require_extra

_SUFFIXES = (".png", ".svg", ".pdf")


def checked_plot_path(typed: str | None, input_paths: Iterable[str]) -> Path | None:
    if typed is None:
        return None
    where = f"--plot {quoted(typed, 200)}"
    if Path(typed).suffix.lower() not in _SUFFIXES:
        raise BadInputError(f"{where} names no known kind of picture; end it in .png, .svg or .pdf")
    try:
        path = Path(typed).expanduser()
        inputs = [Path(each).expanduser() for each in input_paths]
        _require_free(path, inputs, where)
    except (OSError, RuntimeError) as error:
        cause = getattr(error, "strerror", error)
        raise BadInputError(f"{where} cannot be used: {cause}; choose another name") from None
    require_extra("matplotlib", "--plot")
    return path


def _require_free(path: Path, inputs: Iterable[Path], where: str) -> None:
    if not path.parent.is_dir() or (path.exists() and not path.is_file()):
        raise BadInputError(f"{where} is no file in a folder that exists; make the folder, or choose another name")
    if path.exists() and any(each.exists() and path.samefile(each) for each in inputs):
        raise BadInputError(f"{where} would overwrite an input; choose another name")
