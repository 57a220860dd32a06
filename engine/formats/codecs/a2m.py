"""A2M and A3M: FASTA in which upper case and `-` fill the match columns and lower case is inserted between them.

A2M pads the inserts with dots; A3M leaves the dots out. Usually the first row is the query of a search, and the match
columns are exactly its residues.
"""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from string import ascii_lowercase

import numpy as np

from ...errors import InputError
from ...fileio import limits
from ...model import GAP, Markup, Sequence
from ...model.follow import NO_MARK, marks_at
from ...runtime.jobs import check_cancelled
from ...scoring.alphabet import detect_alphabet
from ..records import tags
from ..records.contents import Contents, Record, shown, wrapped
from ..records.names import fit_names
from ..records.signs import settle_frameshifts, settle_signs
from . import colabfold, fasta

TAGS = (*tags.HHSUITE_ROWS, tags.CHAIN, tags.COPIES)  # the annotation that A3M has a place for
TRACKS_SOUGHT_IN = 2**16  # characters; HH-suite puts its tracks above the query

_LOWER = ascii_lowercase.encode()
_DOT = ord(".")
_TRACK_HEADER = re.compile(rf"^>(?:{'|'.join(tags.HHSUITE_ROWS)})\s", re.MULTILINE)


def read(text: str) -> Contents:
    """A file that is known to be A2M or A3M. HH-suite's `ss_pred` and similar entries become tracks."""
    notes: list[str] = []
    chains, text = colabfold.split_off_chains(text)
    parser, records, headers, marks = fasta.EntryParser(), [], [], []
    for entry in fasta.entries(text, notes):
        if (tag := "".join(entry.header.split()[:1])) in tags.HHSUITE_ROWS:
            marks.append((tag, "".join(entry.body.split()), entry.line))
        else:
            records.append(parser.record(entry))
            headers.append(entry.header)
    parser.tell(notes)
    if not records:
        raise InputError("there are annotation lines but no sequences")
    settle_frameshifts(records, notes)
    _keep_headers(records, headers)
    if _is_aligned_fasta(records):
        notes.append("Letter case does not mark match columns here, so this was read as aligned FASTA.")
        settle_signs(records, notes)
        matches = np.arange(width := len(records[0].text))
    else:
        matches, width = _place_inserts(records)
    if chains:
        colabfold.label_chains(records[0], chains, notes)
    tracks = tuple((tag, _spread(tag, row, line, matches, width)) for tag, row, line in marks)
    return Contents(records, True, Markup(tracks=tracks), notes=notes)


def read_fasta_or_a3m(text: str) -> Contents:
    """For a file whose name does not say which it is."""
    if _TRACK_HEADER.search(text, 0, TRACKS_SOUGHT_IN) or colabfold.split_off_chains(text[:TRACKS_SOUGHT_IN])[0]:
        return read(text)
    notes: list[str] = []
    records = fasta.parse(text, notes)
    if len({len(record.text) for record in records}) > 1 and _agree_in_matches(records):
        if _is_masked(records):
            notes.append("Lower case was read as masking. If it marks inserts, open this file as A3M.")
        else:
            del records
            contents = read(text)
            contents.notes.append("This was read as A3M: lower-case letters are inserts between the aligned columns.")
            return contents
    return fasta.settled(records, notes)


def _agree_in_matches(records: list[Record]) -> bool:
    first = records[0].text
    count = _match_count(first)
    return bool(first.strip(ascii_lowercase + ".-")) and all(_match_count(each.text) == count for each in records)


def _is_masked(records: list[Record]) -> bool:
    """Whether lower case more likely marks repeats or flanks: no gaps, and DNA or lower case in the first row."""
    if any("-" in record.text for record in records):
        return False
    first = records[0].text
    return first != first.upper() or detect_alphabet(Sequence(each.name, each.text) for each in records) != "protein"


def _is_aligned_fasta(records: list[Record]) -> bool:
    """Whether the rows are equally long although their case is not A2M's."""
    if len({len(record.text) for record in records}) != 1:
        return False
    caseless = all(record.text == record.text.lower() for record in records)
    return caseless or len({_match_count(record.text) for record in records}) > 1


def _keep_headers(records: list[Record], headers: list[str]) -> None:
    """ColabFold pairs chains by the tabs in headers, and repeats identifiers. Names can keep neither."""
    uses = Counter(record.name for record in records)
    for record, header in zip(records, headers, strict=True):
        if uses[record.name] > 1 or header != record.header:
            record.notes = ((tags.HEADER, header),)
        if uses[record.name] > 1:  # the description may become part of the name
            record.description = " ".join(record.description.split())


def _place_inserts(records: list[Record]) -> tuple[np.ndarray, int]:
    """Give all rows the same columns, and mark the query. Returns the match columns, and the width."""
    first = records[0].text
    if (residues := first.replace(".", "")).isupper() and "-" not in residues:
        records[0].notes += ((tags.QUERY, "yes"),)
    if len({len(record.text) for record in records}) == 1 and any("." in record.text for record in records):
        codes, inserted = _letters(first)
        for record in records:
            record.text = record.text.replace(".", "-")
        return np.flatnonzero(~inserted & (codes != _DOT)), len(first)
    return _expand_inserts(records)


