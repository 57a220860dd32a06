"""Stockholm, with its four kinds of annotation line."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field

from ...errors import InputError
from ...fileio.text import numbered_lines
from ...model import Markup
from ..records.contents import Contents, Record, listed, require_equal_lengths, shown
from ..records.letters import clean
from ..records.names import fit_names, one_word


@dataclass
class _Marks:
    line: int
    pieces: list[str] = field(default_factory=list)


class _Reader:
    """Rows are known by their name and, with `twins`, by how often that name came before in the block."""

    def __init__(self, twins: bool) -> None:
        self.twins = twins
        self.rows: dict[tuple[str, int], _Marks] = {}
        self.row_tracks: dict[tuple[str, int], dict[str, _Marks]] = {}
        self.row_notes: dict[str, list[tuple[str, str]]] = {}
        self.tracks: dict[str, _Marks] = {}
        self.file_notes: list[tuple[str, str]] = []
        self.in_block: Counter[str] = Counter()
        self.repeats = False
        self.notes: list[str] = []

    def read(self, text: str) -> None:
        lines = numbered_lines(text)
        if "STOCKHOLM" in text[: 2**16].upper():
            next((line for _, line in lines if line.replace(" ", "").upper().startswith("#STOCKHOLM")), None)
        for number, line in lines:
            if not (line := line.strip()):
                self.in_block.clear()
            elif line.startswith("//"):
                if more := next((number for number, line in lines if line.strip()), None):
                    self.notes.append(f"Only the first alignment was read; the file goes on at line {more}.")
                return
            elif line[0] == "#":
                self._annotation(number, line)
            else:
                self._row(number, line)
        self.notes.append("The closing '//' is missing, so the file may be cut short.")

    def _row(self, number: int, line: str) -> None:
        name, *rest = line.split(None, 1)
        if not rest:
            raise InputError(f"expected a name and then residues, not {shown(line)}", line=number)
        self.in_block[name] += 1
        self.repeats |= self.in_block[name] > 1
        self.rows.setdefault(self._key(name), _Marks(number)).pieces.append(clean(rest[0], number))

    def _key(self, name: str) -> tuple[str, int]:
        return name, max(self.in_block[name], 1) if self.twins else 1

    def _annotation(self, number: int, line: str) -> None:
        kind = line.split(None, 1)[0]
        if kind not in ("#=GF", "#=GC", "#=GS", "#=GR"):
            return
        keys = 1 if kind in ("#=GF", "#=GC") else 2
        words = line.split(None, keys + 1)
        if len(words) <= keys:
            raise InputError(f"this {kind} line has no tag", line=number)
        tag, text = words[keys], "".join(words[keys + 1 :])
        if kind == "#=GF":
            self.file_notes.append((tag, text))
        elif kind == "#=GS":
            self.row_notes.setdefault(words[1], []).append((tag, text))
        else:
            tracks = self.tracks if kind == "#=GC" else self.row_tracks.setdefault(self._key(words[1]), {})
            tracks.setdefault(tag, _Marks(number)).pieces.append("".join(text.split()))

    def records(self) -> list[Record]:
        return [Record(name, "".join(row.pieces), line=row.line) for (name, _), row in self.rows.items()]


def read(text: str) -> Contents:
    reader = _Reader(twins=False)
    reader.read(text)
    records = reader.records()
    if reader.repeats and (len(records) == 1 or len({len(record.text) for record in records}) > 1):
        reader = _Reader(twins=True)
        reader.read(text)
        records = reader.records()
    if not records:
        raise InputError("this Stockholm file has no sequences")
    require_equal_lengths(records)
    width = len(records[0].text)
    for key, record in zip(reader.rows, records, strict=True):
        notes = reader.row_notes.get(record.name, [])
        record.description = " ".join(text for tag, text in notes if tag == "DE").strip()
        record.notes = tuple(note for note in notes if note[0] != "DE")
        record.tracks = _joined(reader.row_tracks.pop(key, {}), width)
    for (name, _), tracks in reader.row_tracks.items():
        line = min(marks.line for marks in tracks.values())
        raise InputError(f"this line annotates {shown(name)}, but there is no such sequence", line=line)
    if strangers := [shown(name) for name in reader.row_notes if (name, 1) not in reader.rows]:
        reader.notes.append(f"#=GS lines about sequences that are not in the file were skipped: {listed(strangers)}.")
    markup = Markup(tuple(reader.file_notes), _joined(reader.tracks, width))
    return Contents(records, True, markup, notes=reader.notes)


def _joined(tracks: dict[str, _Marks], width: int) -> tuple[tuple[str, str], ...]:
    for tag, marks in tracks.items():
        if (length := sum(map(len, marks.pieces))) != width:
            raise InputError(f"{shown(tag)} has {length:,} marks for {width:,} columns", line=marks.line)
    return tuple((tag, "".join(marks.pieces)) for tag, marks in tracks.items())


def write(contents: Contents) -> Iterator[str]:
    fit_names(contents, "Stockholm", lambda name: "_" * name.startswith(("#", "//")) + one_word(name))
    records, markup = contents.records, contents.markup
    yield "# STOCKHOLM 1.0\n"
    for tag, text in markup.notes:
        yield f"#=GF {tag} {len(records) if tag == 'SQ' else text}\n"
    longest = max(len(record.name) for record in records)
    for record in records:
        for tag, text in (*[("DE", record.description)] * bool(record.description), *record.notes):
            if text:  # other programs refuse a tag without text
                yield f"#=GS {record.name:<{longest}} {tag} {text}\n"
    lines = []
    for record in records:
        lines.append((record.name, record.text))
        lines.extend((f"#=GR {record.name:<{longest}} {tag}", marks) for tag, marks in record.tracks)
    lines.extend((f"#=GC {tag}", marks) for tag, marks in markup.tracks)
    margin = max(len(label) for label, _ in lines)
    yield "\n"
    yield from (f"{label:<{margin}}  {text}\n" for label, text in lines)
    yield "//\n"
