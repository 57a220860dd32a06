import itertools
import random
import warnings

import numpy as np
import pytest
from Bio.Seq import translate as biopython_translate

from pinalign.engine import Annotation, ConflictError, InputError, Stretch
from pinalign.engine.document.internal import InternalDocument
from pinalign.engine.editing.codons import codon_alignment
from pinalign.engine.editing.genetic_code import genetic_codes, translate
from tests.engine.editing.documents import document, lines, shown


def amino_acids(dna, code=1):
    return translate(np.frombuffer(dna.encode(), np.uint8).reshape(-1, 3), code).tobytes().decode()


@pytest.mark.parametrize("code", genetic_codes())
def test_every_code_agrees_with_biopython(code):
    dna = "".join(map("".join, itertools.product("ACGT", repeat=3)))
    with warnings.catch_warnings(action="ignore"):
        assert amino_acids(dna, code) == biopython_translate(dna, code)


def test_ambiguous_partial_and_lower_case_codons():
    assert amino_acids("GCN TAR AAN AUG atg aTG taa GC- ???".replace(" ", "")) == "A*XMmM*XX"


def test_a_codon_alignment_keeps_its_columns_and_frames():
    rows = "ATGGCC---AAATAA --GGCCTTTaaaTA- ATGG-CTTTAAATGA"
    edited = document(rows, mask=frozenset({3, 4, 5}))
    edited.translate()
    assert (shown(edited), edited.masked) == ("MA-K* XAFkX MXFK*", [2])
    assert InternalDocument(codon_alignment(edited.snapshot)).rows == document(rows).rows


def test_the_open_frame_is_found_and_a_better_code_is_named():
    gene = "ATGCTAACTAACCTGACTGAATTA"
    edited = document(f"{gene} C{gene}", aligned=False)
    edited.translate()
    assert shown(edited) == "MLTNLTEL XMLTNLTEL"
    edited = document("ATGTGACTAACTAACCTGACTTAA ATGTGGCTAACTAACCTGACTTAA")
    assert "Code 2 (Vertebrate Mitochondrial)" in edited.translate().notes[0]
    edited.translate(code=2)
    assert shown(edited) == "MWLTNLT* MWLTNLT*"


@pytest.mark.parametrize("seed", range(40))
def test_no_base_is_lost_on_the_way_there_and_back(seed):
    rng = random.Random(seed)
    width = rng.randrange(1, 40)
    edited = document(" ".join("".join(rng.choices("ACGTACGTacgtN--", k=width)) for _ in range(4)) + " " + "A" * width)
    before = [sequence.residues for sequence in edited.snapshot.alignment.sequences]
    edited.translate(code=rng.choice([1, 2, 11]), frame=rng.choice([None, 1, 2, 3]))
    edited.insert_gaps(1, rows="E")
    protein = edited.rows
    edited = InternalDocument(edited.snapshot)
    edited.back_translate()
    assert [text.replace("-", "") for text in edited.rows.values()] == before
    for name, text in edited.rows.items():
        assert [text[at : at + 3] == "---" for at in range(0, len(text), 3)] == [aa == "-" for aa in protein[name]]


def test_constraints_and_annotations_travel_both_ways():
    edited = document(
        "ATGGCC---AAATGG ATGGCCTTTAAATGG",
        "pin A:2-4 B:2-4",
        "lock A:7=---xxx B:7=xxxxxx",
        "region A:10-12 B:13-15",
        annotations=(Annotation(Stretch("A", 5, 8), "site"),),
        row_tracks={"A": (("PP", "123456789012"),)},
    )
    start = edited.snapshot
    edited.translate()
    assert lines(edited) == ["pin A:1-2 B:1-2", "lock A:3=-x B:3=xx", "region A:4 B:5"]
    assert edited.snapshot.annotations[0].stretch == Stretch("A", 2, 3)
    edited.insert_gaps(1)
    edited.back_translate()
    assert lines(edited) == ["pin A:1-6 B:1-6", "lock A:7=---xxx B:7=xxxxxx", "region A:10-12 B:13-15"]
    assert edited.snapshot.annotations == start.annotations
    assert edited.snapshot.alignment.sequences == start.alignment.sequences
    assert edited.snapshot.settings == start.settings


def test_a_look_at_the_translation_changes_nothing():
    edited = document("AT-GGCCAAA ATGG-CCAAA", "pin A:5 B:5")
    start = edited.snapshot
    edited.translate()
    edited.translate(code=11)
    edited.back_translate()
    assert (edited.rows, edited.constraints) == (InternalDocument(start).rows, start.constraints)


def test_a_pin_across_codon_positions_must_be_released():
    edited = document("ATGGCC- -ATGGCC", "pin A:2 B:1")
    with pytest.raises(ConflictError):
        edited.translate(frame=1)
    edited.translate(frame=1, release=True)
    assert not edited.constraints


def test_a_pin_on_a_partial_codon_keeps_the_bases_both_have():
    edited = document("ATGGC- ATGGCC")
    edited.translate()
    edited.keep_placement(1, 2)
    edited.back_translate()
    assert lines(edited) == ["pin A:1-5 B:1-5"]


def test_aligning_and_pinning_as_protein_keeps_codons_whole():
    edited = document("ATGTGGTGCCACTTCTACAAA ATGTGGTTCTACAAA", aligned=False)
    edited.translate()
    edited.add("pin A:5 B:3")
    edited.back_translate()
    assert shown(edited) == "ATGTGGTGCCACTTCTACAAA ATGTGG------TTCTACAAA"


def test_deleting_amino_acids_deletes_their_codons_but_none_can_be_written():
    edited = document("ATGGCCAAA ATGGCGAAG")
    edited.translate()
    with pytest.raises(InputError, match="show the DNA"):
        edited.write_residues(1, "W", rows="A")
    edited.delete_residues(2)
    edited.back_translate()
    assert shown(edited) == "ATGAAA ATGAAG"


def test_what_cannot_be_translated():
    with pytest.raises(InputError, match="protein"):
        document("MKELF MKELF").translate()
    with pytest.raises(InputError, match="no genetic code 7"):
        document("ATG ATG").translate(code=7)
    with pytest.raises(InputError, match="not translations"):
        document("ATG ATG").back_translate()
