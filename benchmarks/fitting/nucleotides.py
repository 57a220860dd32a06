"""The families that the models of nucleotides are fitted on: real RNA, simulated DNA, and proteins as genes."""

import zlib
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from benchmarks.common import data_folder, parse_fasta
from benchmarks.fitting.examples import UNKNOWN, AlignedFamily
from benchmarks.fitting.families import Family, core_columns, fitting_families, sampled
from benchmarks.fitting.simulator import ABSENT, back_translated, coding_process, evolve, noncoding_process
from pinalign.engine.evidence.codons import AMINO_ACIDS, CODON_BASES, amino_acids
from pinalign.engine.evidence.symbols import NO_RESIDUE, spell

HELD_OUT = 6  # one family in so many
AMBIGUOUS = 4  # the symbol of N


def rna_families() -> list[Family]:
    """Rfam's fitting families and half of BRAliBase, whose alignments are of five RNAs and so count for less."""
    families = [replace(family, weight=0.6) for family in fitting_families("nucleotide")]
    for path in sorted((data_folder() / "rfam-fit").glob("*.afa")):
        rows = parse_fasta(path.read_text()).values()
        residues, core = [row.replace("-", "").upper() for row in rows], list(map(core_columns, rows))
        families.append(Family(f"rfam/{path.stem}", residues, core, zlib.crc32(path.stem.encode()) % HELD_OUT == 0))
    return families


def noncoding_families(count: int, length: int, random: np.random.Generator) -> Iterator[Family]:
    """Simulated, each with its true alignment."""
    for number in range(count):
        cells = evolve(noncoding_process(random), int(random.integers(5, 17)), length, _depth(0.55, random), random)
        yield _family(f"noncoding/{number}", cells, "ACGT", number % HELD_OUT == 0)


def coding_families(count: int, length: int, random: np.random.Generator) -> Iterator[Family]:
    """Simulated genes of about `length` codons, each with its true alignment."""
    for number in range(count):
        codons = evolve(coding_process(1, random), 20, length, _depth(0.7, random), random)
        cells = np.where(codons[:, :, None] == ABSENT, ABSENT, CODON_BASES[codons]).reshape(len(codons), -1)
        yield _family(f"coding/{number}", cells, "ACGT", True)


def simulated_genes(count: int, length: int, random: np.random.Generator) -> Iterator[AlignedFamily]:
    """Of about `length` codons, aligned as proteins."""
    for number in range(count):
        code = _code(random)
        codons = evolve(coding_process(code, random), int(random.integers(5, 17)), length, _depth(0.7, random), random)
        acids = np.where(codons == ABSENT, ABSENT, amino_acids(code)[codons])
        proteins = AlignedFamily.of(_family(f"gene/{number}", acids, AMINO_ACIDS, number % HELD_OUT == 0))
        aligned = np.full(proteins.cells.shape, ABSENT)
        aligned[proteins.cells != NO_RESIDUE] = codons[codons != ABSENT]
        yield _as_genes(proteins, aligned, random)


def back_translated_genes(random: np.random.Generator) -> Iterator[AlignedFamily]:
    """The protein references, whose substitutions and indels are real."""
    for family in fitting_families("protein"):
        if len(family.residues) >= 4 and all((columns >= 0).any() for columns in family.core):
            proteins = AlignedFamily.of(replace(sampled(family, 16, random), name=f"protein/{family.name[-6:]}"))
            acids = np.where(proteins.cells == NO_RESIDUE, ABSENT, proteins.cells.astype(int) % 20)  # X becomes A
            yield _as_genes(proteins, back_translated(acids, _code(random), random), random)


def calibration_families() -> list[Family]:
    """Some of each of the three kinds, for the calibration of confidence."""
    random = np.random.default_rng(5)
    genes = [each.family for each in simulated_genes(20, 100, random)]
    return [*rna_families()[::4], *noncoding_families(30, 300, random), *genes]


def spelled_as(family: AlignedFamily, kind: str) -> AlignedFamily | None:
    """A family of plain nucleotides in the symbols of `kind`, unless the aligner would not read it so."""
    spelling = spell(family.family.residues, "rna" if kind == "rna" else "dna")
    cells = spelling.cells(family.cells != NO_RESIDUE)
    return replace(family, kind=kind, cells=cells) if spelling.kind == kind else None


def with_share(families: list[AlignedFamily], share: float) -> list[AlignedFamily]:
    """Weighted so that together they give this share of the examples."""
    total = sum(each.family.weight * len(each.labels) ** 0.5 for each in families)
    return [replace(each, family=replace(each.family, weight=each.family.weight * share / total)) for each in families]


def _as_genes(proteins: AlignedFamily, codons: np.ndarray, random: np.random.Generator) -> AlignedFamily:
    """With these codons for the cells of the proteins. Some get non-coding flanks, and some errors of sequencing."""
    height = len(codons)
    cells = np.where(codons[:, :, None] == ABSENT, ABSENT, CODON_BASES[codons]).reshape(height, -1)
    labels = (3 * proteins.labels[:, :, None] + np.arange(3)).reshape(height, -1).clip(UNKNOWN)
    if random.random() < 0.2:
        flanks = evolve(noncoding_process(random), height, cells.shape[1] // 4, _depth(0.3, random), random)
        flanks, cut = flanks[proteins.tree.order.argsort()], random.integers(flanks.shape[1])
        places = np.arange(flanks.shape[1]) + (np.arange(flanks.shape[1]) >= cut) * (labels.max() + 1)
        places = np.where(flanks == ABSENT, UNKNOWN, places)
        cells = np.hstack([flanks[:, :cut], cells, flanks[:, cut:]])
        labels = np.hstack([places[:, :cut], np.where(labels >= 0, labels + cut, UNKNOWN), places[:, cut:]])
    for _ in range(random.poisson(height * random.choice([0, 0, 0.3, 1.5]))):
        row, column, error = random.integers(height), random.integers(cells.shape[1]), random.random()
        if error < 0.4:
            cells, labels = np.insert(cells, column, ABSENT, axis=1), np.insert(labels, column, UNKNOWN, axis=1)
            cells[row, column] = random.integers(4)
        elif error < 0.8:
            lost = slice(column, column + random.geometric(0.6))
            cells[row, lost], labels[row, lost] = ABSENT, UNKNOWN
        elif cells[row, column] != ABSENT:
            cells[row, column] = AMBIGUOUS
    family = _family(proteins.family.name, cells, "ACGTN", proteins.family.held_out)
    core = [own[row != ABSENT] for own, row in zip(labels, cells, strict=True)]
    family = replace(family, core=core, weight=proteins.family.weight)
    symbols = np.where(cells == ABSENT, NO_RESIDUE, cells).astype(np.uint8)
    return AlignedFamily(family, "nucleotide", symbols, labels.astype(np.int16), proteins.tree)


def _family(name: str, cells: np.ndarray, letters: str, held_out: bool) -> Family:
    residues = [np.frombuffer(letters.encode(), np.uint8)[row[row != ABSENT]].tobytes().decode() for row in cells]
    return Family(name, residues, [np.flatnonzero(row != ABSENT) for row in cells], held_out)


def _depth(deepest: float, random: np.random.Generator) -> float:
    """Shallow trees are the more common."""
    return 0.01 + deepest * random.random() ** 1.5


def _code(random: np.random.Generator) -> int:
    return int(random.choice([1, 2, 5], p=[0.8, 0.1, 0.1]))
