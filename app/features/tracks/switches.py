"""The conservation, occupancy and logo tracks, and those for the column lines of a Stockholm file."""

from functools import partial

from PySide6.QtCore import QObject

from ...figures.options import TRACKS
from ...figures.tracks import ColumnLine, Conservation, Logo, Occupancy, tracks_for
from ...files import places
from ...shell.actions import Action
from ...window import MainWindow
from .tiled_track import TiledTrack

KINDS = (ColumnLine, Conservation, Occupancy, Logo)
ORDER = 20  # under the consensus


class TrackSwitches(QObject):
    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self._window = window
        settings = places.settings()
        self.keys = frozenset(
            kind.key for kind in KINDS if settings.value(f"tracks/{kind.key}", kind is ColumnLine, bool)
        )
        self._shown: list[TiledTrack] = []
        window.commands.menu("View/Tracks", 110)
        for kind in KINDS:
            window.commands.add(
                Action(
                    f"track.{kind.key}",
                    TRACKS[kind.key].title(),
                    partial(self._toggle, kind.key),
                    menu="View/Tracks",
                    order=310,
                    tooltip=kind.meaning,
                    checked=partial(lambda key: key in self.keys, kind.key),
                    enabled=(lambda: window.session.snapshot.markup.tracks) if kind is ColumnLine else None,
                )
            )
        window.session.scene_changed.connect(self._update)

    def _toggle(self, key: str) -> None:
        self.keys ^= {key}
        places.settings().setValue(f"tracks/{key}", key in self.keys)
        self._update()

    def _update(self) -> None:
        scene, layers = self._window.session.scene, self._window.layers
        sources = tracks_for(self.keys, scene.snapshot.markup, scene.alphabet)
        if [source.title for source in sources] == [track.title for track in self._shown]:
            for track, source in zip(self._shown, sources, strict=True):
                if source != track.source:
                    track.source = source
                    layers.repaint()
            return
        for track in self._shown:
            layers.remove_track(track)
        self._shown = [TiledTrack(source, ORDER, self._window.state) for source in sources]
        for track in self._shown:
            layers.add_track(track)
