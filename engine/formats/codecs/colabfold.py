"""The first line of ColabFold's A3M files, as in `#120,85<tab>2,1`: the query's chains, by length and by copies."""

import re
from typing import NamedTuple

import numpy as np

from ...model import GAP
from ..records import tags
from ..records.chains import chain_track, chains_of
from ..records.contents import Contents, Record

_NUMBERS = r"[0-9]{1,9}+(?:,[0-9]{1,9}+)*+"
_FIRST_LINE = re.compile(rf"^[ \t]*+#({_NUMBERS})[ \t\u00a0]++({_NUMBERS})[ \t]*+$", re.MULTILINE)


class Chains(NamedTuple):
    """What the line says, and its number."""

    lengths: list[int]
    copies: str
    line: int


def split_off_chains(text: str) -> tuple[Chains | None, str]:
    """The line of chains, if one stands above the first entry, and the text with that line left blank."""
    found = _FIRST_LINE.search(text, 0, max(text.find(">"), 0))
    if found is None:
        return None, text
    chains = Chains(list(map(int, found[1].split(","))), found[2], text.count("\n", 0, found.start()) + 1)
    return chains, text[: found.start()] + text[found.end() :]


def label_chains(query: Record, chains: Chains, notes: list[str]) -> None:
    """Mark the query's residues with their chains, so that the line can be worked out again after edits."""
    columns = np.flatnonzero(np.frombuffer(query.text.encode("ascii"), np.uint8) != GAP)
    if (
        sum(chains.lengths) != len(columns)
        or 0 in chains.lengths
        or chains.copies.count(",") != len(chains.lengths) - 1
    ):
        notes.append(f"The chains in line {chains.line} do not fit the query's {len(columns):,} residues: skipped.")
        return
    query.notes += ((tags.COPIES, chains.copies),)
    if len(chains.lengths) > 1:
        starts = columns[np.cumsum(chains.lengths[:-1])]
        query.tracks = (chain_track(np.diff([0, *starts, len(query.text)]).tolist()),)


def first_line(contents: Contents, inserts: np.ndarray) -> str:
    """The line for the match columns as they are now, or nothing if there was none or it can no longer be true."""
    query = next((record for record in contents.records if tags.COPIES in dict(record.notes)), None)
    if query is None:
        if any(len(chains_of(record)) > 1 for record in contents.records):
            contents.notes.append("A3M has no place for chain breaks.")
        return ""
    copies = dict(query.notes)[tags.COPIES]
    starts = [0, *(chain.first for chain in chains_of(query)[1:])]
    lengths = np.add.reduceat(~inserts, starts, dtype=np.int64).tolist()
    if query is contents.records[0] and len(lengths) == copies.count(",") + 1 and all(lengths):
        return f"#{','.join(map(str, lengths))}\t{copies}\n"
    contents.notes.append("ColabFold's line of chains was left out, since the first row no longer has all of them.")
    return ""
