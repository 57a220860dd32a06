"""What the tracks, the tree, the overview and wrapping add to a frame of scrolling.

python -m benchmarks.viewing [ROWS COLUMNS]
"""

import os
import sys
import tempfile
from collections.abc import Iterator

import numpy as np
from PySide6.QtWidgets import QApplication

from benchmarks.common import median_seconds, print_table
from pinalign.app.features import FEATURES
from pinalign.app.features.navigation.overview import SAMPLED_COLUMNS, SAMPLED_ROWS
from pinalign.app.views.alignment.wrapped import WrappedView
from pinalign.app.window import MainWindow
from pinalign.engine.analysis.overview import thumbnail
from pinalign.engine.document.internal import InternalDocument
from pinalign.engine.model import Alignment, Sequence
from pinalign.engine.snapshot import Snapshot
from tests.app.driver import Driver

FRAMES = 41
STAGES = {
    "as opened": (),
    "with three more tracks": ("track.conservation", "track.occupancy", "track.logo"),
    "and the overview": ("dock.overview",),
    "and the tree": ("tree",),
    "and wrapped": ("wrap",),
}


def mutated_family(height: int, width: int) -> Alignment:
    random, letters = np.random.default_rng(0), np.frombuffer(b"ACDEFGHIKLMNPQRSTVWY", np.uint8)
    cells = np.tile(random.choice(letters, width), (height, 1))
    for row in cells:
        row[random.integers(0, width, width // 4)] = random.choice(letters, width // 4)
    return Alignment.from_cells((Sequence(f"s{k}", row.tobytes().decode()) for k, row in enumerate(cells)), cells)


def measure(ui: Driver) -> Iterator[tuple[str, str, str]]:
    def frame_ms(across: int, down: int) -> str:
        def frame() -> None:
            if isinstance(view := ui.window.view, WrappedView):
                view.bar.setValue(view.bar.value() + down)
            else:
                ui.viewport.scroll_to(ui.viewport.x + across, ui.viewport.y + down)
            QApplication.processEvents()

        return f"{1000 * median_seconds(frame, FRAMES):.1f}"

    for stage, actions in STAGES.items():
        for action in actions:
            ui.trigger(action)
        ui.window.banner.dismiss()
        yield stage, frame_ms(0, 60), "" if "wrap" in actions else frame_ms(112, 0)


def main() -> None:
    height, width = map(int, sys.argv[1:] or (10_000, 30_000))
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    with tempfile.TemporaryDirectory() as home:
        os.environ["PINALIGN_HOME"] = home
        QApplication([])
        ui = Driver(MainWindow(FEATURES))
        ui.window.resize(1920, 1080)
        ui.window.show()
        ui.load(InternalDocument(Snapshot(mutated_family(height, width))))
        print_table((f"{height:,} × {width:,}", "ms a frame, down", "across"), measure(ui))
        scene, colouring = ui.session.scene, ui.state.colouring
        took = median_seconds(lambda: thumbnail(scene.alignment, colouring, scene.rows, SAMPLED_ROWS, SAMPLED_COLUMNS))
        print(f"\nThe overview is sampled in {1000 * took:.0f} ms, in the worker.")
        ui.window.shut_down()


if __name__ == "__main__":
    main()
