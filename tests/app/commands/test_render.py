import os
import subprocess
import sys

import pytest
from PySide6.QtGui import QImage

from pinalign.app.cli import main
from pinalign.engine.document.internal import InternalDocument

pytestmark = pytest.mark.usefixtures("qapp")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "in.fa").write_text(">first\nMKV-LAEW\n>second\nMKVILAEW\n")
    (tmp_path / "true.pins").write_text("pin first:4 second:5 label=leucine\n")
    (tmp_path / "false.pins").write_text("pin first:4 second:4\n")
    return tmp_path


@pytest.mark.parametrize(("kind", "magic"), [("svg", b"<?xml"), ("pdf", b"%PDF"), ("png", b"\x89PNG")])
def test_it_needs_no_display_and_no_kernel(folder, kind, magic):
    environment = {key: value for key, value in os.environ.items() if "DISPLAY" not in key}
    script = "import sys; from pinalign.app.cli import main; sys.exit(main() or 'numba' in sys.modules)"
    command = [sys.executable, "-c", script, "render", "in.fa", "-o", f"out.{kind}"]
    result = subprocess.run(command, env=environment | {"QT_QPA_PLATFORM": "xcb"}, capture_output=True, check=False)
    assert (result.returncode, result.stdout, result.stderr) == (0, b"", b"")
    assert (folder / f"out.{kind}").read_bytes().startswith(magic)


def test_options_choose_what_is_drawn(folder):
    words = "--constraints true.pins --show logo,consensus --hide legend --row second --reference first"
    assert main(["render", "in.fa", "-o", "out.svg", *words.split()]) == 0
    drawing = (folder / "out.svg").read_text()
    assert all(f">{text}<" in drawing for text in ("leucine", "Logo", "Consensus", "second", "."))
    assert not any(text in drawing for text in ("first", "Hydrophobic"))


def test_a_project_brings_its_colours_and_domains(folder):
    document = InternalDocument.open("in.fa")
    document.annotate("Zinc finger", "second:1-8")
    document.view = {"colours": {"scheme": "zappo"}}
    document.save("p.pinalign")
    assert main(["render", "p.pinalign", "-o", "out.svg"]) == 0
    assert all(text in (folder / "out.svg").read_text() for text in ("Zinc finger", "Aliphatic"))


def test_resolution_is_kept_in_the_png():
    for dpi in ("72", "144"):
        main(["render", "in.fa", "-o", f"{dpi}.png", "--dpi", dpi])
    assert QImage("144.png").width() == pytest.approx(2 * QImage("72.png").width(), abs=1)
    assert QImage("144.png").dotsPerMeterX() == 5669


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("-o out.jpg", "must end in .svg, .pdf or .png"),
        ("-o in.fa --format svg", "this is an input"),
        ("-o nowhere/out.svg", "folder does not exist"),
        ("-o out.svg --constraints false.pins", "does not obey 'pin first:4 second:4'"),
        ("-o out.svg --row third", "no sequence 'third'"),
        ("-o out.svg --columns 3-99", "do not lie within"),
        ("-o out.svg --scheme nucleotide", "does not suit protein"),
        ("-o out.svg --paper a4", "needs PDF"),
        ("-o out.svg --show colour", "no part 'colour'"),
        ("-o out.png --dpi 0", "from 36"),
    ],
)
def test_bad_requests_are_explained_and_write_nothing(folder, capsys, words, message):
    before = {path: path.read_bytes() for path in folder.iterdir()}
    assert main(["render", "in.fa", *words.split()]) == 2
    assert message in capsys.readouterr().err
    assert {path: path.read_bytes() for path in folder.iterdir()} == before


def test_dots_for_the_consensus_come_with_it(folder):
    assert main(["render", "in.fa", "-o", "out.svg", "--differences"]) == 0
    assert ">Consensus<" in (folder / "out.svg").read_text()
