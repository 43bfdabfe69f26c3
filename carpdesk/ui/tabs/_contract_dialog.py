"""Asking for a contract's terms, and saving it."""

import re
from dataclasses import KW_ONLY, dataclass, replace

from PySide6.QtWidgets import QBoxLayout, QWidget

from carpdesk.contracts import store
from carpdesk.contracts.contract import Contract
from carpdesk.contracts.sheet import QuotaSheet
from carpdesk.contracts.terms import Terms
from carpdesk.errors import Cancelled, UserError
from carpdesk.lakes.plans import wording
from carpdesk.lakes.plans.forms import form_of
from carpdesk.lakes.plans.options import Settings
from carpdesk.lakes.plans.planning import rounding_for
from carpdesk.project.phrases import without_flags
from carpdesk.project.snapshot import Snapshot
from carpdesk.project.units import MASS, render
from carpdesk.reports.setting_parser import from_values
from carpdesk.reports.settings import setting, specs
from carpdesk.ui import dialogs
from carpdesk.ui.forms.settings_form import SettingsDialog, SettingsForm
from carpdesk.ui.session import Session
from carpdesk.ui.widgets import text_label


def _other_species(data: Snapshot) -> dict[str, str]:
    stocks = data.select(data.lake, None).stocks(["harvest", "biomass", "marks", "fish"])
    return {species: species for _, species in stocks if species != data.species}


@dataclass(frozen=True)
class _JointTerms(Terms):
    _: KW_ONLY
    also: str | None = setting(
        None,
        "Also covers",
        "A second species, with the weights that its own quota gives for the same years.",
        empty="no other species",
        options=_other_species,
    )
    resilience: str | None = setting(
        None,
        "Its growth",
        "Needed for any species but common carp, unless it was chosen on that species' quota.",
        choices=specs(Settings)["resilience"].choices,
        empty="as on its quota",
        when=lambda s: s.also is not None,
    )


@dataclass(frozen=True)
class _Minimum:
    minimum_kg: float = setting(
        0.0,
        "Yearly minimum",
        "It is rounded up. If you change it, the memo gives the odds for your figure.",
        MASS,
        minimum=0,
        maximum=1e9,
    )


@dataclass(frozen=True)
class NewContract(_JointTerms, _Minimum):
    pass


def check_typed(terms: Terms) -> None:
    """Not in ``Terms.check``, which a contract that is already saved must pass."""
    if re.fullmatch(r"[\d.,\s]+(°|deg\w*)?\s*", terms.water_temperature):
        raise UserError(
            f'The contract would say "warmer than {terms.water_temperature}". Add °F or °C; F or C will do.'
        )


def confirm(parent: QWidget, contract: Contract) -> bool:
    """Whether the user would sign against the verdict."""
    objections = without_flags(render(wording.objections(contract.objections), contract.units))
    question = f"{objections}\n\nSave the contract all the same? Its memo will say so."
    return bool(dialogs.ask(parent, question, ["Save anyway"]))


def ask_and_save(parent: QWidget, session: Session, sheet: QuotaSheet) -> bool:
    """Whether a contract was saved. The quota must have an area."""
    quota, units = sheet.quota, session.units
    kg_ha = quota.minimum_kg_ha
    offered_kg = quota.in_kg(kg_ha if quota.overridden else rounding_for(quota.area_ha, units).goal(kg_ha))
    form = SettingsForm(_JointTerms if quota.has_floors else NewContract, units)
    form.set_data(session.data)
    form.set_values({"minimum_kg": offered_kg, "agency": sheet.agency})

    def save(chosen: _JointTerms) -> None:
        terms = from_values(Terms, {name: getattr(chosen, name) for name in specs(Terms)})
        check_typed(terms)
        settings, data = replace(quota.settings, rounded=True), session.data
        if isinstance(chosen, NewContract) and chosen.minimum_kg != offered_kg:
            settings = replace(settings, minimum_kg=chosen.minimum_kg)
        also = [chosen.also] if chosen.also else []
        contract = session.wait_for(
            dialog,
            "Working out the odds",
            lambda progress: store.draw_up(
                data, settings, terms, units, progress, also=also, resilience=chosen.resilience
            ),
        )
        if contract.objections and not confirm(dialog, contract):
            raise Cancelled
        store.save_contract(session.project, replace(contract, confirmed=True))
        if terms.agency:
            session.remember("agency", terms.agency)

    dialog = SettingsDialog(parent, form, save)
    dialog.setWindowTitle("Save as contract")
    layout = dialog.layout()
    if (floors := form_of(quota).duty()) and isinstance(layout, QBoxLayout):
        layout.insertWidget(0, text_label(render(floors, units)))
    dialog.exec()
    dialog.deleteLater()
    return dialog.chosen is not None
