"""Small documents for the editing tests."""

from pinalign.engine.constraints.text import parse_constraint
from pinalign.engine.document.internal import InternalDocument
from pinalign.engine.model import Alignment, Sequence
from pinalign.engine.snapshot import Snapshot


def document(rows, *constraints, row_tracks=None, **fields):
    """`rows` is gapped texts with spaces between, named A, B, C and so on."""
    texts = dict(zip("ABCDEFGHIJ", rows.split(), strict=False))
    tracks = row_tracks or {}
    sequences = [Sequence(name, text.replace("-", ""), tracks=tracks.get(name, ())) for name, text in texts.items()]
    alignment = Alignment.from_texts(sequences, texts.values())
    return InternalDocument(Snapshot(alignment, constraints=tuple(map(parse_constraint, constraints)), **fields))


def shown(edited):
    return " ".join(edited.rows.values())


def lines(edited):
    return [str(constraint) for constraint in edited.constraints]
