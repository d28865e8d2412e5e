"""The few questions that the window asks. None blocks: sound and drawing go on behind them."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QFormLayout,
    QLineEdit,
    QWidget,
)

from app.ui.widgets.controls import label


def _open(dialog: QDialog) -> None:
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.open()


def ask_file(parent: QWidget, title: str, kinds: str, then: Callable[[str], None]) -> None:
    dialog = QFileDialog(parent, title, filter=f"{kinds};;All files (*)")
    dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
    dialog.fileSelected.connect(then)
    _open(dialog)


def ask_folder(parent: QWidget, title: str, start: Path, then: Callable[[str], None]) -> None:
    dialog = QFileDialog(parent, title, str(start))
    dialog.setFileMode(QFileDialog.FileMode.Directory)
    dialog.setOption(QFileDialog.Option.ShowDirsOnly)
    dialog.fileSelected.connect(then)
    _open(dialog)


def ask_target(
    parent: QWidget, title: str, start: Path, kinds: dict[str, str], then: Callable[[str], None]
) -> None:
    """Ask where to save. `kinds` maps each file type's title to its suffix."""
    filters = {f"{name} (*.{suffix})": suffix for name, suffix in kinds.items()}
    dialog = QFileDialog(parent, title, str(start), ";;".join(filters))
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setDefaultSuffix(next(iter(kinds.values())))
    dialog.filterSelected.connect(lambda chosen: dialog.setDefaultSuffix(filters.get(chosen, "")))
    dialog.fileSelected.connect(then)
    _open(dialog)


class Form(QDialog):
    """Text fields. If `submit` raises ValueError, its message is shown and the text stays."""

    def __init__(
        self,
        parent: QWidget,
        title: str,
        hint: str,
        fields: dict[str, str],
        submit: Callable[..., None],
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
            layout.addRow(name, edit)
        for text in (explanation, self.problem):
            text.setWordWrap(True)
            layout.addRow(text)
        layout.addRow(buttons)
        _open(self)

    def accept(self) -> None:
        try:
            self._submit(*(edit.text().strip() for edit in self.edits))
        except ValueError as error:
            self.problem.setText(str(error))
        else:
            super().accept()
