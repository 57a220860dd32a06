"""Damaged files yield a sound document or an InputError, and nothing else."""

import os
import random
from pathlib import Path

import pytest

from pinalign.engine import InputError
from pinalign.engine.document.internal import InternalDocument
from pinalign.engine.fileio.text import decode
from pinalign.engine.formats.catalogue import FORMATS, WRITABLE, format_of_path
from pinalign.engine.formats.project import project_pieces

SAMPLES = sorted((Path(__file__).parent / "samples").iterdir())
ROUNDS = int(os.environ.get("PINALIGN_MUTATIONS", 400))
TOKENS = [
    *(bytes([code]) for code in b"\n\n  \t\r>#;[]'\"(){}=,\\/-.*?~019Aa\0\xff"),
    *(
        b"//",
        b"9" * 25,
        b"9" * 5000,
        b"-1",
        "é²٣\u2028".encode(),
        b"#=GR ",
        b"#=GC ",
        b"Name:",
        b"matrix",
        b" transpose ",
    ),
    *(b" nolabels ", b" gap=", b" charset x=", b" ntax=0 ", b"\n>ss_pred\n", b"\n2 2\n"),
    *(b"!", b"@", b"+", b"$", b" G", b"\n=\n", b"\n#a\n", b"\n#=SS ", b"\n!Domain=x;\n", b"\n#1,1\t1,1\n"),
]


def mutated(data, rng):
    for _ in range(rng.choice([1, 1, 2, 5])):
        at, lines = rng.randrange(len(data) + 1), data.split(b"\n")
        line = rng.randrange(len(lines))
        data = rng.choice(
            [
                data[:at],
                data[:at] + data[at + rng.choice([1, 3, 20]) :],
                data[:at] + rng.choice(TOKENS) + data[at:],
                data[:at] + rng.choice(TOKENS) + data[at + 1 :],
                b"\n".join(lines[:line] + lines[line + 1 :]),
                b"\n".join([*lines[:line], rng.choice(lines), *lines[line:]]),
            ]
        )
    return data


@pytest.mark.parametrize("sample", SAMPLES, ids=lambda path: path.name)
def test_mutations(sample):
    rng, original, opened = random.Random(sample.name), sample.read_bytes(), 0
    for _ in range(ROUNDS):
        data = mutated(original, rng)
        try:
            document = InternalDocument.from_text(
                decode(data, "x").text, format=rng.choice([None] * 60 + list(FORMATS))
            )
        except InputError:
            continue
        opened += 1
        snapshot = document.snapshot
        residues = [sequence.residues for sequence in snapshot.alignment.sequences]
        assert [text.replace("-", "") for text in snapshot.alignment.texts()] == residues, data
        assert document.to_text(rng.choice(list(WRITABLE))), data
        if own := format_of_path(sample):
            assert not own.write or document.to_text(own.key), data
        assert InternalDocument.from_text("".join(project_pieces(snapshot, {}))).rows == document.rows, data
    assert 0 < opened < ROUNDS


@pytest.mark.parametrize("filler", [" ", "\n", "\n ", "[", "'", "(", "{A", "1 ", "a ", "-", ";", "Name:", "=", "x"])
def test_long_runs_of_one_thing_do_not_hang(filler):
    """A pattern that backtracks would need hours here."""
    for sample in SAMPLES:
        text = sample.read_text("utf-8")
        for at in (0, len(text) // 4, len(text) // 2, len(text) - 20):
            try:
                assert InternalDocument.from_text(text[:at] + filler * (30_000 // len(filler)) + text[at:]).rows
            except InputError as error:
                assert len(str(error)) < 70_000
