"""JupyterLab on a folder, with this environment's kernel and no request off the machine."""

from __future__ import annotations

import asyncio
import logging
import secrets
from pathlib import Path
from typing import Any

import voila  # noqa: F401  (JupyterLab would load it after `shared_config`, undoing part of that)
from jupyterlab.labapp import LabApp

from workbench.serving.address import LOOPBACK, url
from workbench.serving.settings import (
    LARGEST_MESSAGE,
    OwnKernel,
    announce,
    on_stop_signal,
    shared_config,
)


def _without_news(_handler: Any, page: dict[str, Any]) -> dict[str, Any]:
    news = "@jupyterlab/apputils-extension:announcements"
    return page | {"disabledExtensions": [*page.get("disabledExtensions", []), news]}


def serve_lab(folder: Path, port: int, *, first_page: Path | None, browser: bool) -> None:
    """Serve until Ctrl-C. JupyterLab runs any code, so it always asks for a token."""
    token = secrets.token_hex(16)
    config = shared_config()
    config.IdentityProvider.token = token
    config.ServerApp.update(
        ip=LOOPBACK,
        port=port,
        root_dir=str(folder),
        open_browser=False,
        allow_root=True,
        log_level=logging.ERROR,
        kernel_spec_manager_class=OwnKernel,
        tornado_settings={
            "websocket_max_message_size": LARGEST_MESSAGE,
            "page_config_hook": _without_news,
        },
    )
    config.LabApp.update(
        open_browser=False,
        log_level=logging.ERROR,
        news_url=None,
        check_for_updates_class="jupyterlab.NeverCheckForUpdate",
        extension_manager="readonly",
    )
    # As `cli_config`, these settings outrank the user's configuration files.
    server = LabApp.make_serverapp(
        jpserver_extensions={"jupyterlab": True}, config=config, cli_config=config
    )
    server.initialize(argv=[], starter_extension=LabApp.name)
    path = f"lab/tree/{first_page.name}" if first_page else "lab"
    address = url(LOOPBACK, server.port, token, path)
    server.io_loop.add_callback(announce, "JupyterLab", address, browser=browser)
    # By itself Jupyter ends its kernels at Ctrl-C only if it has a terminal.
    on_stop_signal(lambda: server.stop(from_signal=True))
    server.start()
    server.io_loop.run_sync(_cancel_requests)


async def _cancel_requests() -> None:
    """A request that was cut short keeps a worker thread, and so the process, alive."""
    logging.disable()
    others = asyncio.all_tasks() - {asyncio.current_task()}
    for task in others:
        task.cancel()
    if others:
        await asyncio.wait(others, timeout=5)
