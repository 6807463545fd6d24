"""The progress of a search whose passes start deep inside cached functions, where no argument could carry it."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import TypeVar

from adwpt_cli.core.arrays import Progress, part_of

_Step = TypeVar("_Step")
_USUAL_PASSES = 4
"""Nobody knows how many a search will take. So many fill half of the bar, and each further one less."""


@dataclass
class _Follower:
    progress: Progress
    passes: int = 0
    filled: float = 0.0
    """The part of the bar that the passes so far have taken."""
    is_in_a_pass: bool = False


_FOLLOWER: ContextVar[_Follower | None] = ContextVar("follower", default=None)


@contextmanager
def following_passes(progress: Progress) -> Iterator[None]:
    token = _FOLLOWER.set(_Follower(progress))
    try:
        yield
    finally:
        _FOLLOWER.reset(token)


def followed(steps: Sequence[_Step], steps_after: int | None = None) -> Iterator[_Step]:
    """Yield the same steps, as one pass. A pass inside another does not move the bar, which would then go back.

    Where it is known that only about `steps_after` such steps follow, the pass takes its true part of the rest.
    """
    follower = _FOLLOWER.get()
    if follower is None or follower.is_in_a_pass or not steps:
        yield from steps
        return
    follower.passes += 1
    part = 1 / (follower.passes + _USUAL_PASSES) if steps_after is None else len(steps) / (len(steps) + steps_after)
    start = follower.filled
    follower.filled += part * (1 - start)
    progress = part_of(follower.progress, start, follower.filled)
    follower.is_in_a_pass = True
    try:
        for done, step in enumerate(steps, 1):
            yield step
            progress(done / len(steps))
    finally:
        follower.is_in_a_pass = False
