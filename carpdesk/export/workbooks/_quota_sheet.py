"""A quota's documents as worksheets that print on a page each."""

from openpyxl import Workbook

from carpdesk.contracts.schedules import both_units
from carpdesk.contracts.sheet import QuotaSheet
from carpdesk.export.documents.quota_blocks import SIGNERS, provenance, schedule
from carpdesk.export.documents.quota_document import documents
from carpdesk.export.workbooks._worksheet import add_parts
from carpdesk.project.units import Units

__all__ = ["SIGNERS", "add_quota_sheet", "both_units", "provenance", "schedule"]


def add_quota_sheet(workbook: Workbook, name: str, sheet: QuotaSheet, units: Units) -> str:
    """Returns the name that the first worksheet got. A saved contract's are named for what they are."""
    parts = documents(sheet, units, plots=False)
    added = [add_parts(workbook, own or name, [part], units).title for own, part in parts]
    return added[0]
