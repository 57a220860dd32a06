import re
import shlex
import shutil
from pathlib import Path

import pytest

from pinalign.app.cli import main
from pinalign.engine import Document

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.DOTALL | re.MULTILINE)


@pytest.fixture(autouse=True)
def example_folder(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "resources" / "examples", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "python")], ids=lambda page: page.name)
def test_python_examples_run(page):
    names = {}
    exec(compile("".join(blocks(page, "python")), str(page), "exec"), names)
    assert any(isinstance(value, Document) for value in names.values())


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", text).lower().replace(" ", "-") for text in headings]


def test_the_snakemake_rule_applies_the_pins():
    (command,) = re.findall(r'shell: "pinalign (.*)"', "".join(blocks(ROOT / "docs" / "python.md", "snakemake")))
    Path("a.pins").write_text("pin CRKL:130 GRB2:160\n")
    values = {"input.sequences": "adaptors.fa", "input.pins": "a.pins", "threads": "2", "output": "a.aln"}
    assert main(shlex.split(re.sub(r"\{(.*?)\}", lambda field: values[field[1]], command))) == 0
    assert Document.open("a.aln").add("pin CRKL:130 GRB2:160").cells == 0
