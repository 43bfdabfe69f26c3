"""Joining lakes in the window."""

from PySide6.QtCore import Qt

from carpdesk.ui.data.joining import JoinDialog
from tests.helpers import project_with
from tests.project.test_chains import AREAS, BOTH, CARP, HAULS, TAGS
from tests.ui.driver import Driver, answering


def test_moved_tags_lead_to_a_chain_that_can_be_undone(window, answers, tmp_path):
    path = tmp_path / "lakes.carpdesk"
    project_with(path, lakes=AREAS, biomass=BOTH, harvest=HAULS, fish=TAGS).close()
    window.open_project(str(path))
    user, session = Driver(window, answers), window.session
    session.select("North", CARP)
    (moved,) = (found for found in user.analysis("lake").report.findings if found.kind == "tags-moved")

    def name_it(dialog):
        dialog.accept()
        assert "a short name" in dialog.problem.texts[0]
        dialog.name.setEditText("Twins")
        dialog.accept()

    with answering(JoinDialog, name_it):
        session.step_wanted.emit(moved.steps[0])
    user.settle()
    assert (session.data.lake, user.page.state.area_ha) == ("Twins", 400)
    listed = [window.view_bar.lake.itemData(at) for at in range(window.view_bar.lake.count())]
    assert listed == [None, "Far", "Twins", "North", "South"]

    window.workspace.show_table("harvest")
    user.settle()
    assert window.workspace.content.table_page.count.text().startswith("2 of 3 rows")
    window.workspace.show_table("lakes")
    user.settle()
    lakes = window.workspace.content.table_page
    lakes.grid.go_to(1, 3)
    lakes.editing.clear()
    assert "Connected lakes" in lakes.error.texts[0] and session.data.chain_of("North") == "Twins"

    def untick(dialog):
        dialog.lakes.findItems("South", Qt.MatchFlag.MatchExactly)[0].setCheckState(Qt.CheckState.Unchecked)
        dialog.accept()

    with answering(JoinDialog, untick):
        user.click("Connected lakes")
    assert session.data.lake_names() == ["Far", "North", "South"]
    window.undo()
    user.settle()
    assert session.data.lakes_in("Twins") == ("North", "South")


def test_a_chains_page_asks_for_the_area_of_the_lake_that_has_none(window, answers, tmp_path):
    path = tmp_path / "lakes.carpdesk"
    lakes = [{"lake": "North", "area_ha": 100, "chain": "Twins"}, {"lake": "South", "chain": "Twins"}]
    project_with(path, lakes=lakes, biomass=BOTH).close()
    window.open_project(str(path))
    user = Driver(window, answers)
    window.session.select("Twins", CARP)
    line = user.analysis("lake").entry.lines["area_ha"]
    assert line.accessibleName().startswith("South")
    user.type("300 ha\n", line)
    assert (window.session.data.area_ha("South"), window.session.data.area_ha("Twins")) == (300, 400)
