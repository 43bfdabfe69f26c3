"""Printing to a console whose code page lacks some characters, as Windows' often do."""

import codecs
import unicodedata

LOOK_ALIKES = "carpdesk-look-alikes"
"""An error handler for encoding, which writes the nearest plain text."""

_PLAIN = {
    "–": "-", "—": "-", "−": "-", "›": ">", "×": "x", "·": "*", "±": "+/-", "≥": ">=", "≤": "<=",
    "‘": "'", "’": "'", "“": '"', "”": '"', "→": "->", "∞": "inf", "σ": "sigma", "α": "alpha", "β": "beta",
    "ρ": "rho", "η": "eta", "γ": "gamma", "Δ": "delta ",
}  # fmt: skip


def _look_alikes(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    plain = (
        _PLAIN.get(character)
        or unicodedata.normalize("NFKD", character).encode("ascii", "ignore").decode()
        or "?"
        for character in error.object[error.start : error.end]
    )
    return "".join(plain), error.end


codecs.register_error(LOOK_ALIKES, _look_alikes)
