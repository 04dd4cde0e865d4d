import errno
import os

import pytest

from workbench.errors import InputError
from workbench.saving import write_atomically

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX modes, links and pipes")


def test_a_failed_save_leaves_the_old_file_and_nothing_else(tmp_path, monkeypatch):
    def disk_is_full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    path = tmp_path / "market.json"
    path.write_text("old")
    monkeypatch.setattr(os, "fsync", disk_is_full)
    with pytest.raises(InputError, match=r"market\.json: cannot be written: No space"):
        write_atomically(path, "new")
    assert [(each.name, each.read_text()) for each in tmp_path.iterdir()] == [(path.name, "old")]


def test_a_missing_folder_is_named(tmp_path):
    with pytest.raises(InputError, match=r"absent.*cannot be written"):
        write_atomically(tmp_path / "absent" / "market.json", "text")


@posix_only
def test_a_save_keeps_links_and_permissions(tmp_path):
    real, link = tmp_path / "real", tmp_path / "link"
    real.touch(mode=0o600)
    link.symlink_to(real)
    write_atomically(link, "new")
    assert link.is_symlink()
    assert (real.read_text(), real.stat().st_mode & 0o777) == ("new", 0o600)


@posix_only
def test_a_pipe_is_written_to_and_not_replaced(tmp_path):
    pipe = tmp_path / "pipe"
    os.mkfifo(pipe)
    with open(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        write_atomically(pipe, "text")
        assert reader.read() == b"text"
