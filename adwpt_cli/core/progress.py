"""The progress of a search whose passes start deep inside cached functions, where no argument could carry it."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import TypeVar

from adwpt_cli.core.arrays import Progress, no_progress, part_of

_Step = TypeVar("_Step")
_PART_OF_THE_REST = 0.15
"""Nobody knows how many passes a search will take, so each counts for this much of what is left."""


@dataclass
class _Follower:
    progress: Progress
    done: float = 0.0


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
    start = follower.done
    follower.done += _PART_OF_THE_REST * (1 - start)
    progress = part_of(follower.progress, start, follower.done)
    for done, step in enumerate(steps, 1):
        yield step
        progress(done / len(steps))
