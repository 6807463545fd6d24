"""A progress bar on standard error, for long work and on a terminal only."""

import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from adwpt_cli.core.arrays import Progress, no_progress

_QUIET_SECONDS = 0.4


@contextmanager
def progress_bar(title: str | None) -> Iterator[Progress]:
    if title is None or sys.stderr is None or not sys.stderr.isatty():
        yield no_progress
        return
    import rich.console
    import rich.progress

    bar = rich.progress.Progress(console=rich.console.Console(stderr=True), transient=True, redirect_stdout=False)
    task = bar.add_task(title, total=1)
    start = time.monotonic()
    with ExitStack() as shown:

        def advance(share: float) -> None:
            if not bar.live.is_started and time.monotonic() - start > _QUIET_SECONDS:
                shown.enter_context(bar)
            bar.update(task, completed=share)

        yield advance
