"""What PAML adds to a PHYLIP header: option G, which assigns the columns to genes, and GC, to codon positions."""

import re

from ...errors import InputError
from ...fileio import limits
from ...model.markup import ColumnSets

Lines = list[tuple[int, str]]

_GENE_LINE = re.compile(r"\s*+G\s*+([0-9]{1,9})((?:\s++[0-9]{1,15}+)*+)\s*+", re.IGNORECASE)


def split_off_genes(lines: Lines, options: set[str], width: int) -> tuple[ColumnSets, Lines]:
    """The genes as character sets, and the lines that follow their definition."""
    if "G" not in options:
        return (), lines
    limits.check_memory(width * limits.MEMORY_PER_SET_MEMBER, "a character set")
    if not (found := _GENE_LINE.fullmatch(lines[0][1])):
        if "C" not in options:
            raise InputError("option G needs a line such as 'G 2 300 150' below the header", line=lines[0][0])
        return tuple((f"position_{start + 1}", frozenset(range(start, width, 3))) for start in range(3)), lines
    count, lengths, used = int(found[1]), list(map(int, found[2].split())), 1
    if lengths:
        fits = len(lengths) == count and sum(lengths) in (width, width / 3)
        genes = [gene for gene, length in enumerate(lengths, 1) for _ in range(length)] if fits else []
    else:
        genes, used = _gene_of_each_site(lines, count, width)
    if len(genes) not in (width, width / 3) or not all(1 <= gene <= count for gene in genes):
        raise InputError(f"these genes do not add up to the {width:,} columns, or to their codons", line=lines[0][0])
    columns: dict[int, list[int]] = {}
    for column in range(width):
        columns.setdefault(genes[column * len(genes) // width], []).append(column)  # codeml counts in codons
    return tuple((f"gene_{gene}", frozenset(columns[gene])) for gene in sorted(columns)), lines[used:]


def _gene_of_each_site(lines: Lines, count: int, width: int) -> tuple[list[int], int]:
    """From the lines of digits below the G line, and how many lines that took. Past nine genes they are spaced."""
    genes: list[int] = []
    used = 1
    while used < len(lines) and len(genes) < width and re.fullmatch(r"[0-9\s]+", lines[used][1]):
        genes += map(int, re.findall(r"[0-9]{1,9}" if count > 9 else r"[0-9]", lines[used][1]))
        used += 1
    return genes, used
