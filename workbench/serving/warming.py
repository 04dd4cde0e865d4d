"""Compile the interval kernels before the first page, so that no visitor waits for it."""

from __future__ import annotations

import contextlib
import hashlib
import json
import subprocess
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path

import workbench.api.public  # noqa: F401 (its kernels are those that are fingerprinted)
from workbench.arithmetic.compiled import kernels_fingerprint
from workbench.arithmetic.kernel_cache import cache_folder
from workbench.errors import InputError
from workbench.saving import write_atomically

_PACKAGE = Path(__file__).parents[1]


def marker() -> Path:
    """Lists the machine code that this package needs, with this compiler, on this processor."""
    key = hashlib.sha256(kernels_fingerprint().encode())
    for source in sorted(_PACKAGE.rglob("*.py")):
        key.update(source.read_bytes())
    return Path(cache_folder(), f"{key.hexdigest()[:32]}.warm")


def _digests(names: Iterable[str]) -> dict[str, str]:
    folder = Path(cache_folder())
    return {name: hashlib.sha256((folder / name).read_bytes()).hexdigest() for name in names}


def is_warm() -> bool:
    """Whether all of that code is on disk, and whole."""
    try:
        listed = json.loads(marker().read_bytes())
        return bool(listed) and listed == _digests(listed)
    except (OSError, ValueError, TypeError):
        return False


@contextlib.contextmanager
def warming_up() -> Iterator[None]:
    """Fill the kernels' disk cache while the block runs, and wait for that at its end.

    Another process does it, so the server does not carry the compiler's memory. That process says
    that it is compiling.
    """
    if not cache_folder() or is_warm():
        yield
        return
    listing, command = marker(), [sys.executable, "-P", "-m", "workbench.serving.rehearsal"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as compiler:
        try:
            yield
            names = compiler.communicate()[0].split()
            if compiler.returncode == 0:
                with contextlib.suppress(OSError, InputError):  # the next start tries again
                    write_atomically(listing, json.dumps(_digests(names)))
        finally:
            compiler.kill()
