"""The programs themselves read our exports. Each test is skipped if its program is missing."""

import re
import shutil
import subprocess
from pathlib import Path

import pytest

from pinalign.engine import Document

NAMES = [
    *("HIV-1_a", "sp|P1|X", "X/1-72", "Homo sapiens", "Homo erectus", "Cote_d'Ivoire", "2019-nCoV"),
    *("Müller (1990): a,b;", "long" * 30),
]
CODONS = ("GCA", "TCC", "AAG", "CTG", "GAT", "TGC", "CGT", "ATA")
ANCESTOR = CODONS * 3
ROWS = [
    "".join(CODONS[row - 2] if place % len(NAMES) == row else codon for place, codon in enumerate(ANCESTOR))
    for row in range(len(NAMES))
]
SETS = """begin sets; charset 'gene 1' = 1-27; charset 2 = 28-48; taxset out = 1 3;
charpartition genes = HKY+G: 'gene 1', JC: '2'; end; begin assumptions; exset * bad = 4-6; end;"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def document():
    return Document.from_text(
        Document.from_rows(dict(zip(NAMES, ROWS, strict=True))).to_text("nexus", safe_names=False) + SETS
    )


def export(document, path, **options):
    """Returns the names in the file."""
    document.export(path, name_table="names.tsv", **options)
    return [line.split("\t")[0] for line in Path("names.tsv").read_text("utf-8").splitlines()[1:]]


def run(command, typed=""):
    program, *arguments = command.split()
    if not shutil.which(program):
        pytest.skip(f"needs {program}")
    done = subprocess.run([program, *arguments], input=typed.encode(), capture_output=True, timeout=300)
    output = (done.stdout + done.stderr).decode(errors="replace")
    assert done.returncode == 0, output
    return output


def tips(newick):
    return sorted(re.findall(r"[(,]([^(),:]+):", newick))


def test_mrbayes_takes_the_names_the_partitions_and_the_mask(document):
    names = export(document, "x.nex", codon_positions=True)
    output = run("mb", "execute x.nex\nset partition=genes\nset partition=by_codon\ncharstat\nquit\n")
    assert "Error" not in output
    assert re.findall(r"Taxon +\d+ -> (\S+)", output) == names
    assert re.findall(r"dividing characters into (\d+) parts", output) == ["3", "9"]
    assert re.findall(r"(\d+) -- .*Excluded", output) == ["4", "5", "6"]


@pytest.mark.parametrize("format", ["phylip-sequential", "phylip-strict-sequential", "fasta"])
def test_codeml(document, format):
    names = export(document, "x", format=format, safe_names=format == "fasta")
    settings = {"seqfile": "x", "outfile": "out", "runmode": -2, "seqtype": 1, "CodonFreq": 0, "model": 0, "NSsites": 0}
    Path("codeml.ctl").write_text("".join(f"{key} = {value}\n" for key, value in settings.items()))
    run("codeml")
    output = Path("out").read_text("utf-8", "replace")
    assert output.count("dN/dS=") == 9 * 8 // 2
    assert all(f"({name})" in output for name in names)


@pytest.mark.parametrize("format", ["phylip", "phylip-sequential", "phylip-strict", "fasta"])
def test_raxml(document, format):
    names = export(
        document, "x", format=format, safe_names=format == "fasta", partitions="q", codon_positions=True, unmasked=True
    )
    output = run("raxmlHPC -T 2 -y -m GTRCAT -p 1 -s x -q q -n x")  # Debian's build takes no fewer threads
    assert "Using 9 distinct models/data partitions" in output
    tree = Path("RAxML_parsimonyTree.x").read_text("utf-8")
    assert sorted(re.findall(r"[^(),;\s]+", tree)) == sorted(names)


@pytest.mark.parametrize(("path", "partitions"), [("x.phy", "q.txt"), ("x.fa", "q.nex"), ("x.nex", "x.nex")])
def test_iqtree(document, path, partitions):
    names = export(document, path, safe_names=True, partitions=None if partitions == path else partitions)
    output = run(f"iqtree2 -nt 1 -seed 1 -n 0 -m JC -s {path} -p {partitions} -pre out")
    assert re.search(r"\t9\t27\t.*gene_1", output) and re.search(r"\t9\t21\t.*2\n", output)
    assert tips(Path("out.treefile").read_text("utf-8")) == sorted(names)


def test_iqtree_takes_phylip_without_safe_names(document):
    export(document, "x.phy")
    assert "9 sequences with 72 columns" in run("iqtree2 -nt 1 -seed 1 -n 0 -m JC -s x.phy")


@pytest.mark.parametrize(("path", "safe"), [("x.phy", None), ("x.fa", True)])
def test_fasttree(document, path, safe):
    names = export(document, path, safe_names=safe)
    assert tips(run(f"FastTree -nt -quiet -nosupport -noml {path}")) == sorted(names)
