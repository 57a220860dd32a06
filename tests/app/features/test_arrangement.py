import re
from pathlib import Path

from pinalign.app import features
from pinalign.app.window import MainWindow
from tests.app.features.arrangement import arrangement

RECORDED = Path(__file__).with_name("arrangement.txt")


def test_every_feature_is_in_the_list_once():
    folders = [path.parent.name for path in Path(features.__file__).parent.glob("*/__init__.py")]
    assert sorted(features.NAMES) == sorted(folders)


def test_menus_keys_and_layers_keep_their_recorded_order(ui):
    """New entries may come between the recorded ones. To change the order on purpose, record it again."""
    found = arrangement(ui)
    for title, *recorded in map(str.splitlines, RECORDED.read_text("utf-8").split("\n\n")):
        remaining = iter(found[title])
        assert [entry for entry in recorded if entry not in remaining] == [], f"{title}: {found[title]}"


def test_every_action_and_dock_that_the_source_names_exists(window):
    """mypy cannot check these names, and some are looked up only after a rare click."""
    source = "".join(path.read_text("utf-8") for path in Path(features.__file__).parents[1].rglob("*.py"))
    actions = re.findall(r'commands\["([\w.]+)"\]', source)
    docks = re.findall(r'docks(?:\[|\.\w+\()"(\w+)"', source)
    assert "align" in actions and "matrix" in docks
    assert [name for name in [*actions, *(f"dock.{dock}" for dock in docks)] if name not in window.commands] == []


def test_a_feature_that_fails_costs_only_itself(window, capsys):
    other = MainWindow({"faulty": lambda _: 1 / 0, **features.FEATURES})
    assert list(other.broken_features) == ["faulty"] and "faulty" in other.banner.text
    assert other.commands.declared.keys() == window.commands.declared.keys()
    assert "ZeroDivisionError" in capsys.readouterr().err
