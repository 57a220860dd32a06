"""From an annotation file to annotations of the document's rows, with notes on all that was guessed or left out."""

from collections import Counter
from collections.abc import Iterable
from difflib import get_close_matches
from unicodedata import normalize

from ..editing.edit import counted
from ..errors import InputError
from ..model import Alignment, Annotation
from ..model.numbering import numbering_of, range_in_name
from ..runtime.jobs import report
from .naming import Match, NameIndex
from .placing import Placement, Placer
from .readers.annotation_file import AnnotationFile
from .readers.formats import read_records
from .readers.records import Reading, Record

LISTED = 20  # names or lines spelled out in a note on what was left out; matches are always listed in full
HINTED = 5  # unmatched names that are compared with every row's, to suggest the nearest
HINT_SIMILARITY = 0.75  # by difflib's measure
CANDIDATES_LISTED = 3


def annotations_from(text: str, source: str, alignment: Alignment) -> tuple[list[Annotation], list[str]]:
    """The annotations in a file's text, and notes. The first note says how the file was read and how it counted."""
    index = NameIndex(alignment.sequences)
    try:
        reading = read_records(AnnotationFile(text, source, alignment.names, index.__contains__))
    except InputError as error:
        raise InputError(error.cause, source, error.line) from None
    landing = _Landing(reading, index, alignment)
    for done, record in enumerate(reading.records):
        report("Placing annotations", done, len(reading.records))
        landing.add(record)
    remarks = [f"{what}: {_lines(lines)}." for what, lines in reading.remarks.items()]
    notes = [*reading.guesses, *landing.left_out(), *remarks]
    if not landing.annotations:
        raise InputError(" ".join([f"read as {reading.format}, it annotates none of the sequences.", *notes]), source)
    return landing.annotations, [f"Read as {reading.format}, {reading.counting}.", *notes, *landing.to_check()]


class _Landing:
    """Turns records into annotations, and keeps account of every one that did not land just as the file has it."""

    def __init__(self, reading: Reading, index: NameIndex, alignment: Alignment) -> None:
        self.annotations: list[Annotation] = []
        self._index, self._alignment, self._true_numbers = index, alignment, reading.true_numbers
        self._rivals = index.rivals(dict.fromkeys(record.name for record in reading.records))
        self._contested = {name for names in self._rivals.values() for name in names}
        self._placers: dict[str, Placer] = {}
        self._unmatched = Counter[str]()
        self._outside: list[str] = []
        self._clipped: list[int] = []
        # These are ordered sets of the entries in a note.
        self._ambiguous: dict[str, None] = {}
        self._resized: dict[str, None] = {}
        self._loose: dict[str, None] = {}
        self._renumbered: dict[str, None] = {}

    def add(self, record: Record) -> None:
        match = self._index.find(record.name)
        if match.candidates:
            self._ambiguous[f"{record.name} ({' or '.join(match.candidates[:CANDIDATES_LISTED])})"] = None
        elif not match.sequences:
            self._unmatched[record.name] += 1
        elif record.name not in self._contested:
            if record.name not in self._placers:
                self._placers[record.name] = Placer(record.name, match, self._true_numbers)
            placements = list(self._placers[record.name].place(record))
            for placement in placements:
                self._annotate(record, match, placement)
            if not placements:
                self._outside.append(_outside(record, match))

    def left_out(self) -> list[str]:
        """Notes on the records that became no annotation."""
        misfits = {
            span.source: f"the range of {sequence.name} does not fit its {len(sequence):,} residues"
            for sequence in self._alignment.sequences
            if (span := range_in_name(sequence.name)) and numbering_of(sequence) is None
        }
        unmatched = []
        for rank, (name, count) in enumerate(self._unmatched.items()):
            hint = misfits.get(name) or (rank < HINTED and self._nearest(name))
            unmatched.append(f"{name} ({counted(count, 'record')}{f', {hint}' if hint else ''})")
        rivals = [f"{source} ({' or '.join(names[:CANDIDATES_LISTED])})" for source, names in self._rivals.items()]
        return _notes(
            ("Matched no sequence", _first_few(unmatched)),
            ("Left out because the name fits several sequences", _first_few(self._ambiguous)),
            ("Left out because different names in the file fit one sequence", _first_few(rivals)),
            ("Left out because they lie outside the sequence", _first_few(self._outside)),
        )

    def to_check(self) -> list[str]:
        """Notes on the annotations that took more than the file's own names and positions."""
        return _notes(
            ("Lengths differ, so check the borders", _first_few(self._resized)),
            ("Cut short where the row ends", [_lines(self._clipped)] if self._clipped else []),
            (f"Matched loosely ({len(self._loose):,})", list(self._loose)),
            (f"Placed by the range in a name ({len(self._renumbered):,})", list(self._renumbered)),
        )

    def _annotate(self, record: Record, match: Match, placement: Placement) -> None:
        name, length = placement.sequence.name, placement.named_length
        # Copies of a domain must have one label, however its accents were encoded.
        label, kind = normalize("NFC", record.label) or "Domain", normalize("NFC", record.kind)
        self.annotations.append(
            Annotation(placement.stretch, label, kind=kind, source=record.source, score=record.score)
        )
        if match.loose:
            self._loose[f"{record.name} as {match.source}"] = None
        if placement.renumbered:
            unit = ", counting bases" if placement.sequence.codons else ""
            self._renumbered[(name if name == record.name else f"{record.name} on {name}") + unit] = None
        if placement.clipped:
            self._clipped.append(record.line)
        if None not in (length, record.length) and length != record.length:
            self._resized[f"{name} ({record.length:,} in the file, {length:,} here)"] = None

    def _nearest(self, name: str) -> str:
        nearest = get_close_matches(name, self._alignment.names, 1, HINT_SIMILARITY)
        return f"nearest is {nearest[0]}" if nearest else ""


def _outside(record: Record, match: Match) -> str:
    place, first = f"line {record.line}: {record.start}-{record.end}", match.sequences[0]
    if len(match.sequences) > 1:
        return f"{place} is in none of the {len(match.sequences):,} rows of {match.source}"
    if numbering_of(first) or range_in_name(record.name):
        return f"{place} is not within {first.name}"
    return f"{place}, but {first.name} has 1-{len(first)}"


def _notes(*lists: tuple[str, list[str]]) -> list[str]:
    return [f"{heading}: {'; '.join(items)}." for heading, items in lists if items]


def _first_few(items: Iterable[str]) -> list[str]:
    items = list(items)
    return items[:LISTED] + [f"and {len(items) - LISTED:,} more"] * (len(items) > LISTED)


def _lines(numbers: list[int]) -> str:
    distinct = [str(number) for number in dict.fromkeys(numbers)]
    return f"line{'s' * (len(distinct) > 1)} {', '.join(_first_few(distinct))}"
