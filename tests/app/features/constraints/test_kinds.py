from importlib.resources import files

from pinalign.app.features.constraints import table_model
from pinalign.app.figures import marks as figure_marks
from pinalign.app.views.matrix import marks as matrix_marks
from pinalign.engine.constraints.kinds import KINDS


def test_every_kind_has_an_explanation_an_icon_and_a_style_in_figures_and_the_dp_view():
    for table in (table_model._MEANINGS, figure_marks.STYLES, matrix_marks.KINDS):
        assert table.keys() == KINDS.keys()
    assert all((files("pinalign.resources") / "icons" / f"{kind}.svg").is_file() for kind in KINDS)
