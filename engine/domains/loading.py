"""From an annotation file to annotations of the document's sequences, and back."""

from collections import Counter
from collections.abc import Iterable
from difflib import get_close_matches
from urllib.parse import quote

from ..editing.edit import counted
from ..errors import InputError
from ..model import Alignment, Annotation, Stretch
from .naming import NameIndex, Target
from .readers import read_records
from .records import Record

LISTED = 20  # names or lines spelled out in one note


def annotations_from(text: str, source: str, alignment: Alignment) -> tuple[list[Annotation], list[str]]:
    """The annotations, and notes on every record that did not become one."""
    index = NameIndex(alignment.sequences)
    try:
        reading = read_records(text, source, index.__contains__)
    except InputError as error:
        raise InputError(error.cause, source, error.line) from None
    annotations, unmatched = [], Counter[str]()
    ambiguous, outside, resized = {}, [], {}
    for record in reading.records:
        targets = index.find(record.name)
        if not targets:
            unmatched[record.name] += 1
        elif len(targets) > 1 and any(target.offset is None for target in targets):
            ambiguous[record.name] = f"{record.name} ({' or '.join(target.sequence.name for target in targets[:3])})"
            continue
        for target in targets:
            name, length = target.sequence.name, len(target.sequence)
            if target.offset is None and record.length not in (None, length):
                resized[name] = f"{name} ({record.length:,} in the file, {length:,} here)"
            if stretch := _placed(record, target):
                annotations.append(
                    Annotation(stretch, record.label, kind=record.kind, source=record.source, score=record.score)
                )
            elif target.offset is None:
                outside.append(f"line {record.line}: {record.start}-{record.end}, but {name} has 1-{length}")
            elif len(targets) == 1:
                outside.append(f"line {record.line}: {record.start}-{record.end} is not within {name}")
    missing = [_unmatched(name, count, alignment, k < 5) for k, (name, count) in enumerate(unmatched.items())]
    problems = (
        ("Matched no sequence", missing),
        ("Left out because the name fits several sequences", list(ambiguous.values())),
        ("Left out because they lie outside the sequence", outside),
        ("Lengths differ, so check the borders", list(resized.values())),
    )
    notes = [f"{heading}: {_listed(items)}." for heading, items in problems if items] + reading.notes[:LISTED]
    if not annotations:
        raise InputError(" ".join([f"read as {reading.format}, it annotates none of the sequences.", *notes]), source)
    return annotations, notes


def _placed(record: Record, target: Target) -> Stretch | None:
    name, length = target.sequence.name, len(target.sequence)
    if target.offset is None:
        return Stretch(name, record.start, record.end) if record.end <= length else None
    start, end = max(record.start - target.offset, 1), min(record.end - target.offset, length)
    return Stretch(name, start, end) if start <= end else None


def _unmatched(name: str, count: int, alignment: Alignment, with_hint: bool) -> str:
    nearest = get_close_matches(name, alignment.names, 1, 0.75) if with_hint else []
    return f"{name} ({counted(count, 'record')}{f'; nearest is {nearest[0]}' if nearest else ''})"


def _listed(items: list[str]) -> str:
    return "; ".join(items[:LISTED]) + (f"; and {len(items) - LISTED:,} more" if len(items) > LISTED else "")


def as_gff3(annotations: Iterable[Annotation]) -> str:
    lines = ["##gff-version 3"]
    for annotation in annotations:
        stretch, score = annotation.stretch, annotation.score
        cells = [quote(stretch.name, safe=":^*$@!+?|/"), quote(annotation.source, safe=" ") or "."]
        cells += [quote(annotation.kind, safe=" "), str(stretch.start), str(stretch.end)]
        cells += ["." if score is None else repr(score), ".", ".", "Name=" + quote(annotation.label, safe=" /()+:")]
        lines.append("\t".join(cells))
    return "\n".join(lines) + "\n"
