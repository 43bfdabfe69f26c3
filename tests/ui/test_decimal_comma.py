"""The forms read and show numbers as the computer writes them."""

from dataclasses import dataclass

import pytest
from PySide6.QtCore import QLocale

from carpdesk.errors import UserError
from carpdesk.plots.saved import typed_number
from carpdesk.project.units import MASS
from carpdesk.reports.settings import BaseSettings, setting
from carpdesk.ui.forms.settings_form import SettingsForm


@dataclass(frozen=True)
class Settings(BaseSettings):
    penalty: float = setting(1234.5, "Penalty", "")
    weight: float = setting(1.0, "Weight", "", MASS)
    share: float = setting(0.125, "Share", "", percent=True)
    levels: tuple[float, ...] = setting((0.5, 20.0), "Levels", "")
    name: str = setting("St. Croix, 1.5", "Name", "")


@pytest.fixture
def form_in(application, qtbot):
    def make(locale):
        QLocale.setDefault(QLocale(locale))
        form = SettingsForm(Settings, "metric")
        qtbot.addWidget(form)
        return form

    before = QLocale()
    yield make
    QLocale.setDefault(before)


def typed(form, name, text):
    line = form.editors[name].line
    line.setText(text)
    line.textEdited.emit(text)
    return getattr(form.settings(), name)


@pytest.mark.parametrize(
    ("locale", "shown"),
    [("de_DE", ["1234,5", "1", "12,5", "0,5; 20"]), ("en_US", ["1234.5", "1", "12.5", "0.5, 20"])],
)
def test_what_is_shown_reads_back(form_in, locale, shown):
    form = form_in(locale)
    texts = {name: editor.line.text() for name, editor in form.editors.items()}
    assert list(texts.values()) == [*shown, "St. Croix, 1.5"]
    assert Settings(**{name: typed(form, name, text) for name, text in texts.items()}) == Settings()


@pytest.mark.parametrize(
    ("locale", "name", "text", "value"),
    [
        ("de_DE", "penalty", "1,250", 1.25),
        ("de_DE", "penalty", "3.500,00", 3500),
        ("de_DE", "penalty", "3.5", 3.5),
        ("fr_FR", "penalty", "3\N{NARROW NO-BREAK SPACE}500", 3500),
        ("de_DE", "weight", "2,5 lb", 2.5 * 0.45359237),
        ("de_DE", "levels", "1,5; 2,25", (1.5, 2.25)),
        ("de_DE", "levels", "1,5, 20", (1.5, 20)),
        ("de_DE", "levels", "25,75;", (25.75,)),
        ("en_US", "penalty", "1,250", 1250),
        ("en_US", "penalty", "3.500", 3.5),
        ("en_US", "levels", "10,20, 300", (10, 20, 300)),
    ],
)
def test_numbers_follow_the_locale(form_in, locale, name, text, value):
    assert typed(form_in(locale), name, text) == pytest.approx(value)


@pytest.mark.parametrize(
    ("locale", "name", "text", "asked"),
    [
        ("de_DE", "penalty", "3.500", "Is it 3,5 or 3500"),
        ("de_DE", "levels", "10; 3.500", "Is it 3,5 or 3500"),
        ("de_DE", "levels", "25,75", "one number or two"),
        ("de_DE", "levels", "100,200,300", "semicolon"),
        ("de_DE", "levels", "100 200", "semicolon"),
        ("en_US", "penalty", "1,25", "could be misread"),
        ("en_US", "levels", "500, 1,250", '"1250" or "1; 250"'),
    ],
)
def test_a_number_that_could_be_either_is_asked_about(form_in, locale, name, text, asked):
    with pytest.raises(UserError, match=asked) as error:
        typed(form_in(locale), name, text)
    assert error.value.settings == (name,)


def test_a_plots_boxes():
    assert typed_number("16,5", "Width", ",") == 16.5
    with pytest.raises(UserError, match=r"Width: .* 1,5 or 1500"):
        typed_number("1.500", "Width", ",")
