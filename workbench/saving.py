"""Interim."""

import os
from pathlib import Path


def write_atomically(path: str | os.PathLike[str], content: bytes) -> None:
    Path(path).write_bytes(content)


def spreadsheet_text(text: str) -> str:
    return text
