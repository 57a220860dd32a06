"""A snapshot, or part of one, as text in any writable format."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

from ..arguments import whole_number
from ..constraints.validate import row_named
from ..errors import InputError
from ..model import GAP, Sequence
from ..model.follow import NO_MARK, marks_at, pick_columns, pick_marks
from ..model.sequence import several
from ..runtime.jobs import report
from ..scoring.alphabet import detect_alphabet
from ..snapshot import Snapshot
from .catalogue import DESCRIPTIONS, LINES, RAW, SETS, WRITABLE, Format, format_named
from .records.contents import Contents, Record

_CELLS_A_BATCH = 2**24


@dataclass(frozen=True, kw_only=True)
class ExportOptions:
    rows: Collection[str] | None = None  # only these rows, in the alignment's order
    columns: tuple[int, int] | None = None  # only the first to the last of these, counted from 1
    unmasked: bool = False  # leave out masked columns
    compact: bool = False  # leave out columns in which the chosen rows have only gaps
    lowercase_unaligned: bool = False  # residues that a segment method left unaligned in lower case, others in upper
    codons: bool = False  # the coding DNA of a translation, in frame
    reference: str | None = None  # A2M and A3M: this row's residues are the match columns
    confidence: bool = False  # Stockholm: add PP lines

    def __post_init__(self) -> None:
        if self.columns is not None:
            ends = tuple(whole_number(end, "a column") for end in several(self.columns))
            if len(ends) != 2:
                raise InputError(f"give columns as (first, last), not {self.columns!r}")
            object.__setattr__(self, "columns", ends)


EXPORT_OPTIONS = tuple(field.name for field in fields(ExportOptions))


def export_pieces(
    snapshot: Snapshot, format: str, notes: list[str], options: ExportOptions | None = None, confidence: Any = None
) -> Iterator[str]:
    """What the format cannot hold is added to `notes`, which is complete once the last piece has been taken.

    `confidence`, as `Document.confidence` returns it, becomes Stockholm's PP lines.
    """
    chosen, options = format_named(format, WRITABLE), options or ExportOptions()
    if confidence is not None:
        snapshot = _with_confidence(snapshot, confidence)
    if options.codons:
        from ..editing.codons import codon_alignment

        if options.columns:
            _columns(snapshot, options)
            options = replace(options, columns=(3 * options.columns[0] - 2, 3 * options.columns[1]))
        snapshot = codon_alignment(snapshot)
    contents = _contents(snapshot, chosen, options)
    contents.notes = notes
    _note_losses(snapshot, contents, chosen)
    assert chosen.write is not None
    return chosen.write(contents)


def _contents(snapshot: Snapshot, format: Format, options: ExportOptions) -> Contents:
    alignment = snapshot.alignment
    names = None if options.rows is None else several(options.rows)
    rows = np.arange(alignment.height) if names is None else np.unique([row_named(name, alignment) for name in names])
    if not len(rows):
        raise InputError("there are no sequences to export")
    start, stop, columns = _columns(snapshot, options)
    batches = np.array_split(rows, min(len(rows), len(rows) * (stop - start) // _CELLS_A_BATCH + 1))
    if options.compact:
        filled = np.logical_or.reduce([(alignment.cells(start, stop, batch) != GAP).any(axis=0) for batch in batches])
        columns = columns[filled[columns - start]]
    if not len(columns):
        raise InputError("no columns are left to export")
    whole = len(columns) == alignment.width
    loose: dict[str, list[slice]] = {}
    for stretch in snapshot.unaligned:
        loose.setdefault(stretch.name, []).append(slice(stretch.start - 1, stretch.end))

    records: list[Record] = []
    for batch in batches:
        report("Exporting", len(records), len(rows))
        before = alignment.residues_before(start, batch)
        for row, cells, skipped in zip(batch, alignment.cells(start, stop, batch), before, strict=True):
            sequence = alignment.sequences[row]
            if options.lowercase_unaligned:
                filled = cells != GAP
                cells[filled] = _recased(sequence, loose.get(sequence.name, []))[skipped:][: filled.sum()]
            text = (cells if whole else cells[columns - start]).tobytes().decode("ascii")
            if not snapshot.aligned and RAW in format.holds:
                text = text.rstrip("-")
            record = Record(sequence.name, text, " ".join(sequence.description.splitlines()), sequence.notes)
            if sequence.tracks and LINES in format.holds:
                residues = np.where(cells != GAP, np.cumsum(cells != GAP) - 1 + skipped, -1)[columns - start]
                record.tracks = tuple((tag, pick_marks(tag, marks, residues)) for tag, marks in sequence.tracks)
            records.append(record)
    alphabet = snapshot.settings.alphabet or detect_alphabet(alignment.sequences)
    contents = Contents(records, snapshot.aligned, pick_columns(snapshot.markup, columns), alphabet)
    if options.reference is not None:
        contents.reference = marks_at(alignment.text(row_named(options.reference, alignment)), columns)
    return contents


def _columns(snapshot: Snapshot, options: ExportOptions) -> tuple[int, int, np.ndarray]:
    """The range that is asked for, and the columns in it that are wanted."""
    width = snapshot.alignment.width
    first, last = options.columns or (1, width)
    if options.columns and not 1 <= first <= last <= width:
        raise InputError(f"columns {first}-{last} are out of range: the alignment has columns 1-{width}")
    columns = np.arange(first - 1, last)
    return first - 1, last, columns[~np.isin(columns, list(snapshot.mask))] if options.unmasked else columns


def _recased(sequence: Sequence, lower: list[slice]) -> np.ndarray:
    letters = bytearray(sequence.residues.upper(), "ascii")
    for part in lower:
        letters[part] = letters[part].lower()
    return np.frombuffer(letters, np.uint8)


def _with_confidence(snapshot: Snapshot, confidence: Any) -> Snapshot:
    def with_track(tracks: tuple[tuple[str, str], ...], tag: str, marks: str) -> tuple[tuple[str, str], ...]:
        return tuple((dict(tracks) | {tag: marks}).items())

    sequences = (
        replace(each, tracks=with_track(each.tracks, "PP", _probability_marks(confidence.residues[each.name], "0")))
        for each in snapshot.alignment.sequences
    )
    tracks = with_track(snapshot.markup.tracks, "PP_cons", _probability_marks(confidence.columns, NO_MARK))
    markup = replace(snapshot.markup, tracks=tracks)
    return replace(snapshot, alignment=snapshot.alignment.relabelled(sequences), markup=markup)


def _probability_marks(probabilities: np.ndarray, unknown: str) -> str:
    """HMMER's scale: the nearest tenth, and `*` from 0.95."""
    tenths = np.nan_to_num(np.clip(probabilities * 10 + 0.5, 0, 10), nan=11).astype(int)
    return marks_at("0123456789*" + unknown, tenths)


def _note_losses(snapshot: Snapshot, contents: Contents, format: Format) -> None:
    sequences, markup = snapshot.alignment.sequences, contents.markup
    present = {
        DESCRIPTIONS: any(record.description for record in contents.records),
        LINES: bool(markup.notes or markup.tracks) or any(each.notes or each.tracks for each in sequences),
        SETS: bool(markup.column_sets),
    }
    if lost := [what for what, found in present.items() if found and what not in format.holds]:
        contents.notes.append(f"{format.title.partition(',')[0]} has no place for {' or '.join(lost)}.")
    if not snapshot.aligned and RAW not in format.holds and len(contents.records) > 1:
        contents.notes.append("The sequences are not aligned yet; they were filled with gaps on the right.")
