"""The progress of a search whose passes start deep inside cached functions, where no argument could carry it."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import TypeVar

from adwpt_cli.core.arrays import Progress, no_progress, part_of

_Step = TypeVar("_Step")
_USUAL_PASSES = 4
"""Nobody knows how many a search will take. So many fill half of the bar, and each further one less."""


@dataclass
class _Follower:
    progress: Progress
    passes: int = 0


_FOLLOWER: ContextVar[_Follower | None] = ContextVar("follower", default=None)


@contextmanager
def following_passes(progress: Progress) -> Iterator[None]:
    token = _FOLLOWER.set(_Follower(progress))
    try:
        yield
    finally:
        _FOLLOWER.reset(token)


def followed(steps: Sequence[_Step]) -> Iterator[_Step]:
    """The same steps, as one pass."""
    follower = _FOLLOWER.get() or _Follower(no_progress)
    start, end = (passes / (passes + _USUAL_PASSES) for passes in (follower.passes, follower.passes + 1))
    follower.passes += 1
    progress = part_of(follower.progress, start, end)
    for done, step in enumerate(steps, 1):
        yield step
        progress(done / len(steps))
