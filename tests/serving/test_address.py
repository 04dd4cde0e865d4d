"""Nothing here listens on any address but loopback."""

import errno
import socket

import pytest

from workbench.cli import main
from workbench.errors import InputError
from workbench.serving import address

REMOTE = ["0.0.0.0", "::", "192.0.2.7", "2001:db8::1", "class.example", "localhost.example", "0"]


@pytest.mark.parametrize("host", ["127.0.0.1", "127.8.9.1", "::1", "localhost", "LocalHost"])
def test_loopback_needs_a_token_only_when_asked(host):
    assert not address.needs_token(host, False)
    assert address.needs_token(host, True)


@pytest.mark.parametrize("host", REMOTE)
def test_the_command_turns_the_token_on_for_any_other_host(host, monkeypatch):
    from workbench.serving import voila_host, warming

    servers = []
    monkeypatch.setenv("JUPYTER_PATH", "")
    monkeypatch.setattr(address, "listen", lambda *_: [])
    monkeypatch.setattr(warming, "cache_folder", lambda: "")
    monkeypatch.setattr(voila_host.AppServer, "serve", lambda self, *_, **__: servers.append(self))
    with pytest.raises(SystemExit) as stopped:
        main(["--host", host])
    assert stopped.value.code == 0
    (server,) = servers
    assert len(server.token) >= 32
    assert not server.config.VoilaConfiguration.show_tracebacks


def test_the_printed_address_is_one_that_a_visitor_can_type(monkeypatch):
    monkeypatch.setattr(socket, "gethostname", lambda: "lectern")
    assert address.url("0.0.0.0", 80, "abc") == "http://lectern:80/?token=abc"
    assert address.url("::", 80) == "http://lectern:80/"
    assert address.url("::1", 8866) == "http://[::1]:8866/"


def refusing(error):
    def bind_sockets(*_):
        raise error

    return bind_sockets


@pytest.mark.parametrize(
    ("error", "message"),
    [
        (OSError(errno.EADDRINUSE, "in use"), "no port from 65530 to 65535 is free"),
        (OSError(errno.EADDRNOTAVAIL, "not this machine's"), "--host 'there': not this machine's"),
        (socket.gaierror(-2, "unknown name"), "--host 'there': unknown name"),
        (UnicodeError(), "not an address"),
    ],
)
def test_a_failure_to_listen_is_explained(error, message, monkeypatch):
    monkeypatch.setattr(address, "bind_sockets", refusing(error))
    with pytest.raises(InputError, match=message):
        address.listen("there", 65530)
