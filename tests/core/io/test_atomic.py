import errno
import os
import stat

import pytest

from velpick.core.errors import OutputError
from velpick.core.io.atomic import atomic_output, write_text

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs links and file modes")


@pytest.fixture
def old(tmp_path):
    (tmp_path / "out.txt").write_text("old")
    return tmp_path / "out.txt"


def is_untouched(old):
    return list(old.parent.iterdir()) == [old] and old.read_text() == "old"


def test_the_new_content_appears_only_at_the_end(old):
    with atomic_output(old) as scratch:
        scratch.write_text("new")
        assert old.read_text() == "old" and scratch.suffix == ".txt"
    assert old.read_text() == "new" and list(old.parent.iterdir()) == [old]


def test_an_interruption_leaves_the_old_file(old):
    with pytest.raises(KeyboardInterrupt), atomic_output(old) as scratch:
        scratch.write_text("ha")
        raise KeyboardInterrupt
    assert is_untouched(old)


@pytest.mark.parametrize(
    ("code", "cause"),
    [(errno.ENOSPC, "disk is full"), (errno.EROFS, "read-only"), (errno.EIO, "another place")],
)
def test_a_refusal_by_the_disk_is_explained(old, monkeypatch, code, cause):
    def refuse(descriptor):
        raise OSError(code, os.strerror(code))

    monkeypatch.setattr(os, "fsync", refuse)
    with pytest.raises(OutputError, match=f"out.txt cannot be written: .*{cause}"):
        write_text(old, "new")
    assert is_untouched(old)


def test_a_file_marked_read_only_is_not_replaced(old, monkeypatch):
    monkeypatch.setattr(os, "access", lambda path, mode: False)  # File modes do not bind root.
    with pytest.raises(OutputError, match="read-only"):
        write_text(old, "new")
    assert is_untouched(old)


def test_folders_and_missing_folders_are_named(tmp_path):
    for path, cause in ((tmp_path, "is a folder"), (tmp_path / "a" / "b", "does not exist")):
        with pytest.raises(OutputError, match=cause):
            write_text(path, "new")


@posix_only
def test_an_input_is_never_replaced_under_any_name(old):
    link = old.with_name("link")
    link.symlink_to(old)
    for name in (old, link):
        with pytest.raises(OutputError, match="is an input"):
            write_text(name, "new", inputs=[old])
    assert old.read_text() == "old"


@posix_only
def test_a_link_and_the_mode_survive(old):
    link = old.with_name("link")
    link.symlink_to(old)
    old.chmod(0o640)
    write_text(link, "new")
    assert link.is_symlink() and old.read_text() == "new"
    assert stat.S_IMODE(old.stat().st_mode) == 0o640
