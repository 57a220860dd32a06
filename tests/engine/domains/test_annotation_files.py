import pytest
from Bio import SearchIO

from pinalign.engine import Annotation, InputError, Stretch
from pinalign.engine.document.internal import InternalDocument
from pinalign.engine.domains.display import domain_kinds
from pinalign.engine.domains.loading import annotations_from, as_gff3
from pinalign.engine.domains.records import whole_number
from pinalign.engine.model import Alignment, Sequence

EXAMPLE = InternalDocument.example().snapshot.alignment
EXPECTED = [("CRKL:14-102", "SH2"), ("GRB2:1-58", "SH3")]
MD5 = "0123456789abcdef" * 2


def read(text, name="domains.txt", alignment=EXAMPLE):
    annotations, notes = annotations_from(text, name, alignment)
    return [(str(annotation.stretch), annotation.label) for annotation in annotations], notes


def named(*names, length=100):
    return Alignment.from_rows(dict.fromkeys(names, "A" * length))


def domtblout(target, query, start, end, evalue="1e-20", lengths=(300, 300)):
    return (
        f"{target} - {lengths[0]} {query} - {lengths[1]} 1e-20 70.1 0.3 1 1 1e-22 {evalue} 69.5 0.2 "
        f"1 50 {start + 1} {end - 1} {start} {end} 0.97 a description\n"
    )


FILES = {
    "plain.gff": "CRKL\t.\tdomain\t14\t102\t.\t.\t.\tName=SH2\nGRB2\t.\tdomain\t1\t58\t.\t+\t.\tID=x;Name=SH3\n",
    "uniprot.gff": "##gff-version 3\n##sequence-region P46109 1 303\nP46109\tUniProtKB\tDomain\t14\t102\t.\t.\t.\t"
    "Note=SH2%3B atypical;evidence=x\t\nP62993\tUniProtKB\tDomain\t1\t58\t.\t.\t.\tNote=SH3 1\t\n##FASTA\n>x\nAC\n",
    "short.bed": "CRKL\t13\t102\tSH2\nGRB2\t0\t58\tSH3\n",
    "track.txt": 'track name="my domains"\nCRKL 13 102 SH2\nGRB2 0 58 SH3\n',
    "bed6.txt": "CRKL\t13\t102\tSH2\t0\t+\nGRB2\t0\t58\tSH3\t0\t+\n",
    "scan.out": domtblout("SH2", "CRKL", 14, 102, lengths=(77, 303))
    + domtblout("SH3", "GRB2", 1, 58, lengths=(9, 217)),
    "search.out": domtblout("CRKL", "SH2", 14, 102, lengths=(303, 77))
    + domtblout("GRB2", "SH3", 1, 58, lengths=(217, 9)),
    "interpro.tsv": f"CRKL\t{MD5}\t303\tPfam\tPF00017\tSH2\t14\t88\t1E-9\tT\t01-01-2024\t-\t-\n"
    f"CRKL\t{MD5}\t303\tSMART\tSM00252\tSH2_5\t16\t102\t1E-9\tT\t01-01-2024\tIPR000980\tSH2\n"
    f"GRB2\t{MD5}\t217\tPfam\tPF00018\tSH3\t1\t58\t-\tT\t01-01-2024\n",
    "header.csv": "name,start,end,domain\r\nCRKL,14,102,SH2\r\nGRB2,1,58,SH3\r\n",
    "name_is_label.csv": "Name,Protein,From,To\nSH2,CRKL,14,102\nSH3,GRB2,1,58\n",
    "bare.tsv": "CRKL\t14\t102\tSH2\nGRB2\t1\t58\tSH3",
    "label_second.txt": "CRKL  SH2  14  102\nGRB2  SH3   1   58\n",
    "spreadsheet.csv": 'sep=;\n;My domains, 2024;;;\n;;;;\n;"Sequence";"Start (aa)";"End (aa)";"Label"\n'
    ";crkl ;14,0;102,0; SH2\n;;;;\n;GRB2;1;58;SH3\n",
    "scientific.csv": "name,start,end,label\nCRKL,1.4E+01,1.02E+02,SH2\nGRB2,1E+00,5.8E+01,SH3\n",
    "commented.tsv": "#seqid\tstart\tend\tlabel\nCRKL\t14\t102\tSH2\n# more to come\nGRB2\t1\t58\tSH3\n",
}


