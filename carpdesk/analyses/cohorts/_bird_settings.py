"""The settings that each species of bird has."""

from typing import Any

from carpdesk.models.cohort.parameters import Lake
from carpdesk.project.units import AREA, PLAIN, Quantity, amount
from carpdesk.reports.settings import setting

DIET = "Bird energy and diet"
_BIRDS = "Bird numbers"
_PRESET = Lake()


def count(bird: str, species: str) -> Any:
    usual = f"{getattr(_PRESET, bird).count:,.0f} on {amount(_PRESET.area_ha, AREA)}"
    help = f"{species} on the lake. Left empty, they are as dense as at Malheur Lake: {usual}."
    return setting(None, f"{bird.title()}s", help, minimum=0, maximum=1e7, group=_BIRDS)


def days(bird: str) -> Any:
    label, help = f"{bird.title()} days", "The days of each year that they feed on the lake."
    return setting(getattr(_PRESET, bird).days, label, help, minimum=0, maximum=366, group=_BIRDS)


def _energy(bird: str, part: str, label: str, maximum: float, quantity: Quantity = PLAIN) -> Any:
    value = getattr(getattr(_PRESET, bird), part)
    help = "A bird spends c × mass (g)^e kilojoules a day."
    return setting(value, f"{bird.title()} {label}", help, quantity, above=0, maximum=maximum, group=DIET)


def mass(bird: str) -> Any:
    return _energy(bird, "mass_g", "mass", 20_000, Quantity("g", "g"))


def coefficient(bird: str) -> Any:
    return _energy(bird, "coefficient", "energy, c", 100)


def exponent(bird: str) -> Any:
    return _energy(bird, "exponent", "exponent, e", 1.5)
