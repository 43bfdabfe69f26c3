"""Findings that the user has read, and need not see again on every page. Paper still prints them."""

import hashlib

from carpdesk.findings import Finding, Weight
from carpdesk.reports.report import Report


def key_of(finding: Finding, report: Report) -> str:
    """What it is about, the same on every page; "" if it cannot be put away.

    A caution about no record in particular is about this result, and stays with it.
    """
    if finding.bars_signing or not finding.kind or (finding.about is None and finding.weight > Weight.NOTE):
        return ""
    about = (finding.about, report.lake, report.species)
    return f"{finding.kind}:{hashlib.sha256(repr(about).encode()).hexdigest()[:12]}"
