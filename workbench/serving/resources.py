"""What a class of visitors needs from the machine: file handles, a cache, a quick start."""

from __future__ import annotations

import atexit
import contextlib
import gc
import os
import shutil
import sys
import tempfile
from collections.abc import Iterator

#: A kernel's channels, and a browser's connections while its page loads.
HANDLES_PER_VISITOR = 20
_OWN_HANDLES = 64
_AS_JUPYTERLAB = 4096


def make_room(visitors: int) -> int:
    """Raise the limit on open files, and give how many of the visitors it has room for."""
    if sys.platform == "win32":  # which has no such limit
        return visitors
    import resource

    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    if soft == resource.RLIM_INFINITY:
        return visitors
    wanted = max(soft, _AS_JUPYTERLAB, _OWN_HANDLES + HANDLES_PER_VISITOR * visitors)
    wanted = wanted if hard == resource.RLIM_INFINITY else min(wanted, hard)
    while wanted > soft:  # macOS has a further limit, which it does not report
        with contextlib.suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, hard))
            soft = wanted
        wanted //= 2
    room = max(1, (soft - _OWN_HANDLES) // HANDLES_PER_VISITOR)
    if room < visitors:
        print(
            f"The system allows {soft} open files, which is room for {room} visitors. "
            "For more, raise `ulimit -n`.",
            file=sys.stderr,
        )
    return min(room, visitors)


@contextlib.contextmanager
def importing() -> Iterator[None]:
    """Modules are not garbage, yet looking for some in them takes a sixth of their loading."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()


def compile_kernels() -> None:
    from workbench.serving.warming import warming_up

    ensure_cache_folder()
    with warming_up():
        pass


def ensure_cache_folder() -> None:
    """With none to write to, every visitor would compile. So they share a temporary one."""
    from workbench.arithmetic.kernel_cache import cache_folder

    if not cache_folder():
        folder = os.environ["WORKBENCH_CACHE"] = tempfile.mkdtemp(prefix="workbench-kernels-")
        atexit.register(shutil.rmtree, folder, ignore_errors=True)
        cache_folder.cache_clear()
