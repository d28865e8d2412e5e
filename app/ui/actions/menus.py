"""Every command of the window with its keys, and the menus that hold them."""

from dataclasses import dataclass

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu

from app.session.preferences import Preferences
from app.ui.widgets import choices
from app.ui.widgets.controls import Choice, setting_action, setting_menu


@dataclass(frozen=True)
class Command:
    name: str
    text: str  # ends in an ellipsis if it opens a dialog
    keys: str = ""  # separated by spaces
    short: str = ""  # on a button
    toggle: bool = False
    setting: bool = False  # `name` is a true-or-false setting


Entry = Command | Choice | None  # None is a separator

MENUS: dict[str, tuple[Entry, ...]] = {
    "&File": (
        Command("open", "&Open a sound file…", "Ctrl+O"),
        None,
        Command("record", "&Record", "R Ctrl+R", "● Record", toggle=True),
        Command("save_recent", "Save what I &just played", "J"),
        choices.RECORD_FORMAT,
        None,
        Command("snapshot", "&Snapshot (picture and CSV)", "S", "Snapshot"),
        Command("export", "&Export the snapshot as…", "Ctrl+S"),
        Command("copy", "&Copy the picture", "Ctrl+C"),
        Command("picture_size", "Picture si&ze…"),
        choices.PICTURE_THEME,
        None,
        Command("choose_folder", "Choose the &folder for recordings and snapshots…"),
        Command("open_folder", "Open that fol&der…"),
        None,
        Command("quit", "&Quit", "Ctrl+Q Ctrl+W"),
    ),
    "&Source": (
        Command("freeze", "&Freeze, or pause a file", "Space", "Freeze", toggle=True),
        Command("loop", "&Loop the file", "O", "Loop", toggle=True),
        None,
        Command("microphone", "&Microphone", "M"),
        Command("swap", "Swap microphone and &generator", "G"),
        Command("demo", "&Demo", "D", "Play the demo"),
        Command("rescan", "Look for new &inputs"),
        None,
        Command("next_preset", "&Next generator preset", "N"),
        Command("previous_preset", "&Previous generator preset", "Shift+N"),
        Command("higher", "Generator a semitone &higher", "]"),
        Command("lower", "Generator a semitone lo&wer", "["),
        Command("aloud", "Play the generator or demo &aloud", "A", "Aloud", toggle=True),
    ),
    "&View": (
        Command("analyzer", "&Analyzer", "Ctrl+1", "Analyzer", toggle=True),
        Command("tuner", "T&uner", "Ctrl+2", "Tuner", toggle=True),
        Command("explain", "&Explain", "Ctrl+3", "Explain", toggle=True),
        Command("next", "&Next view or scene", "PgDown"),
        Command("previous", "P&revious view or scene", "PgUp"),
        None,
        Command("show_waveform", "&Waveform", setting=True),
        Command("show_spectrum", "&Spectrum", setting=True),
        Command("show_keys", "Piano &keys", setting=True),
        Command("show_spectrogram", "Spectro&gram", setting=True),
        Command("show_diagnostics", "&Diagnostics", "F12", setting=True),
        None,
        choices.THEME,
        Command("swap_theme", "Swap dark and &light", "Ctrl+T"),
        Command("present", "&Presentation mode", "F11", "Present", toggle=True),
    ),
    "&Analysis": (
        choices.FFT_SIZE,
        choices.WINDOW,
        choices.OVERLAP,
        choices.PADDING,
        choices.AVERAGE,
        Command("peak_hold", "Peak &hold", "H", "Peak hold", setting=True),
        None,
        Command("log_axis", "&Logarithmic frequency axis", "L", "Log axis", setting=True),
        Command("note_ticks", "Note na&mes on the axis", "K", "Note axis", setting=True),
        Command("zoom_in", "Zoom &in", "+ = Ctrl++"),
        Command("zoom_out", "Zoom ou&t", "- Ctrl+-"),
        Command("zoom_reset", "R&eset the zoom", "0 Ctrl+0"),
        None,
        Command("pin", "Pin the spectrum as a &reference", "P", "Pin", toggle=True),
        Command("load_reference", "Loa&d a reference curve…"),
        None,
        choices.SPAN,
        Command("auto_gain", "Automatic waveform &gain", setting=True),
    ),
    "&Tuner": (
        choices.INSTRUMENT,
        Command("edit_tuning", "Your own t&uning…"),
        Command("strum", "&Strum check", "U", "Strum check", toggle=True),
        Command("tone", "Reference &tone", "T", "Tone", toggle=True),
        None,
        choices.TEMPERAMENT,
        choices.ROOT,
        Command("import_scala", "I&mport a Scala scale…"),
        None,
        choices.TRANSPOSE,
        choices.ACCIDENTALS,
        choices.LANGUAGE,
    ),
    "&Help": (
        Command("help", "&Keys", "? F1", toggle=True),
        Command("about", "&About Tonescope"),
    ),
}

_KEYS_ALONE = (
    Command("escape", "Leave", "Esc"),
    Command("left", "Left", "Left"),
    Command("right", "Right", "Right"),
    Command("up", "Up", "Up"),
    Command("down", "Down", "Down"),
    Command("press", "Press", "Return Enter"),
    *(Command(f"scene_{n}", f"Scene {n}", str(n)) for n in range(1, 8)),
)


def build_actions(window: QMainWindow, preferences: Preferences) -> dict[str, QAction]:
    """Fill the menu bar, and return the actions by name."""
    actions = {command.name: _action(window, preferences, command) for command in _KEYS_ALONE}
    for title, entries in MENUS.items():
        menu = QMenu(title, window)
        window.menuBar().addMenu(menu)
        for entry in entries:
            if isinstance(entry, Command):
                actions[entry.name] = _action(window, preferences, entry)
                menu.addAction(actions[entry.name])
            elif entry:
                setting_menu(preferences, entry, menu)
            else:
                menu.addSeparator()
    return actions


def opens_dialog(action: QAction) -> bool:
    return action.text().endswith("…")


def _action(window: QMainWindow, preferences: Preferences, command: Command) -> QAction:
    action = QAction(command.text, window)
    action.setShortcuts([QKeySequence(key) for key in command.keys.split()])
    action.setCheckable(command.toggle)
    action.setIconText(command.short)
    key = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
    action.setToolTip(command.text.replace("&", "") + (f" ({key})" if key else ""))
    # A held key must not write dozens of files or flick a switch to and fro.
    action.setAutoRepeat(command.name in ("left", "right", "up", "down", "higher", "lower"))
    window.addAction(action)  # so that its keys work while the menu bar is hidden
    return setting_action(preferences, command.name, action) if command.setting else action
