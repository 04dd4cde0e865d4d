"""`workbench [FILE]`: the app, in a browser."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from workbench.errors import InputError
from workbench.files.disk import naming, read_bytes
from workbench.files.limits import MAX_SCENARIO_BYTES

LONGEST_IDLE_MINUTES = 7 * 24 * 60


class Theme(StrEnum):
    LIGHT = "light"
    DARK = "dark"


def _checked(file: Path) -> bytes:
    from workbench.files.scenario.document import loads_with_demonstration

    with naming(file):
        content = read_bytes(file, MAX_SCENARIO_BYTES)
        if loads_with_demonstration(content)[1] is not None:  # only then is the app worth loading
            from workbench.ui.model import demonstration

            demonstration.loads(content)
    return content


def command(
    # A list, so that a mistyped command is named as such whatever follows it.
    files: Annotated[
        list[Path] | None,
        typer.Argument(
            metavar="[FILE]", help="A scenario or a saved demonstration.", show_default=False
        ),
    ] = None,
    port: Annotated[
        int, typer.Option(min=0, max=65535, help="If it is busy, the next free one is used.")
    ] = 8866,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Open no browser.")] = False,
    host: Annotated[
        str, typer.Option(help="The address to listen on. Any but loopback turns on the token.")
    ] = "127.0.0.1",
    token: Annotated[
        bool, typer.Option("--token", help="Admit only visitors who have the printed address.")
    ] = False,
    theme: Annotated[Theme, typer.Option(help="The colours of the page.")] = Theme.LIGHT,
    idle_minutes: Annotated[
        float, typer.Option(help="End a visitor's kernel after this long without activity.")
    ] = 60,
    max_visitors: Annotated[
        int, typer.Option(min=1, max=1000, help="Further visitors wait for a free seat.")
    ] = 50,
    base_url: Annotated[
        str, typer.Option(metavar="PATH", help="The path that a proxy serves the app under.")
    ] = "/",
) -> None:
    """Serve the app and print its address. This is the default command."""
    from workbench.serving.address import base_path, listen, needs_token
    from workbench.serving.resources import compile_kernels, importing, make_room
    from workbench.serving.standby import Standby

    file = files[0] if files else None
    if file and not file.suffix and not file.exists():
        raise InputError(f"{file} is neither a command nor a file: see workbench --help")
    if files and len(files) > 1:
        raise InputError("the app opens one scenario at a time: give one FILE")
    if not 0 < idle_minutes <= LONGEST_IDLE_MINUTES:
        raise InputError(f"--idle-minutes must be above 0 and at most {LONGEST_IDLE_MINUTES}")
    if not host.strip():
        raise InputError("--host is empty: give an address, such as 127.0.0.1")
    base_url = base_path(base_url)
    content = _checked(file) if file else None
    sockets = listen(host, port)
    with Standby() as standby:
        with importing():
            from workbench.serving.voila_host import AppServer
        if not standby.finds_cache_warm():
            compile_kernels()
        server = AppServer(
            host=host,
            token=needs_token(host, token),
            theme=theme.value,
            idle_minutes=idle_minutes,
            seats=make_room(max_visitors),
            base_url=base_url,
        )
        server.serve(content, sockets, standby, browser=not no_browser)
