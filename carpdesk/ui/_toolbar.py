"""The lake, the species and the units, which every tab follows."""

from PySide6.QtWidgets import QButtonGroup, QLabel, QMainWindow, QRadioButton, QSizePolicy, QToolBar, QWidget

from carpdesk.project.units import Units
from carpdesk.ui.session import Session
from carpdesk.ui.widgets import Choice

_LINES_TO_SHARE_A_ROW = 56


class ViewBar(QToolBar):
    def __init__(self, session: Session) -> None:
        super().__init__("Lake, species and units", movable=False)
        self._session = session
        self._in_menu_bar: bool | None = None
        self.lake, self.species = Choice(22), Choice(16)
        for text, choice in (("&Lake", self.lake), ("&Species", self.species)):
            label = QLabel(text)
            label.setBuddy(choice)
            choice.setAccessibleName(text[1:])
            choice.activated.connect(self._chosen)
            self.addWidget(label)
            self.addWidget(choice)
        self.addSeparator()
        self.unit_buttons: dict[Units, QRadioButton] = {"us": QRadioButton(), "metric": QRadioButton()}
        group = QButtonGroup(self)
        for units, radio in self.unit_buttons.items():
            group.addButton(radio)
            radio.clicked.connect(lambda _=False, units=units: session.set_units(units))
            self.addWidget(radio)
        gap = QWidget()
        gap.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self.addWidget(gap)
        session.changed.connect(self._fill)
        session.units_changed.connect(self._fill)
        session.choice_wanted.connect(self._open)
        self._fill()

    def dock(self, window: QMainWindow) -> None:
        """Take a row of the window; or, where it is short of height, the empty part of the menu bar."""
        menus = window.menuBar()
        roomy = window.width() >= _LINES_TO_SHARE_A_ROW * self.fontMetrics().height()
        share = self._session.short and roomy and not menus.isNativeMenuBar()
        if share == self._in_menu_bar:
            return
        self.undock(window)
        self._in_menu_bar = share
        spacing, padding = (4, "0") if share else (6, "3px 6px")
        self.setStyleSheet(
            f"QToolBar {{ spacing: {spacing}px; padding: {padding}; {'border: none;' * share} }}"
        )
        self.lake.setMinimumContentsLength(14 if share else 22)
        self.species.setMinimumContentsLength(11 if share else 16)
        self.unit_buttons["us"].setText("&US" if share else "&US (lb, acres)")
        self.unit_buttons["metric"].setText("&Metric" if share else "&Metric (kg, ha)")
        for choice in (self.lake, self.species):
            choice.updateGeometry()
        if share:
            menus.setCornerWidget(self)
        else:
            window.addToolBar(self)
        self.show()

    def undock(self, window: QMainWindow) -> None:
        if self._in_menu_bar:
            window.menuBar().setCornerWidget(QWidget(window.menuBar()))
        elif self._in_menu_bar is not None:
            window.removeToolBar(self)
        self.setParent(window)
        self._in_menu_bar = None

    def _open(self, kind: str) -> None:
        choice = self.lake if kind == "lake" else self.species
        choice.setFocus()
        choice.showPopup()

    def _fill(self) -> None:
        data = self._session.data
        lakes = [lake for stock in data.separate_lakes() for lake in (stock, *data.lakes_in(stock))]
        for choice, names, chosen, every in (
            (self.lake, lakes, data.lake, "All lakes"),
            (self.species, data.species_names(), data.species, "All species"),
        ):
            choice.clear()
            names = names if chosen is None or chosen in names else [chosen, *names]
            if len(names) != 1:
                choice.addItem(every if names else "None yet", None)
            for name in names:
                indent = "    " if choice is self.lake and data.chain_of(name) else ""
                choice.addItem(indent + name[:1].upper() + name[1:], name)
            choice.setCurrentIndex(0 if chosen is None else choice.findData(chosen))
        self.unit_buttons[self._session.units].setChecked(True)

    def _chosen(self) -> None:
        self._session.select(self.lake.currentData(), self.species.currentData())
