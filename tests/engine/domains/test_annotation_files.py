import shutil
import subprocess
from random import Random

import pytest
from Bio import SearchIO
from Bio.Seq import reverse_complement

from pinalign.engine import Annotation, InputError, Stretch
from pinalign.engine.document.internal import InternalDocument
from pinalign.engine.domains.display import domain_kinds
from pinalign.engine.domains.loading import annotations_from
from pinalign.engine.domains.readers.numbers import whole_number
from pinalign.engine.model import Alignment, Sequence
from tests.engine.domains.reading import EXAMPLE, named, read

EXPECTED = [("CRKL:14-102", "SH2"), ("GRB2:1-58", "SH3")]
MD5 = "0123456789abcdef" * 2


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
    "headed_like_bed.tsv": "id\tstart\tend\tlabel\tscore\tstrand\nCRKL\t14\t102\tSH2\t9\t+\nGRB2\t1\t58\tSH3\t9\t-\n",
    "bed5.txt": "CRKL\t13\t102\tSH2\t900\nGRB2\t0\t58\tSH3\t.\n",
    "bed6_scores.txt": "CRKL\t13\t102\tSH2\t.\t-\nGRB2\t0\t58\tSH3\t1.5e-3\t.\n",
    "evalues.tsv": "CRKL\t14\t102\tSH2\t1e-20\nGRB2\t1\t58\tSH3\t1e-9\n",
    "browser.tsv": "#bin\tchrom\tchromStart\tchromEnd\tname\n585\tCRKL\t13\t102\tSH2\n585\tGRB2\t0\t58\tSH3\n",
    "stated.csv": "name,start (0-based),end,label\nCRKL,13,102,SH2\nGRB2,0,58,SH3\n",
    "stated.bed": "name\tstart (1-based)\tend\tlabel\nCRKL\t14\t102\tSH2\nGRB2\t1\t58\tSH3\n",
    "headed.bed": "chrom\tstart\tend\tname\nCRKL\t13\t102\tSH2\nGRB2\t0\t58\tSH3\n",
    "old.bed.d/new.csv": "name,start,end,label\nCRKL,14,102,SH2\nGRB2,1,58,SH3\n",
    "spaces.bed": 'track name=a description="from start to end"\nCRKL 13 102 SH2 0 + 13 102 0,0,255 1 89, 0,\n'
    "GRB2 0 58 SH3 0 + 0 58 9,9,9 1 58, 0,\n",
    "mixed.bed": "CRKL\t13\t102\tSH2\nGRB2 0\t58  SH3\n",
    "joined.csv": "name,start,end,label\nCRKL,14,102,SH2\nlabel,end,start,name\nSH3,58,1,GRB2\n",
    "from_r.txt": '"protein" "start" "end" "label"\n"1" "CRKL" 14 102 "SH2"\n"2" "GRB2" 1 58 "SH3"\n',
    "prose.txt": "# positions run from start to end\nCRKL 14 102 SH2\nGRB2 1 58 SH3\n",
    "fasta_marks.csv": "name,start,end,label\nCRKL,14,102,SH2\n>GRB2,1,58,SH3\n",
    "pfam_scan.txt": "# <seq id> <alignment start> <alignment end> <envelope start> <envelope end>\n\n"
    "CRKL  15  88  14 102 PF00017.27 SH2 Domain 1 77 77 80.1 1e-22 1 CL0541 predicted_active_site[21,39,60]\n"
    "GRB2   4  50   1  58 PF00018.31 SH3 Family 1 48 48 60.3 1e-16 1 No_clan\n",
    "hitdata.txt": "#Batch CD-search tool\tNIH/NLM/NCBI\n\nQuery\tHit type\tPSSM-ID\tFrom\tTo\tE-Value\tBitscore\t"
    "Accession\tShort name\tIncomplete\nQ#1 - >CRKL an adaptor, human\tspecific\t7\t14\t102\t1e-9\t90\tcd1\tSH2\t - \n"
    "Q#2 - GRB2(Warning: this record may be obsolete)\tspecific\t8\t1\t58\t1e-9\t90\tcd2\tSH3\t - \n",
    "uniprot.tsv": "Entry\tEntry Name\tLength\tPubMed ID\tDomain [CC]\tDomain [FT]\n"
    'P46109\tCRKL_HUMAN\t303\t1; 2; 3\tDOMAIN: It binds.\tDOMAIN 14..102; /note="SH2"; /evidence="ECO:1"\n'
    'P62993\tGRB2_HUMAN\t217\t4; 5; 6\t\tDOMAIN <1..58; /note="SH3 1"\n',
    "uniprot_2018.tab": "Entry\tDomain [FT]\nCRKL\tDOMAIN 14 102 SH2. {ECO:1}.\nGRB2\tDOMAIN 1 58 SH3 1.\n",
    "jalview.txt": "domain\t0,105,215\nsite\tscore|ff0000|00ff00|0|1\nSTARTFILTERS\ndomain\tScore GT 1\nENDFILTERS\n"
    'STARTGROUP\tmine\n<html><a href="x">SH2</a></html>\tCRKL\t-1\t14\t102\tdomain\t0.5\nENDGROUP\tmine\n'
    "\tGRB2\t-1\t1\t58\tSH3\n",
    "jalview_gff.txt": "domain\tred\nSH2\tCRKL\t-1\t14\t102\tdomain\nGFF\nGRB2\t.\tdomain\t1\t58\t.\t.\t.\tName=SH3\n",
}


