"""Text that a workbook, a Word file or a drawing can hold."""

import re

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def xml_text(text: str) -> str:
    """``text`` with a space for each character that XML forbids. One of them spoils the whole file."""
    return _NOT_XML.sub(" ", text)
