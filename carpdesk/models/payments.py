"""Who owes what under a removal contract, for the hauls made and the weight landed."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, replace

# A sum of hauls in pounds, each stored in kilograms, can miss a threshold by a rounding error.
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Payment:
    """The fisher pays ``penalty``; the agency pays ``bonus`` and ``subsidy``."""

    minimum_met: bool
    penalty: float
    bonus: float
    subsidy: float
    _: KW_ONLY
    haul_pay: float = 0.0
    weight_pay: float = 0.0
    """This and ``haul_pay`` are due whether or not the minimum is met."""
    haul_penalty: float = 0.0
    withheld: float = 0.0
    """What a cap on payment takes off."""

    @property
    def paid(self) -> float:
        """By the agency, before penalties."""
        return self.bonus + self.subsidy + self.haul_pay + self.weight_pay - self.withheld

    @property
    def due_to_fisher(self) -> float:
        return round(self.paid - self.penalty - self.haul_penalty, 2)

    def capped(self, room: float | None) -> "Payment":
        """With no more paid than is left under a cap."""
        if room is None:
            return self
        return replace(self, withheld=round(max(0.0, self.paid + self.withheld - max(0.0, room)), 2))


def settle(
    landed_kg: float,
    minimum_kg: float,
    *,
    penalty: float = 0.0,
    bonuses: Sequence[tuple[float, float]] = (),
    subsidy_per_kg: float = 0.0,
    subsidy_on_all: bool = False,
    penalty_per_kg: float = 0.0,
) -> Payment:
    """Each of ``bonuses`` is a weight and the further amount paid on reaching it.

    Nothing is paid to the fisher until the minimum is met. The subsidy is then on the excess, or on all.
    A miss costs ``penalty``, and ``penalty_per_kg`` on the weight short.
    """
    reached = landed_kg * (1 + _ROUNDING)
    if reached < minimum_kg:
        return Payment(False, penalty + round((minimum_kg - landed_kg) * penalty_per_kg, 2), 0.0, 0.0)
    subsidised_kg = landed_kg if subsidy_on_all else max(0.0, landed_kg - minimum_kg)
    bonus = sum((money for weight_kg, money in bonuses if reached >= weight_kg), 0.0)
    return Payment(True, 0.0, bonus, round(subsidised_kg * subsidy_per_kg, 2))
