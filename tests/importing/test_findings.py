"""What the importer says can be acted on without reading its words."""

import pickle

import pytest

from carpdesk.errors import UserError
from carpdesk.findings import Finding, Weight
from carpdesk.importing.choices import Findings, Message, Offer
from tests.importing.support import imported
from tests.importing.test_weighing import FILES


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.name)
def test_every_message_has_a_kind_and_keeps_its_flag_out_of_its_words(path):
    try:
        findings = imported(path, lake="Heron", species="carp").plan.findings
    except UserError as error:
        assert "--" not in str(error)
        return
    for message in (*findings.questions, *findings.warnings, *findings.readings):
        assert isinstance(message.text, Finding) and message.text.kind
        assert "--" not in message.text
    assert all(message.text.weight == Weight.NOTE for message in findings.readings)
    assert not any("--" in each.reading for each in findings.assumed)


def test_a_warning_is_still_the_pair_of_strings_that_was_released():
    findings, offer = Findings(), Offer("Yes", {"fill_down": True})
    findings.warn("Odd.", "--fill-down", offers=[offer], header="Lake")
    assert findings.warnings == [Message("Odd.", "--fill-down")] == [("Odd.", "--fill-down")]
    assert (findings.offers, findings.headers) == ({"Odd.": (offer,)}, {"Odd.": "Lake"})
    notice = pickle.loads(pickle.dumps(findings.warnings[0])).notice
    assert (notice.offers, notice.header, notice.weight) == ((offer,), "Lake", Weight.CAUTION)


def test_each_kind_of_warning_is_said_once():
    findings = Findings()
    for row in range(288):
        findings.warn(f"Row {row} is odd.", kind="odd")
    findings.warn("Another.", kind="other")
    assert [text for text, _ in findings.warnings] == ["Row 0 is odd. So too in 287 more.", "Another."]
