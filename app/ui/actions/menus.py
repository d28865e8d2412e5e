"""The menu bar, derived from sections."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial

from PySide6.QtGui import QAction, QActionGroup
from PySide6.QtWidgets import QMenu, QMenuBar

from app.session.settings.preferences import Preferences
from app.ui.actions.action import Action, Choice, Pick, Section

Runner = Callable[[Callable[[], object]], None]


def fill_menu_bar(
    bar: QMenuBar, sections: Iterable[Section], preferences: Preferences, run: Runner
) -> None:
    """Menus stand in the order of their first sections."""
    menus: dict[str, QMenu] = {}
    for section in sections:
        if not section.menu:
            continue
        if menu := menus.get(section.menu):
            menu.addSeparator()
        else:
            outer, _, title = section.menu.rpartition("/")
            holder = menus[outer] if outer else bar
            menu = menus[section.menu] = QMenu(title, holder)
            holder.addMenu(menu)
        for entry in section.entries:
            if isinstance(entry, Action):
                menu.addAction(entry)
            else:
                pick = entry.bound(preferences) if isinstance(entry, Choice) else entry
                submenu = QMenu(pick.title, menu)
                submenu.aboutToShow.connect(partial(_fill, submenu, pick, run))
                menu.addMenu(submenu)
    fullest_first = sorted(menus.values(), key=lambda menu: -len(menu.actions()))
    _underline([menu.menuAction() for menu in fullest_first if menu.parent() is bar])
    for menu in fullest_first:
        _underline(menu.actions())


def _fill(menu: QMenu, pick: Pick, run: Runner) -> None:
    menu.clear()
    group = menu.findChild(QActionGroup) or QActionGroup(menu)
    items = pick.items()
    for item in items:
        action = QAction(item.title.replace("&", "&&"), menu)
        action.setCheckable(any(one.chosen for one in items))
        action.setChecked(item.chosen)
        action.triggered.connect(lambda _=False, item=item: run(item.choose))
        group.addAction(action)
        menu.addAction(action)
    if menu.isEmpty():
        menu.addAction("None").setEnabled(False)


def _underline(actions: Sequence[QAction]) -> None:
    """Give each item a letter of its own for the keyboard: an initial, if one is free."""
    taken: set[str] = set()
    for action in actions:
        text = action.text()
        free = [
            i for i, letter in enumerate(text.lower()) if letter.isalpha() and letter not in taken
        ]
        if free:
            place = next((i for i in free if i == 0 or text[i - 1] == " "), free[0])
            taken.add(text[place].lower())
            action.setText(f"{text[:place]}&{text[place:]}")
