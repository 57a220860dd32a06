"""Reading annotations from text, for the tests of this folder."""

from pinalign.engine.document.internal import InternalDocument
from pinalign.engine.domains.loading import annotations_from
from pinalign.engine.model import Alignment

EXAMPLE = InternalDocument.example().snapshot.alignment


def read(text, name="domains.txt", alignment=EXAMPLE):
    """Each annotation's place and label, and the notes after the first, which names the format."""
    annotations, notes = annotations_from(text, name, alignment)
    return [(str(annotation.stretch), annotation.label) for annotation in annotations], notes[1:]


def named(*names, length=100):
    return Alignment.from_rows(dict.fromkeys(names, "A" * length))
