"""Partial sequences, for any method and beside MAFFT: pieces of real genomes and proteins, and overlapping reads.

Each piece is cut from a real sequence and mutated. Among whole sequences, a residue of a piece is in place if it
shares a column with the residue that it was copied from. Where the source is left out, it is in place if it shares
a column with the residue that the reference aligns there in the nearest whole row. Reads are scored by SP.
"""

import argparse
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from benchmarks.common import Rows, data_folder, families, parse_fasta, print_table, run_peer, seconds
from pinalign.engine import Document, InputError

BASES, AMINO_ACIDS = "ACGT", "ACDEFGHIKLMNPQRSTVWY"
INDEL_SHARE = 0.1  # of the mutations


class Link(NamedTuple):
    """Residues of two rows, counted from 0, that belong in the same columns."""

    one: str
    other: str
    residues: np.ndarray
    partners: np.ndarray


class Case(NamedTuple):
    sequences: Rows
    links: list[Link]

    def in_place(self, aligned: Rows) -> float:
        """The share of the linked residues that share a column."""
        columns = {name: np.flatnonzero(np.array(list(row)) != "-") for name, row in aligned.items()}
        met = [columns[one][mine] == columns[other][theirs] for one, other, mine, theirs in self.links]
        return float(np.concatenate(met).mean())


def cut(source: str, start: int, length: int, rate: float, random: np.random.Generator) -> tuple[str, np.ndarray]:
    """A mutated piece, and for each of its residues the place in the source, or -1 if it was inserted."""
    letters = BASES if sum(map(source.count, BASES)) > 0.9 * len(source) else AMINO_ACIDS
    piece: list[tuple[str, int]] = []
    for place, draw in enumerate(random.random(length) / rate, start):
        other = letters[random.integers(len(letters))] if draw < 1 else source[place]
        if draw < INDEL_SHARE / 2:
            piece += [(source[place], place), (other, -1)]
        elif draw >= INDEL_SHARE:
            piece.append((other, place))
    return "".join(letter for letter, _ in piece), np.array([place for _, place in piece])


