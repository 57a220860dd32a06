import gzip
import io
import os
import signal
import subprocess
import sys
from dataclasses import fields

import pytest

from pinalign.app.cli import main
from pinalign.engine.document.internal import InternalDocument
from pinalign.engine.model import Settings

RAW = ">a one\nMKWVCHLAG\n>b\nMKWCHLAG\n>c\nKWVCHLAGG\n"
ALIGNED = ">a\nMKWVCHLAG\n>b\nMKW-CHLAG\n"
COMMAND = [sys.executable, "-m", "pinalign.app"]


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    files = {"raw.fa": RAW, "aligned.fa": ALIGNED, "one.pins": "pin a:2 b:5\n"}
    for name, text in {
        **files,
        "cross.pins": "pin a:2 b:5 weight=3\npin a:5 b:2\n",
        "bad.pins": "\npin a:2 z:1",
    }.items():
        (tmp_path / name).write_text(text)

    def run(line, stdin=b""):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(stdin)))
        return main(line.split()), *capsys.readouterr()

    return run


def pinned(text):
    alignment = InternalDocument.from_text(text).snapshot.alignment
    return alignment.column_of(0, 1) == alignment.column_of(1, 4)


def test_align_obeys_constraints_and_scores(run):
    status, out, _ = run("align - --constraints one.pins --method progressive --threads 1", gzip.compress(RAW.encode()))
    assert (status, pinned(out), out.splitlines()[0]) == (0, True, ">a one")
    flags = "--mode global --match 1 --mismatch -9 --gap-open 1 --gap-extend 1 --method progressive"
    assert run(f"align - {flags}", b">x\nACT\n>y\nAGT\n")[1].count("-") == 2


def test_a_conflict_is_status_3_unless_resolved(run):
    for command in ("align raw.fa --method progressive", "refine aligned.fa"):
        status, out, err = run(f"{command} --constraints cross.pins -o out.fa")
        assert (status, out, os.path.exists("out.fa")) == (3, "", False)
        assert "pin a:5 b:2" in err
        status, out, err = run(f"{command} --constraints cross.pins --resolve")
        assert (status, pinned(out)) == (0, True)
        assert "Dropped: pin a:5 b:2" in err


def test_refine_leaves_a_satisfied_alignment_alone(run):
    assert run("refine aligned.fa --constraints -", b"pin a:1 b:1")[:2] == (0, ALIGNED)


def test_the_format_comes_from_the_flag_or_the_extension(run, tmp_path):
    assert run("convert aligned.fa --format nexus")[1].startswith("#NEXUS")
    assert run("convert aligned.fa -o x.sto") == run("convert aligned.fa -o y.sto --format clustal") == (0, "", "")
    assert [(tmp_path / name).read_text()[:7] for name in ("x.sto", "y.sto")] == ["# STOCK", "CLUSTAL"]
    assert run("convert y.sto --row b --columns 3-5 --compact")[1] == ">b\nWC\n"


def test_a_project_carries_constraints_and_settings(run):
    assert run("align raw.fa --constraints one.pins --method progressive --gap-open 7 -o work.pinalign")[0] == 0
    project = InternalDocument.open("work.pinalign")
    assert ([str(each) for each in project.constraints], project.settings["gap_open"]) == (["pin a:2 b:5"], 7)
    assert pinned(run("align work.pinalign")[1])