FROM_ZERO = {"short.bed", "track.txt", "bed6.txt", "bed5.txt", "bed6_scores.txt", "browser.tsv", "stated.csv"}
FROM_ZERO |= {"headed.bed", "spaces.bed", "mixed.bed"}
GUESSED = {"bed5.txt", "bed6.txt", "bed6_scores.txt", "bare.tsv", "label_second.txt", "evalues.tsv", "prose.txt"}


@pytest.mark.parametrize("name", FILES)
def test_every_format_gives_the_same_domains_and_says_how_it_counted(name):
    annotations, (how, *notes) = annotations_from(FILES[name], name, EXAMPLE)
    assert [(str(each.stretch), each.label) for each in annotations] == EXPECTED
    assert f"counting from {0 if name in FROM_ZERO else 1}" in how
    notes = [note for note in notes if not note.startswith("Matched loosely")]
    assert [("guess" in note or "no heading" in note) for note in notes] == [True] * (name in GUESSED)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_document_loads_a_file_as_one_undo_step(tmp_path, encoding):
    path = tmp_path / "mine.csv"
    path.write_text("name,start,end,label\nCRKL,190,230,Linker α\nSRC,1,5,x\n", encoding)
    document = InternalDocument.example()
    before = document.annotations
    change = document.import_annotations(path)
    assert document.annotations == (*before, Annotation(Stretch("CRKL", 190, 230), "Linker α"))
    assert change.notes == (
        "Added 1 annotation to 1 sequence.",
        "Read as a table, counting from 1 with both ends included.",
        "Matched no sequence: SRC (1 record).",
    )
    document.import_annotations(path)
    assert len(document.annotations) == len(before) + 1
    document.undo()
    document.undo()
    assert document.annotations == before


def test_records_that_cannot_be_used_are_named():
    found, notes = read("id,from,to,label\nCRKL,14,102,SH2\nGRB3,1,58,SH3\nGRB3,60,99,SH2\nGRAP,200,218,SH3\n")
    assert found == EXPECTED[:1]
    assert notes == [
        "Matched no sequence: GRB3 (2 records, nearest is GRB2).",
        "Left out because they lie outside the sequence: line 5: 200-218, but GRAP has 1-217.",
    ]


