"""Writing annotations as GFF3."""

from collections.abc import Sequence as Items
from urllib.parse import quote

from ..model import Alignment, Annotation
from .naming import current_name


def as_gff3(annotations: Items[Annotation], alignment: Alignment) -> str:
    """Positions count along each row, and rows are named as in an exported alignment, so the two files go together."""
    lines, names = ["##gff-version 3"], {}
    for name in dict.fromkeys(annotation.stretch.name for annotation in annotations):
        sequence = alignment.sequences[alignment.row_of[name]]
        names[name] = _escaped_name(current_name(sequence))
        if names[name] != _escaped_name(name):
            lines.append(f"# {names[name]} is the row {_escaped_name(name)}, which has been cut or turned")
        lines.append(f"##sequence-region {names[name]} 1 {len(sequence)}")
    for annotation in annotations:
        stretch, score = annotation.stretch, annotation.score
        cells = [names[stretch.name], quote(annotation.source, safe=" ") or "."]
        cells += [quote(annotation.kind, safe=" "), str(stretch.start), str(stretch.end)]
        cells += ["." if score is None else repr(score), ".", ".", "Name=" + quote(annotation.label, safe=" /()+:")]
        lines.append("\t".join(cells))
    return "\n".join(lines) + "\n"


def _escaped_name(name: str) -> str:
    return quote(name, safe=":^*$@!+?|/")