def pieces(whole: Rows, count: int, length: int, rate: float, random: np.random.Generator) -> Case:
    """The whole sequences, and so many pieces of them."""
    case = Case(dict(whole), [])
    for number, name in enumerate(random.choice(list(whole), count).tolist()):
        size = min(length, len(whole[name]) // 2)
        text, places = cut(whole[name], random.integers(len(whole[name]) - size + 1), size, rate, random)
        case.sequences[f"piece{number}"] = text
        case.links.append(Link(f"piece{number}", name, np.flatnonzero(places >= 0), places[places >= 0]))
    return case


def orphans(reference: Rows, random: np.random.Generator) -> Case:
    """A reference alignment of which every second row is cut to a third. Only its upper-case columns count."""
    cells = {name: np.array(list(row)) for name, row in sorted(reference.items())}
    whole, case = list(cells)[::2], Case({}, [])
    for name, row in cells.items():
        columns = np.flatnonzero(row != "-")
        if name not in whole:
            columns = columns[random.integers(len(columns) - len(columns) // 3) :][: len(columns) // 3]
            nearest = max(whole, key=lambda other, row=row: np.count_nonzero((cells[other] == row) & (row != "-")))
            core = np.flatnonzero(np.char.isupper(cells[nearest][columns]) & np.char.isupper(row[columns]))
            case.links.append(Link(name, nearest, core, np.cumsum(cells[nearest] != "-")[columns[core]] - 1))
        case.sequences[name] = "".join(row[columns]).upper()
    return case


def reads(source: str, count: int, length: int, step: int, rate: float, random: np.random.Generator) -> Case:
    """Reads that start about `step` apart along the source, which is left out."""
    first = random.integers(len(source) - count * step - length)
    starts = first + np.arange(count) * step + random.integers(step // 10 + 1, size=count)
    cuts = {f"read{k}": cut(source, starts[k], length, rate, random) for k in random.permutation(count)}
    case = Case({name: text for name, (text, _) in cuts.items()}, [])
    for one, (_, mine) in cuts.items():
        for other, (_, theirs) in cuts.items():
            places, residues, partners = np.intersect1d(mine, theirs, return_indices=True)
            if one < other:
                case.links.append(Link(one, other, residues[places >= 0], partners[places >= 0]))
    return case


def genomes(file: str, count: int, start: int = 0, stop: int | None = None) -> Rows:
    rows = list(parse_fasta((data_folder() / "long-dna" / file).read_text()).items())
    return {name: row.upper()[start:stop] for name, row in (rows[k * len(rows) // count] for k in range(count))}


def protein_references() -> Iterator[Rows]:
    """Every third BAliBASE family of up to 20 rows whose sequences have at least 150 residues."""
    references = (parse_fasta(family.path.read_text()) for family in families("balibase3", 50_000, every=3))
    return (rows for rows in references if len(rows) <= 20 and min(map(len, ungapped(rows).values())) >= 150)


def ungapped(rows: Rows) -> Rows:
    return {name: row.replace("-", "").upper() for name, row in rows.items()}


def mitochondria(count: int, start: int = 0, stop: int | None = None) -> Rows:
    return genomes("mito_mammals41.fa", count, start, stop)


def long_proteins() -> list[str]:
    longest = (max(ungapped(rows).values(), key=len) for rows in protein_references())
    return [text for text in longest if len(text) > 400]


SETS: dict[str, tuple[str, Callable[[np.random.Generator], list[Case]]]] = {
    "genes": (
        "60 pieces of 300 bases among 41 sequences of 1,600",
        lambda random: [pieces(mitochondria(41, 5000, 6600), 60, 300, 0.03, random)],
    ),
    "mitochondria": (
        "40 pieces of 600 bases among 6 genomes of 16 kb",
        lambda random: [pieces(mitochondria(6), 40, 600, 0.03, random)],
    ),
    "viruses": (
        "40 pieces of 300 bases among 4 genomes of 30 kb",
        lambda random: [pieces(genomes("corona_sarbeco15.fa", 4), 40, 300, 0.03, random)],
    ),
    "one-piece": (
        "one piece of 200 bases and its genome, 5 times",
        lambda random: [pieces(mitochondria(1), 1, 200, 0.1, random) for _ in range(5)],
    ),
    "proteins": (
        "20 pieces of 60 residues in each protein family",
        lambda random: [pieces(ungapped(rows), 20, 60, 0.1, random) for rows in protein_references()],
    ),
    "orphans": (
        "every second protein of a family cut to a third",
        lambda random: [orphans(rows, random) for rows in protein_references()],
    ),
    "deep-reads": (
        "80 reads of 150 bases, 20 apart",
        lambda random: [reads(text, 80, 150, 20, 0.02, random) for text in mitochondria(2).values()],
    ),
    "tiled-reads": (
        "12 reads of 500 bases that overlap by about 60",
        lambda random: [reads(text, 12, 500, 440, 0.02, random) for text in mitochondria(3).values()],
    ),
    "two-reads": (
        "2 reads of 800 bases that overlap by about 80",
        lambda random: [reads(text, 2, 800, 700, 0.02, random) for text in mitochondria(5).values()],
    ),
    "peptides": (
        "8 peptides of 70 residues, 40 apart",
        lambda random: [reads(text, 8, 70, 40, 0.05, random) for text in long_proteins()],
    ),
}


def product(case: Case, method: str) -> tuple[float, float]:
    """The share in place and the seconds; no share if the method refuses the input as too large."""
    document = Document.from_rows(case.sequences)
    try:
        elapsed = seconds(lambda: document.align(method=method, threads=1))
    except InputError:
        return np.nan, np.nan
    return case.in_place(document.rows), elapsed


def mafft(case: Case) -> tuple[float, float]:
    aligned, elapsed = run_peer(["mafft", "--auto", "--quiet", "in.fa"], case.sequences)
    return case.in_place(aligned), elapsed


def main(argv: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sets", nargs="*", metavar="SET", help=f"any of {', '.join(SETS)} (default: all)")
    parser.add_argument("--method", default="auto")
    parser.add_argument("--seed", type=int, default=0, help="for where the pieces are cut, and their mutations")
    parser.add_argument("--no-peer", action="store_true", help="leave MAFFT out")
    arguments = parser.parse_args(argv)
    if unknown := set(arguments.sets) - set(SETS):
        parser.error(f"unknown set {min(unknown)!r}")

    def row(name: str) -> list[object]:
        description, make = SETS[name]
        cases = make(np.random.default_rng(arguments.seed))
        cells: list[object] = [description, len(cases)]
        for align in [lambda case: product(case, arguments.method), mafft][: 2 - arguments.no_peer]:
            shares, times = np.array([align(case) for case in cases]).T
            cells += ["refused", ""] if np.isnan(shares).any() else [f"{shares.mean():.3f}", f"{times.sum():.1f}"]
        return cells

    heading = ["input", "cases", f"in place, {arguments.method}", "seconds", "in place, MAFFT", "seconds"]
    print_table(heading[: 6 - 2 * arguments.no_peer], map(row, arguments.sets or SETS))


if __name__ == "__main__":
    main()
