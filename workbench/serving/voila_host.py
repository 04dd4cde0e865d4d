"""The app under Voilà: one page, and a kernel for each visitor."""

from __future__ import annotations

import asyncio
import logging
import re
import secrets
import socket
import sys
import tempfile
from pathlib import Path
from typing import Any

import nbformat
from tornado.httpserver import HTTPServer
from tornado.routing import Rule
from tornado.web import RedirectHandler, RequestHandler
from voila.app import Voila

from workbench.serving.address import is_loopback, url
from workbench.serving.admission import Classroom, Refusal, Unwanted
from workbench.serving.settings import (
    LARGEST_MESSAGE,
    OwnKernel,
    announce,
    on_stop_signal,
    shared_config,
)
from workbench.serving.standby import Standby

TITLE = "Inclusion Workbench"
# The collector rests during the imports, for the reason given in `resources.importing`.
_CELL = """
import gc, pathlib
gc.disable()
import workbench as wb, workbench.ui
gc.freeze()
gc.enable()
wb.app({})
"""


def write_app_notebook(folder: Path, opening: bytes | None) -> Path:
    """The notebook that each visitor runs, beside a copy of the file that it opens."""
    argument = ""
    if opening is not None:
        (folder / "scenario.json").write_bytes(opening)
        argument = 'pathlib.Path("scenario.json")'
    notebook = nbformat.v4.new_notebook(
        cells=[nbformat.v4.new_code_cell(_CELL.format(argument))],
        metadata={
            "title": TITLE,
            "full_page": True,
            "kernelspec": {"name": "python3", "display_name": "Python 3", "language": "python"},
        },
    )
    nbformat.write(notebook, folder / "app.ipynb")
    return folder / "app.ipynb"


def _set_xsrf_cookie(handler: RequestHandler, **_: object) -> None:
    """A closing page asks for its kernel's end, which is refused unless it has this cookie."""
    handler.xsrf_token  # noqa: B018


class AppServer(Voila):
    """Voilà on sockets that are already open, with a shutdown that waits for every kernel."""

    def __init__(
        self, *, host: str, token: bool, theme: str, idle_minutes: float, seats: int, base_url: str
    ) -> None:
        config = shared_config()
        config.VoilaConfiguration.update(
            theme=theme,
            kernel_spec_manager_class=OwnKernel,
            multi_kernel_manager_class=Classroom,
            allow_template_override="NO",
            attempt_fix_notebook=False,
            file_allowlist=[],
            prelaunch_hook=_set_xsrf_cookie,
            show_tracebacks=is_loopback(host),
        )
        idle_seconds = max(1, round(60 * idle_minutes))
        config.MappingKernelManager.update(
            cull_idle_timeout=idle_seconds,
            cull_interval=min(60, idle_seconds),
            # Alone on one's own machine, an open page keeps its unsaved work.
            cull_connected=token,
        )
        config.Classroom.seats = seats
        config.NotebookNotary.db_file = ":memory:"
        config.Voila.update(
            ip=host,
            base_url=base_url,
            token=secrets.token_hex(16) if token else "",
            log_level=logging.ERROR,
            config_file_paths=[],  # a voila.json meant for another app must not change this one
            tornado_settings={
                "websocket_max_message_size": LARGEST_MESSAGE,
                # Checks the Host header, so that no web page can pose as this machine.
                "allow_remote_access": token or not is_loopback(host),
            },
        )
        super().__init__(config=config)

    def serve(
        self,
        opening: bytes | None,
        sockets: list[socket.socket],
        standby: Standby,
        *,
        browser: bool,
    ) -> None:
        """Serve until a signal says stop."""
        self._sockets, self._standby, self.open_browser = sockets, standby, browser
        self.port = sockets[0].getsockname()[1]
        with tempfile.TemporaryDirectory(prefix="workbench-", ignore_cleanup_errors=True) as folder:
            self.connection_dir_root = folder
            self.initialize([str(write_app_notebook(Path(folder), opening))])
            self.start()

    def init_handlers(self) -> list[Any]:
        base = self.base_url
        handlers: list[Any] = [Rule(Unwanted(), Refusal)]
        if base != "/":
            handlers.append(
                (re.escape(base[:-1]), RedirectHandler, {"url": base, "permanent": False})
            )
            # Voilà leaves these at the root, and then sends visitors round in circles.
            handlers += [
                (base + path[1:], kind) for path, kind in self.identity_provider.get_handlers()
            ]
        return handlers + super().init_handlers()

    def listen(self) -> None:
        asyncio.run(self._listen())

    async def _listen(self) -> None:
        self.kernel_manager.standby, stop = self._standby, asyncio.Event()
        on_stop_signal(stop.set)
        server = HTTPServer(self.app)
        server.add_sockets(self._sockets)
        address = url(self.ip, self.port, self.token, self.base_url[1:])
        announce(TITLE, address, browser=self.open_browser)
        if not is_loopback(self.ip):
            print("Anyone who has this address can use the app.", file=sys.stderr)
        while not stop.is_set():
            await asyncio.sleep(0.2)  # on Windows a signal does not wake an idle loop
        server.stop()
        logging.disable()  # pages that are still loading would complain of their kernels' end
        await self.kernel_manager.shutdown_all(now=True)
