from pathlib import Path

from pinalign.app import features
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
