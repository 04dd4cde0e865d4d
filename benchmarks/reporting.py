"""Running the parts of a benchmark, and printing their figures."""

from __future__ import annotations

import argparse
import time
from collections.abc import Callable, Iterable
from typing import Any

Figures = Iterable[tuple[str, str]]


def timed(work: Callable[..., Any], *arguments: Any, **options: Any) -> tuple[float, Any]:
    began = time.perf_counter()
    result = work(*arguments, **options)
    return time.perf_counter() - began, result


def run(description: str | None, *parts: Callable[[], Figures]) -> None:
    by_name = {part.__name__: part for part in parts}
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("parts", nargs="*", help=f"by default all: {', '.join(by_name)}")
    chosen = parser.parse_args().parts or list(by_name)
    for name in set(chosen) - by_name.keys():
        parser.error(f"no part is named {name}")
    for name in chosen:
        for what, figure in by_name[name]():
            print(f"| {what} | {figure} |", flush=True)
