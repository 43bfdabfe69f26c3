"""The wording of a chance, the same on every page and sheet."""


def chance_in_words(chance: float) -> str:
    """Such as "80%". Never 0% or 100%: no simulation shows that anything is certain."""
    return "under 1%" if chance < 0.005 else "over 99%" if chance >= 0.995 else f"{chance:.0%}"


def a_chance(chance: float) -> str:
    """Such as "an 80% chance" or "a chance under 1%"."""
    text = chance_in_words(chance)
    if not text[0].isdigit():
        return f"a chance {text}"
    return f"{'an' if text[0] == '8' or text in ('11%', '18%') else 'a'} {text} chance"
