"""A sheet on which the contractor records each haul. Filled in, it imports as harvest."""

import datetime
from dataclasses import dataclass

from openpyxl import Workbook
from openpyxl.formatting.rule import FormulaRule
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter, quote_sheetname
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.worksheet import Worksheet

from carpdesk.contracts.obligations import as_signed, less_waivers
from carpdesk.contracts.sheet import QuotaSheet
from carpdesk.export.workbooks import cells
from carpdesk.export.workbooks.cells import put
from carpdesk.importing.blocks.selection import HAUL_LOG
from carpdesk.lakes.plans.forms import form_of, fullest_form
from carpdesk.lakes.records.haul_counts import SEINE
from carpdesk.project.dates import in_words
from carpdesk.project.units import MASS, Units

_HEADER_ROW, _ROWS, _ROWS_ON_A_PAGE = 4, 300, 30
_FIRST, _LAST = _HEADER_ROW + 1, _HEADER_ROW + _ROWS
_DATES, _WEIGHTS = f"$A${_FIRST}:$A${_LAST}", f"$D${_FIRST}:$D${_LAST}"
_TO_FILL = PatternFill("solid", fgColor="FFFBE6")
_SPECIES = f"$C${_FIRST}:$C${_LAST}"
_NAMES_COLUMN, _COUNTS_COLUMN = 17, 7
_COUNTS = f"$G${_FIRST}:$G${_LAST}"


def add_haul_log(workbook: Workbook, sheet: QuotaSheet, units: Units) -> None:
    quota, contract = sheet.quota, sheet.contract
    units = contract.units if contract else units
    first = contract.start_date if contract else f"{quota.years[0]}-01-01"
    last = contract.end_date if contract else f"{quota.years[-1]}-12-31"
    log, unit, plan = cells.add_sheet(workbook, "Haul log"), MASS.unit(units), form_of(quota).effort
    put(log, 1, 1, ": ".join(filter(None, ("Haul log", quota.lake))), font=cells.TITLE_FONT)
    put(
        log,
        2,
        1,
        f"Enter the date{', the species' * bool(contract and contract.partners)} and the weight in {unit} of"
        " each haul, one to a row, and send this file back."
        + " An empty haul weighs 0. Fill in Hauls only if a row totals several."
        * bool(plan),
    )
    headings = {"Date": 12, "Lake": 22, "Species": 18, f"Weight ({unit})": 12, "Contractor": 20}
    headings |= {"Gear": 12, "Hauls": 7, "Notes": 16} if plan else {"Notes": 24}
    for column, (text, width) in enumerate(headings.items(), 1):
        put(log, _HEADER_ROW, column, text, font=cells.BOLD, fill=cells.HEADER_FILL)
        log.column_dimensions[get_column_letter(column)].width = width
    sheets = [QuotaSheet(part.quota, contract=part) for part in contract.parts] if contract else [sheet]
    known = {
        2: quota.lake,
        3: quota.species if len(sheets) == 1 else None,
        5: contract.terms.contractor if contract else None,
    } | ({6: plan.settings.gear or SEINE} if plan else {})
    grey = Font(name="Calibri", size=11, color="777777")
    for row in range(_FIRST, _LAST + 1):
        put(
            log,
            row,
            1,
            None,
            number_format="yyyy-mm-dd",
            fill=_TO_FILL,
            border=cells.RULED,
            alignment=Alignment(horizontal="left"),
        )
        put(log, row, 4, None, number_format="#,##0", fill=_TO_FILL, border=cells.RULED)
        if plan:
            put(log, row, _COUNTS_COLUMN, None, border=cells.RULED)
        for column, name in known.items():
            put(log, row, column, name or None, font=grey, alignment=Alignment(indent=1))
    _validate(log, first, last, unit)
    if len(sheets) > 1:
        _ask_for_species(log, [each.quota.species or "" for each in sheets])
    bottom, right = _totals(log, sheets, units, first, last, len(headings) + 2)
    printed = max(_HEADER_ROW + _ROWS_ON_A_PAGE, bottom)
    log.print_area = f"A1:{get_column_letter(right)}{printed}"
    log.page_setup.fitToHeight = int(printed <= 1.3 * _ROWS_ON_A_PAGE + _HEADER_ROW)
    more = f"The first {printed - _HEADER_ROW} hauls print. For more, use Page Layout › Print Area › Clear."
    put(log, _HEADER_ROW - 1, 1, more, font=cells.QUIET)
    log.freeze_panes = f"A{_FIRST}"
    log.print_title_rows = f"{_HEADER_ROW}:{_HEADER_ROW}"
    log.page_setup.orientation = "landscape"
    # The importer finds the log by this name.
    where = f"{quote_sheetname(log.title)}!$A${_HEADER_ROW}:${get_column_letter(len(headings))}${_LAST}"
    workbook.defined_names[HAUL_LOG] = DefinedName(HAUL_LOG, attr_text=where)


