"""A bar on standard error, for long work and on a terminal only."""

import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from adwpt_cli.core.arrays import Progress, no_progress
from adwpt_cli.core.progress import following_passes

_QUIET_SECONDS = 0.4


@contextmanager
def progress_bar(title: str | None) -> Iterator[Progress]:
    """A room's passes move it too, even in a command that takes no `progress`."""
    with _bar_once_slow(title or "Computing") as progress, following_passes(progress):
        yield progress


@contextmanager
def _bar_once_slow(title: str) -> Iterator[Progress]:
    if sys.stderr is None or not sys.stderr.isatty():
        yield no_progress
        return
    start = time.monotonic()
    show: Progress | None = None
    with ExitStack() as shown:

        def advance(share: float) -> None:
            nonlocal show
            if show is None and time.monotonic() - start > _QUIET_SECONDS:
                show = shown.enter_context(_shown_bar(title))
            if show:
                show(share)

        yield advance


@contextmanager
def _shown_bar(title: str) -> Iterator[Progress]:
    import rich.console  # only now, so that quick work does not wait for it
    import rich.progress

    bar = rich.progress.Progress(console=rich.console.Console(stderr=True), transient=True, redirect_stdout=False)
    task = bar.add_task(title, total=1)
    with bar:
        yield lambda share: bar.update(task, completed=share)
