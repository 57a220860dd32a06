"""The .pinalign project file: JSON that holds a whole snapshot and the window's view of it.

Numbers count from 1 in the file, as they do for users. Nothing in a file is trusted until it has been checked.
"""

import json
import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import asdict, fields
from typing import Any

from ..constraints.compatibility import is_compatible
from ..constraints.holding import broken
from ..constraints.text import parse_constraint
from ..constraints.validate import validate, validate_stretch
from ..errors import InputError
from ..fileio import limits
from ..model import Alignment, Annotation, Markup, Sequence, Settings, Stretch
from ..model.markup import ColumnSets
from ..model.numbering import LARGEST_NUMBER, Numbering
from ..model.settings import METHODS
from ..runtime.jobs import check_cancelled
from ..snapshot import Snapshot
from .assemble import alignment_of
from .records.contents import shown
from .records.letters import clean

EXTENSION = "pinalign"
VERSION = 2
GENETIC_CODES = {*range(1, 7), *range(9, 17), *range(21, 34)}

_KIND_NAMES = {str: "text", int: "a whole number", float: "a number", bool: "true or false", list: "a list"}
_REQUIRED: Any = object()


def is_project(text: str) -> bool:
    return re.match(r'\s*+\{\s*+"', text) is not None


def project_pieces(snapshot: Snapshot, view: dict[str, Any]) -> Iterator[str]:
    """One line for each sequence, constraint and annotation, so that versions of a project can be compared."""
    alignment, markup = snapshot.alignment, snapshot.markup
    rows = alignment.each_text() if snapshot.aligned else (sequence.residues for sequence in alignment.sequences)
    values = {
        "version": VERSION,
        "aligned": snapshot.aligned,
        "method": snapshot.method,
        "genetic_code": snapshot.genetic_code,
        "settings": {name: value for name, value in asdict(snapshot.settings).items() if value is not None},
        "hidden": [name for name in alignment.names if name in snapshot.hidden],
        "mask": _runs(snapshot.mask, alignment.width),
        "notes": markup.notes,
        "datatype": markup.datatype,
        "view": view,
    }
    lists: dict[str, Iterable[Any]] = {
        "sequences": map(_sequence_entry, alignment.sequences, rows),
        "constraints": map(str, snapshot.constraints),
        "annotations": map(_annotation_entry, snapshot.annotations),
        "unaligned": map(asdict, snapshot.unaligned),
        "tracks": _fitted(markup.tracks, alignment.width),
        "column_sets": _set_entries(markup.column_sets, alignment.width),
        "partitions": ((name, _set_entries(parts, alignment.width)) for name, parts in markup.partitions),
        "row_sets": ((name, [row for row in alignment.names if row in rows]) for name, rows in markup.row_sets),
    }
    yield '{\n"format": "pinalign"'
    yield from (f',\n"{key}": {_json(value)}' for key, value in values.items())
    for key, items in lists.items():
        yield f',\n"{key}": ['
        yield from (f"{',' * bool(index)}\n  {_json(item)}" for index, item in enumerate(items))
        yield "\n]"
    yield "\n}\n"


def _json(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False, default=lambda number: number.item())  # numpy's scalars


def _sequence_entry(sequence: Sequence, row: str) -> dict[str, Any]:
    optional = {
        "description": sequence.description,
        "notes": sequence.notes,
        "tracks": _fitted(sequence.tracks, len(sequence)),
        "codons": sequence.codons,
        "number": sequence.number,
        "numbering": sequence.numbering and asdict(sequence.numbering),
    }
    return {"name": sequence.name, **{key: value for key, value in optional.items() if value}, "row": row}


def _annotation_entry(annotation: Annotation) -> dict[str, Any]:
    stretch, score = annotation.stretch, annotation.score
    entry = {"name": stretch.name, "start": stretch.start, "end": stretch.end}
    entry |= {"label": annotation.label, "kind": annotation.kind, "source": annotation.source}
    return entry | ({"score": score} if score is not None and math.isfinite(score) else {})


def _fitted(tracks: tuple[tuple[str, str], ...], length: int) -> list[tuple[str, str]]:
    return [(tag, marks[:length].ljust(length, ".")) for tag, marks in tracks]


def _set_entries(sets: ColumnSets, width: int) -> list[tuple[str, list[list[int]]]]:
    return [(name, _runs(columns, width)) for name, columns in sets]


def _runs(columns: frozenset[int], width: int) -> list[list[int]]:
    runs: list[list[int]] = []
    for column in sorted(column for column in columns if column < width):
        if runs and runs[-1][1] == column:
            runs[-1][1] += 1
        else:
            runs.append([column + 1, column + 1])
    return runs


