"""Keeping column data while the rows have no columns that could hold it.

Raw sequences have no columns, and a translation has none for single bases. So removing all gaps and translating both
*park* the tracks, sets and mask in `Snapshot.parked`, and each row remembers in `Sequence.parked_columns` which of
those columns its residues lay in. Later the residues vote on where each parked column is now. The parked columns of a
translation are those of its DNA.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..model import GAP, Alignment, Markup, Sequence
from ..model.follow import ColumnMoves, marks_at, pick_column_data
from ..model.markup import ColumnSets, ParkedColumns
from ..model.numbering import NO_NUMBER, Numbering
from ..model.secondary_structure import is_structure
from ..runtime.jobs import check_cancelled
from ..snapshot import Snapshot
from .complement import Tracks, mirrored_tracks

ColumnData = tuple[Markup, frozenset[int]]  # with the mask
_ROWS_A_BATCH = 256


def park(snapshot: Snapshot) -> Snapshot:
    """With all column data parked, and none left on its columns."""
    parked, alignment = snapshot.parked, snapshot.alignment
    if parked is None or (snapshot.aligned and later_tracks(snapshot)):
        markup, mask = (snapshot.markup, snapshot.mask) if snapshot.genetic_code is None else on_codons(snapshot)
        if not (markup.has_column_data or mask or markup.datatype):
            return without_parked(snapshot)
        parked = ParkedColumns(_base_width(snapshot), Markup().with_column_data_of(markup), mask)
        alignment = alignment.relabelled(
            replace(sequence, parked_columns=Numbering.of_numbers("", columns + 1, minus_strand=False))
            for sequence, columns in _base_columns(snapshot)
        )
    datatype = None if snapshot.markup.mixed_datatype else snapshot.markup.datatype
    markup = snapshot.markup.with_column_data_of(Markup(datatype=datatype))
    return replace(snapshot, alignment=alignment, markup=markup, mask=frozenset(), parked=parked)


def without_parked(snapshot: Snapshot) -> Snapshot:
    """Without its parked column data, once that is back on the columns."""
    if snapshot.parked is None:
        return snapshot
    sequences = (replace(sequence, parked_columns=None) for sequence in snapshot.alignment.sequences)
    return replace(snapshot, alignment=snapshot.alignment.relabelled(sequences), parked=None)


def unparked(snapshot: Snapshot) -> ColumnData:
    """The markup and mask that the parked data gives the present columns. A translation gets what holds for codons."""
    markup, mask = _on_bases(snapshot)
    if snapshot.genetic_code is not None:
        markup, mask = _on_amino_acids(snapshot, markup, mask)
    return snapshot.markup.with_column_data_of(markup), mask


def on_codons(snapshot: Snapshot) -> ColumnData:
    """The markup and mask of a translation, three columns for each of its own, with the detail that was parked."""
    width = snapshot.alignment.width
    tripled, mask = pick_column_data(snapshot.markup, snapshot.mask, np.arange(3 * width) // 3, width)
    if snapshot.parked is None:
        return tripled, mask
    detailed, detailed_mask = _on_bases(snapshot)
    # Whole codons are masked as the translation shows them, which the user may have changed.
    whole = _codons_in(detailed_mask, _filled_positions(snapshot), share=1)
    mask |= {column for column in detailed_mask if column // 3 not in whole}
    tracks = detailed.tracks + later_tracks(replace(snapshot, markup=tripled))
    return snapshot.markup.with_column_data_of(replace(detailed, tracks=tracks)), mask


def later_tracks(snapshot: Snapshot) -> Tracks:
    """The tracks that its columns were given after the others were parked."""
    parked = dict(snapshot.parked.markup.tracks if snapshot.parked else ())
    return tuple((tag, marks) for tag, marks in snapshot.markup.tracks if tag not in parked)


def parked_with_mask(snapshot: Snapshot, mask: frozenset[int]) -> ParkedColumns | None:
    """Its parked data, changed as the mask on its present columns is about to be."""
    if (parked := snapshot.parked) is None:
        return None
    turned = _mostly_turned(snapshot.alignment)
    targets = _moves(snapshot, parked.width, turned).targets[:: -1 if turned else 1]
    targets = targets if snapshot.genetic_code is None else targets // 3
    added, removed = (
        np.flatnonzero(np.isin(targets, list(columns))).tolist()
        for columns in (mask - snapshot.mask, snapshot.mask - mask)
    )
    return replace(parked, mask=parked.mask.union(added).difference(removed))


def _on_bases(snapshot: Snapshot) -> ColumnData:
    """The parked data on the present columns, of which a translation has three for each amino acid."""
    parked = snapshot.parked
    assert parked is not None
    if not (parked.markup.has_column_data or parked.mask):
        return parked.markup, parked.mask
    markup, mask, turned = parked.markup, parked.mask, _mostly_turned(snapshot.alignment)
    if turned:
        markup, mask = pick_column_data(markup, mask, np.arange(parked.width)[::-1], parked.width)
        rna = any("U" in (each.codons or each.residues).upper() for each in snapshot.alignment.sequences)
        markup = replace(markup, tracks=mirrored_tracks(parked.markup.tracks, rna))
    return _moves(snapshot, parked.width, turned).carry(markup, mask)


def _mostly_turned(alignment: Alignment) -> bool:
    """Whether most rows were reverse-complemented since the data was parked."""
    turned = [each.parked_columns.minus_strand for each in alignment.sequences if each.parked_columns]
    return 2 * sum(turned) > len(turned)


def _moves(snapshot: Snapshot, width: int, turned: bool) -> ColumnMoves:
    """From the `width` parked columns, mirrored if `turned`, to the present ones. Rows on the other strand abstain."""

    def batches() -> Iterator[tuple[np.ndarray, np.ndarray]]:
        batch = []
        for sequence, columns in _base_columns(snapshot):
            if sequence.parked_columns and sequence.parked_columns.minus_strand == turned:
                numbers = sequence.parked_columns.numbers()
                batch.append(np.stack([width - numbers if turned else numbers - 1, columns])[:, numbers != NO_NUMBER])
            if batch and (len(batch) == _ROWS_A_BATCH or sequence is snapshot.alignment.sequences[-1]):
                old, new = np.concatenate(batch, axis=1)
                batch = []
                yield old, new

    return ColumnMoves.of_residues(batches(), width, _base_width(snapshot))


def _base_width(snapshot: Snapshot) -> int:
    return snapshot.alignment.width * (1 if snapshot.genetic_code is None else 3)


def _base_columns(snapshot: Snapshot) -> Iterator[tuple[Sequence, np.ndarray]]:
    """Each row with the columns of its residues, or for a translation those of its bases in the codon alignment."""
    for sequence, text in zip(snapshot.alignment.sequences, snapshot.alignment.each_text(), strict=True):
        check_cancelled()
        columns = np.flatnonzero(_letters(text) != GAP)
        if snapshot.genetic_code is not None:
            places = np.flatnonzero(_letters(sequence.codons) != GAP)
            columns = 3 * columns[places // 3] + places % 3
        yield sequence, columns


def _letters(text: str) -> np.ndarray:
    return np.frombuffer(text.encode("ascii"), np.uint8)


def _on_amino_acids(snapshot: Snapshot, markup: Markup, mask: frozenset[int]) -> ColumnData:
    """What a translation shows of the data on its codons. Base pairs and sets of codon positions do not show."""
    filled = _filled_positions(snapshot)

    def whole_codons(sets: ColumnSets) -> ColumnSets:
        shown = [(name, columns) for name, columns in sets if _codons_in(columns, filled, share=1)]
        return tuple((name, _codons_in(columns, filled, share=2 / 3)) for name, columns in shown)

    first_bases = 3 * np.arange(len(filled)) + filled.argmax(axis=1)
    shown = Markup(
        tracks=tuple((tag, marks_at(line, first_bases)) for tag, line in markup.tracks if not is_structure(tag, line)),
        column_sets=whole_codons(markup.column_sets),
        partitions=tuple((name, kept) for name, parts in markup.partitions if (kept := whole_codons(parts))),
    )
    return shown, _codons_in(mask, filled, share=1)


def _filled_positions(snapshot: Snapshot) -> np.ndarray:
    """For each column of a translation, which codon positions hold a base in some row; all three if none does."""
    filled = np.zeros((snapshot.alignment.width, 3), bool)
    for _, columns in _base_columns(snapshot):
        filled.ravel()[columns] = True
    filled[~filled.any(axis=1)] = True
    return filled


def _codons_in(columns: frozenset[int], filled: np.ndarray, share: float) -> frozenset[int]:
    """The columns of a translation that have at least `share` of their filled positions among `columns`."""
    members = np.fromiter(columns, np.int64, len(columns))
    codons, counts = np.unique(members[filled.ravel()[members]] // 3, return_counts=True)
    return frozenset(codons[counts >= share * filled[codons].sum(axis=1)].tolist())
