"""Icons from resources/icons/<name>.svg, where `currentColor` stands for the theme's ink."""

from functools import cache
from importlib.resources import files

from PySide6.QtCore import QByteArray, Qt
from PySide6.QtGui import QAction, QIcon, QPainter, QPixmap
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QAbstractButton, QWidget

from . import theme

_PROPERTY = "iconName"
_SIZES = (16, 20, 40)


def icon(name: str, colour: str | None = None) -> QIcon:
    """In the present theme. Use `set_icon` for one that follows the theme."""
    return _icon(name, colour or theme.current().ink, theme.current().faint)


def set_icon(target: QAction | QAbstractButton, name: str) -> None:
    """Give an action or a button an icon that changes colour with the theme."""
    target.setProperty(_PROPERTY, name)
    target.setIcon(icon(name))


def recolour_icons(window: QWidget) -> None:
    """Redraw every icon that `set_icon` gave out in a window, after the theme has changed."""
    targets: list[QAction | QAbstractButton] = [*window.findChildren(QAction), *window.findChildren(QAbstractButton)]
    for target in targets:
        if name := target.property(_PROPERTY):
            target.setIcon(icon(name))


@cache
def pixmap(name: str, colour: str, pixels: int) -> QPixmap:
    """An icon as a square picture in one colour."""
    drawing = (files("pinalign.resources") / "icons" / f"{name}.svg").read_bytes()
    image = QPixmap(pixels, pixels)
    image.fill(Qt.GlobalColor.transparent)
    with QPainter(image) as painter:
        QSvgRenderer(QByteArray(drawing.replace(b"currentColor", colour.encode()))).render(painter)
    return image


@cache
def _icon(name: str, colour: str, disabled: str) -> QIcon:
    made = QIcon()
    for size in _SIZES:
        made.addPixmap(pixmap(name, colour, size))
    made.addPixmap(pixmap(name, disabled, _SIZES[-1]), QIcon.Mode.Disabled)
    return made