def _date(day: str) -> str:
    date = datetime.date.fromisoformat(day)
    return f"DATE({date.year},{date.month},{date.day})"


def _validate(log: Worksheet, first: str, last: str, unit: str) -> None:
    date = DataValidation(
        "date", _date(first), _date(last), operator="between", showErrorMessage=True, allow_blank=True
    )
    date.errorTitle, date.error = "Date", f"Enter a date from {in_words(first)} to {in_words(last)}."
    weight = DataValidation(
        "decimal", "0", "10000000", operator="between", showErrorMessage=True, allow_blank=True
    )
    weight.errorTitle, weight.error = "Weight", f"Enter the weight in {unit} as a number, without the unit."
    for rule, where in ((date, _DATES), (weight, _WEIGHTS)):
        rule.add(where.replace("$", ""))
        log.add_data_validation(rule)
    # Pasting gets past validation, so a row that the totals miss is also coloured.
    half_done = f'AND($A{_FIRST}&$D{_FIRST}<>"",COUNT($A{_FIRST},$D{_FIRST})<2)'
    red = PatternFill("solid", bgColor="F8CBAD")
    log.conditional_formatting.add(f"A{_FIRST}:D{_LAST}", FormulaRule([half_done], fill=red))  # type: ignore[no-untyped-call]


def _ask_for_species(log: Worksheet, names: list[str]) -> None:
    """The names to choose from are those that head the totals, kept in a hidden column."""
    for row, name in enumerate(names, _FIRST):
        put(log, row, _NAMES_COLUMN, name)
    letter = get_column_letter(_NAMES_COLUMN)
    log.column_dimensions[letter].hidden = True
    rule = DataValidation(
        "list", f"${letter}${_FIRST}:${letter}${_FIRST + len(names) - 1}", showErrorMessage=True
    )
    rule.errorTitle, rule.error = "Species", "Choose a species from the list."
    rule.add(_SPECIES.replace("$", ""))
    log.add_data_validation(rule)
    for row in range(_FIRST, _LAST + 1):
        put(log, row, 3, None, fill=_TO_FILL, border=cells.RULED, font=cells.PLAIN)


@dataclass(frozen=True)
class _Period:
    """``least`` and ``goal`` are in whole units; None is a weight that a review has yet to set."""

    label: str
    least: int | None
    goal: int | None
    opens: str
    closes: str
    bold: bool
    hauls: int = 0