def read_project(text: str) -> tuple[Snapshot, dict[str, Any]]:
    try:
        data = json.loads(text)
    except (ValueError, RecursionError) as error:
        cause = "this is not a Pinalign project, or it is damaged or cut short"
        raise InputError(cause, line=getattr(error, "lineno", None)) from None
    if data.get("format") != "pinalign":
        raise InputError("this is JSON, but not a Pinalign project")
    if isinstance(version := data.get("version"), int | float) and version > VERSION:
        raise InputError(
            f"this project was saved by a newer Pinalign (project version {version}; this one reads up to {VERSION}); "
            "update Pinalign to open it"
        )
    try:
        if _get(data, "version", int) < 1:
            raise InputError("'version' must be at least 1")
        return _snapshot(data), _get(data, "view", dict, {})
    except InputError as error:
        if "memory" in error.cause:
            raise
        raise InputError(f"this project is damaged: {error.cause}") from None


def _snapshot(data: dict[str, Any]) -> Snapshot:
    aligned = _get(data, "aligned", bool)
    alignment = _alignment(_items(data, "sequences", dict), aligned)
    constraints = tuple(map(parse_constraint, _items(data, "constraints", str)))
    for constraint in constraints:
        validate(constraint, alignment)
    active = [constraint for constraint in constraints if constraint.enabled]
    if aligned and (failing := broken(active, alignment)):
        raise InputError(f"the alignment does not satisfy {shown(str(failing[0]))}")
    if not aligned and not is_compatible(active, alignment):
        raise InputError("its constraints contradict each other")
    hidden = _rows(data, "hidden", alignment, "the hidden row")
    method, code = _get(data, "method", str, None), _get(data, "genetic_code", int, None)
    if method not in (None, *METHODS) or code not in (None, *GENETIC_CODES):
        raise InputError("its method or genetic code is unknown")
    return Snapshot(
        alignment=alignment,
        aligned=aligned,
        constraints=constraints,
        settings=_settings(_get(data, "settings", dict)),
        method=method,
        annotations=tuple(_annotation(entry, alignment) for entry in _items(data, "annotations", dict)),
        markup=_markup(data, alignment),
        mask=_columns(_get(data, "mask", list), alignment),
        hidden=hidden,
        unaligned=tuple(_stretch(entry, alignment) for entry in _items(data, "unaligned", dict)),
        genetic_code=code,
    )


def _markup(data: dict[str, Any], alignment: Alignment) -> Markup:
    def column_sets(entry: dict[str, Any], key: str) -> ColumnSets:
        return tuple((name, _columns(runs, alignment)) for name, runs in _pairs(entry, key, list))

    return Markup(
        notes=_pairs(data, "notes", str, []),
        tracks=_tracks(data, alignment.width),
        column_sets=column_sets(data, "column_sets"),
        partitions=tuple(
            (name, column_sets({name: parts}, name)) for name, parts in _pairs(data, "partitions", list, [])
        ),
        row_sets=tuple(
            (name, _rows({name: rows}, name, alignment, "the row")) for name, rows in _pairs(data, "row_sets", list, [])
        ),
        datatype=_get(data, "datatype", str, None),
    )


def _rows(entry: dict[str, Any], key: str, alignment: Alignment, what: str) -> frozenset[str]:
    names = frozenset(_items(entry, key, str))
    if strangers := names - alignment.row_of.keys():
        raise InputError(f"{what} {shown(min(strangers))} does not exist")
    return names


def _alignment(entries: list[dict[str, Any]], aligned: bool) -> Alignment:
    sequences: list[Sequence] = []
    rows: list[str] = []
    for entry in entries:
        check_cancelled()
        name, row, codons = _get(entry, "name", str), _get(entry, "row", str), _get(entry, "codons", str, "")
        residues = row.replace("-", "")
        if not name or "\n" in name or "\r" in name:
            raise InputError(f"{shown(name)} is no name")
        if clean(row) != row or clean(codons) != codons or len(codons) not in (0, 3 * len(residues)):
            raise InputError(f"the letters of {shown(name)} are not valid")
        if len(row) != (len(rows[0] if rows else row) if aligned else len(residues)):
            raise InputError(f"the row of {shown(name)} has the wrong length")
        notes, tracks = _pairs(entry, "notes", str, []), _tracks(entry, len(residues))
        if (number := _get(entry, "number", int, None)) is not None and number < 1:
            raise InputError(f"the number of {shown(name)} must be at least 1")
        description, numbering = _get(entry, "description", str, ""), _get(entry, "numbering", dict, None)
        if numbering is not None:
            numbering = _numbering(numbering, name, len(codons.replace("-", "") or residues))
        sequences.append(Sequence(name, residues, description, notes, tracks, codons, number, numbering))
        rows.append(row)
    if len({sequence.name for sequence in sequences}) < len(sequences):
        raise InputError("two sequences have the same name")
    return alignment_of(sequences, rows)


