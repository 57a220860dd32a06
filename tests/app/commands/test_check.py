import subprocess
import sys

import pytest

from pinalign.app.cli import main

CONFLICTING = "# two ways\npin A:2 B:8 weight=3\npin A:1 B:1\npin A:5 B:5 weight=2\npin A:6 B:6 weight=2\n"


@pytest.fixture
def check(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "in.fa").write_text(">A\nMKVLAAGIW-\n>B\n-MKVLAAGIW\n")

    def run(constraints, *options):
        (tmp_path / "my.pins").write_text(constraints)
        return main(["check", "in.fa", "--constraints", "my.pins", *options]), *capsys.readouterr()

    return run


def test_compatible_constraints(check):
    status, out, err = check("pin A:2 B:1\npin A:5 B:5\n")
    assert (status, out) == (0, "")
    assert "No conflict among 2 constraints" in err and "breaks 1" in err


def test_a_conflict_is_named_by_line(check):
    status, out, err = check(CONFLICTING)
    assert (status, out) == (3, "")
    assert "pin A:2 B:8 weight=3  # my.pins, line 2" in err
    assert err.count("my.pins, line") == 2


def test_resolve_prints_the_best_subset_as_a_file_that_passes(check):
    status, out, err = check(CONFLICTING, "--resolve")
    assert (status, out) == (0, "pin A:1 B:1\npin A:5 B:5 weight=2\npin A:6 B:6 weight=2\n")
    assert "Dropped: pin A:2 B:8 weight=3  # my.pins, line 2" in err
    assert check(out)[0] == 0


def test_an_empty_file_is_pointed_out(check):
    status, _, err = check("# to do\n")
    assert status == 0 and "my.pins holds no constraints" in err


def test_bad_input(check):
    status, _, err = check("\npin A:10 B:1\n")
    assert status == 2 and "my.pins, line 2: A:10 is out of range: A has residues 1-9" in err


def test_it_loads_neither_qt_nor_kernels(check):
    check(CONFLICTING)
    script = (
        "import sys; from pinalign.app.cli import main; main('check in.fa --constraints my.pins --resolve'.split());"
        "assert not {'numba', 'PySide6'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], check=True, capture_output=True)
