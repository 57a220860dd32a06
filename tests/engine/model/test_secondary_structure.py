from pinalign.engine.model import secondary_structure as structure


def test_brackets_and_pseudoknots_pair_up():
    assert structure.partners("(<A.>a)>").tolist() == [6, 4, 5, -1, 1, 2, 0, -1]


def test_a_stem_runs_through_bulges_and_ends_at_a_branch():
    line = "((.<<.<.>>>.<>))AA..[.aa]"
    stems = structure.stems(structure.partners(line))
    assert "".join("." if stem < 0 else str(stem) for stem in stems) == "00.11.1.111.220033..4.334"


def test_no_pairs():
    assert structure.stems(structure.partners("..<")).tolist() == [-1, -1, -1]
    assert structure.stems(structure.partners("")).tolist() == []


def test_helices_and_strands():
    assert structure.elements("CHHGG.EEB") == [("helix", 1, 5), ("strand", 6, 9)]
