import random

import numpy as np
import pytest

from pinalign.engine.scoring.overlaps import LUCK, Letters, find_overlaps
from tests.examples import DNA, common_length, document_of, mutated, random_text

AMINO_ACIDS = "ACDEFGHIKLMNPQRSTVWY"


def overlaps_with_first(texts):
    scoring = document_of({f"s{k}": text for k, text in enumerate(texts)}).scoring
    letters = Letters.of([scoring.encode(text) for text in texts], len(scoring.letters))
    found = find_overlaps(letters, np.zeros(len(texts) - 1, np.int64), np.arange(1, len(texts)))
    return found, found.clear(letters)


@pytest.mark.parametrize("letters", [DNA, AMINO_ACIDS])
def test_an_overlap_is_found_and_measured_as_by_the_plain_recurrence(letters):
    rng = random.Random(0)
    source = random_text(rng, 700, letters)
    long, starts = source[100:500], [30, 100, 163, 226, 290, 370, 440]
    pieces = [mutated(rng, source[start : start + 126], 0.05, letters) for start in starts]
    found, clear = overlaps_with_first([long, *pieces])
    assert clear.all()
    assert found.offset == pytest.approx(np.array(starts) - 100, abs=12)  # indels shift it
    for piece, offset, length, common in zip(pieces, *np.array(found, int), strict=True):
        assert common + LUCK == common_length(long[max(offset, 0) :][:length], piece[max(-offset, 0) :][:length])


@pytest.mark.parametrize("letters", [DNA, AMINO_ACIDS, "AAAATTTTCG"])
def test_unrelated_sequences_do_not_overlap_clearly(letters):
    rng = random.Random(1)
    texts = [random_text(rng, length, letters) for length in [900, *range(0, 900, 5)]]
    assert not overlaps_with_first(texts)[1].any()


def test_runs_of_unknown_bases_are_no_overlap():
    rng = random.Random(2)
    assert not overlaps_with_first([random_text(rng, 300, DNA) + "N" * 20, "N" * 20 + random_text(rng, 300, DNA)])[1]
