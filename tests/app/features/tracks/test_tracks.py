from pinalign.app.figures.tracks import Logo
from pinalign.engine.model import Markup
from tests.app.features.display.test_display import pick, random_rows, wheel


def test_tracks_describe_columns_and_follow_edits(window, ui):
    ui.load({"x": "GGAACC", "y": "GGU-CC"}, markup=Markup(tracks=(("SS_cons", "<<..>>"),)))
    for key in ("conservation", "occupancy", "logo"):
        pick(ui, "View/Tracks", f"track.{key}")
    tracks = {track.title: track for track in window.layers.tracks}
    told = [
        tracks[title].describe(ui.viewport.alignment, 3).split(": ")[1]
        for title in ("Conservation", "Occupancy", "Logo")
    ]
    assert told == ["50%", "50%", "1.00 bits, A 100%"]
    before = window.pane.tracks.grab().toImage()
    ui.edit(lambda document: document.insert_gaps(3))
    tracks = {track.title: track for track in window.layers.tracks}
    assert tracks["SS_cons"].describe(ui.viewport.alignment, 0).endswith("pairs with column 7")
    assert window.pane.tracks.grab().toImage() != before
    pick(ui, "View/Tracks", "track.lines")
    assert "SS_cons" not in [track.title for track in window.layers.tracks]


def test_scrolling_draws_each_column_of_a_track_once(window, ui, monkeypatch):
    drawn, shapes = [], Logo.shapes
    monkeypatch.setattr(Logo, "shapes", lambda *given: drawn.extend(range(*given[2][:2])) or shapes(*given))
    ui.load(random_rows(3, 2000))
    pick(ui, "View/Tracks", "track.logo")
    for notches in (1, 1, 1, -2, 1):
        wheel(ui.canvas, notches)
        window.pane.tracks.grab()
    assert ui.viewport.columns.stop <= len(drawn) == len(set(drawn)) < 200