def test_weak_hmmer_hits_and_other_lengths_are_reported():
    found, notes = read(domtblout("SH2", "CRKL", 14, 102) + domtblout("SH2", "CRKL", 200, 230, evalue="2.4e+03"))
    assert found == EXPECTED[:1]
    assert notes[-2] == "Left out for an E-value above 0.01: line 2."
    assert "CRKL (300 in the file, 303 here)" in notes[-1]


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
        (FILES["scan.out"].replace("1e-22 1e-20", "1e-22 n/a"), 1, "E-value must be a number"),
        (FILES["pfam_scan.txt"] + "CRK 1 2 3\n", 5, "at least 14 columns"),
        (FILES["pfam_scan.txt"].replace("No_clan", "No_clan + 1 174"), 4, "translation of DNA"),
        (FILES["hitdata.txt"] + "Q#3 - CRK\tspecific\n", 6, "at least 9 columns"),
        (FILES["uniprot.tsv"].replace("<1..58", "1-58"), 3, "expected a feature"),
        (FILES["jalview.txt"] + "x\tCRK\n", 10, "at least 6 columns"),
        ("x\tID_NOT_SPECIFIED\t7\t1\t5\tsite\n", 1, "there is no row 7"),
        ("CRKL\tCRK\t100.00\t120\t0\t0\t1\t120\t3\t122\t1e-50\t200\n", None, "BLAST's table"),
        ('<?xml version="1.0"?>\n', None, "XML or JSON"),
        ("JALVIEW_ANNOTATION\nBAR_GRAPH\t1\t2\n", None, "describes columns"),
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


@pytest.mark.parametrize("name", ["a.bed", "a.csv", "a.tsv", "a.gff3"])
@pytest.mark.parametrize("labels", [('"a', "b", "c"), ('"a', "b", 'c"'), ('"a', 'b"', '"c'), ('5"', "b", '3"')])
def test_a_lone_quote_swallows_nothing(name, labels):
    form = {"a.bed": "{}\t4\t9\t{}", "a.csv": "{},5,9,{}", "a.tsv": "{}\t5\t9\t{}"}
    line = form.get(name, "{}\t.\t{}\t5\t9\t.\t.\t.")
    text = '#\t"a comment\n' + "\n".join(map(line.format, EXAMPLE.names, labels))
    assert read(text, name)[0] == [(f"{row}:5-9", label) for row, label in zip(EXAMPLE.names, labels, strict=False)]


def test_a_spreadsheets_quoted_cells_may_hold_delimiters_quotes_and_line_breaks():
    text = 'name,label,"start\n(aa)",end\nCRKL,"SH2,\n""long""\nform",14,102\nGRB2,SH3,1,x\n'
    with pytest.raises(InputError, match="line 6"):
        read(text)
    assert read(text.replace(",x", ",58")) == ([("CRKL:14-102", 'SH2, "long" form'), EXPECTED[1]], [])


def test_cells_beyond_the_heading_are_reported_or_belong_to_the_label():
    assert "More cells than headings" in read("name,start,end,label\nCRKL,1,234,1,300,x\n")[1][0]
    assert read("name start end label\nCRKL 14 102 SH2 domain\n") == ([("CRKL:14-102", "SH2 domain")], [])


def test_records_above_a_heading_are_reported():
    found, notes = read("CRKL,14,102,SH2\nname,start,end,label\nGRB2,1,58,SH3\n")
    assert (found, notes) == (EXPECTED[1:], ["Left out because they stand above the heading: line 1."])


def test_bed_features_without_length_are_left_out():
    found, notes = read("CRKL\t0\t0\tx\nCRKL\t13\t102\tSH2\nCRKL\t7\t7\ty\n", "a.bed")
    assert found == EXPECTED[:1]
    assert notes == ["Left out because they have no length, and lie between two residues: lines 1, 3."]


def test_interproscans_lists_of_pathways_may_be_of_any_length():
    pathways = "|".join(f"Reactome:R-{number}" for number in range(20_000))
    text = FILES["interpro.tsv"].replace("IPR000980\tSH2", f"IPR000980\tSH2\t-\t{pathways}")
    assert read(text) == (EXPECTED, [])


def gff(*features):
    return "".join(f"{name}\t.\t{kind}\t{start}\t{end}\t.\t.\t.\t{tags}\n" for name, kind, start, end, tags in features)


