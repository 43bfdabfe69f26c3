from carpdesk.ui import dialogs
from carpdesk.ui.results._plot_dialog import PlotDialog
from tests.screenshot import show_analysis


def test_the_name_offered_for_a_plot_is_a_file_name(window, monkeypatch):
    offered = []
    monkeypatch.setattr(dialogs, "choose_to_save", lambda parent, title, stem, kinds: offered.append(stem))
    window.open_project("simulated-lakes")
    window.session.select("Fable Lake", "common carp")
    figures = show_analysis(window, "fit").view.figures
    figures.choose("index:electrofishing (kg/h)")
    monkeypatch.setattr(PlotDialog, "exec", lambda dialog: dialog.save_button.click())
    figures.save()
    assert offered == ["Model fit - Fable Lake, common carp - index_electrofishing (kg_h)"]
