"""Which requests may start a kernel: none that another site makes, and none past the last seat."""

from __future__ import annotations

from datetime import UTC, datetime, timedelta
from typing import Any
from urllib.parse import urlsplit

import zmq
from jupyter_client.provisioning import LocalProvisioner
from jupyter_server.services.kernels.kernelmanager import AsyncMappingKernelManager
from tornado.httputil import HTTPServerRequest
from tornado.routing import Matcher
from tornado.web import HTTPError, RequestHandler
from traitlets import Float, Integer

from workbench.serving.resources import HANDLES_PER_VISITOR
from workbench.serving.standby import Standby


def is_unwanted(request: HTTPServerRequest) -> bool:
    """Whether a page of another origin, or a browser's guess, made it. A link may be followed."""
    headers = request.headers
    if "prefetch" in headers.get("Sec-Purpose", headers.get("Purpose", "")):
        return True
    if site := headers.get("Sec-Fetch-Site"):
        purpose = headers.get("Sec-Fetch-Mode"), headers.get("Sec-Fetch-Dest")
        return site not in ("same-origin", "none") and purpose != ("navigate", "document")
    # Old browsers do not say, and nor does any over plain HTTP to another machine.
    source = headers.get("Origin") or headers.get("Referer")
    if not source or "text/html" in headers.get("Accept", ""):
        return False
    try:
        return urlsplit(source).netloc.lower() != request.host.lower()
    except ValueError:
        return True


class Unwanted(Matcher):
    def match(self, request: HTTPServerRequest) -> dict[str, Any] | None:
        return {} if is_unwanted(request) else None


class Refusal(RequestHandler):
    def prepare(self) -> None:
        self.set_status(403)
        self.set_header("Content-Type", "text/plain; charset=utf-8")
        self.set_header("Cache-Control", "no-store")
        self.finish("Another site cannot load the workbench. Open it in a tab of its own.")


class _Provisioner(LocalProvisioner):
    """Takes the process that stands by, if there is one."""

    standby: Standby

    async def launch_kernel(self, cmd: list[str], **options: Any) -> Any:
        self.process = self.standby.become_kernel(cmd, options["env"], options.get("cwd"))
        if self.process is None:
            return await super().launch_kernel(cmd, **options)
        self.pid = self.pgid = self.process.pid
        return self.connection_info


class Classroom(AsyncMappingKernelManager):
    """Starts a kernel only while a seat is free."""

    seats = Integer(1, config=True)
    #: A page that has not connected this long after its kernel fell idle was closed as it loaded.
    patience_seconds = Float(120, config=True)
    standby: Standby | None = None

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self._arriving = 0
        self._unclaimed: set[str] = set()
        self.context.set(zmq.MAX_SOCKETS, max(1023, HANDLES_PER_VISITOR * self.seats))

    def _is_full(self) -> bool:
        return len(self) + self._arriving >= self.seats

    async def start_kernel(self, **options: Any) -> str:  # type: ignore[override]
        if self._is_full():
            await self._end_abandoned()
        if self._is_full():
            raise HTTPError(503)
        self._arriving += 1
        try:
            kernel_id = await super().start_kernel(**options)
        finally:
            self._arriving -= 1
        self._unclaimed.add(kernel_id)
        return kernel_id

    def pre_start_kernel(self, kernel_name: str | None, kwargs: Any) -> Any:
        manager, name, kernel_id = super().pre_start_kernel(kernel_name, kwargs)
        if self.standby:
            spec = manager.kernel_spec
            provisioner = _Provisioner(kernel_id=kernel_id, kernel_spec=spec, parent=manager)
            manager.provisioner, provisioner.standby = provisioner, self.standby
        return manager, name, kernel_id

    def notify_connect(self, kernel_id: str) -> None:
        self._unclaimed.discard(kernel_id)
        super().notify_connect(kernel_id)

    async def _end_abandoned(self) -> None:
        self._unclaimed &= set(self.list_kernel_ids())
        long_ago = datetime.now(UTC) - timedelta(seconds=self.patience_seconds)
        for kernel_id in self._unclaimed:
            kernel: Any = self.get_kernel(kernel_id)
            if kernel.execution_state == "idle" and kernel.last_activity < long_ago:
                self._unclaimed.remove(kernel_id)
                await self.shutdown_kernel(kernel_id, now=True)
                return