def test_compare(run):
    assert run("compare - aligned.fa", b">b\nMK-WCHLAG\n>a\nMKWVCHLAG\n")[:2] == (0, "SP 0.8750\nTC 0.8750\n")


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("algin raw.fa", "did you mean 'align'"),
        ("gone.fa", "no such file"),
        ("align", "required"),
        ("align gone.fa", "gone.fa: there is no such file"),
        ("align -", "standard input: it is empty"),
        ("align - --constraints -", "only one file"),
        ("align one.pins", "not sequences"),
        ("align raw.fa --constraints bad.pins", "bad.pins, line 2"),
        ("align raw.fa --gap-open -3", "positive"),
        ("align raw.fa --gap-open nan", "must be a number"),
        ("align raw.fa --match 1", "together"),
        ("align raw.fa --matrix nonsense", "nonsense"),
        ("align raw.fa --threads 0", "from 1 to"),
        ("align raw.fa --format docx", "unknown format"),
        ("align raw.fa -o nowhere/out.fa", "folder does not exist"),
        ("convert raw.fa -o ./raw.fa", "--overwrite"),
        ("convert raw.fa -o x.gb", "read but not written"),
        ("convert raw.fa -o x.pinalign --compact", "do not apply"),
        ("refine - --constraints one.pins", "empty"),
        ("refine raw.fa --constraints one.pins", "not aligned"),
        ("compare aligned.fa raw.fa", "not aligned"),
    ],
)
def test_mistakes_are_status_2_with_a_cause(run, line, cause):
    status, out, err = run(line)
    assert (status, out) == (2, "")
    assert cause in err


def test_the_input_is_replaced_on_request(run, tmp_path):
    assert run("convert aligned.fa -o aligned.fa --format msf --overwrite")[0] == 0
    assert (tmp_path / "aligned.fa").read_text().startswith("!!AA")


def test_every_setting_has_a_flag(run):
    text = run("align --help")[1]
    missing = [field.name for field in fields(Settings) if f"--{field.name.replace('_', '-')}" not in text]
    assert missing == ["matrix_text"]  # comes with --matrix FILE


def test_help_lists_the_commands(run):
    status, out, _ = run("--help")
    assert status == 0
    assert all(f"\n  {name} " in out for name in ("align", "refine", "check", "convert", "compare"))


def test_convert_loads_nothing_heavy_and_writes_utf8_in_any_locale():
    script = (
        "import sys; from pinalign.app.cli import main; main(['convert', '-']);"
        "print({name.split('.')[0] for name in sys.modules} & {'PySide6', 'numba', 'Bio'})"
    )
    environment = os.environ | {"PYTHONIOENCODING": "ascii"}
    text = ">基因\nAC\n".encode()
    assert subprocess.check_output([sys.executable, "-c", script], input=text, env=environment).startswith(
        text + b"set()"
    )


@pytest.mark.skipif(sys.platform != "linux", reason="needs signals and /dev/full")
def test_closed_pipes_full_disks_and_interrupts_end_quietly(tmp_path):
    (big := tmp_path / "big.fa").write_text(">a\n" + "ACGT" * 10**6)
    for end, status, message in (
        (lambda child: child.stdout.close(), 141, b""),
        (lambda child: (child.send_signal(signal.SIGINT), child.stdout.read()), 130, b"pinalign: interrupted\n"),
    ):
        with subprocess.Popen(
            [*COMMAND, "convert", "-q", big],
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        ) as child:
            child.stdout.read(1)
            end(child)
            assert (child.stderr.read(), child.wait()) == (message, status)
    with open("/dev/full", "wb") as full:
        ended = subprocess.run([*COMMAND, "convert", "-"], input=b">a\nAC\n", stdout=full, stderr=subprocess.PIPE)
    assert (ended.returncode, ended.stderr.count(b"\n")) == (2, 1)
    assert b"No space left" in ended.stderr


@pytest.mark.parametrize("flag", ["--constraints", "--matrix", "--output"])
def test_an_empty_file_name_is_not_taken_for_none(flag, capsys):
    assert main(["align", "family.fa", flag, ""]) == 2
    assert f"{flag}: the name is empty" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("--vers", "unrecognized arguments"),
        ("convert aligned.fa --over", "unrecognized arguments"),
        ("suggest aligned.fa --gap-open 3", "unrecognized arguments"),
        ("suggest aligned.fa --constraints=", "the name is empty"),
        ("render aligned.fa -o a.svg --annotations=", "the name is empty"),
        ("check aligned.fa --constraints a.pins --resolve --budget=-1", "a number from 0"),
    ],
)
def test_flags_are_never_guessed_or_ignored(run, words, cause):
    status, _, said = run(words)
    assert status == 2 and cause in said
