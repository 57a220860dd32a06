import ast
import tomllib
from graphlib import TopologicalSorter
from pathlib import Path

ROOT = Path(__file__).parent.parent
FOREIGN_TO_ENGINE = {"PySide6", "shiboken6", "pyqtgraph", "app"}


def imported_names(path):
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import | ast.ImportFrom):
            for dotted in [getattr(node, "module", None) or "", *(alias.name for alias in node.names)]:
                yield from dotted.split(".")


def test_the_engine_imports_neither_qt_nor_the_app():
    found = {path: set(imported_names(path)) for path in (ROOT / "engine").rglob("*.py")}
    assert "numba" in found[ROOT / "engine" / "runtime" / "jit.py"]
    assert {path: names & FOREIGN_TO_ENGINE for path, names in found.items() if names & FOREIGN_TO_ENGINE} == {}


def test_every_package_is_listed_for_the_wheel():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["tool"]["setuptools"]["packages"]
    folders = {path.parent for top in ("app", "engine", "resources") for path in (ROOT / top).rglob("*.py")}
    assert sorted(listed) == sorted(".".join(("pinalign", *folder.relative_to(ROOT).parts)) for folder in folders)


def product_modules():
    """Dotted name -> source file."""
    paths = [path for top in ("app", "engine") for path in (ROOT / top).rglob("*.py")]
    return {".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path for path in paths}


def imported_modules(path, modules):
    """Those of the product, also where a function imports them; not those named only for type checking."""
    package = path.relative_to(ROOT).parent.parts
    tree = ast.parse(path.read_text("utf-8"))
    run = [node for node in tree.body if not (isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING")]
    for node in (inner for outer in run for inner in ast.walk(outer)):
        if isinstance(node, ast.ImportFrom) and node.level:
            origin = ".".join([*package[: len(package) - node.level + 1], *filter(None, [node.module])])
            for alias in node.names:
                yield f"{origin}.{alias.name}" if f"{origin}.{alias.name}" in modules else origin


def test_no_modules_import_each_other_in_a_cycle():
    modules = product_modules()
    imports = {name: set(imported_modules(path, modules)) for name, path in modules.items()}
    assert {"engine", "app.commands", "app.startup.launch"} <= imports["app.cli"]
    TopologicalSorter(imports).prepare()  # raises CycleError, which names one
