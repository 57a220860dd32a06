from pinalign.engine.model import Alignment
from pinalign.engine.model.moved import moved_cells

OLD = Alignment.from_rows({"a": "MKVLT", "b": "MKVLT", "c": "MKVLT"})
NEW = Alignment.from_rows({"a": "M-KVLT", "b": "M-KVLT", "c": "MKV-LT"})


def test_residues_that_only_make_way_have_not_moved():
    start, mask = moved_cells(OLD, NEW, 100)
    assert [(row, start + column) for row, column in zip(*mask.nonzero(), strict=True)] == [(2, 1), (2, 2)]


def test_there_is_no_answer_for_other_sequences_no_change_or_a_huge_one():
    assert moved_cells(OLD, Alignment.from_rows({"a": "MKVLT"}), 100) is None
    assert moved_cells(OLD, OLD, 100) is None
    assert moved_cells(OLD, NEW, 2) is None