def _numbering(entry: dict[str, Any], name: str, length: int) -> Numbering:
    runs = _items(entry, "runs", list)
    if not all(len(run) == 2 and all(_is(each, int) and 0 <= each <= LARGEST_NUMBER for each in run) for run in runs):
        raise InputError(f"the numbering of {shown(name)} must be given as [first number, length]")
    numbering = Numbering(_get(entry, "source", str), tuple(map(tuple, runs)), _get(entry, "minus_strand", bool))
    below_one = numbering.minus_strand and any(0 < first < count for first, count in runs)
    if runs and (numbering.length != length or below_one):
        raise InputError(f"the numbering of {shown(name)} does not fit its residues")
    return numbering


def _settings(entry: dict[str, Any]) -> Settings:
    known = {field.name: field for field in fields(Settings)}
    for name in entry:
        if name not in known:
            raise InputError(f"there is no setting {shown(name)}")
        _get(entry, name, next(kind for kind in (bool, float, str, int) if issubclass(kind, known[name].type)))  # type: ignore[arg-type]
    return Settings(**entry)


def _annotation(entry: dict[str, Any], alignment: Alignment) -> Annotation:
    label, kind, source = (_get(entry, key, str) for key in ("label", "kind", "source"))
    return Annotation(
        _stretch(entry, alignment), label, kind=kind, source=source, score=_get(entry, "score", float, None)
    )


def _stretch(entry: dict[str, Any], alignment: Alignment) -> Stretch:
    stretch = Stretch(_get(entry, "name", str), _get(entry, "start", int), _get(entry, "end", int))
    validate_stretch(stretch, alignment)
    if stretch.end < stretch.start:
        raise InputError(f"{stretch} runs backwards")
    return stretch


def _columns(runs: list[Any], alignment: Alignment) -> frozenset[int]:
    reached = 0
    for run in runs:
        if not (_is(run, list) and len(run) == 2 and _is(run[0], int) and _is(run[1], int)):
            raise InputError("columns must be given as [first, last]")
        if not reached < run[0] <= run[1] <= alignment.width:
            raise InputError(f"columns {run[0]}-{run[1]} are out of order or outside the alignment")
        reached = run[1]
    limits.check_memory(sum(last - first for first, last in runs) * limits.MEMORY_PER_SET_MEMBER, "a set of columns")
    return frozenset(column for first, last in runs for column in range(first - 1, last))


def _tracks(entry: dict[str, Any], length: int) -> tuple[tuple[str, str], ...]:
    tracks = _pairs(entry, "tracks", str, [])
    for tag, marks in tracks:
        if len(marks) != length:
            raise InputError(f"the track {shown(tag)} has {len(marks):,} marks instead of {length:,}")
    return tracks


def _pairs(entry: dict[str, Any], key: str, kind: type, default: Any = _REQUIRED) -> tuple[tuple[str, Any], ...]:
    pairs = _items(entry, key, list, default)
    if not all(len(pair) == 2 and _is(pair[0], str) and _is(pair[1], kind) for pair in pairs):
        raise InputError(f"each entry of '{key}' must be a name and {_KIND_NAMES[kind]}")
    return tuple((name, value) for name, value in pairs)


def _items(entry: dict[str, Any], key: str, kind: type, default: Any = _REQUIRED) -> list[Any]:
    items = _get(entry, key, list, default)
    if not all(_is(item, kind) for item in items):
        raise InputError(f"each entry of '{key}' must be {_KIND_NAMES.get(kind, 'an object')}")
    return items


def _get(entry: dict[str, Any], key: str, kind: type, default: Any = _REQUIRED) -> Any:
    if (value := entry.get(key)) is None and default is not _REQUIRED:
        return default
    if not _is(value, kind):
        raise InputError(f"'{key}' must be {_KIND_NAMES.get(kind, 'an object')}")
    return value


def _is(value: Any, kind: type) -> bool:
    return type(value) is kind or (kind is float and type(value) is int and abs(value) < 1e300)
