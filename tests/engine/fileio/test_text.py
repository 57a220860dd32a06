import gzip

import pytest

from pinalign.engine import Document, InputError
from pinalign.engine.fileio import limits, text
from pinalign.engine.fileio.text import decode, numbered_lines, read_text
from pinalign.engine.runtime.jobs import Cancelled, Watcher, watched_by


def test_a_code_page_is_never_guessed_silently():
    decoded = decode(">a\n>Müller\n".encode("cp1252"), "x.fa")
    assert decoded.text == ">a\n>Müller\n"
    assert decoded.notes[0].startswith("x.fa, line 2: this is not UTF-8")
    assert decode(">Zoë Dümé\n".encode() + b">Jos\xe9\n", "x.fa").text == ">Zoë Dümé\n>José\n"
    assert decode(">Ген\n".encode("cp1251"), "x.fa", "cp1251") == (">Ген\n", "x.fa", ())


@pytest.mark.parametrize(
    ("data", "encoding", "cause"),
    [
        (gzip.compress(b">a\nACGT\n" * 50, mtime=0)[:-9], None, "cut short"),
        (b"\x1f\x8bnonsense", None, "damaged"),
        (b"PK\x03\x04...", None, "zip"),
        (b"{\\rtf1 >a", None, "rich text"),
        (b">a\n\x81\n", None, "line 2: this is neither"),
        (b">a\n\xff", "utf-8", "line 2: this is not valid"),
        (">a\n".encode("utf-16")[:-1], None, "not valid utf-16"),
        (b">a", "klingon", "unknown encoding"),
        (b">a", "idna", "unknown encoding"),
        (b">a", "hex", "unknown encoding"),
    ],
)
def test_what_is_not_text_is_named(data, encoding, cause):
    with pytest.raises(InputError, match=cause):
        decode(data, "x", encoding)


def test_missing_files_and_folders(tmp_path):
    with pytest.raises(InputError, match=r"gone\.fa: there is no such file"):
        read_text(tmp_path / "gone.fa")
    with pytest.raises(InputError, match=tmp_path.name):
        read_text(tmp_path)


def test_lines_keep_their_numbers_across_chunks(monkeypatch):
    monkeypatch.setattr(text, "CHUNK", 3)
    lines = ["first", "", "", "a", "the fifth", "", "last"]
    assert list(numbered_lines("\n".join(lines))) == list(enumerate(lines, 1))


def test_reading_can_be_cancelled():
    class Impatient(Watcher):
        def cancelled(self):
            return True

    with watched_by(Impatient()), pytest.raises(Cancelled):
        Document.from_text("CLUSTAL\n\na AC\n")


def test_gzip_that_expands_too_far_is_refused(monkeypatch):
    monkeypatch.setattr(text, "EXPANSION_CHECKED_FROM", 2**20)
    with pytest.raises(InputError, match="expands more than"):
        decode(gzip.compress(b">a\n" + b"A" * 2**23), "bomb")


def test_a_file_past_the_limit_is_refused_unread(tmp_path):
    with open(tmp_path / "huge.fa", "wb") as file:
        file.truncate(limits.MAX_BYTES + 1)
    with pytest.raises(InputError, match=r"more than 4\.0 GB"):
        Document.open(tmp_path / "huge.fa")


def test_a_small_file_that_needs_a_huge_table_is_refused(monkeypatch):
    monkeypatch.setattr(limits, "available_memory", lambda: 10**8)
    lopsided = ">long\n" + "A" * 10**6 + "".join(f"\n>s{number}\nA" for number in range(1000))
    with pytest.raises(InputError, match=r"needs about 3\.0 GB of memory, but only 100 MB"):
        Document.from_text(lopsided)