@pytest.mark.parametrize("name", FILES)
def test_every_format_gives_the_same_domains(name):
    assert read(FILES[name], name) == (EXPECTED, [])


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_document_loads_a_file_as_one_undo_step(tmp_path, encoding):
    path = tmp_path / "mine.csv"
    path.write_text("name,start,end,label\nCRKL,190,230,Linker α\nSRC,1,5,x\n", encoding)
    document = InternalDocument.example()
    before = document.annotations
    change = document.import_annotations(path)
    assert document.annotations == (*before, Annotation(Stretch("CRKL", 190, 230), "Linker α"))
    assert change.notes == ("Added 1 annotation to 1 sequence.", "Matched no sequence: SRC (1 record).")
    document.import_annotations(path)
    assert len(document.annotations) == len(before) + 1
    document.undo()
    document.undo()
    assert document.annotations == before


def test_records_that_cannot_be_used_are_named():
    found, notes = read("CRKL,14,102,SH2\nGRB3,1,58,SH3\nGRB3,60,99,SH2\nGRAP,200,218,SH3\n")
    assert found == EXPECTED[:1]
    assert notes == [
        "Matched no sequence: GRB3 (2 records; nearest is GRB2).",
        "Left out because they lie outside the sequence: line 4: 200-218, but GRAP has 1-217.",
    ]


def test_weak_hmmer_hits_and_other_lengths_are_reported():
    found, notes = read(domtblout("SH2", "CRKL", 14, 102) + domtblout("SH2", "CRKL", 200, 230, evalue="2.4e+03"))
    assert found == EXPECTED[:1]
    assert "CRKL (300 in the file, 303 here)" in notes[0]
    assert "E-value above 0.01" in notes[1]


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        ("name,start,end\nCRKL,14,102\nGRB2,one,58\n", 3, "the start must be a residue number, not 'one'"),
        ("CRKL,14,102\nGRB2,58,1\n", 2, "start must come before the end"),
        ("CRKL\t13\t102\nGRB2\t0\t58\n", 2, "name the file .bed"),
        ("name,start,end\n,14,102\n", 2, "name is missing"),
        ("name;start;end\nCRKL;14,5;102\n", 2, "not '14,5'"),
        (FILES["plain.gff"] + "GRB2\t.\tdomain\t1\n", 3, "at least 8 columns"),
        (FILES["scan.out"] + "SH3 - 12\n", 3, "at least 22 columns"),
        ("", None, "no annotations found"),
        (">CRKL\nMSSARF\n", None, "no annotations found"),
        ("SRC,1,5\n", None, "Matched no sequence: SRC"),
    ],
)
def test_bad_files_are_refused_with_their_place(text, line, words):
    with pytest.raises(InputError, match=words) as raised:
        read(text)
    assert (raised.value.source, raised.value.line) == ("domains.txt", line)


@pytest.mark.parametrize(
    ("text", "number"),
    [
        ("12", 12),
        ("12.0", 12),
        ("1,234", 1234),
        ("1.234", 1234),
        ("1 234,00", 1234),
        ("12,000", 12000),
        ("1.4E+01", 14),
    ],
)
def test_numbers_as_spreadsheets_show_them(text, number):
    assert whole_number(text) == number


