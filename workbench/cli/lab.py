"""`workbench lab`: the lessons, in JupyterLab."""

import os
from pathlib import Path
from typing import Annotated

import typer


def command(
    folder: Annotated[
        Path, typer.Argument(help="Where your copies of the lessons are kept.")
    ] = Path("~/workbench-lessons"),
    port: Annotated[
        int, typer.Option(min=0, max=65535, help="If it is busy, the next free one is used.")
    ] = 8888,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Open no browser.")] = False,
) -> None:
    """Open JupyterLab on your own copies of the lessons. Your changes are never overwritten."""
    from workbench.serving.address import free_port
    from workbench.serving.lessons import copy_missing
    from workbench.serving.resources import compile_kernels
    from workbench.serving.standby import Standby

    folder = Path(os.path.expanduser(folder)).resolve()
    new_lessons = copy_missing(folder)
    typer.echo(f"Your lessons are in {folder}.", err=True)
    with Standby() as standby:  # here only to look at the cache
        from workbench.serving.lab_host import serve_lab

        if not standby.finds_cache_warm():
            compile_kernels()

    first_page = new_lessons[0] if new_lessons else None
    serve_lab(folder, free_port(port), first_page=first_page, browser=not no_browser)