def test_lines_with_one_id_are_one_feature():
    found, notes = read(
        gff(
            ("CRKL", "domain", 70, 102, "ID=d1;Name=SH2"),
            ("GRB2", "domain", 1, 58, "ID=d1;Name=SH3"),
            ("CRKL", "domain", 14, 30, "ID=d1"),
            ("GRB2", "domain", 60, 152, "ID=d1;Name=SH2"),
            ("GRB2", "domain", 156, 215, "ID=d2;Name=SH3"),
        )
    )
    assert found == [*EXPECTED, ("GRB2:60-152", "SH2"), ("GRB2:156-215", "SH3")]
    assert notes == ["Features on several lines with one ID run from their first segment to their last: line 1."]


@pytest.mark.parametrize(
    "text",
    [
        gff(("c", "CDS", 11, 20, "ID=a;Name=g"), ("c", "CDS", 301, 310, "ID=a;Name=g")),
        "c\t10\t310\tg\t0\t+\t10\t310\t0\t2\t10,10,\t0,290,\n",
    ],
)
def test_a_row_from_between_the_segments_of_a_feature_does_not_get_it(text):
    assert read(text, alignment=named("c/1-100", "c/101-200"))[0] == [("c/1-100:11-20", "g")]


def test_a_gff2_value_may_hold_a_semicolon():
    assert read(gff(("CRKL", "domain", 1, 9, 'gene_id "g"; note "a; b";')))[0] == [("CRKL:1-9", "a; b")]


def kinds(text):
    annotations, notes = annotations_from(text, "a.txt", EXAMPLE)
    return [(str(each.stretch), each.label, each.kind) for each in annotations], notes[1:]


def test_pfam_scans_types_and_significance():
    text = FILES["pfam_scan.txt"].replace("Domain", "Repeat").replace("1e-16 1", "0.4 0")
    found, notes = kinds(text)
    assert found == [("CRKL:14-102", "SH2", "repeat")]
    assert notes == ["Left out because pfam_scan marks them as not significant: line 4."]


def test_cd_search_draws_a_superfamily_only_where_no_specific_hit_is():
    hits = [("specific", 14, "SH2_CRK"), ("superfamily", 12, "SH2 superfamily"), ("non-specific", 15, "SH2_Nck")]
    hits.append(("superfamily", 125, "SH3 superfamily"))
    text = "".join(f"Q#1 - >CRKL\t{type}\t1\t{at}\t{at + 55}\t0\t50\tcl1\t{label}\n" for type, at, label in hits)
    annotations, _ = annotations_from(text, "a.txt", EXAMPLE)
    assert [each.label for each in annotations if each.kind in domain_kinds(annotations)] == [
        "SH2_CRK",
        "SH3 superfamily",
    ]
    assert len(annotations) == 4


def test_cd_searchs_sites():
    found, _ = kinds("Query\tType\tTitle\tcoordinates\tcomplete size\nQ#1 - >CRKL\tspecific\tpocket\tR21,R39-S41\t4\n")
    assert found == [("CRKL:21", "pocket", "site"), ("CRKL:39-41", "pocket", "site")]


def test_uniprots_features_of_every_column():
    found, notes = kinds(
        "Entry\tZinc finger\tBinding site\tSignal peptide\n"
        'CRKL\tZN_FING 5..30; /note="C2H2-type 1"; ZN_FING ?..60; /note="x"; ZN_FING P46109-2:3..9; /note="y"\t'
        'BINDING 40; /ligand="ATP"; /note="as in; SITE 9"; BINDING 50..?52; /ligand="GTP"\tSIGNAL 1..4\n'
    )
    assert found == [
        ("CRKL:5-30", "C2H2-type", "zinc finger"),
        ("CRKL:40", "as in; SITE 9", "binding site"),
        ("CRKL:50-52", "GTP", "binding site"),
        ("CRKL:1-4", "Signal peptide", "signal peptide"),
    ]
    assert [note.partition(":")[0] for note in notes] == [
        "Matched no sequence",
        "Features with an unknown border were left out",
        "UniProt marks a border as uncertain",
    ]


