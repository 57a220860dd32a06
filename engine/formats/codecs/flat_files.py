"""GenBank, EMBL and UniProt text, read by Biopython. Their features become annotations."""

import io
import re
import warnings
from collections.abc import Iterator
from typing import Any

from ...errors import InputError
from ...fileio.text import numbered_lines
from ...model import Annotation, Stretch
from ..records.contents import Contents, Record, note_skipped, shown
from ..records.letters import clean

_PARSERS = {"GenBank": ("genbank",), "EMBL": ("embl", "imgt"), "UniProt": ("swiss",)}  # IMGT is a dialect of EMBL
_LABELS = ("region_name", "label", "gene", "product", "standard_name", "site_type", "note", "description", "locus_tag")
# UniProt's keys, under the names that its GFF gives them.
_UNIPROT_KINDS = {
    "ACT_SITE": "active site", "BINDING": "binding site", "CARBOHYD": "glycosylation", "COILED": "coiled coil",
    "COMPBIAS": "compositional bias", "CONFLICT": "sequence conflict", "CROSSLNK": "cross-link",
    "DISULFID": "disulfide bond", "DNA_BIND": "dna binding", "INIT_MET": "initiator methionine",
    "INTRAMEM": "intramembrane", "LIPID": "lipidation", "METAL": "metal binding", "MOD_RES": "modified residue",
    "MUTAGEN": "mutagenesis", "NON_CONS": "non-adjacent residues", "NON_STD": "non-standard residue",
    "NON_TER": "non-terminal residue", "PROPEP": "propeptide", "SIGNAL": "signal peptide", "STRAND": "beta strand",
    "TOPO_DOM": "topological domain", "TRANSIT": "transit peptide", "TRANSMEM": "transmembrane",
    "UNSURE": "sequence uncertainty", "VAR_SEQ": "alternative sequence", "VARIANT": "natural variant",
    "ZN_FING": "zinc finger",
}  # fmt: skip
_NUMBERED_KINDS = ("domain", "repeat", "zinc finger", "dna binding", "motif")
_ANNOUNCED_LENGTH = re.compile(r"\s([0-9]{1,15}) (?:bp|aa)\b", re.IGNORECASE)


def read(text: str, database: str) -> Contents:
    """One raw sequence for each entry. `database` is GenBank, EMBL or UniProt."""
    notes: list[str] = []
    entries = _entries(text, "LOCUS" if database == "GenBank" else "ID ", notes)
    records = [_record(line, entry, database, notes) for line, entry in entries]
    return Contents(records, notes=notes)


def _entries(text: str, opening: str, notes: list[str]) -> Iterator[tuple[int, list[str]]]:
    """Each entry's lines, without the blank ones and the remarks around it that Biopython would refuse."""
    entry: list[str] = []
    first, outside = 0, []
    for number, line in numbered_lines(text):
        if line.lstrip().startswith(opening) and (not entry or line.startswith(opening)):
            if entry:
                break
            first, entry = number, [line.strip()]
        elif entry and line.strip() == "//":
            yield first, entry
            entry = []
        elif entry and line.strip():
            entry.append(line.rstrip().replace("\u00a0", " ") + "   " * (len(line.rstrip()) == 2))
        elif line.strip():
            outside.append((number, line))
    note_skipped(notes, "The text outside the entries was", outside)
    if entry:
        raise InputError("this entry does not end with '//'; is the file cut short?", line=first)


def _record(line: int, entry: list[str], database: str, notes: list[str]) -> Record:
    # The residues are read here, so that they keep their case and get the same checks as in any other format.
    start = next((index for index, text in enumerate(entry) if text.startswith(("ORIGIN", "SQ "))), len(entry)) + 1
    residues = clean("\n".join(entry[start:]), line + start).replace("-", "")
    if not residues:
        raise InputError("this entry holds no residues; download it with its sequence", line=line)
    if (announced := _ANNOUNCED_LENGTH.search(entry[0])) and int(announced[1]) != len(residues):
        raise InputError(f"this entry announces {int(announced[1]):,} residues but has {len(residues):,}", line=line)
    try:
        parsed = _parsed(entry, database, line)
    except InputError:
        parsed = _parsed(_without_features(entry), database, line)
        notes.append(f"The features of the entry at line {line:,} are malformed, so only its sequence was read.")
    name = parsed.name if parsed.id in (None, "", "XXX") or parsed.id.startswith(("<", ".", "unknown")) else parsed.id
    features = [feature for feature in parsed.features if feature.type != "source"]
    found = [_annotations(feature, len(residues), database) for feature in features]
    if skipped := found.count([]):
        notes.append(f"{shown(name)}: {skipped:,} of its features have no place in the sequence and were skipped.")
    description = _full_name(parsed.description) if database == "UniProt" else parsed.description
    annotations = tuple(annotation for parts in found for annotation in parts)
    return Record(name, residues, " ".join(description.split()), annotations=annotations, line=line)


def _parsed(entry: list[str], database: str, line: int) -> Any:
    from Bio import SeqIO

    causes = []
    for parser in _PARSERS[database]:
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                return SeqIO.read(io.StringIO("\n".join([*entry, "//\n"])), parser)
        except MemoryError:
            raise
        except Exception as error:  # Biopython fails on a damaged entry with errors of many kinds
            causes.append(" ".join(str(error).split())[:200] or type(error).__name__)
    raise InputError(f"this {database} entry cannot be read ({causes[0]})", line=line)


def _without_features(entry: list[str]) -> list[str]:
    kept, in_table = [], False
    for text in entry:
        if not (text.startswith("FT ") or (in_table and text.startswith(" "))):
            kept.append(text)
            in_table = text.startswith("FEATURES")
    return kept


def _full_name(description: str) -> str:
    found = re.search(r"Full=([^;{]+)", description)
    return found[1] if found else description


def feature_kind(key: str) -> str:
    """The `Annotation.kind` for a key of a feature table: ZN_FING is "zinc finger"."""
    return _UNIPROT_KINDS.get(key, key.lower().replace("_", " "))


def uniprot_label(note: str, kind: str) -> str:
    """A UniProt feature's note without its copy number, so that "SH3 1" and "SH3 2; atypical" are both "SH3"."""
    if kind not in _NUMBERED_KINDS:
        return note
    return re.sub(r"(^| )\d+(-\d+)?$", "", re.split(r";|\.$|\. \{", note)[0])


def _annotations(feature: Any, length: int, database: str) -> list[Annotation]:
    """One for each part of the feature that lies in this sequence."""
    kind = feature_kind(feature.type)
    values = filter(None, map(feature.qualifiers.get, _LABELS))
    value = next((value for value in values if value != ["other"]), "")  # GenPept's site type for "see the note"
    label = " ".join((value if isinstance(value, str) else value[0]).split())
    if "region_name" in feature.qualifiers:  # GenPept's conserved domains
        kind = "domain"
    if database == "UniProt":
        label = uniprot_label(label, kind)
    annotations = []
    for part in feature.location.parts if feature.location is not None else ():
        if not part.ref and isinstance(part.start, int) and isinstance(part.end, int):
            stretch = Stretch("", int(part.start) + 1, int(part.end))
            if 1 <= stretch.start <= stretch.end <= length:
                annotations.append(Annotation(stretch, label or kind.capitalize(), kind=kind, source=database))
    return annotations
