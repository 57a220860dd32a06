from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication

from pinalign.app.shell.layers import Gesture


class Faulty(Gesture):
    priority = 1000

    def key(self, event, viewport):
        return ()[event.key()]


def test_an_error_in_a_gesture_is_reported_and_the_process_lives(ui, qtbot):
    ui.load({"A": "MKV-L", "B": "MKVAL"})
    ui.window.layers.add_gesture(Faulty())
    with qtbot.capture_exceptions() as errors:
        QApplication.postEvent(ui.canvas, QKeyEvent(QEvent.Type.KeyPress, Qt.Key.Key_F24, Qt.KeyboardModifier(0)))
        try:
            QApplication.processEvents()
        except IndexError as error:  # PySide may hand it to the nearest Python caller instead of the hook
            errors.append((type(error), error, None))
    assert [kind for kind, *_ in errors] == [IndexError]