def test_jalview_counts_rows_from_0_and_residues_by_their_true_numbers():
    text = "a\tID_NOT_SPECIFIED\t1\t111\t115\tsite\nb\tQ\t-1\t120\t121\tsite\nc\tQ\t-1\t0\t0\tlink\n"
    found, notes = read(text, alignment=named("P", "Q/101-200"))
    assert found == [("Q/101-200:11-15", "a"), ("Q/101-200:20-21", "b")]
    assert "row number" in notes[0] and "no position: line 3" in notes[1]


def signed(program, text):
    return f"{text}#\n# Program:         {program}\n# [ok]\n"


def test_each_of_several_joined_tables_is_read_as_its_program_wrote_it():
    text = signed("hmmscan", domtblout("SH2", "CRKL", 14, 102)) + signed("phmmer", domtblout("GRB2", "CRKL", 1, 58))
    assert read(text)[0] == [("CRKL:14-102", "SH2"), ("GRB2:1-58", "CRKL")]


def test_hits_on_other_proteins_never_land_on_phmmers_query():
    others = domtblout("SRC", "CRKL", 151, 248) + domtblout("LCK", "CRKL", 127, 224)
    with pytest.raises(InputError, match="Matched no sequence: SRC"):
        read(signed("phmmer", others))
    found, notes = read(others + domtblout("GRB2", "CRKL", 60, 152))
    assert found == [("GRB2:60-152", "CRKL")]
    assert "does not name its program" in notes[0]


@pytest.mark.skipif(not shutil.which("phmmer"), reason="HMMER is not installed")
@pytest.mark.parametrize("program", ["hmmscan", "hmmsearch", "phmmer", "jackhmmer", "nhmmer", "nhmmscan"])
def test_what_hmmer_writes_lands_where_the_motif_was_put(tmp_path, program):
    dna, random = program.startswith("n"), Random(3)
    motif, left, right = ("".join(random.choices("ACGT" if dna else "ACDEFGHIKLMNPQRSTVWY", k=80)) for _ in range(3))
    rows = {"one": left + motif + right, "two": right[:20] + (reverse_complement(motif) if dna else motif) + left}
    (tmp_path / "rows.fa").write_text("".join(f">{name} a, 1, 2\n{text}\n" for name, text in rows.items()))
    (tmp_path / "motif.fa").write_text(f">motif\n{motif}\n")
    query = "motif.fa" if program in ("phmmer", "jackhmmer") else "motif.hmm"
    tables = ["--tblout", "hits"] if dna else ["--domtblout", "hits", "--tblout", "sequences"]
    for command in (
        ["hmmbuild", "--dna" if dna else "--amino", "motif.hmm", "motif.fa"],
        ["hmmpress", "motif.hmm"],
        [program, "--cpu", "1", "-o", "report", *tables, query, "rows.fa"],
    ):
        subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    alignment = InternalDocument.from_text((tmp_path / "rows.fa").read_text()).snapshot.alignment
    text = (tmp_path / "hits").read_text()
    unsigned = "".join(line for line in text.splitlines(True) if not line.startswith("#"))
    for table in (text, unsigned):
        found = sorted(annotations_from(table, "hits", alignment)[0], key=lambda each: each.stretch)
        assert [(each.stretch.name, each.label) for each in found] == [("one", "motif"), ("two", "motif")]
        borders = [border for each in found for border in (each.stretch.start, each.stretch.end)]
        assert borders == pytest.approx([81, 160, 21, 100], abs=3)  # an envelope is a little loose
    assert f"Read as {program}'s" in annotations_from(text, "hits", alignment)[1][0]
    for other in ["report"] if dna else ["report", "sequences"]:
        with pytest.raises(InputError, match="run the search with --domtblout"):
            read((tmp_path / other).read_text(), alignment=alignment)


def test_copies_have_one_label_however_its_accents_are_encoded():
    found, _ = read("name,start,end,label\nCRKL,1,5,e\u0301\nGRB2,1,5,\u00e9\nCRK,1,5,\n")
    assert [label for _, label in found] == ["é", "é", "Domain"]
