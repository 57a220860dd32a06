"""The formats: their names and extensions, what they can hold, and how each is recognised."""

import os
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

from ..arguments import expect
from ..errors import InputError
from ..fileio.text import PathLike, line_at
from .codecs import a2m, clustal, fasta, flat_files, msf, nexus, phylip, phylip_writer, pir, stockholm
from .records.contents import Contents, shown
from .records.letters import looks_like_sequence


@dataclass(frozen=True)
class Format:
    key: str
    title: str
    extensions: tuple[str, ...]  # the first is the usual one
    read: Callable[[str], Contents]
    write: Callable[[Contents], Iterator[str]] | None = None
    holds: tuple[str, ...] = ()  # besides names and rows


RAW, DESCRIPTIONS, LINES, SETS = "unaligned sequences", "descriptions", "annotation lines", "character sets"


def _phylip(key: str, title: str, strict: bool = False, sequential: bool = False) -> Format:
    read = partial(phylip.read, strict=strict, sequential=sequential)
    return Format(
        key, title, ("phy", "phylip", "ph"), read, partial(phylip_writer.write, strict=strict, sequential=sequential)
    )


_FASTA_EXTENSIONS = ("fa", "fasta", "fas", "afa", "faa", "fna", "ffn", "fsa", "fst", "mfa")
_ALL = (
    Format("fasta", "FASTA", _FASTA_EXTENSIONS, fasta.read, fasta.write, (RAW, DESCRIPTIONS)),
    Format("clustal", "Clustal", ("aln", "clustal", "clustalw", "clw"), clustal.read, clustal.write),
    Format(
        "stockholm",
        "Stockholm",
        ("sto", "stk", "sth", "stockholm"),
        stockholm.read,
        stockholm.write,
        (DESCRIPTIONS, LINES),
    ),
    _phylip("phylip", "PHYLIP"),
    _phylip("phylip-sequential", "PHYLIP, sequential", sequential=True),
    _phylip("phylip-strict", "PHYLIP, ten-letter names", strict=True),
    _phylip("phylip-strict-sequential", "PHYLIP, ten-letter names, sequential", strict=True, sequential=True),
    Format("nexus", "NEXUS", ("nex", "nexus", "nxs"), nexus.read, nexus.write, (SETS,)),
    Format("msf", "MSF", ("msf",), msf.read, msf.write),
    Format("pir", "PIR", ("pir", "nbrf", "ali"), pir.read, pir.write, (RAW, DESCRIPTIONS)),
    Format("a2m", "A2M", ("a2m",), a2m.read, a2m.write, (DESCRIPTIONS,)),
    Format("a3m", "A3M", ("a3m",), a2m.read, partial(a2m.write, dots=False), (DESCRIPTIONS,)),
    Format("genbank", "GenBank", ("gb", "gbk", "gbff", "gp", "genbank"), partial(flat_files.read, database="GenBank")),
    Format("embl", "EMBL", ("embl",), partial(flat_files.read, database="EMBL")),
    Format("uniprot", "UniProt", ("swiss",), partial(flat_files.read, database="UniProt")),
)
FORMATS = {format.key: format for format in _ALL}
WRITABLE = {key: format for key, format in FORMATS.items() if format.write}
_ALIASES = {
    "phylip-relaxed": "phylip",
    "phylip-interleaved": "phylip",
    "phylip-relaxed-sequential": "phylip-sequential",
}

_HEAD = 2**20
_SIGNATURES = {
    key: re.compile(pattern, re.MULTILINE)
    for key, pattern in {
        "stockholm": r"^[ \t]*#(?: ?(?i:STOCKHOLM) 1|=G[FSRC][ \t])",
        "nexus": r"^[ \t]*#(?i:NEXUS)\b",
        "msf": r"^!![AN]A_MULTIPLE_ALIGNMENT|^[^>\n]{0,300}?\bMSF: *[0-9]+ ",
        "genbank": r"^[ \t]*LOCUS  .{0,200}[0-9] (?:bp|aa|rc)\b",
        "uniprot": r"^[ \t]*ID   .{1,200} AA\.(?!\s*(?:XX|DT)\s)",  # EMBL has proteins too, from patents
        "embl": r"^[ \t]*ID   .{1,200};",
        "pir": rf"^[ \t]*>(?:{pir.KINDS});",
        "fasta": r"^[ \t\u00a0]*>",
    }.items()
}


def format_named(name: str, choices: dict[str, Format] = FORMATS) -> Format:
    """By its key or one of its extensions."""
    expect(name, str, "the name of a format")
    key = name.lower().lstrip(".")
    found = FORMATS.get(_ALIASES.get(key, key)) or _with_extension(key)
    if found is None or found.key not in choices:
        cause = f"unknown format {shown(name)}" if found is None else f"{found.title} can be read but not written"
        raise InputError(f"{cause}; choose from {', '.join(choices)}")
    return found


def extension_of(path: PathLike) -> str:
    return os.path.splitext(os.fspath(path).lower().removesuffix(".gz"))[1][1:]


def format_of_path(path: PathLike) -> Format | None:
    return _with_extension(extension_of(path))


def _with_extension(extension: str) -> Format | None:
    return next((format for format in _ALL if extension in format.extensions), None)


def reader_for(text: str, hint: Format | None = None) -> Callable[[str], Contents]:
    """By content. `hint`, from the file's name, decides only what content cannot: A2M and A3M are valid FASTA."""
    head = text[:_HEAD]
    key, limit = None, len(head)
    for candidate, signature in reversed(_SIGNATURES.items()):  # the earliest wins, and of those the most specific
        if (found := signature.search(head, 0, limit + 400)) and found.start() <= limit:
            key, limit = candidate, found.start()
    if key == "fasta" or (key == "pir" and "*" not in text and hint is FORMATS["fasta"]):
        return a2m.read if hint is not None and hint.key in ("a2m", "a3m") else a2m.read_fasta_or_a3m
    if key is not None:
        return FORMATS[key].read
    sizes, title = phylip.HEADER.search(head), clustal.HEADER.search(head, 0, 2**16)
    if title and "CLUSTAL" in title[0] and not (sizes and sizes.start() < title.start()):
        return clustal.read
    if sizes and head.count("\n", 0, sizes.start()) < 50:
        return phylip.read
    if title or hint is FORMATS["clustal"] or clustal.has_shape(head):
        return clustal.read
    raise _unrecognised(head)


def _unrecognised(head: str) -> InputError:
    start = len(head) - len(head.lstrip())
    first = head[start:].partition("\n")[0].strip()
    if first.startswith("@") and "\n+" in head:
        cause = "this is FASTQ; convert the reads to FASTA first"
    elif first.startswith(("##gff", "pin ", "region ", "apart ", "before ")):
        cause = "this holds annotations or constraints, not sequences; open the sequences first and then import it"
    elif first.lower().startswith(("<!doctype", "<html", "<?xml")):
        cause = "this is a web page or XML, not a sequence file; download the plain text instead"
    elif looks_like_sequence(first):
        cause = "these residues have no name; put a line such as '>name' above them"
    else:
        known = ", ".join(dict.fromkeys(format.title.partition(",")[0] for format in _ALL))
        cause = f"{shown(first)} does not start any format that Pinalign reads ({known})"
    return InputError(cause, line=line_at(head, start))
