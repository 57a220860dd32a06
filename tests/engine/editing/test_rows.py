import pytest
from Bio.Seq import reverse_complement

from pinalign.engine import Annotation, ConflictError, InputError, Stretch
from pinalign.engine.document.internal import InternalDocument
from pinalign.engine.editing.rows import duplicates
from pinalign.engine.model import Markup
from tests.engine.editing.documents import document, lines, shown


def annotated(rows, *constraints, **fields):
    stretch = Stretch("A", 2, 3)
    return document(rows, *constraints, annotations=(Annotation(stretch, "site"),), unaligned=(stretch,), **fields)


def stretches(edited):
    assert [each.stretch for each in edited.snapshot.annotations] == list(edited.snapshot.unaligned)
    return [str(stretch) for stretch in edited.snapshot.unaligned]


def test_a_new_name_reaches_everything_that_used_the_old():
    edited = annotated("MKVL MKVL", "pin A:1 B:1", "lock A:2=xx B:2=xx enabled=no", hidden=frozenset("A"))
    edited.rename("A", "α:1", description="first")
    change = edited.next_undo
    assert lines(edited) == ["pin α:1:1 B:1", "lock α:1:2=xx B:2=xx enabled=no"]
    assert (stretches(edited), edited.snapshot.hidden) == (["α:1:2-3"], {"α:1"})
    assert change.after.alignment.sequences[0].description == "first"
    assert change.after.alignment._blocks is change.before.alignment._blocks


@pytest.mark.parametrize(
    ("name", "cause"), [("B", "already"), (" ", "empty"), ("a\nb", "line breaks"), ("a ", "space")]
)
def test_bad_names_are_refused(name, cause):
    with pytest.raises(InputError, match=cause):
        document("MK MK").rename("A", name)


def test_moving_and_sorting():
    edited = InternalDocument.from_rows({"s10": "MKV-", "S2": "AAAL", "s1": "MK--", "t": "MKVL"})
    for edit, order in (
        (lambda: edited.sort_rows("name"), "s1 S2 s10 t"),
        (lambda: edited.sort_rows("length"), "S2 t s10 s1"),
        (lambda: edited.sort_rows("identity", reference="t"), "t s10 s1 S2"),
        (lambda: edited.move_rows(["S2", "s10"], before="t"), "s10 S2 t s1"),
        (lambda: edited.move_rows("s10"), "S2 t s1 s10"),
        (lambda: edited.sort_rows("name", reverse=True), "t s10 S2 s1"),
    ):
        edit()
        assert " ".join(edited.rows) == order
    assert edited.rows == {"s10": "MKV-", "S2": "AAAL", "s1": "MK--", "t": "MKVL"}


def test_sorting_by_tree_puts_relatives_side_by_side():
    edited = document("WWWWCCCCHH AAAAKKKKDD WWWWCCCCHY AAAAKKKKDE")
    edited.sort_rows("tree")
    assert set(list(edited.rows)[:2]) in ({"A", "C"}, {"B", "D"})


def test_one_row_always_stays_in_view():
    edited = document("MK MK MV")
    edited.hide_rows(["A", "B"])
    with pytest.raises(InputError, match="stay in view"):
        edited.hide_rows("C")
    edited.delete_rows("C")
    assert not edited.snapshot.hidden
    with pytest.raises(InputError, match="must remain"):
        edited.delete_rows(["A", "B"])


def test_deleting_a_row_narrows_constraints_and_asks_about_those_it_ends():
    edited = annotated("MKVL M-VL M-VL", "pin A:1 B:1 C:1", "lock A:2=xx B:2=-x C:2=-x", "pin A:4 B:3 enabled=no")
    with pytest.raises(ConflictError) as refusal:
        edited.delete_rows("A")
    assert refusal.value.constraints == edited.constraints[2:]
    edited.delete_rows("A", release=True)
    assert (shown(edited), lines(edited), stretches(edited)) == ("MVL MVL", ["pin B:1 C:1", "lock B:2=-x C:2=-x"], [])


def test_duplicates_ignore_case_and_gaps():
    assert duplicates(document("MK-V m-kv MKVL -MKV AAAA AAAA").snapshot.alignment) == [("A", "B", "D"), ("E", "F")]


def test_reverse_complement_agrees_with_biopython_and_keeps_uracil():
    bases = "ACGTRYKMSWBDHVNacgtn"
    edited = document(f"{bases} {'AAAU' * 5} {'ACGT' * 5}")
    edited.reverse_complement(["A", "B"])
    assert shown(edited) == f"{reverse_complement(bases)} {'AUUU' * 5} {'ACGT' * 5}"


