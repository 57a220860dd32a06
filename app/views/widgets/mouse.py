"""Mice, wheels and trackpads, read alike on every system."""

from PySide6.QtCore import QEvent, QPointF, Qt
from PySide6.QtGui import QGuiApplication, QNativeGestureEvent, QWheelEvent

DRAG_DISTANCE = 4  # pixels that the pointer must move before a press becomes a drag
NOTCH = 120  # Qt's units of wheel angle in one notch
LINES_A_NOTCH = 3


def notches(event: QWheelEvent) -> QPointF:
    """Fine wheels and trackpads turn by fractions of one."""
    return QPointF(event.angleDelta()) / NOTCH


def swiped_pixels(event: QWheelEvent) -> QPointF | None:
    """None where only the notches can be trusted: on X11 the pixels are in units of the driver's own."""
    if event.pixelDelta().isNull() or QGuiApplication.platformName() == "xcb":
        return None
    return QPointF(event.pixelDelta())


def pinch_factor(event: QEvent) -> float | None:
    """How much two fingers have spread since the last event; None for any other event."""
    if isinstance(event, QNativeGestureEvent) and event.gestureType() == Qt.NativeGestureType.ZoomNativeGesture:
        return max(1 + event.value(), 0.1)
    return None
