"""The mouse on the Analyzer's plots, through the window as the window system would send it."""

from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QGuiApplication, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from tests.user import plain

_LEFT, _PLAIN = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier


def at(plot, x=None, y=None):
    """Return the point of the window that shows these values of a plot; None is the middle."""
    middle = plot.axes.rect.center()
    across = middle.x() if x is None else plot.axes.x(float(x))
    down = middle.y() if y is None else plot.axes.y(float(y))
    return plot.viewport().mapTo(plot.window(), QPoint(round(across), round(down)))


def picture(plot):
    """Return a plot as it is drawn. Its pixels are those of `plot.axes`."""
    return plot.viewport().grab().toImage()


def rows(plot):
    """Return the rows of pixels that the view box has."""
    return range(round(plot.axes.rect.top()) + 1, round(plot.axes.rect.bottom()) - 1)


def hover(user, point):
    QTest.mouseMove(user.window.windowHandle(), point)


def click(user, point):
    user.click(user.window, point)


def right_click(user, point, title):
    """Open the menu at a point, and choose the item of this title."""
    QTest.mouseClick(user.window.windowHandle(), Qt.MouseButton.RightButton, _PLAIN, point)
    menu = user.wait_for(QApplication.activePopupWidget)
    (item,) = (one for one in menu.actions() if plain(one.text()) == title)
    user.click(menu, menu.actionGeometry(item).center())


def double_click(user, point):
    QTest.mouseDClick(user.window.windowHandle(), _LEFT, _PLAIN, point)
    user.pause()


def drag(user, start, end, held=_PLAIN):
    window = user.window.windowHandle()
    hover(user, start)
    user.pause()  # pyqtgraph heeds one move in 10 ms
    QTest.mousePress(window, _LEFT, held, start)
    for step in (1, 2, 3):
        hover(user, start + (end - start) * step / 3)
        user.pause()
    QTest.mouseRelease(window, _LEFT, held, end)
    user.pause()


def wheel(user, point, notches, held=_PLAIN):
    where, window = QPointF(point), user.window.windowHandle()
    turn = QPoint(), QPoint(0, 120 * notches), Qt.MouseButton.NoButton, held
    event = QWheelEvent(
        where, window.mapToGlobal(where), *turn, Qt.ScrollPhase.NoScrollPhase, False
    )
    QGuiApplication.sendEvent(window, event)


def open_to_its_end(user, samples, rate=48000):
    """Play a file until it stops by itself, and return the Analyzer."""
    user.open(samples, rate, loop=False)
    timeline, end_s = user.session.timeline, len(samples) / rate - 0.012
    user.wait_for(lambda: timeline.frozen and timeline.shown and timeline.shown.time_s > end_s)
    user.pause()
    return user.view("analyzer")


def see_it_sharp(user):
    """Wait until the spectrogram is whole and drawn, and return its plot."""
    panel = user.view("analyzer").time_panel

    def is_drawn():
        user.pause()  # for the layout
        return (tile := panel.finished_tile) and panel.spectrogram.tiles[-1] is tile

    user.wait_for(is_drawn)
    return panel.spectrogram
