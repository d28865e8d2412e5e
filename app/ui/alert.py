"""Saying why the program cannot start, to someone with no console."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QMessageBox

from app.ui.launch import start_qt


def alert(message: str) -> None:
    if QApplication.instance() is None:
        start_qt()
    box = QMessageBox(QMessageBox.Icon.Warning, "Tonescope", message)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.exec()
