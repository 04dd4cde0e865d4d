"""Reading files within a limit, and writing them whole or not at all."""

from __future__ import annotations

import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from workbench.errors import InputError
from workbench.files.limits import check_size

FilePath = str | os.PathLike[str]


@contextmanager
def naming(source: object) -> Iterator[None]:
    """Put the name of a file in front of any complaint about it."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{source}: {error}") from None


def _as_path(path: FilePath) -> Path:
    if not isinstance(path, str | os.PathLike) or "\0" in os.fspath(path):
        raise InputError("this is not the path of a file")
    return Path(os.path.expanduser(path))


def read_bytes(path: FilePath, limit: int) -> bytes:
    try:
        with _as_path(path).open("rb") as file:
            size = os.fstat(file.fileno()).st_size
            check_size(size, limit)
            content = file.read() if size else file.read(limit + 1)  # a pipe has no size
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}") from None
    check_size(len(content), limit)
    return content


def write_text(path: FilePath, text: str) -> None:
    """Write UTF-8. If anything fails, a file that was there stays as it was."""
    content = text.encode("utf-8", "backslashreplace")
    with naming(path):
        target = _as_path(path)
        try:
            if target.exists() and not target.is_file():
                target.write_bytes(content)  # a pipe or a device must not be replaced
            else:
                _replace(Path(os.path.realpath(target)), content)
        except OSError as error:
            raise InputError(f"cannot be written: {error.strerror}") from None


def _replace(target: Path, content: bytes) -> None:
    draft = target.with_name(f".{secrets.token_hex(8)}.tmp")
    try:
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        os.replace(draft, target)
    finally:
        draft.unlink(missing_ok=True)


def refuse_to_overwrite(output: FilePath, *inputs: FilePath | None) -> None:
    for source in inputs:
        if (
            source
            and os.path.isfile(output)
            and os.path.isfile(source)
            and os.path.samefile(output, source)
        ):
            raise InputError(f"{output} is an input file: choose another name for the output")
