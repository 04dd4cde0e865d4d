"""The `workbench` command as a running server, seen from outside."""

import os
import re
import signal
import subprocess
import sys
import tempfile
import time
import urllib.error
import urllib.request
from urllib.parse import parse_qs, urlsplit

import psutil

WINDOWS = sys.platform == "win32"
_DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def wait_until(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.1)


class Server:
    """Starts on a free loopback port, unless the arguments name one. Use it in a `with`."""

    def __init__(self, *arguments, program=(sys.executable, "-m", "workbench"), env=(), cwd=None):
        port = () if "--port" in arguments else ("--port", "0")
        self._messages = tempfile.TemporaryFile("a+", encoding="utf-8")  # noqa: SIM115
        self.process = subprocess.Popen(
            [*map(str, (*program, *arguments, *port)), "--no-browser"],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=self._messages,
            text=True,
            cwd=cwd,
            env=os.environ | dict(env),
            creationflags=subprocess.CREATE_NEW_PROCESS_GROUP if WINDOWS else 0,
        )
        line = self.process.stdout.readline()
        assert line, self.messages()
        self.address = line.split()[-1]
        parts = urlsplit(self.address)
        self.port, self.origin = parts.port, f"http://{parts.netloc}"
        self.token = parse_qs(parts.query).get("token", [""])[0]

    def __enter__(self):
        return self

    def __exit__(self, *_):
        try:
            self.stop()
        finally:
            self.process.kill()
            self.process.stdout.close()
            self._messages.close()

    def stop(self, how=signal.SIGINT):
        self.process.send_signal(signal.CTRL_BREAK_EVENT if WINDOWS else how)
        return self.process.wait(30)

    def messages(self):
        self._messages.seek(0)
        return self._messages.read()

    def kernels(self):
        """The process that stands by for the first visitor counts once it opens a port."""
        found = []
        for child in psutil.Process(self.process.pid).children(recursive=True):
            try:
                if "ipykernel_launcher" in child.cmdline() or child.net_connections():
                    found.append(child)
            except psutil.Error:
                continue  # it has just ended
        return found

    def request(self, path, data=None, headers=(), method=None):
        """The status and the text of the reply."""
        try:
            request = urllib.request.Request(self.origin + path, data, dict(headers), method=method)
            with _DIRECT.open(request, timeout=120) as reply:
                return reply.status, reply.read().decode()
        except urllib.error.HTTPError as refusal:
            return refusal.code, refusal.read().decode()

    def open_page(self):
        """Ask for the app as a browser would, and give the id of its new kernel."""
        _, page = self.request(f"/?token={self.token}")
        return re.search(r'"kernelId": "([^"]+)"', page)[1]