def test_turning_all_rows_mirrors_everything():
    edited = annotated(
        "GGA-CCU GGAACCU",
        "pin A:1-2 B:1-2",
        "before A:1 B:4",
        "lock A:3=x- B:3=xx",
        mask=frozenset({0}),
        markup=Markup(tracks=(("SS_cons", "<A..>a."), ("RF", "GGa.CCx"))),
        row_tracks={"A": (("PP", "123456"),)},
    )
    edited.reverse_complement()
    assert shown(edited) == "AGG-UCC AGGUUCC"
    assert lines(edited) == ["pin A:5-6 B:6-7", "before B:4 A:6", "lock A:4=-x B:4=xx"]
    assert (stretches(edited), edited.masked) == (["A:4-5"], [7])
    assert edited.snapshot.markup.tracks == (("SS_cons", ".A<..a>"), ("RF", "xGG.uCC"))
    assert edited.snapshot.alignment.sequences[0].tracks == (("PP", "654321"),)


def test_turning_one_row_of_a_pin_breaks_it_and_proteins_do_not_turn():
    with pytest.raises(ConflictError):
        document("ACGTA ACGTA", "pin A:3 B:3").reverse_complement("A")
    with pytest.raises(InputError, match="protein"):
        document("MKELF MKELF").reverse_complement()


def test_written_and_erased_residues_renumber_what_follows():
    edited = annotated("-MKVL AMKVL", "pin A:4 B:5", row_tracks={"A": (("PP", "1234"),)})
    edited.write_residues(1, "GW", rows="A")
    assert (shown(edited), lines(edited), stretches(edited)) == ("GWKVL AMKVL", ["pin A:5 B:5"], ["A:3-4"])
    edited.delete_residues(2, 3, rows="A")
    assert (shown(edited), lines(edited), stretches(edited)) == ("G--VL AMKVL", ["pin A:3 B:5"], ["A:2"])
    assert edited.snapshot.alignment.sequences[0].tracks == (("PP", ".34"),)
    with pytest.raises(ConflictError):
        edited.delete_residues(5, rows="A")


def test_deleting_columns_shortens_an_anchor_and_unpairs_bases():
    edited = document("GGAACC GGAACC", "pin A:1-4 B:1-4", markup=Markup(tracks=(("SS_cons", "<<..>>"),)))
    edited.delete_residues(2, 3)
    assert (shown(edited), lines(edited)) == ("GACC GACC", ["pin A:1-2 B:1-2"])
    assert edited.snapshot.markup.tracks == (("SS_cons", "<..>"),)


@pytest.mark.parametrize(
    ("row", "column", "expected"),
    [
        ("A", 2, "lock A:3=-- B:3=xx"),
        ("A", 5, "lock A:2=-- B:3=xx"),
        ("A", 3, None),
        ("A", 4, None),
        ("B", 3, None),
    ],
)
def test_a_lock_guards_its_letters_and_its_gaps(row, column, expected):
    edited = document("M----W MKVLAW", "lock A:2=-- B:3=xx")
    edited.write_residues(column, "G", rows=row, release=True)
    assert list(map(str, edited.snapshot.active_constraints)) == ([expected] if expected else [])


def test_only_residues_can_be_written():
    with pytest.raises(InputError, match="'é' is not a residue"):
        document("MK MK").write_residues(1, "Aé", rows="A")


def test_masks_add_up():
    edited = document("M-V-A MKV-A M-VL- MKV-A")
    edited.mask([1], gaps_above=0.5)
    assert edited.masked == [1, 4]
    edited.mask(gaps_above=0.25)
    edited.unmask([1])
    assert edited.masked == [2, 4]
    with pytest.raises(InputError, match="between 0 and 1"):
        edited.mask(gaps_above=50)


def test_masking_by_confidence_spares_the_conserved_core():
    core = "WCHFYMWCHFYMWPC"
    edited = document(f"{core}AGSTKD- {core}-EPLNQR {core}VI--GGS")
    edited.mask(confidence_below=0.8)
    assert edited.masked
    assert min(edited.masked) > len(core) - 2


def test_a_refusal_names_constraints_as_the_document_has_them():
    edited = document("--KV MAKV", "region A:1-2 B:2-4")
    with pytest.raises(ConflictError, match="A:1-2") as refusal:
        edited.write_residues(2, "G", rows="A")
    assert refusal.value.constraints == edited.constraints
