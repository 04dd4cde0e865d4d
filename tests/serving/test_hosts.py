"""Real servers on loopback, spoken to without a browser."""

import asyncio
import json
import os
import signal
import socket
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import psutil
import pytest
from tornado.websocket import websocket_connect

import workbench as wb
from tests.serving.process import WINDOWS, Server, wait_until


@pytest.fixture
def busy_port():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        yield taken.getsockname()[1]


@pytest.fixture
def another_python3(tmp_path):
    """The environment of a user whose "python3" kernel is some other, broken one."""
    folder = tmp_path / "jupyter" / "kernels" / "python3"
    folder.mkdir(parents=True)
    spec = {"argv": [sys.executable, "-c", "exit(1)"], "display_name": "X", "language": "python"}
    (folder / "kernel.json").write_text(json.dumps(spec))
    return {"JUPYTER_PATH": str(tmp_path / "jupyter"), "JUPYTER_CONFIG_DIR": str(tmp_path)}


def answers_a_message(server, kernel, megabytes):
    """Whether the kernel replies to a message of this size. An upload travels as one."""

    async def ask():
        address = f"ws://127.0.0.1:{server.port}/api/kernels/{kernel}/channels"
        channel = await websocket_connect(f"{address}?session_id=test&token={server.token}")
        header = {"msg_id": "big", "msg_type": "kernel_info_request", "session": "test"}
        message = {
            "channel": "shell",
            "header": header | {"username": "", "version": "5.3"},
            "parent_header": {},
            "metadata": {"padding": "x" * megabytes * 10**6},
            "content": {},
        }
        await channel.write_message(json.dumps(message))
        while (reply := await channel.read_message()) is not None:
            if isinstance(reply, str) and json.loads(reply)["parent_header"].get("msg_id") == "big":
                break
        channel.close()
        return reply is not None

    async def in_time():
        return await asyncio.wait_for(ask(), 60)

    # A browser test in this process may have left an event loop running in this thread.
    with ThreadPoolExecutor(1) as thread:
        return thread.submit(asyncio.run, in_time()).result()


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_a_class_is_served(tmp_path, busy_port, another_python3):
    scenario = wb.random_scenario(seed=3)
    wb.save(scenario, tmp_path / "class.json")
    arguments = (tmp_path / "class.json", "--token", "--port", busy_port)
    with Server(*arguments, env=another_python3) as server:
        assert server.port != busy_port
        assert f"Port {busy_port} is not free" in server.messages()

        for path in ("/", "/?token=wrong", "/?token="):
            assert "kernelId" not in server.request(path)[1]
        assert server.request("/api/kernels", b"{}")[0] in (403, 404, 405)
        assert server.kernels() == []

        kernel_id = server.open_page()
        (kernel,) = server.kernels()
        folder = Path(kernel.cwd())
        assert os.path.samefile(kernel.cmdline()[0], sys.executable)
        assert wb.load(folder / "scenario.json") == scenario
        assert server.request(f"/api/kernels/{kernel_id}")[0] == 403
        assert server.request("/voila/files/scenario.json")[0] == 403
        assert answers_a_message(server, kernel_id, megabytes=70)

        assert server.stop() == 0
        assert has_ended(kernel)
        assert not folder.exists()
        assert "Traceback" not in server.messages()


def test_an_idle_kernel_is_ended_and_only_local_names_are_answered():
    with Server("--idle-minutes", 0.1, "--theme", "dark") as server:
        assert server.token == ""
        assert server.request("/", headers={"Host": "other.example"})[0] == 403
        assert server.kernels() == []

        status, page = server.request("/")
        assert status == 200
        assert 'data-jp-theme-light="false"' in page
        assert "application/vnd.jupyter.widget-view+json" in page
        wait_until(lambda: not server.kernels())


@pytest.mark.skipif(WINDOWS, reason="Windows has no such signals")
def test_closing_the_terminal_while_a_page_loads_leaves_no_kernel():
    with Server() as server, socket.create_connection(("127.0.0.1", server.port)) as visitor:
        visitor.sendall(b"GET / HTTP/1.1\r\nHost: localhost\r\n\r\n")
        wait_until(server.kernels)
        (kernel,) = server.kernels()
        assert server.stop(signal.SIGHUP) == 0
        assert has_ended(kernel)
        assert "Traceback" not in server.messages()


@pytest.mark.skipif(WINDOWS, reason="no process stands by there")
@pytest.mark.parametrize("ending", ["visit", "crash", "stop", "kill"])
def test_the_process_that_stands_by_becomes_the_first_kernel_or_ends(ending):
    with Server() as server:
        (standby,) = psutil.Process(server.process.pid).children()
        if ending == "crash":
            standby.kill()
            wait_until(lambda: has_ended(standby))
        if ending in ("visit", "crash"):
            assert "application/vnd.jupyter.widget-view+json" in server.request("/")[1]
            assert (server.kernels() == [standby]) == (ending == "visit")
        server.stop(signal.SIGKILL if ending == "kill" else signal.SIGINT)
        wait_until(lambda: has_ended(standby))
        assert "Traceback" not in server.messages()


def test_jupyterlab_is_served(tmp_path, busy_port, another_python3):
    with Server("lab", tmp_path / "mine", "--port", busy_port, env=another_python3) as server:
        assert server.port != busy_port
        assert "/lab/tree/1-intervals.ipynb" in server.address
        assert server.request("/api/kernels", b"{}")[0] == 403

        admitted = {"Authorization": f"token {server.token}"}
        listing = json.loads(server.request("/api/contents", headers=admitted)[1])
        assert [each["writable"] for each in listing["content"]] == [True] * 6
        started = json.loads(server.request("/api/kernels", b'{"name": "python3"}', admitted)[1])
        assert answers_a_message(server, started["id"], megabytes=70)
        (kernel,) = server.kernels()

        assert server.stop() == 0
        assert has_ended(kernel)
        assert "Traceback" not in server.messages()
