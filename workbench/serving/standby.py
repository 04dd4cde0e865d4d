"""A process that loads the engine while the server starts, and becomes the first visitor's kernel.

Until then it opens no port and runs no one's code. It also tells the server whether the compiled
kernels are in the cache, which only the whole engine can know.
"""

from __future__ import annotations

import contextlib
import gc
import json
import os
import subprocess
import sys
from collections.abc import Mapping, Sequence

_WARM = b"warm"


class Standby(contextlib.AbstractContextManager["Standby"]):
    """The server's side. A process that has not become a kernel ends with the block."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            # As Jupyter starts its kernels: each in a session of its own, and never an orphan.
            start_new_session=True,
            env=os.environ | {"JPY_PARENT_PID": str(os.getpid())},
        )

    def __exit__(self, *_: object) -> None:
        if self._process:
            with self._process as process:
                process.kill()

    def finds_cache_warm(self) -> bool:
        assert self._process and self._process.stdout
        with self._process.stdout as answer:
            return answer.read() == _WARM

    def become_kernel(
        self, command: Sequence[str], env: Mapping[str, str], cwd: str | None
    ) -> subprocess.Popen[bytes] | None:
        """The process, now the kernel that the command would start. None if there is none left."""
        process = self._process
        if process is None or process.poll() is not None or sys.platform == "win32":
            return None  # on Windows a kernel must inherit handles from its very start
        assert process.stdin
        self._process, arguments = None, command[command.index("ipykernel_launcher") + 1 :]
        with contextlib.suppress(BrokenPipeError), process.stdin as orders:
            orders.write(json.dumps([arguments, dict(env), os.fspath(cwd or ".")]).encode())
            return process
        return None


def _load() -> bool:
    from workbench.arithmetic.kernel_cache import cache_folder
    from workbench.serving.warming import is_warm

    if not (cache_folder() and is_warm()):
        return False
    os.write(1, _WARM)
    os.dup2(2, 1)
    # Not the widget libraries, which look for a running kernel as they are imported.
    import ipykernel.kernelapp  # noqa: F401
    import pandas  # noqa: F401

    import workbench as wb

    wb.solve(wb.example())
    return True


def _stand_by() -> None:
    gc.disable()  # for the reason given in `resources.importing`
    try:
        orders = _load() and sys.stdin.read()
    except BrokenPipeError:
        orders = False
    if not orders:
        os._exit(0)  # the server may be waiting, so no tidying up
    arguments, env, cwd = json.loads(orders)
    os.environ.update(env)
    os.chdir(cwd)
    from ipykernel.kernelapp import launch_new_instance

    launch_new_instance(arguments)


if __name__ == "__main__":
    _stand_by()
