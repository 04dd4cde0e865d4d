"""Sharing compiled work among threads. No result depends on their number."""

from __future__ import annotations

import contextlib
import functools
import os
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextvars import ContextVar
from typing import TypeVar

T = TypeVar("T")

_is_alone = ContextVar("is_alone", default=False)


@contextlib.contextmanager
def on_one_thread() -> Iterator[None]:
    """For work that should leave the other cores to something more urgent."""
    token = _is_alone.set(True)
    try:
        yield
    finally:
        _is_alone.reset(token)


def thread_count() -> int:
    """The WORKBENCH_THREADS setting, or the cores that this process may use."""
    if _is_alone.get():
        return 1
    setting = os.environ.get("WORKBENCH_THREADS", "")
    if setting.isdecimal():
        return max(int(setting), 1)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def share_out(work: Callable[[slice], T], count: int, size: int) -> list[T]:
    """`work` on each run of `size` items, in order. A thread that is free takes the next run."""
    parts = [slice(first, first + size) for first in range(0, count, size)]
    if len(parts) < 2:
        return list(map(work, parts))
    pending, done = iter(parts), {}

    def take_parts() -> None:
        for part in pending:
            done[part.start] = work(part)

    helpers = min(thread_count(), len(parts)) - 1
    others = [_pool(os.getpid()).submit(take_parts) for _ in range(helpers)]
    try:
        take_parts()
    finally:
        list(pending)  # after an interrupt, the others stop at the end of their part
    for other in others:
        if not other.cancel():
            other.result()
    return [done[part.start] for part in parts]


@functools.cache
def _pool(process: int) -> ThreadPoolExecutor:
    """One for each process, since threads do not survive a fork."""
    return ThreadPoolExecutor(thread_name_prefix="workbench-tape")
