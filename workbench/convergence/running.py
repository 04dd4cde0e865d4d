"""Running many independent tasks, here or on an executor, with progress."""

from __future__ import annotations

import contextlib
import sys
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, as_completed
from typing import Any, TypeVar

T = TypeVar("T")

#: True or False, a function of (done, total), or None for a bar wherever someone is watching.
Progress = bool | Callable[[int, int], None] | None


def run_all(
    task: Callable[..., T],
    arguments: Sequence[tuple[Any, ...]],
    executor: Executor | None,
    progress: Progress,
    label: str,
) -> list[T]:
    """The results in the order of `arguments`, whichever finishes first."""
    with _reporter(progress, label) as report:
        report(0, len(arguments))
        if executor is None:
            results = []
            for each in arguments:
                results.append(task(*each))
                report(len(results), len(arguments))
            return results
        futures = [executor.submit(task, *each) for each in arguments]
        try:
            for done, future in enumerate(as_completed(futures), 1):
                future.result()
                report(done, len(arguments))
        finally:
            for future in futures:
                future.cancel()
        return [future.result() for future in futures]


@contextlib.contextmanager
def _reporter(progress: Progress, label: str) -> Iterator[Callable[[int, int], None]]:
    if progress is None:
        progress = "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())
    if isinstance(progress, bool):
        if not progress:
            yield lambda done, total: None
            return
        import rich.console
        import rich.progress

        console = rich.console.Console(stderr=True)
        with rich.progress.Progress(console=console, redirect_stdout=False) as bar:
            row = bar.add_task(label)
            yield lambda done, total: bar.update(row, completed=done, total=total)
    else:
        yield progress
