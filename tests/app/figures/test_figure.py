import shutil
import subprocess
from xml.etree import ElementTree

import numpy as np
import pytest
from PySide6.QtGui import QImage

from pinalign.app.figures import marks as figure_marks
from pinalign.app.figures.layout import ROW_HEIGHT, STEP, Figure
from pinalign.app.figures.options import TRACKS, USUAL_PARTS, FigureOptions
from pinalign.app.figures.output import figure_bytes, pages_of
from pinalign.app.figures.painter import text_width
from pinalign.app.figures.shapes import Label, Letters, Line
from pinalign.engine import Annotation, Apart, Before, InputError, Lock, Pin, Region, Stretch
from pinalign.engine.analysis.colouring import Colouring, schemes
from pinalign.engine.model import Alignment, Markup
from pinalign.engine.snapshot import Snapshot

pytestmark = pytest.mark.usefixtures("qapp")
needs_poppler = pytest.mark.skipif(not shutil.which("pdftoppm"), reason="poppler is not installed")

ROWS = {"a": "MKV-LAAGWDEKKLLPQRSTWYHH", '<b>&"x': "MKVILA--WDEKKLLPQRSTWY--", "ζ3": "--VILAAGWDEKRLLPQKSTWYHH"}
A, B, C = ROWS
CONSTRAINTS = (
    Pin([Stretch(A, 8, 8), Stretch(B, 7, 7)], label="<i>Trp</i>"),
    Region([Stretch(A, 9, 14), Stretch(C, 8, 13)], label="core"),
    Apart([Stretch(A, 1, 2), Stretch(C, 1, 3)]),
    Before([Stretch(B, 1, 1), Stretch(C, 20, 22)]),
    Lock([Stretch(A, 22, 23), Stretch(B, 21, 20)], ("xx", "--")),
)


def figure(rows=ROWS, scheme="zappo", snapshot=None, **options):
    snapshot = Snapshot(Alignment.from_rows(rows), **(snapshot or {}))
    return Figure(snapshot, FigureOptions(alphabet="protein", colouring=Colouring(schemes()[scheme]), **options))


def texts(drawn):
    root = ElementTree.fromstring(figure_bytes(drawn, "svg"))
    return ["".join(text.itertext()) for text in root.iter("{http://www.w3.org/2000/svg}text")]


def shapes(drawn, kind):
    return [shape for band in drawn.bands() for shape in band.shapes() if isinstance(shape, kind)]


def pixels(image):
    image = image.convertToFormat(QImage.Format.Format_Grayscale8)
    return np.frombuffer(image.constBits(), np.uint8).reshape(image.height(), -1)[:, : image.width()].astype(int)


def test_svg_holds_names_numbers_and_wrapped_rows_as_text():
    found = texts(figure(wrap=10, parts=frozenset({"names", "numbers"})))
    assert found[:8] == [A, "1", "MKV-LAAGWD", "9", B, "1", "MKVILA--WD", "8"]
    assert found[-4:] == [C, "19", "WYHH", "22"]


def test_control_characters_leave_the_svg_well_formed():
    assert "a\ufffdb" in texts(figure({"a\x01b": "MK", "c": "MK"}))


def test_every_constraint_kind_and_domain_is_drawn_and_named():
    domain = Annotation(Stretch(C, 2, 20), "SH3 & co")
    drawn = figure(snapshot={"constraints": CONSTRAINTS, "annotations": (domain,)})
    assert {"<i>Trp</i>", "core", "apart", "before (2 of 2)", "SH3 & co"} <= set(texts(drawn))
    assert texts(drawn)[-5:] == ["Pin", "Region", "Apart", "Before", "Lock"]


def test_a_pin_frames_exactly_its_cells():
    drawn = figure(snapshot={"constraints": CONSTRAINTS[:1]}, parts=frozenset({"constraints"}))
    (frame,) = [line for line in shapes(drawn, Line) if len(line.points) == 5]
    top = shapes(drawn, Letters)[0].y - ROW_HEIGHT / 2
    assert [*frame.points[0], *frame.points[2]] == pytest.approx([8 * STEP, top, 9 * STEP, top + 2 * ROW_HEIGHT])


def test_hidden_rows_and_constraints_that_are_off_are_left_out():
    off = Pin(CONSTRAINTS[0].stretches, label="off", enabled=False)
    found = texts(figure(snapshot={"constraints": (off, *CONSTRAINTS[1:]), "hidden": frozenset({C})}))
    assert "core" in found
    assert not {C, "off", "Pin"} & set(found)


@pytest.mark.parametrize("wrap", [1, 7, 0])
def test_no_text_leaves_the_sheet(wrap):
    long = Region(CONSTRAINTS[1].stretches, label="a very long label " * 9)
    extras = {"constraints": (long, *CONSTRAINTS), "markup": Markup(tracks=(("SS_cons", "HHHH..EEEE" * 3),))}
    drawn = figure({**ROWS, "n" * 300: "MK"}, snapshot=extras, wrap=wrap, parts=USUAL_PARTS | set(TRACKS))
    for label in shapes(drawn, Label):
        width = text_width(label.text, label.size, label.bold)
        left = drawn.indent + label.x - width * {"start": 0, "middle": 0.5, "end": 1}[label.anchor]
        assert -1e-6 <= left <= left + width <= drawn.width + 1e-6, label


def test_lanes_never_overlap():
    assert figure_marks.into_lanes([(0, 5), (3, 9), (5, 6), (0, 20)]) == [1, 2, 1, 0]


def test_paper_breaks_between_rows_and_loses_none():
    rows = {f"s{row}": "ACDEFGHIKL" * 15 for row in range(200)}
    pages = pages_of(figure(rows, wrap=120, paper="a4"), "pdf")
    assert all(sum(band.height for band in page.bands) * page.scale <= page.height - 72 for page in pages)
    drawn = [shape.text for page in pages for band in page.bands for shape in band.shapes() if type(shape) is Letters]
    assert drawn == ["ACDEFGHIKL" * 12] * 200 + ["ACDEFGHIKL" * 3] * 200


@needs_poppler
def test_pdf_is_searchable_and_looks_like_the_png(tmp_path):
    drawn = figure(snapshot={"constraints": CONSTRAINTS}, scheme="none", dpi=288)
    (tmp_path / "f.pdf").write_bytes(figure_bytes(drawn, "pdf"))
    words = subprocess.run(["pdftotext", tmp_path / "f.pdf", "-"], capture_output=True, check=True).stdout.decode()
    assert all(text in words for text in (B, ROWS[A], "core"))
    subprocess.run(["pdftoppm", "-r", "288", "-png", "-singlefile", tmp_path / "f.pdf", tmp_path / "f"], check=True)
    png = pixels(QImage.fromData(figure_bytes(drawn, "png")))
    pdf = pixels(QImage(str(tmp_path / "f.png")))[: png.shape[0], : png.shape[1]]
    assert np.corrcoef(png.ravel(), pdf.ravel())[0, 1] > 0.8


def test_figures_that_cannot_be_drawn_say_why():
    with pytest.raises(InputError, match="nothing to draw"):
        figure(columns=range(90, 99))
    with pytest.raises(InputError, match="fewer rows or columns"):
        figure({f"s{row}": "A" * 3000 for row in range(2000)})
    with pytest.raises(InputError, match="pixels is too large"):
        figure_bytes(figure({"a": "A" * 3000}, wrap=0), "png")