def _periods(sheet: QuotaSheet, units: Units, first: str, last: str) -> list[_Period]:
    quota, form, periods = sheet.quota, form_of(sheet.quota), []
    for year, floor_kg_ha in zip(quota.years, quota.floors_kg_ha, strict=True):
        opens = first if year == quota.years[0] else f"{year}-01-01"
        closes = last if year == quota.years[-1] else f"{year}-12-31"
        spring, fall, goal = sheet.minimums(units, year) or (0, 0, 0)
        floor, hauls = round((quota.in_kg(floor_kg_ha) or 0) / MASS.scale(units)), form.hauls
        if sheet.contract and any(sheet.contract.terms.waived(year)):
            due = less_waivers(sheet.contract, as_signed(sheet.contract, year))
            floor, goal, hauls = (
                round(due.floor_kg / MASS.scale(units)),
                round(due.goal_kg / MASS.scale(units)),
                due.hauls,
            )
        if not form.floored:
            periods += [
                _Period(f"{year} spring", spring, None, opens, f"{year}-06-30", False),
                _Period(f"{year} fall", fall, None, f"{year}-07-01", closes, False),
                _Period(f"{year} total", floor, None, opens, closes, True),
            ]
        elif year > quota.first_year and form.review:
            periods.append(_Period(f"{year}, by review", None, None, opens, closes, True))
        else:
            periods.append(_Period(f"{year} total", floor, goal, opens, closes, True, hauls))
    least, goal_in_all = (
        None if None in weights else sum(weights)
        for weights in zip(*((one.least, one.goal) for one in periods if one.bold), strict=True)
    )
    hauls = sum(one.hauls for one in periods)
    return [*periods, _Period("Whole contract", least, goal_in_all, first, last, True, hauls)]


def _totals(
    log: Worksheet, sheets: list[QuotaSheet], units: Units, first: str, last: str, left: int
) -> tuple[int, int]:
    """From the column ``left``. Returns the last row and column.

    Nothing is landed yet, so each formula's saved value is known.
    """
    unit, form = MASS.unit(units), fullest_form(sheet.quota for sheet in sheets)
    floors, hauled = form.floored, bool(form.hauls)
    names, asked, landed = map(get_column_letter, range(left, left + 3))
    log.column_dimensions[get_column_letter(left - 1)].width = 3
    weights = [form.least.capitalize(), "Landed", "To go", *["Goal"] * (floors and not hauled)]
    headings = ["Period", *(f"{name} ({unit})" for name in weights), *["Hauls due", "Hauls made"] * hauled]
    for offset, text in enumerate(headings):
        side = Alignment(horizontal="right" if offset else "left")
        put(log, _HEADER_ROW, left + offset, text, font=cells.BOLD, fill=cells.HEADER_FILL, alignment=side)
        log.column_dimensions[get_column_letter(left + offset)].width = 13 if offset else 18
    row, wholes = _HEADER_ROW, []
    for sheet in sheets:
        of_species = ""
        if len(sheets) > 1:
            row += 1
            put(log, row, left, sheet.quota.species, font=cells.HEADING_FONT)
            of_species = f",{_SPECIES},${names}${row}"
        for period in _periods(sheet, units, first, last):
            row += 1
            style = {
                "number_format": "#,##0",
                **({"font": cells.BOLD, "border": cells.RULED} if period.bold else {}),
            }
            others = [period.hauls] if hauled else [period.goal] * floors
            for offset, value in enumerate((period.label, period.least, None, None, *others)):
                put(log, row, left + offset, value, **style)
            dated = f'{_DATES},">="&{_date(period.opens)},{_DATES},"<"&({_date(period.closes)}+1){of_species}'
            cells.put_formula(log, row, left + 2, f"=SUMIFS({_WEIGHTS},{dated})", 0, **style)
            if period.least is not None:
                cells.put_formula(
                    log, row, left + 3, f"=MAX(0,{asked}{row}-{landed}{row})", period.least, **style
                )
            if hauled:
                weighed = f'{_WEIGHTS},">=0",{dated}'
                made = f'=COUNTIFS({weighed})+SUMIFS({_COUNTS},{weighed})-COUNTIFS({_COUNTS},">0",{weighed})'
                cells.put_formula(log, row, left + 5, made, 0, **style)
        wholes.append(f"-{landed}{row}")
    lacking = "a date or species" if len(sheets) > 1 else "a date"
    put(log, row + 2, left, f"Not counted, for lack of {lacking}", font=cells.QUIET)
    uncounted = f"=SUM({_WEIGHTS}){''.join(wholes)}"
    cells.put_formula(log, row + 2, left + 2, uncounted, 0, number_format="#,##0", font=cells.QUIET)
    return row + 2, left + max(4, len(headings) - 1)
