import shutil
from itertools import combinations

import numpy as np
import pytest

from pinalign.engine.analysis import colouring
from pinalign.engine.analysis.colouring import Colouring, contrast, rgb, scheme_for, schemes
from pinalign.engine.model import Alignment


def labels(key, column):
    alignment = Alignment.from_rows({f"s{row}": letter for row, letter in enumerate(column)})
    _, colours = Colouring(schemes()[key]).window(alignment, 0, 1)
    return {letter: schemes()[key].palette()[index].label for letter, index in zip(column, colours[:, 0], strict=True)}


@pytest.mark.parametrize(
    ("column", "expected"),
    [
        ("LLvKD", {"L": "Hydrophobic", "v": "Hydrophobic", "K": "", "D": ""}),
        ("LL---", {"L": "", "-": ""}),
        ("KKRQG", {"K": "Positive", "R": "Positive", "Q": "Polar", "G": "Glycine"}),
        ("CCCCC", {"C": "Conserved cysteine"}),
        ("CCCYT", {"C": "Hydrophobic", "Y": "Aromatic", "T": "Polar"}),
        ("NNDP", {"N": "Polar", "D": "Negative", "P": "Proline"}),
    ],
)
def test_clustal_colours_follow_the_column(column, expected):
    assert labels("clustal", column) == expected


def test_identity_shades_only_a_shared_commonest_residue():
    assert labels("identity", "AAaAC") == {"A": "Over 60% of rows", "a": "Over 60% of rows", "C": ""}
    assert labels("identity", "AC") == {"A": "", "C": ""}


@pytest.mark.parametrize("key", schemes())
def test_every_scheme_is_legible_in_both_themes(key):
    light, dark = schemes()[key].palette(), schemes()[key].palette(dark=True)
    assert len(light) == len(dark)
    assert min(contrast(swatch.fill, swatch.ink) for swatch in light + dark) >= 4.2


@pytest.mark.parametrize("key", ["clustal", "zappo", "taylor", "hydrophobicity", "colour-blind"])
def test_protein_schemes_colour_all_twenty_residues(key):
    assert schemes()[key].letter_colours[list(b"ACDEFGHIKLMNPQRSTVWYacdy")].all()


def test_differences_hide_what_equals_the_reference():
    alignment = Alignment.from_rows({"a": "AC-T", "b": "aG-A", "c": "TG--"})

    def shown(reference):
        colouring = Colouring(schemes()["nucleotide"], True, reference)
        letters, colours = colouring.window(alignment, 0, 9, np.array([2, 0, 1]))
        assert ((colours > 0) == (letters >= ord("A"))).all()
        return [row.tobytes().decode() for row in letters]

    assert shown("a") == ["TG--", "AC-T", ".G-A"]
    assert shown(None) == shown("deleted") == ["T.--", ".C-T", "..-."]


def test_an_unsuitable_scheme_gives_way_to_the_default():
    assert [scheme_for("rna", "zappo").key, scheme_for("protein").key] == ["nucleotide", "clustal"]
    assert scheme_for("dna", "identity").key == "identity"


@pytest.mark.parametrize("key", ["clustal", "zappo", "colour-blind", "nucleotide", "identity"])
@pytest.mark.parametrize("dark", [False, True])
def test_classes_can_be_told_apart(key, dark):
    fills = [np.array(rgb(swatch.fill)) for swatch in schemes()[key].palette(dark)]
    assert min(np.linalg.norm(one - other) for one, other in combinations(fills, 2)) > 25


def test_stray_files_beside_the_schemes_are_passed_over(tmp_path, monkeypatch):
    shutil.copytree(colouring.files("pinalign.resources") / "schemes", tmp_path / "schemes")
    (tmp_path / "schemes" / ".DS_Store").write_bytes(b"\0\0\0\1Bud1\xff")
    expected = list(schemes())
    monkeypatch.setattr(colouring, "files", lambda _: tmp_path)
    assert list(schemes.__wrapped__()) == expected
