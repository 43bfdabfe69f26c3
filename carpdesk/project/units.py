"""Units. Everything is stored and computed in metric, and converted only to be shown."""

import math
import re
from dataclasses import dataclass
from typing import Literal

from carpdesk.project.hints import with_hints, without_hints

Units = Literal["metric", "us"]

KG_PER_LB = 0.45359237
HA_PER_ACRE = 0.40468564224
MM_PER_INCH = 25.4
WHOLE = 0


@dataclass(frozen=True)
class Quantity:
    """A kind of value: its metric unit, its US unit, and the size of the second in the first."""

    metric: str
    us: str
    metric_per_us: float = 1.0

    def unit(self, units: Units) -> str:
        return self.metric if units == "metric" else self.us

    def scale(self, units: Units) -> float:
        """The stored value of one shown unit: divide by it to show, multiply by it to store."""
        return 1.0 if units == "metric" else self.metric_per_us


PLAIN = Quantity("", "")
MASS = Quantity("kg", "lb", KG_PER_LB)
AREA = Quantity("ha", "acres", HA_PER_ACRE)
DENSITY = Quantity("kg/ha", "lb/acre", KG_PER_LB / HA_PER_ACRE)
LENGTH = Quantity("mm", "in", MM_PER_INCH)
NET_LENGTH = Quantity("m", "ft", 0.3048)
FISH_DENSITY = Quantity("fish/ha", "fish/acre", 1 / HA_PER_ACRE)
PRICE = Quantity("$/kg", "$/lb", 1 / KG_PER_LB)
PRICE_PER_AREA = Quantity("$/ha", "$/acre", 1 / HA_PER_ACRE)
MONEY = Quantity("$", "$")
YEARS = Quantity("years", "years")
PER_YEAR = Quantity("per year", "per year")

_CONVERTIBLE = {
    q.metric: q for q in (MASS, AREA, DENSITY, LENGTH, NET_LENGTH, FISH_DENSITY, PRICE, PRICE_PER_AREA)
}
_OPENING = "⟦\ufdd0"
"""U+FDD0 is reserved for a program's own use. No keyboard types it, so no name passes for an amount."""
_REST = r"(-?(?:\d+\.?\d*(?:e[-+]?\d+)?|inf|nan)) (\S+) (\d)( bare)?⟧"
_AMOUNT = re.compile(_OPENING + _REST)


def number(value: float, digits: int = 3) -> str:
    """``value`` to so many significant digits, with thousands separators: 143909 is "144,000".

    With ``digits`` of ``WHOLE`` it is given to the nearest whole number.
    """
    if not math.isfinite(value):
        return "no value" if math.isnan(value) else "no limit"
    if value == 0:
        return "0"
    places = 0 if digits == WHOLE else digits - 1 - math.floor(math.log10(abs(value)))
    if not -15 < places < 12:
        return f"{value:.{digits}g}"
    text = f"{round(value, places):,.{max(places, 0)}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def amount(value: float, quantity: Quantity, digits: int = 3, *, bare: bool = False) -> str:
    """A metric value to put in a sentence, which ``render`` later writes in the reader's units.

    ``bare`` leaves the unit out ("from 127 to 89 lb/acre").
    """
    if quantity.metric not in _CONVERTIBLE:
        return _written(number(value, digits), "" if bare else quantity.metric)
    return f"{_OPENING}{float(value)!r} {quantity.metric} {digits}{' bare' * bare}⟧"


def render(text: str, units: Units) -> str:
    """``text`` with each of its amounts written out, and its hints for the command line."""

    def write(match: re.Match[str]) -> str:
        quantity = _CONVERTIBLE.get(match[2])
        if quantity is None:
            return match[0]
        shown = number(float(match[1]) / quantity.scale(units), int(match[3]))
        return _written(shown, "" if match[4] else quantity.unit(units))

    return _AMOUNT.sub(write, with_hints(text))


def on_page(text: str, units: Units) -> str:
    """As ``render``, for the window or for paper, which have no use for hints."""
    return render(without_hints(text), units)


def with_saved_amounts(text: str, lake: str) -> str:
    """A sentence about ``lake`` from a saved contract, where format 1 opened an amount with a bare ⟦."""
    pieces = text.split(lake) if "⟦" in lake else [text]
    return lake.join(re.sub(f"⟦(?={_REST})", _OPENING, piece) for piece in pieces)


def _written(shown: str, unit: str) -> str:
    if not shown[-1].isdigit():
        return shown
    if not unit.startswith("$"):
        return f"{shown} {unit}".rstrip()
    cents = "0" * (shown[-2:-1] == ".")
    return f"{'-' * shown.startswith('-')}${shown.lstrip('-')}{cents}{unit[1:]}"


def with_unit(label: str, quantity: Quantity, units: Units) -> str:
    """A heading such as "Weight (lb)"."""
    unit = quantity.unit(units)
    return f"{render(label, units)} ({unit})" if unit else render(label, units)