@pytest.mark.parametrize("text", ["12.5", "-3", "", "1.23E+03", "12.000", "1,23"])
def test_fractions_and_ambiguous_numbers_are_no_positions(text):
    assert whole_number(text) is None


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("P00750", "sp|P00750|TPA_HUMAN"),
        ("tpa_human", "sp|P00750|TPA_HUMAN"),
        ("P00750-2", "sp|P00750-2|TPA2"),
        ("NP_005359", "gi|4885477|ref|NP_005359.1|"),
        ("sp|Q51858|CBBQ_PSEHY", "Q51858"),
        ("abc", "abc"),
        ("ABC", "ABC"),
    ],
)
def test_names_match_across_naming_habits(written, meant):
    alignment = named("sp|P00750|TPA_HUMAN", "sp|P00750-2|TPA2", "gi|4885477|ref|NP_005359.1|", "Q51858", "abc", "ABC")
    assert read(f"{written},5,9,x\n", alignment=alignment) == ([(f"{meant}:5-9", "x")], [])


def test_an_ambiguous_name_is_not_guessed():
    found, notes = read("HUMAN,5,9,x\nb|two|HUMAN,1,2,y\n", alignment=named("a|one|HUMAN", "b|two|HUMAN"))
    assert found == [("b|two|HUMAN:1-2", "y")]
    assert "fits several sequences: HUMAN (a|one|HUMAN or b|two|HUMAN)" in notes[0]


def test_parts_of_a_protein_take_its_annotations_in_their_own_numbering():
    alignment = named("P00750/101-200", "P00750/201-300")
    found, _ = read("P00750,127,208,Kringle\nP00750/101-200,1,3,own\n", alignment=alignment)
    assert found == [
        ("P00750/101-200:27-100", "Kringle"),
        ("P00750/201-300:1-8", "Kringle"),
        ("P00750/101-200:1-3", "own"),
    ]


def test_exported_annotations_read_back():
    alignment = named("a b;c", '#"d"')
    annotations = [
        Annotation(Stretch("a b;c", 3, 9), 'x=1; <b>"é"</b> 5%', kind="zinc finger", source="my tool", score=1e-30),
        Annotation(Stretch('#"d"', 1, 100), "Domain 2"),
    ]
    assert annotations_from(as_gff3(annotations), "out.gff3", alignment) == (annotations, [])


def test_uniprots_own_gff(data):
    folder = data / "formats" / "biopython" / "SwissProt"
    document = InternalDocument.open(folder / "multi_ex.fasta")
    document.import_annotations(folder / "multi_ex.gff")
    kinds = domain_kinds(document.annotations)
    drawn = [each for each in document.annotations if each.kind in kinds]
    kringles = [str(each.stretch) for each in drawn if each.label == "Kringle"]
    assert kringles == ["sp|P00750|TPA_HUMAN:127-208", "sp|P00750|TPA_HUMAN:215-296"]
    assert "beta strand" in {each.kind for each in document.annotations} - kinds


@pytest.mark.parametrize("name", ["30_hmmscan_001", "31b1_hmmscan_001", "30_hmmsearch_001"])
def test_hmmers_own_tables_agree_with_biopython(data, name):
    path, program = data / "formats" / "biopython" / "Hmmer" / f"domtab_{name}.out", name.split("_")[1]
    expected = []
    for query in SearchIO.parse(path, f"{program}3-domtab"):
        for hsp in query.hsps:
            sequence, label = (query.id, hsp.hit_id) if program == "hmmscan" else (hsp.hit_id, query.id)
            expected += [(f"{sequence}:{hsp.env_start + 1}-{hsp.env_end}", label)] * (hsp.evalue <= 0.01)
    sequences = [Sequence(name, "A" * 2000) for name in {place.rpartition(":")[0] for place, _ in expected}]
    alignment = Alignment.from_texts(sequences, (sequence.residues for sequence in sequences))
    assert read(path.read_text(), alignment=alignment)[0] == expected


def test_a_name_matches_however_its_accents_are_encoded():
    assert read("name,start,end,label\nZoe\u0308,2,9,SH3\n", alignment=named("Zoë"))[0] == [("Zoë:2-9", "SH3")]
