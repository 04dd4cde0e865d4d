"""The user's own copies of the teaching notebooks."""

from __future__ import annotations

import os
from pathlib import Path

from workbench.errors import InputError
from workbench.saving import write_atomically


def originals() -> list[Path]:
    """A wheel carries the notebooks inside the package, and a checkout has them beside it."""
    package = Path(__file__).parent.parent
    folder = package / "notebooks"
    return sorted((folder if folder.is_dir() else package.parent / "notebooks").glob("*.ipynb"))


def copy_missing(folder: Path) -> list[Path]:
    """Copy the lessons that the folder lacks, and list the new copies. Nothing is overwritten."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder}: cannot be used as a folder: {error.strerror}") from None
    missing = [lesson for lesson in originals() if not os.path.lexists(folder / lesson.name)]
    for lesson in missing:
        write_atomically(folder / lesson.name, lesson.read_bytes())
    return [folder / lesson.name for lesson in missing]
