"""Writing PHYLIP, with names that tree builders accept."""

import re
from collections.abc import Iterator

from ..records.contents import Contents, blocks, wrapped
from ..records.names import fit_names, one_word
from .phylip import STRICT_NAME


def write(contents: Contents, *, strict: bool = False, sequential: bool = False) -> Iterator[str]:
    """Names that fit in ten columns are written so that both strict and relaxed readers take them."""
    fit_names(contents, "Strict PHYLIP" if strict else "PHYLIP", _spelled, STRICT_NAME if strict else None)
    records = contents.records
    margin = max(STRICT_NAME, *(len(record.name) for record in records))
    names = [record.name.ljust(margin) + ("" if strict and sequential else " ") for record in records]
    yield f" {len(records)} {contents.width}\n"
    if sequential:
        yield from (f"{name}{record.text}\n" for name, record in zip(names, records, strict=True))
        return
    for start, rows in blocks(records, 50):
        labels = [" " * (margin + 1)] * len(rows) if start else names
        lines = [f"{label}{wrapped(row, 10, ' ')}\n" for label, row in zip(labels, rows, strict=True)]
        yield "\n" * bool(start) + "".join(lines)


def _spelled(name: str) -> str:
    """Without the punctuation of Newick trees, which tree builders refuse."""
    return re.sub(r"[()\[\]:;,]", "_", one_word(name))
