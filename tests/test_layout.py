"""The rules of the layout that import-linter cannot state. The layers are in pyproject.toml."""

import ast
import re
from collections import Counter
from graphlib import TopologicalSorter
from pathlib import Path

ROOT = Path(__file__).parent.parent
FOREIGN_TO_ENGINE = {"PySide6", "shiboken6", "pyqtgraph", "app"}
MOST_MODULES = 25  # in one folder, besides its __init__.py


def imported_names(path):
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import | ast.ImportFrom):
            for dotted in [getattr(node, "module", None) or "", *(alias.name for alias in node.names)]:
                yield from dotted.split(".")


def test_the_engine_imports_neither_qt_nor_the_app():
    found = {path: set(imported_names(path)) for path in (ROOT / "engine").rglob("*.py")}
    assert "numba" in found[ROOT / "engine" / "runtime" / "jit.py"]
    assert {path: names & FOREIGN_TO_ENGINE for path, names in found.items() if names & FOREIGN_TO_ENGINE} == {}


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


def test_every_folder_is_a_package_of_a_readable_size():
    sizes = Counter(path.parent for path in product_modules().values())
    assert [folder for folder in sizes if not (folder / "__init__.py").exists()] == []
    assert {folder: size - 1 for folder, size in sizes.items() if size - 1 > MOST_MODULES} == {}


def imports_of(path):
    """(module, name) for each name that a file imports from the product, wherever in the file."""
    package = path.relative_to(ROOT).parent.parts
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.ImportFrom):
            base = package[: len(package) - node.level + 1] if node.level else ()
            module = ".".join([*base, *filter(None, [node.module])]).removeprefix("pinalign.")
            yield from ((module, alias.name) for alias in node.names)


def exports_of(feature):
    tree = ast.parse((ROOT / "app" / "features" / feature / "__init__.py").read_text("utf-8"))
    (names,) = (node.value for node in tree.body if ast.unparse(node).startswith("__all__ ="))
    return ast.literal_eval(names)


def test_a_feature_is_reached_only_through_what_its_init_exports():
    reached = set()
    for path in (ROOT / "app").rglob("*.py"):
        for module, name in imports_of(path):
            found = re.fullmatch(r"app\.features\.([a-z_]+)(.*)", f"{module}.{name}")
            if found and not path.is_relative_to(ROOT / "app" / "features" / found[1]):
                assert found[2][1:] in exports_of(found[1]), f"{path} imports {name} from {module}"
                reached.add(name)
    assert "DomainActions" in reached
