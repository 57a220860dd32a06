"""Writing PHYLIP, with names that tree builders accept."""

import re
from collections.abc import Iterator

from ..records.contents import Contents, blocks, wrapped
from ..records.names import LONGEST_SAFE_NAME, fit_names, one_word
from .phylip import STRICT_NAME

_BLOCK, _GROUP = 50, 10  # columns in a block of an interleaved file, and between two spaces


def write(contents: Contents, *, strict: bool = False, sequential: bool = False) -> Iterator[str]:
    """Names that fit in ten columns are written so that both strict and relaxed readers take them."""
    fit_names(contents, "Strict PHYLIP" if strict else "PHYLIP", _spelled, STRICT_NAME if strict else LONGEST_SAFE_NAME)
    records = contents.records
    margin = max(STRICT_NAME, *(len(record.name) for record in records))
    yield f" {len(records)} {contents.width}\n"
    if sequential:  # to PAML, only two spaces end a name
        yield from (f"{record.name:<{margin}}  {record.text}\n" for record in records)
        return
    names = [record.name.ljust(margin + 1) for record in records]
    for start, rows in blocks(records, _BLOCK):
        labels = [" " * (margin + 1)] * len(rows) if start else names
        lines = [f"{label}{wrapped(row, _GROUP, ' ')}\n" for label, row in zip(labels, rows, strict=True)]
        yield "\n" * bool(start) + "".join(lines)


def _spelled(name: str) -> str:
    """Without the punctuation of Newick trees, which tree builders refuse."""
    return re.sub(r"[()\[\]:;,']", "_", one_word(name))
