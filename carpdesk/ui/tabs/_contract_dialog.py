"""Asking for a contract's terms, and saving it."""

import re
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass, replace
from typing import Any

from PySide6.QtWidgets import QGridLayout, QWidget

from carpdesk.contracts import store
from carpdesk.contracts.contract import Contract
from carpdesk.contracts.sheet import QuotaSheet
from carpdesk.contracts.standard_clauses import agency_clauses, keep_clauses
from carpdesk.contracts.terms import CLAUSES, CONDITIONS, MONEY_TERMS, WAIVED, Terms
from carpdesk.errors import Cancelled, UserError
from carpdesk.lakes.plans import wording
from carpdesk.lakes.plans.forms import form_of
from carpdesk.lakes.plans.options import Settings
from carpdesk.lakes.plans.planning import rounding_for
from carpdesk.project.snapshot import Snapshot
from carpdesk.project.units import MASS, on_page
from carpdesk.reports.setting_parser import from_values
from carpdesk.reports.setting_values import to_values
from carpdesk.reports.settings import setting, specs
from carpdesk.ui import dialogs
from carpdesk.ui.forms.settings_form import SettingsDialog, SettingsForm
from carpdesk.ui.session import Session
from carpdesk.ui.widgets import button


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
    """Whether the user would save against the verdict."""
    objections = on_page(wording.objections(contract.objections), contract.units)
    question = f"{objections}\n\nSave the contract all the same? Its memo will say so."
    return bool(dialogs.ask(parent, question, ["Save anyway"]))


def _dialog(
    parent: QWidget, title: str, told: str, form: SettingsForm, use: Callable[[Any], object]
) -> SettingsDialog:
    dialog = SettingsDialog(parent, form, use, told)
    dialog.setWindowTitle(title)
    return dialog


def _accepted(dialog: SettingsDialog) -> bool:
    dialog.exec()
    dialog.deleteLater()
    return dialog.chosen is not None


def ask_with(
    parent: QWidget, title: str, told: str, form: SettingsForm, use: Callable[[Any], object], *warning: str
) -> bool:
    """A form under a few words, and any warning with its button. Whether ``use`` took its settings."""
    dialog = _dialog(parent, title, told, form, use)
    dialog.ok_button.setText(title)
    if warning:
        dialog.warn(*warning)
    return _accepted(dialog)


def _terms_dialog(
    parent: QWidget, session: Session, title: str, told: str, form: SettingsForm, use: Callable[[Any], object]
) -> SettingsDialog:
    """The conditions and clauses start folded. A button keeps the clauses as the agency's own."""
    dialog = _dialog(parent, title, told, form, use)

    def keep() -> None:
        form.flush()
        with dialogs.reporting_errors(dialog):
            keep_clauses(session.project, to_values(form.settings()))
            session.reload_settings()
            dialogs.inform(dialog, "New contracts in this project will start with these clauses.")

    for group in (CONDITIONS, CLAUSES, WAIVED):
        form.folds[group].heading.setChecked(False)
    section = form.editors["clauses"].parentWidget()
    if section is not None and isinstance(grid := section.layout(), QGridLayout):
        grid.addWidget(button("Keep as the agency's own set", keep), grid.rowCount(), 0, 1, 2)
    return dialog


def ask_for_terms(parent: QWidget, session: Session, contract: Contract) -> Contract | None:
    """The contract as it was then saved; None for Cancel."""
    form, saved, signed = SettingsForm(Terms, contract.units), [], contract.history.signed_on
    form.set_values(to_values(contract.terms))

    def save(terms: Terms) -> None:
        check_typed(terms)
        saved.append(store.save_contract(session.project, replace(contract, terms=terms)))

    told = (
        "The contract is signed, so what you change will print as an amendment, dated today."
        if signed
        else ""
    )
    _accepted(
        _terms_dialog(parent, session, "Amend the contract" if signed else "Change terms", told, form, save)
    )
    return saved[0] if saved else None


def ask_and_save(parent: QWidget, session: Session, sheet: QuotaSheet) -> bool:
    """Whether a contract was saved. The quota must have an area."""
    quota, units, plan = sheet.quota, session.units, form_of(sheet.quota)
    kg_ha = quota.minimum_kg_ha
    against = (
        [(quota.species or "", quota.verdict)] if quota.verdict and quota.verdict.status != "ready" else []
    )
    offered_kg = quota.in_kg(kg_ha if quota.overridden else rounding_for(quota.area_ha, units).goal(kg_ha))
    form = SettingsForm(_JointTerms if plan.floored else NewContract, units)
    form.set_data(session.data)
    values = {"minimum_kg": offered_kg, "agency": sheet.agency, **agency_clauses(session.data)}
    form.set_values(values | plan.offered_terms())

    def save(chosen: _JointTerms) -> None:
        terms = from_values(Terms, {name: getattr(chosen, name) for name in specs(Terms)})
        check_typed(terms)
        by_weight, data = replace(quota.settings, rounded=True), session.data
        if isinstance(chosen, NewContract) and chosen.minimum_kg != offered_kg:
            by_weight = replace(by_weight, minimum_kg=chosen.minimum_kg)
        settings = plan.effort.settings if plan.effort else by_weight
        also = [chosen.also] if chosen.also else []
        contract = session.wait_for(
            dialog,
            "Working out the odds",
            lambda progress: store.draw_up(
                data, settings, terms, units, progress, also=also, resilience=chosen.resilience
            ),
        )
        if any(objection not in against for objection in contract.objections) and not confirm(
            dialog, contract
        ):
            raise Cancelled
        store.save_contract(session.project, replace(contract, confirmed=True))
        if terms.agency:
            session.remember("agency", terms.agency)

    told = on_page(f"{plan.duty()} {plan.cost()}".strip(), units)
    dialog = _terms_dialog(parent, session, "Save as contract", told, form, save)
    if plan.offered_terms():
        form.folds[MONEY_TERMS].heading.setChecked(False)
    if against:
        told = f"{wording.objections(against)} If you save it all the same, its memo will say so."
        dialog.warn(on_page(told, units), "Save anyway")
    return _accepted(dialog)
