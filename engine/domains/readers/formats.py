"""Telling the formats of annotation files apart."""

import re
from collections.abc import Callable

from ...errors import InputError
from . import bed, cd_search, gff, hmmer, interproscan, jalview, pfam_scan, table, uniprot
from .annotation_file import AnnotationFile
from .records import Reading

# Each reader returns None for a file that is not in its format. The stricter a format's shape, the earlier it stands.
_READERS: tuple[Callable[[AnnotationFile], Reading | None], ...] = (
    hmmer.read,
    pfam_scan.read,
    interproscan.read,
    cd_search.read,
    jalview.read,
    gff.read,
    uniprot.read,
    bed.read,
    table.read,
)

# Files that are easily taken for those above: a pattern for their first lines, and what to tell the user.
_NOT_READ = (
    (r"^# \w*hmm\w+ :: ", "HMMER's main report; run the search with --domtblout, and load that table"),
    (r"^#\s*target name.*\bexp +reg\b", "HMMER's --tblout, which has no positions; run the search with --domtblout"),
    (
        r"^# (Sequence|hit) scores$",
        "HMMER's table for Pfam or Dfam; run the search with --domtblout, or nhmmer with --tblout",
    ),
    (r"\A\s*(<\?xml|\{\s*\"|\[\s*\{)", "XML or JSON; choose TSV or GFF3 in the program that wrote it"),
    (r"\AJALVIEW_ANNOTATION", "a Jalview annotations file, which describes columns; export the features instead"),
    (r"\A##fileformat=VCF", "a VCF file of variants; convert it to BED or GFF3"),
    (
        r"\A(#.*\n)*([^\t\n]+\t){2}\d+\.\d+(\t\d+){7}\t[\d.e-]+\t *[\d.e+]+$",
        "BLAST's table, with positions in both query and subject; head the columns to use name, start and end",
    ),
)
_OPENING_LINES = 20


def read_records(file: AnnotationFile) -> Reading:
    """What the file says, in whichever format its contents show it to be."""
    opening = "\n".join(text for _, text in file.lines[:_OPENING_LINES])
    for pattern, what in _NOT_READ:
        if re.search(pattern, opening, re.MULTILINE) and not table.has_heading(file):
            raise InputError(f"this is {what}")
    for read in _READERS:
        if reading := read(file):
            return reading
    raise InputError(
        "no annotations found; expected GFF3, BED, Jalview features, a table from HMMER, pfam_scan, InterProScan, "
        "CD-Search or UniProt, or a table with the columns name, start and end"
    )
