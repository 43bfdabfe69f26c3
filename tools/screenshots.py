"""Remake the manual's pictures from simulated data, by doing what docs/first-quota.md describes.

``python -m tools.screenshots``, on a display or under ``xvfb-run -s "-screen 0 1600x1200x24"``.
"""

import csv
import os
import tempfile
from pathlib import Path

from carpdesk.findings import Step
from carpdesk.paths import MANUAL
from carpdesk.project.examples import open_example
from carpdesk.project.units import KG_PER_LB
from carpdesk.ui import dialogs
from carpdesk.ui.forms.settings_form import SettingsDialog
from carpdesk.ui.import_dialog._dialog import ImportDialog
from tests.screenshot import open_window
from tests.ui.driver import Driver, answering

PICTURES = MANUAL / "pictures"
LAKE = {"lake": "Lake Makebelieve", "species": "common carp"}


def write_harvest_log(path: Path) -> str:
    """Returns the year of the last haul."""
    with open_example("simulated-lakes") as example, path.open("w", encoding="utf-8", newline="") as file:
        hauls = example.snapshot().table("harvest").to_dict("records")
        rows = (
            [haul["lake"], haul["date"], haul["species"], round(haul["weight_kg"] / KG_PER_LB)]
            for haul in hauls
        )
        csv.writer(file).writerows([["Lake", "Date", "Species", "Pounds"], *rows])
    return max(haul["date"] for haul in hauls)[:4]


def main() -> None:
    PICTURES.mkdir(exist_ok=True)
    window = open_window((1280, 700))
    dialogs.preferences().setValue("units", "us")
    user = Driver(window, None)

    def take(name: str, widget=window) -> None:
        window.statusBar().clearMessage()
        user.settle()
        widget.grab().save(str(PICTURES / f"{name}.png"))

    def review(dialog: ImportDialog) -> None:
        dialog.resize(1000, 480)
        take("import", dialog)
        dialog.import_button.click()

    def agree(dialog: SettingsDialog) -> None:
        dialog.form.change({"agency": "Simulated agency", "penalty": 2500, "penalty_per_haul": 500})
        dialog.accept()

    with tempfile.TemporaryDirectory() as name:
        # Remembered answers are kept beside the fault log, and a new user has none.
        os.environ["CARPDESK_LOG"] = str(Path(name) / "faults.log")
        log = Path(name) / "Simulated harvest.csv"
        last_year = write_harvest_log(log)
        dialogs.choose_to_save = lambda *arguments: Path(name) / "Simulated lakes.carpdesk"
        dialogs.ask = lambda parent, text, answers: answers[0]
        with answering(ImportDialog, review):
            window.import_file(log)
        window.activateWindow()
        take("overview")
        window.session.step_wanted.emit(Step("", analysis="lake", **LAKE))
        user.settle()
        user.type(f"136\t157\t15 May {last_year}\t130\t184\n")
        user.settle()
        if any(text.startswith("Look ahead") for text in user.buttons()):
            user.click("Look ahead")
        take("lake")
        user.click("Set a quota")
        take("quota")
        with answering(SettingsDialog, agree):
            user.page.save_button.click()
        take("contract")
        # The progress shown is of a contract that has begun.
        window.session.project.undo()
        window.session.refresh()
        user.analysis("haul-quota").change_settings({"first_year": int(last_year) + 1})
        user.settle()
        with answering(SettingsDialog, agree):
            user.page.save_button.click()
        user.settle()
        with window.session.project.edit("Hauls") as edit:
            for day, kg in (("03-04", 1900), ("03-11", 0), ("03-19", 1200)):
                edit.add(
                    "harvest",
                    LAKE | {"date": f"{user.page.report.detail.quota.first_year}-{day}", "weight_kg": kg},
                )
        window.session.refresh()
        user.analysis("settlement")
        take("progress")
        window.open_project("simulated-lakes")
        window.session.select("Fable Lake", "common carp")
        user.analysis("budget").change_settings({"budget": 45_000})
        take("budget")
        for picture, analysis in (
            ("benefits", "benefits"),
            ("survey", "survey-plan"),
            ("estimate", "abundance"),
        ):
            user.analysis(analysis)
            take(picture)
        window.close()


if __name__ == "__main__":
    main()
