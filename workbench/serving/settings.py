"""What Voilà and JupyterLab both need in order to host the workbench."""

from __future__ import annotations

import logging
import os
import signal
import sys
import threading
import warnings
import webbrowser
from collections.abc import Callable
from pathlib import Path

from ipykernel.kernelspec import RESOURCES, get_kernel_dict
from jupyter_client.kernelspec import NATIVE_KERNEL_NAME, KernelSpec, KernelSpecManager
from traitlets.config import Config

# An upload is one websocket message, and Tornado drops any over 10 MB without a word.
LARGEST_MESSAGE = 256 * 2**20
# SIGHUP is a closed terminal, and SIGBREAK is Ctrl-Break on Windows.
_STOP_SIGNALS = ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK")


class OwnKernel(KernelSpecManager):
    """Makes "python3" mean this very environment, even if the user has a kernel of that name."""

    def find_kernel_specs(self) -> dict[str, str]:
        return super().find_kernel_specs() | {NATIVE_KERNEL_NAME: RESOURCES}

    def get_kernel_spec(self, kernel_name: str) -> KernelSpec:
        if kernel_name.lower() != NATIVE_KERNEL_NAME:
            return super().get_kernel_spec(kernel_name)
        own = get_kernel_dict(extra_arguments=["--IPKernelApp.log_level=ERROR"])
        return KernelSpec(resource_dir=RESOURCES, **own)


def shared_config() -> Config:
    """The settings of both hosts. Also puts the page template where Jupyter looks for it."""
    searched = [str(Path(__file__).with_name("jupyter")), os.environ.get("JUPYTER_PATH")]
    os.environ["JUPYTER_PATH"] = os.pathsep.join(filter(None, searched))
    # Importing Voilà turns these on, and they are about Jupyter's own code.
    warnings.filterwarnings("ignore", category=DeprecationWarning, module="traitlets")
    logging.getLogger("tornado").setLevel(logging.ERROR)
    config = Config()
    config.Application.log_level = logging.ERROR
    config.VoilaConfiguration.template = "workbench"
    # Past this rate the server drops messages, which leaves widgets half drawn.
    config.ZMQChannelsWebsocketConnection.iopub_msg_rate_limit = 0
    # When a whole class arrives at once, the defaults run out, and every page stays blank.
    config.VoilaExecutor.update(iopub_timeout=300, startup_timeout=300)
    return config


def on_stop_signal(stop: Callable[[], None]) -> None:
    for name in _STOP_SIGNALS:
        number = getattr(signal, name, None)
        if number and (name != "SIGHUP" or signal.getsignal(number) != signal.SIG_IGN):  # nohup
            signal.signal(number, lambda *_: stop())


def announce(what: str, address: str, *, browser: bool) -> None:
    print(f"{what} at {address}", flush=True)
    print("Press Ctrl-C to stop.", file=sys.stderr, flush=True)
    if browser:  # some browsers return only when they are closed
        threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
