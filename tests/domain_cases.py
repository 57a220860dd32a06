"""Simulated families shaped like the cases in Jin (2010, section 2.2) that aligners get wrong."""

import random

from pinalign.engine import Stretch
from pinalign.engine.document.internal import InternalDocument

AMINO_ACIDS = "ACDEFGHIKLMNPQRSTVWY"


def letters(rng, length, alphabet=AMINO_ACIDS):
    return "".join(rng.choices(alphabet, k=length))


def mutated(rng, text, share, alphabet=AMINO_ACIDS):
    return "".join(rng.choice(alphabet) if rng.random() < share else letter for letter in text)


def domain_at_opposite_ends(seed=3):
    """Case 3: eight proteins with one 41-residue domain, which two of them carry in front instead of behind."""
    rng = random.Random(seed)
    domain, body = letters(rng, 41), letters(rng, 160)
    rows, domains = {}, []
    for number in range(8):
        name, own, rest = f"P{number + 1}", mutated(rng, domain, 0.25), mutated(rng, body, 0.2)
        cut = rng.randint(140, 150) if number < 6 else rng.randint(8, 14)
        rows[name] = rest[:cut] + own + rest[cut:] + letters(rng, number)
        domains.append(Stretch(name, cut + 1, cut + 41))
    return InternalDocument.from_rows(rows), domains


def primer_on_the_wrong_repeat(seed=4):
    """Case 4: a primer meant for a gene's second exon matches the nearly identical first one a little better."""
    rng = random.Random(seed)
    first = letters(rng, 70, "ACGT")
    second = first[:30] + {"A": "C"}.get(first[30], "A") + first[31:]
    gene = letters(rng, 50, "ACGT") + first + letters(rng, 80, "ACGT") + second + letters(rng, 50, "ACGT")
    document = InternalDocument.from_rows({"gene": gene, "primer": first[20:44]})
    return document, Stretch("primer", 1, 24), Stretch("gene", 71, 94), Stretch("gene", 221, 244)


def columns(document, stretch):
    """The columns of a stretch, read from the rows' text."""
    filled = [column for column, letter in enumerate(document.rows[stretch.name]) if letter != "-"]
    return set(filled[stretch.start - 1 : stretch.end])


def shared(document, first, second):
    return len(columns(document, first) & columns(document, second))
