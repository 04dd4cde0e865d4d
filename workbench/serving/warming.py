"""Compile the interval kernels before the first page, so that no visitor waits for it."""

from __future__ import annotations

import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager

# Two minimisers, so that merging regions is compiled too.
_TINY_SEARCH = """
import signal
signal.signal(signal.SIGINT, signal.SIG_DFL)
import workbench
workbench.minimize(lambda x, y: (x * x - 1) ** 2 + y * y, [(-2, 2), (-1, 2)], tol=1e-3)
"""


@contextmanager
def warming_up() -> Iterator[None]:
    """Fill the kernels' disk cache while the block runs, and wait for that at its end.

    Another process does it, so the server does not carry the compiler's memory. On a first start
    that process says that it is compiling.
    """
    with subprocess.Popen([sys.executable, "-P", "-c", _TINY_SEARCH]) as compiler:
        try:
            yield
            compiler.wait()
        finally:
            compiler.kill()
