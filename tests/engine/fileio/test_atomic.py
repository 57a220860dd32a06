import errno
import gzip
import os
import sys

import pytest

from pinalign.engine import Document, InputError
from pinalign.engine.fileio.atomic import write_text


@pytest.fixture
def old(tmp_path):
    (path := tmp_path / "work.fa").write_text(">old\nAC\n")
    yield path
    assert [each.name for each in tmp_path.iterdir() if each.name.endswith(".part")] == []


def test_a_full_disk_leaves_the_old_file(old, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match=r"work\.fa: cannot be written: the disk is full"):
        write_text(old, "new")
    assert old.read_text() == ">old\nAC\n"


def test_an_interruption_leaves_the_old_file(old):
    def pieces():
        yield "x" * 10**6
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        write_text(old, pieces())
    assert old.read_text() == ">old\nAC\n"


@pytest.mark.skipif(sys.platform == "win32" or os.getuid() == 0, reason="permissions do not bind here")
@pytest.mark.parametrize("locked", ["file", "folder"])
def test_what_is_read_only_stays(old, locked):
    (target := old if locked == "file" else old.parent).chmod(0o500)
    try:
        with pytest.raises(InputError, match="read-only"):
            write_text(old, "new")
    finally:
        target.chmod(0o700)
    assert old.read_text() == ">old\nAC\n"


def test_places_that_cannot_hold_a_file(old):
    for path, cause in ((old.parent / "no" / "x", "folder does not exist"), (old.parent, "is a folder")):
        with pytest.raises(InputError, match=cause):
            write_text(path, "new")


@pytest.mark.skipif(sys.platform == "win32", reason="needs links and modes")
def test_links_and_permissions_survive(old):
    old.chmod(0o640)
    (link := old.with_name("link.fa")).symlink_to(old)
    write_text(link, "new")
    assert (link.is_symlink(), old.read_text(), old.stat().st_mode & 0o777) == (True, "new", 0o640)


def test_gz_is_compressed(tmp_path):
    Document.from_rows({"a": "AC", "b": "A-"}).export(tmp_path / "out.aln.gz")
    assert gzip.decompress((tmp_path / "out.aln.gz").read_bytes()).startswith(b"CLUSTAL")


def test_the_input_is_replaced_only_when_asked(old, monkeypatch):
    monkeypatch.chdir(old.parent)
    document = Document.open(old.name)
    for write in (document.export, document.save):
        with pytest.raises(InputError, match="opened from this file"):
            write(old.parent / "." / old.name)
    assert old.read_text() == ">old\nAC\n"
    document.export(old, format="clustal", overwrite=True)
    assert old.read_text().startswith("CLUSTAL")
