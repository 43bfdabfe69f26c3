"""What each role of a column is called, and the answers that give a column one."""

from carpdesk.importing.choices import IGNORE, KEEP, LEAVE_OUT, MEANINGS, Offer, listed
from carpdesk.project.schema import TABLES

_LABELS = {
    "cv": "CV",
    "interval": "Both 95% limits",
    "total": "Total, as a check",
    "is_total": "Row totals several hauls",
    "sd_kg_ha": "Standard error",
    "lower_kg_ha": "Lower limit",
    "upper_kg_ha": "Upper limit",
    "area_ha": "Area",
    "value": "CPUE",
    "history": "Capture history",
    "frequency": "Fish with that history",
    "recap_tag": "Tag of a recapture",
    "recap_date": "Date of recapture",
    "recap_length_mm": "Length at recapture",
    "recap_weight_kg": "Weight at recapture",
    "sample_total": "Catch of the whole sample",
    "unit": "Unit of weight",
    "pass": "Catch of a pass",
    "pass_effort": "Effort of a pass",
    "pass_number": "Number of the pass",
}


def role_label(table: str, role: str) -> str:
    own = role in TABLES[table].columns and role not in ("value", "total")
    return TABLES[table].field(role).label if own else _LABELS.get(role, role.replace("_", " ").capitalize())


def offer_to_map(header: str, table: str, role: str) -> Offer:
    return Offer(f"Read as {role_label(table, role)}", {"columns": {header: role}})


def offer_to_ignore(header: str) -> Offer:
    return Offer("Leave it out", {"columns": {header: IGNORE}})


def offer_for_words(header: str, words: list[str], meaning: str) -> Offer:
    quoted = listed([f'"{word[:30]}"' if word else "blanks" for word in words], 2)
    labels = {LEAVE_OUT: f"Leave out {quoted}", KEEP: f"Keep {quoted}"}
    label = labels.get(meaning, f"{quoted}: {MEANINGS[meaning].lower()}")
    return Offer(label, {"words": {header: dict.fromkeys(words, meaning)}})


def flag_to_map(header: str, role: str) -> str:
    return f'--map "{role}={header}"'