def _expand_inserts(records: list[Record]) -> tuple[np.ndarray, int]:
    """Make room for the longest insert at each place. Returns the match columns, and the width."""
    for record in records:
        record.text = record.text.replace(".", "")
    count = _match_count(records[0].text)
    room = np.zeros(count + 1, np.int64)
    for record in records:
        if (own := _match_count(record.text)) != count:
            raise InputError(
                f"{shown(record.name)} has {own:,} match columns (upper case or '-'), but "
                f"{shown(records[0].name)} has {count:,}",
                line=record.line,
            )
        if len(record.text) > count:
            _, inserted = _letters(record.text)
            np.maximum(room, np.bincount(np.cumsum(~inserted)[inserted], minlength=count + 1), out=room)
    matches, width = np.cumsum(room[:-1]) + np.arange(count), count + int(room.sum())
    limits.check_shape(len(records), width)
    starts = np.concatenate([[0], matches + 1])
    for record in records if width > count else ():
        check_cancelled()
        letters, inserted = _letters(record.text)
        row = np.full(width, GAP, np.uint8)
        row[matches] = letters[~inserted]
        places = np.cumsum(~inserted)[inserted]
        row[starts[places] + np.arange(len(places)) - np.searchsorted(places, places)] = letters[inserted]
        record.text = row.tobytes().decode("ascii")
    return matches, width


def _match_count(row: str) -> int:
    return len(row.encode("ascii").translate(None, _LOWER + b"."))


def _letters(row: str) -> tuple[np.ndarray, np.ndarray]:
    """The codes of a row, and which of them are lower case."""
    letters = np.frombuffer(row.encode("ascii"), np.uint8)
    return letters, letters >= ord("a")


def _spread(tag: str, marks: str, line: int, matches: np.ndarray, width: int) -> str:
    """A track of the match columns, as one of all columns."""
    if len(marks) == width:
        return marks
    if len(marks) != len(matches):
        raise InputError(f"{tag} has {len(marks):,} marks for {len(matches):,} columns", line=line)
    spread = np.full(width, NO_MARK)
    spread[matches] = list(marks)
    return "".join(spread)


def write(contents: Contents, dots: bool = True) -> Iterator[str]:
    """A2M, or without `dots` A3M, which also starts with its query and holds ColabFold's and HH-suite's lines."""
    title, records, notes = "A2M" if dots else "A3M", contents.records, contents.notes
    query = next((record for record in records if tags.QUERY in dict(record.notes)), None)
    inserts = _insert_columns(contents, query)
    if not dots:
        if query and query is not records[0] and contents.reference in ("", query.text):
            records = [query, *(record for record in records if record is not query)]
            notes.append(f"A3M starts with its query, so {shown(query.name)} was moved to the top.")
        yield from _a3m_preface(replace(contents, records=records), inserts)
    recased = loose = False
    for header, record in zip(_headers(replace(contents, records=records), title), records, strict=True):
        upper, lower = (_letters(text)[0] for text in (record.text.upper(), record.text.lower().replace("-", ".")))
        letters = np.where(inserts, lower, upper)
        row = letters.tobytes().decode("ascii")
        recased = recased or row.replace(".", "-") != record.text
        loose = loose or bool(((letters[:-1] == _DOT) & (letters[1:] >= ord("a"))).any())
        yield f">{header}\n{wrapped(row) if dots else row.replace('.', '')}\n"
    if recased:
        notes.append(f"{title} tells match columns from inserts by letter case, so some letters changed case.")
    if loose and not dots:
        notes.append("A3M does not record how inserts are aligned with each other.")
    if not dots and (inserts != (_letters(records[0].text)[0] == GAP)).any():
        notes.append(
            f"The first row, {shown(records[0].name)}, has gaps or inserts, which AlphaFold and ColabFold do not allow "
            "in a query. To make a row the query, put it first and choose it as the reference."
        )


def _a3m_preface(contents: Contents, inserts: np.ndarray) -> Iterator[str]:
    """ColabFold's line of chains and HH-suite's tracks, which both describe the match columns."""
    yield colabfold.first_line(contents, inserts)
    for tag, marks in contents.markup.tracks:
        if tag in tags.HHSUITE_ROWS:
            blank = "0" if tag == "ss_conf" else "-"
            yield f">{tag}\n{marks_at(marks, np.flatnonzero(~inserts)).replace(NO_MARK, blank)}\n"


def _headers(contents: Contents, title: str) -> list[str]:
    """Each header as it was read, unless its row has been given another name or description since."""
    originals = [_original_header(record) for record in contents.records]
    unchanged = {record.name for record, original in zip(contents.records, originals, strict=True) if original}
    fit_names(contents, title, lambda name: name if name in unchanged else fasta.identifier(name))
    return [original or _new_header(record) for record, original in zip(contents.records, originals, strict=True)]


def _original_header(record: Record) -> str | None:
    original = dict(record.notes).get(tags.HEADER, "")
    unnumbered = re.sub(r"_[0-9]+$", "", record.name)  # repeated names were numbered on reading
    spellings = [[*name.split(), *record.description.split()] for name in (record.name, unnumbered)]
    return original if original and original.split() in spellings else None


def _new_header(record: Record) -> str:
    tabbed = re.match(r"\S+\t", dict(record.notes).get(tags.HEADER, ""))
    return f"{record.name}\t{record.description}" if tabbed and record.description else record.header


def _insert_columns(contents: Contents, query: Record | None) -> np.ndarray:
    """The gaps of the chosen reference, else of the query, else of an RF line; else what case marks beyond doubt."""
    upper, lower, caseless = np.zeros((3, contents.width), bool)
    for record in contents.records:
        letters, inserted = _letters(record.text)
        lower |= inserted
        upper |= ~inserted & (letters != GAP)
        caseless |= (letters == ord("*")) | (letters == ord("?"))
    if reference := contents.reference or (query and query.text.strip("-") and query.text):
        return (_letters(reference)[0] == GAP) & ~caseless
    if marks := dict(contents.markup.tracks).get("RF"):
        return np.isin(list(marks), list(".-~_")) & ~caseless
    return lower if upper.any() and not (upper & lower).any() else np.zeros_like(lower)
