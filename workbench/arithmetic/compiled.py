"""How code is compiled with Numba, and where the machine code is kept."""

from __future__ import annotations

import functools
import hashlib
import os
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
import platformdirs
from numba.core import event
from numba.extending import intrinsic

# Fast-math would let the compiler reorder or drop the very operations that round outward.
_OPTIONS: dict[str, Any] = {"fastmath": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_INTERNAL: dict[str, Any] = _OPTIONS | {"no_cpython_wrapper": True}
_PACKAGE = Path(__file__).parent.parent
_kernels: list[Any] = []


def inlined(function: Callable[..., Any]) -> Any:
    """Compile a small function into the kernels that call it. Python cannot call it."""
    return numba.njit(forceinline=True, **_INTERNAL)(function)


def subroutine(function: Callable[..., Any]) -> Any:
    """Compile a larger function for kernels to call. Python cannot call it."""
    return numba.njit(**_INTERNAL)(function)


def emitted(generator: Callable[..., Any]) -> Any:
    """A function for kernels to call, whose machine code `generator` emits by itself."""
    return intrinsic(generator)


def kernel(function: Callable[..., Any]) -> Any:
    """Compile a function on its first call, keep it on disk, and run it without the GIL."""
    folder = cache_folder()
    users_folder = numba.config.CACHE_DIR  # type: ignore[attr-defined]
    numba.config.CACHE_DIR = folder  # type: ignore[attr-defined]
    try:
        compiled = numba.njit(nogil=True, cache=bool(folder), **_OPTIONS)(function)
    finally:
        numba.config.CACHE_DIR = users_folder  # type: ignore[attr-defined]
    _kernels.append(compiled)
    return compiled


@functools.cache
def cache_folder() -> str:
    """A writable folder named after the arithmetic's source, or "" if there is none.

    Numba watches only a kernel's own file, so it would keep running a corrected rounding rule's
    old machine code.
    """
    sources = b"".join(path.read_bytes() for path in sorted(_PACKAGE.glob("arithmetic/*.py")))
    base = os.environ.get("WORKBENCH_CACHE") or platformdirs.user_cache_dir("inclusion-workbench")
    folder = Path(base, hashlib.sha256(sources).hexdigest()[:16])
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return ""
    return str(folder)


class _CompilationNotice(event.Listener):
    """Says once why the first start is slow."""

    shown = False

    def on_start(self, started: Any) -> None:
        if not self.shown and started.data["dispatcher"] in _kernels:
            self.shown = True
            print("Compiling the interval kernels. Later starts reuse them.", file=sys.stderr)

    def on_end(self, ended: Any) -> None:
        pass


event.register("numba:compile", _CompilationNotice())
