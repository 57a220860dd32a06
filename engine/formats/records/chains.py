"""Rows that join several protein chains, as MODELLER and ColabFold write them.

Each residue is labelled with its chain, so a break stays in place whichever residues are deleted around it.
"""

from string import ascii_uppercase
from typing import NamedTuple

import numpy as np

from ...model import GAP
from . import tags
from .contents import Record

LABELS = ascii_uppercase  # they start again after Z


class Chain(NamedTuple):
    """The first and last column, from 0, in which one chain of a row has residues."""

    label: int  # its place in LABELS
    first: int
    last: int


def chain_track(widths: list[int]) -> tuple[str, str]:
    """The track of a row whose chains take these numbers of columns."""
    return tags.CHAIN, "".join(LABELS[index % len(LABELS)] * width for index, width in enumerate(widths))


def chains_of(record: Record) -> list[Chain]:
    """The chains that still have residues; none if the row has no labels. A typed residue joins the chain before it."""
    marks = dict(record.tracks).get(tags.CHAIN, "")
    if len(marks) < len(record.text) or not marks.isascii():
        return []
    columns = np.flatnonzero(np.frombuffer(record.text.encode("ascii"), np.uint8) != GAP)
    labels = np.frombuffer(marks.upper().encode("ascii"), np.uint8)[columns].astype(int) - ord(LABELS[0])
    labelled = np.flatnonzero((labels >= 0) & (labels < len(LABELS)))
    if not len(labelled):
        return []
    starts = labelled[np.flatnonzero(np.diff(labels[labelled], prepend=-1))]
    firsts, lasts = columns[[0, *starts[1:]]], columns[[*starts[1:] - 1, -1]]
    return list(map(Chain, labels[starts].tolist(), firsts.tolist(), lasts.tolist()))
