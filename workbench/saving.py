"""Writing for other programs: whole files or none, strict JSON, and text that stays text."""

from __future__ import annotations

import json
import math
import os
import re
import secrets
import shutil
from pathlib import Path
from typing import Any

from workbench.errors import InputError

FilePath = str | os.PathLike[str]

# What a spreadsheet would take for a formula, a number, a date or a truth value.
_NOT_READ_AS_TEXT = re.compile(
    r"[=+\-@＝＋－＠\s]|[\d\W_]*\d[\d\W_]*(e[+-]?\d+)?$|(true|false)$", re.I
)


def spreadsheet_text(text: str) -> str:
    return f"'{text}" if _NOT_READ_AS_TEXT.match(text) else text


def finite_or_none(value: Any) -> Any:
    """The same lists and dicts, with None for every infinity and NaN."""
    if isinstance(value, dict):
        return {key: finite_or_none(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [finite_or_none(each) for each in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def strict_json(document: Any) -> str:
    return json.dumps(finite_or_none(document), allow_nan=False) + "\n"


def as_path(path: FilePath) -> Path:
    if not isinstance(path, str | os.PathLike) or "\0" in os.fspath(path):
        raise InputError(f"{path!r:.60} is not the path of a file")
    return Path(os.path.expanduser(path))


def write_atomically(path: FilePath, content: str | bytes) -> None:
    """Text is written as UTF-8. If anything fails, a file that was there stays as it was."""
    data = content.encode("utf-8", "backslashreplace") if isinstance(content, str) else content
    target = as_path(path)
    try:
        if target.exists() and not target.is_file():
            target.write_bytes(data)  # a pipe or a device must not be replaced
        else:
            _replace(Path(os.path.realpath(target)), data)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from None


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
