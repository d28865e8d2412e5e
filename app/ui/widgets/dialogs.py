"""The few questions that the window asks. None blocks: sound and drawing go on behind them."""

import math
from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QFormLayout,
    QGridLayout,
    QLabel,
    QLineEdit,
    QToolButton,
    QWidget,
)

from app.errors import UserError
from app.session.notifications import Notifications
from app.text_format import LONGEST_TITLE
from app.ui.widgets.controls import label


def _open(dialog: QDialog) -> None:
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.open()


def _tint_buttons(dialog: QDialog) -> None:
    """Qt's own file dialog has black arrows, whatever the theme. Give them the text's colour."""
    for button in dialog.findChildren(QToolButton):
        if button.objectName() in ("backButton", "forwardButton", "toParentButton"):
            pixmap = button.icon().pixmap(button.iconSize(), dialog.devicePixelRatioF())
            with QPainter(pixmap) as painter:
                painter.setCompositionMode(QPainter.CompositionMode.CompositionMode_SourceIn)
                painter.fillRect(pixmap.rect(), dialog.palette().buttonText())
            button.setIcon(pixmap)


class Dialogs:
    """Asks on behalf of one widget. What is done with an answer may raise UserError."""

    def __init__(self, parent: QWidget, notifications: Notifications) -> None:
        self._parent = parent
        self._notifications = notifications

    def file(self, title: str, kinds: str, then: Callable[[str], object], start: str = "") -> None:
        dialog = QFileDialog(self._parent.window(), title, start, f"{kinds};;All files (*)")
        dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
        self._ask(dialog, then)

    def folder(self, title: str, start: Path, then: Callable[[str], object]) -> None:
        dialog = QFileDialog(self._parent.window(), title, str(start))
        dialog.setFileMode(QFileDialog.FileMode.Directory)
        dialog.setOption(QFileDialog.Option.ShowDirsOnly)
        self._ask(dialog, then)

    def target(
        self, title: str, start: Path, kinds: dict[str, str], then: Callable[[str], object]
    ) -> None:
        """Ask where to save. `kinds` maps each file type's title to its suffix."""
        self._ask(self._save_dialog(title, start, kinds), then)

    def picture_target(
        self, title: str, start: Path, kinds: dict[str, str], then: Callable[[str, str], object]
    ) -> None:
        """Ask where to save a picture, and for its title."""
        dialog = self._save_dialog(title, start, kinds)
        dialog.setOption(QFileDialog.Option.DontUseNativeDialog)  # a native one takes no field
        edit, name, grid = QLineEdit(), QLabel("&Picture title:"), dialog.layout()
        edit.setAccessibleName("Picture title")
        edit.setPlaceholderText("Optional, for PNG and SVG")
        edit.setMaxLength(LONGEST_TITLE)
        name.setBuddy(edit)
        assert isinstance(grid, QGridLayout)
        row = grid.rowCount()
        grid.addWidget(name, row, 0)
        grid.addWidget(edit, row, 1)
        self._ask(dialog, lambda path: then(path, edit.text().strip()))

    def form(
        self, title: str, hint: str, fields: dict[str, str], submit: Callable[..., object]
    ) -> None:
        Form(self._parent.window(), title, hint, fields, submit)

    def number(
        self,
        title: str,
        unit: str,
        value: float,
        limits: tuple[float, float],
        then: Callable[[float], object],
    ) -> None:
        wanted = f"{limits[0]:g} to {limits[1]:g} {unit}"

        def submit(text: str) -> None:
            try:
                typed = float(text.lower().removesuffix(unit.lower()).replace(",", "."))
            except ValueError:
                typed = math.nan
            if not limits[0] <= typed <= limits[1]:
                raise ValueError(f"Type a number from {wanted}, such as {value:g}.")
            then(typed)

        self.form(title, f"From {wanted}.", {title: f"{value:g}"}, submit)

    def _save_dialog(self, title: str, start: Path, kinds: dict[str, str]) -> QFileDialog:
        filters = {f"{name} (*.{suffix})": suffix for name, suffix in kinds.items()}
        dialog = QFileDialog(self._parent.window(), title, str(start), ";;".join(filters))
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setDefaultSuffix(next(iter(kinds.values())))
        dialog.filterSelected.connect(lambda kind: dialog.setDefaultSuffix(filters.get(kind, "")))
        return dialog

    def _ask(self, dialog: QFileDialog, then: Callable[[str], object]) -> None:
        dialog.fileSelected.connect(lambda path: self._notifications.attempt(partial(then, path)))
        _tint_buttons(dialog)
        _open(dialog)


class Form(QDialog):
    """Text fields. If `submit` raises ValueError, its message is shown and the text stays."""

    def __init__(
        self,
        parent: QWidget,
        title: str,
        hint: str,
        fields: dict[str, str],
        submit: Callable[..., object],
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setMinimumWidth(460)
        self._submit = submit
        self.edits = [QLineEdit(text) for text in fields.values()]
        self.problem, explanation = label(style="problem"), label(hint, "muted")
        kinds = QDialogButtonBox.StandardButton
        buttons = QDialogButtonBox(kinds.Ok | kinds.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        layout = QFormLayout(self)
        for name, edit in zip(fields, self.edits, strict=True):
            edit.setAccessibleName(name)
            layout.addRow(name, edit)
        for text in (explanation, self.problem):
            text.setWordWrap(True)
            layout.addRow(text)
        layout.addRow(buttons)
        _open(self)

    def accept(self) -> None:
        try:
            self._submit(*(edit.text().strip() for edit in self.edits))
        except (ValueError, UserError) as error:
            self.problem.setText(str(error))
        else:
            super().accept()
