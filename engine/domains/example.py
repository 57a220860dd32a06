"""The bundled example: human SH2/SH3 adaptors with their domains."""

from dataclasses import replace
from importlib import resources

from ..formats.opening import open_text
from ..snapshot import Snapshot
from .loading import annotations_from


def example_snapshot() -> Snapshot:
    """The example's sequences and annotations, not yet aligned."""
    folder = resources.files("pinalign.resources") / "examples"
    snapshot = open_text((folder / "adaptors.fa").read_text("ascii")).snapshot
    domains, _ = annotations_from((folder / "adaptors.gff3").read_text("ascii"), "adaptors.gff3", snapshot.alignment)
    return replace(snapshot, annotations=tuple(domains))
