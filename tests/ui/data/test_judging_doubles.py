from carpdesk.ui._self_check import settle
from tests.importing.support import rows_of
from tests.importing.test_each_haul_once import held


def test_each_pair_is_judged_in_turn(window, answers, tmp_path):
    rows = [("a", 13, 500, ""), ("b", 13, 600, ""), ("a", 20, 70, ""), ("", 20, 70, "")]
    held(*rows).save_copy(path := tmp_path / "p.carpdesk")
    window.open_project(str(path))
    window.workspace.show_analysis("suspects")
    settle(window)
    page = window.workspace.page
    answers.replies.extend(["Same haul: keep the second", "Two hauls"])
    page.judge_button.click()
    settle(window)
    assert rows_of(window.session.project, "harvest", "weight_kg") == [600, 70, 70]
    assert page.judge_button.isHidden()
