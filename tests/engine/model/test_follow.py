import random
from collections import Counter

import numpy as np

from pinalign.engine.document.internal import InternalDocument
from pinalign.engine.model import Alignment, Markup
from pinalign.engine.model.follow import ColumnMoves, column_map, pick_marks
from pinalign.engine.model.secondary_structure import partners


def aligned(*rows):
    return Alignment.from_rows({f"s{number}": row for number, row in enumerate(rows)})


def scattered(rng, lengths, width):
    places = [set(rng.sample(range(width), length)) for length in lengths]
    return aligned(*("".join("A" if column in place else "-" for column in range(width)) for place in places))


def test_a_column_goes_where_most_of_its_residues_went():
    rng = random.Random(1)
    for _ in range(200):
        lengths = [rng.randint(0, 6) for _ in range(rng.randint(1, 5))]
        old, new = (scattered(rng, lengths, rng.randint(6, 9)) for _ in range(2))
        votes = Counter(
            way for row in range(old.height) for way in zip(old.columns_of(row), new.columns_of(row), strict=True)
        )
        moved = column_map(old, new)
        for source, _ in votes:
            assert votes[source, moved[source]] == max(count for (other, _), count in votes.items() if other == source)


def test_a_column_that_opens_inside_a_set_joins_it():
    markup = Markup(tracks=(("RF", "abcd"),), column_sets=(("gene", frozenset({0, 1, 2})), ("rest", frozenset({3}))))
    old, new = aligned("ACGT", "ACGT", "ACGT"), aligned("A--CGT", "A--CGT", "AC--GT")
    followed, mask = ColumnMoves.between(old, new).carry(markup, frozenset({3}))
    assert followed.tracks == (("RF", "a..bcd"),)
    assert dict(followed.column_sets) == {"gene": {0, 1, 2, 3, 4}, "rest": {5}}
    assert mask == {5}


def test_the_fuller_of_two_merging_columns_keeps_its_mark():
    old, new = aligned("AC-T", "A-GT", "A-GT"), aligned("ACT", "AGT", "AGT")
    assert ColumnMoves.between(old, new).carry(Markup(tracks=(("RF", "abcd"),)), frozenset())[0].tracks == (
        ("RF", "acd"),
    )


def test_base_pairs_are_kept_or_dropped_but_never_invented():
    rng, line = random.Random(2), "<<.<A.>>.<a>>"
    assert pick_marks("SS_cons", line, np.arange(1, len(line))) == "<.<A.>>.<a>."
    for _ in range(300):
        sources = np.array(rng.sample(range(len(line)), rng.randint(1, len(line))))
        picked = pick_marks("SS_cons", line, sources)
        for column, partner in enumerate(partners(picked)):
            assert picked[column] == "." if partner < 0 else partners(line)[sources[column]] == sources[partner]


def test_stockholm_lines_follow_a_pin():
    text = "# STOCKHOLM 1.0\na WCHKWCM\nb WCHKWCM\nc -WCHKWC\n#=GR c SS .123456\n#=GC RF abcdefg\n//\n"
    document = InternalDocument.from_text(text)
    document.add("pin c:1 a:4", moving=["c"])
    back = InternalDocument.from_text(document.to_text("stockholm")).snapshot
    assert back.alignment.width > 7
    assert "".join(back.markup.tracks[0][1][column] for column in back.alignment.columns_of(0)) == "abcdefg"
    assert back.alignment.sequences[2].tracks == (("SS", "123456"),)
