"""The answers that give a column a role, or its words a meaning."""

from carpdesk.importing.blocks.roles import role_label
from carpdesk.importing.choices import IGNORE, KEEP, LEAVE_OUT, MEANINGS, Offer, listed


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
