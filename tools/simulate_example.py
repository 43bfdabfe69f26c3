"""Make the bundled example ``simulated-lakes``: ``python -m tools.simulate_example``.

Nothing here is real. Fable Lake follows a Schaefer model through twelve years of harvest; three small lakes
hold individual fish that are tagged over two summers; one lake has CPUE alone, and one pond removals alone.
"""

import csv
import datetime
import io
import math
from dataclasses import dataclass

import numpy as np

from carpdesk.paths import RESOURCES
from carpdesk.project.dates import decimal_year
from carpdesk.project.schema import TABLES

FOLDER = RESOURCES / "examples" / "simulated-lakes"
SEED = 1
CARP, BUFFALO = "common carp", "bigmouth buffalo"
AREAS_HA = {
    "Fable Lake": 320,
    "Imaginary Slough": 140,
    "Lake Makebelieve": 55,
    "Nowhere Lake": 110,
    "Pretend Pond": 9,
    "Storybook Lake": 30,
}
FABLE_R, FABLE_K_KG_HA = 0.4, 380.0
FABLE_SHARES_TAKEN = (0.04, 0.3, 0.45, 0.52, 0.5, 0.3, 0.06, 0.03, 0.03, 0.05, 0.12, 0.2)
FIRST_YEAR, LAST_YEAR = 2014, 2025
TAGGED_STOCKS = {
    ("Lake Makebelieve", CARP): (60, 0.2),
    ("Lake Makebelieve", BUFFALO): (30, 0.3),
    ("Nowhere Lake", CARP): (20, 0.0),
    ("Storybook Lake", CARP): (125, 0.35),
}
"""Fish per hectare at the start, and the share harvested each fall."""
POND_CARP = 900
TOTAL_MORTALITY = 0.25
FABLE_SURVIVAL = 0.72
_SEINED, _TAGGED_A_YEAR = 0.12, 150
_FISH_PER_HOUR_PER_FISH_HA = 0.55
_ABOUT = """Simulated lakes (not real data)
Six invented lakes, made by a seeded simulator so that every analysis has something to show.
Fable Lake has twelve years of harvest, tallies and surveys, and five of tags. Lake Makebelieve, Nowhere
Lake and Storybook Lake have tagged fish. Imaginary Slough has CPUE alone, and Pretend Pond removals alone.
No figure here describes a real lake.
"""


@dataclass(frozen=True)
class Life:
    """Von Bertalanffy growth, and log₁₀W(g) = intercept + slope·log₁₀L(mm)."""

    linf: float
    k: float
    t0: float
    intercept: float
    slope: float

    def length_mm(self, age: int) -> float:
        return self.linf * (1 - math.exp(-self.k * (age - self.t0)))

    def weight_kg(self, length_mm: float) -> float:
        return float(10 ** (self.intercept + self.slope * math.log10(length_mm)) / 1000)


LIVES = {
    CARP: Life(780, 0.2, -0.6, -4.62, 2.92),
    BUFFALO: Life(740, 0.22, -0.8, -5.06, 3.118),
    "bluegill": Life(230, 0.25, -0.3, -5.37, 3.316),
    "black crappie": Life(320, 0.25, -0.3, -5.63, 3.345),
    "walleye": Life(650, 0.18, -0.8, -5.48, 3.18),
}
_FIRST_AGE, _LAST_AGE = 2, 20
_AGES = np.arange(_FIRST_AGE, _LAST_AGE + 1)
_AGE_SHARES = np.exp(-TOTAL_MORTALITY * _AGES) / np.exp(-TOTAL_MORTALITY * _AGES).sum()
_MEAN_CARP_KG = float(_AGE_SHARES @ [LIVES[CARP].weight_kg(LIVES[CARP].length_mm(int(age))) for age in _AGES])


@dataclass(eq=False)
class _Fish:
    species: str
    age: int
    size: float
    tag: str = ""
    clipped: bool = False

    @property
    def length_mm(self) -> float:
        return LIVES[self.species].length_mm(self.age) * self.size

    @property
    def weight_kg(self) -> float:
        return LIVES[self.species].weight_kg(self.length_mm)


def _day(year: int, month: int, day: int, later: int = 0) -> str:
    return str(datetime.date(year, month, day) + datetime.timedelta(days=later))


class Simulation:
    """``tables`` holds the rows; ``true_fish`` and ``true_kg_ha`` what the estimates should find."""

    def __init__(self, seed: int = SEED) -> None:
        # RandomState, unlike Generator, promises the same numbers in every version of NumPy.
        self._random = np.random.RandomState(seed)
        self._last_tag = 1000
        self.tables: dict[str, list[dict[str, object]]] = {}
        self.true_fish: dict[tuple[str, str, int], int] = {}
        self.true_kg_ha: dict[int, float] = {}
        for lake, area_ha in AREAS_HA.items():
            self._add("lakes", lake=lake, area_ha=area_ha, notes="Simulated")
        self._fable_lake()
        for lake in sorted({lake for lake, _ in TAGGED_STOCKS}):
            self._tagged_lake(lake)
        for year in (LAST_YEAR - 1, LAST_YEAR):
            self._survey("Imaginary Slough", year, 210 / _MEAN_CARP_KG)
        for lake in ("Fable Lake", "Lake Makebelieve", "Nowhere Lake", "Storybook Lake"):
            self._fyke_nets(lake)
        self._pond()
        self._tags_between_years("Fable Lake")

    def _add(self, table: str, **row: object) -> None:
        self.tables.setdefault(table, []).append(row)

    def _new_fish(self, species: str, age: int | None = None) -> _Fish:
        age = int(self._random.choice(_AGES, p=_AGE_SHARES)) if age is None else age
        return _Fish(species, age, self._random.lognormal(0, 0.06))

    def _record(self, sample: dict[str, object], fish: _Fish, **marks: object) -> None:
        """Every fish is measured, and about a third are weighed and aged."""
        row = {"species": fish.species, "length_mm": round(fish.length_mm)} | marks
        if self._random.rand() < 0.35:
            weight_kg = fish.weight_kg * self._random.lognormal(0, 0.09)
            row["weight_kg"] = round(weight_kg, 2 if weight_kg > 0.5 else 3)
            if fish.species in (CARP, BUFFALO):
                row["age"] = fish.age
        self._add("fish", **sample, **row)

    def _run(self, lake: str, date: str, run: int) -> tuple[dict[str, object], float]:
        """An electrofishing run, and the fish that it catches for each fish per hectare."""
        sample: dict[str, object] = {"lake": lake, "date": date, "gear": "electrofishing", "run": run}
        hours = round(self._random.uniform(0.25, 0.4), 2)
        self._add("samples", **sample, effort=hours, effort_unit="h")
        return sample, _FISH_PER_HOUR_PER_FISH_HA * hours * self._random.gamma(6, 1 / 6)

    def _survey(self, lake: str, year: int, fish_ha: float) -> None:
        for month in (7, 8, 9):
            for run in range(1, 5):
                sample, reach = self._run(lake, _day(year, month, 12), run)
                for _ in range(self._random.poisson(reach * fish_ha)):
                    self._record(sample, self._new_fish(CARP))

    def _fable_lake(self) -> None:
        lake, area_ha = "Fable Lake", AREAS_HA["Fable Lake"]
        time, biomass_kg_ha = float(FIRST_YEAR), 0.95 * FABLE_K_KG_HA
        splitting = np.random.RandomState(1)

        def grow_to(date: str) -> float:
            nonlocal time, biomass_kg_ha
            decay = math.exp(-FABLE_R * (decimal_year(date) - time))
            time, biomass_kg_ha = (
                decimal_year(date),
                FABLE_K_KG_HA / (1 + (FABLE_K_KG_HA / biomass_kg_ha - 1) * decay),
            )
            return biomass_kg_ha

        def haul(date: str, share: float) -> None:
            nonlocal biomass_kg_ha
            weight_kg = round(share * grow_to(date) * area_ha, -1)
            biomass_kg_ha -= weight_kg / area_ha
            # A spell of hauls on successive days, each taking about a twentieth of the stock.
            parts = splitting.dirichlet([0.8] * math.ceil(share / 0.05))
            for done, kg in enumerate(np.diff(np.round(np.cumsum([0, *parts]) * weight_kg, -1))):
                day = datetime.date.fromisoformat(date) - datetime.timedelta(len(parts) - 1 - done)
                self._add("harvest", lake=lake, species=CARP, date=day.isoformat(), weight_kg=round(kg))

        for year, share in enumerate(FABLE_SHARES_TAKEN, FIRST_YEAR):
            haul(_day(year, 3, 20, self._random.randint(10)), 0.5 * share)
            haul(_day(year, 4, 15, self._random.randint(10)), 0.45 * share)
            self.true_kg_ha[year] = grow_to(_day(year, 5, 15))
            self._tallies(lake, year, round(biomass_kg_ha * area_ha / _MEAN_CARP_KG))
            self._survey(lake, year, grow_to(_day(year, 8, 12)) / _MEAN_CARP_KG)
            haul(_day(year, 11, 5, self._random.randint(10)), 0.16 * share)

    def _tallies(self, lake: str, year: int, size: int) -> None:
        self.true_fish[lake, CARP, year] = size
        marked, caught = (int(n) for n in self._random.randint(1700, 2500, 2))
        recaptured = self._random.hypergeometric(marked, size - marked, caught)
        weights = [self._new_fish(CARP).weight_kg for _ in range(250)]
        sizes = {
            "mean_weight_kg": f"{np.mean(weights):.2f}",
            "sd_weight_kg": f"{np.std(weights, ddof=1):.2f}",
        }
        stock = {"lake": lake, "species": CARP}
        self._add("marks", **stock, date=_day(year, 5, 15), caught=marked, recaptured=0, **sizes, weighed=250)
        self._add(
            "marks", **stock, date=_day(year, 6, 5), caught=caught, recaptured=recaptured, newly_marked=0
        )

    def _tagged_lake(self, lake: str) -> None:
        stocks = {
            species: [self._new_fish(species) for _ in range(fish_ha * AREAS_HA[lake])]
            for (of, species), (fish_ha, _) in TAGGED_STOCKS.items()
            if of == lake
        }
        for year in (LAST_YEAR - 1, LAST_YEAR):
            for visit in range(12):
                runs = [self._run(lake, _day(year, 5, 6, 11 * visit), run) for run in range(1, 5)]
                for stock in stocks.values():
                    today = iter(self._random.permutation(len(stock)))
                    for sample, reach in runs:
                        for _ in range(self._random.poisson(reach * len(stock) / AREAS_HA[lake])):
                            self._handle(sample, stock[next(today)])
            for species, stock in stocks.items():
                self.true_fish[lake, species, year] = len(stock)
                stocks[species] = self._winter(self._harvest(lake, year, stock), len(stock))

    def _handle(self, sample: dict[str, object], fish: _Fish) -> None:
        """As on many field sheets, the Recap flag counts the marks of earlier years too."""
        marks: dict[str, object] = {"recap": 1} if fish.clipped else {}
        if not fish.tag:
            marks |= {"tag_lost": 1} if fish.clipped else {}
            self._last_tag += 1
            fish.tag, fish.clipped = str(self._last_tag), True
        self._record(sample, fish, tag=fish.tag, **marks)

    def _harvest(self, lake: str, year: int, stock: list[_Fish]) -> list[_Fish]:
        """The fishers hand in the tags, with no species. Returns the fish that are left."""
        species, date = stock[0].species, _day(year, 10, 28)
        taken = self._random.rand(len(stock)) < TAGGED_STOCKS[lake, species][1]
        catch = [fish for fish, gone in zip(stock, taken, strict=True) if gone]
        if catch:
            weight_kg = round(sum(fish.weight_kg for fish in catch))
            self._add("harvest", lake=lake, species=species, date=date, weight_kg=weight_kg)
        for tag in filter(None, (fish.tag for fish in catch)):
            self._add("fish", lake=lake, date=date, gear="seine", tag=tag, removed=1, removed_by="commercial")
        return [fish for fish, gone in zip(stock, taken, strict=True) if not gone]

    def _winter(self, stock: list[_Fish], summer_size: int) -> list[_Fish]:
        alive = [fish for fish in stock if self._random.rand() < math.exp(-TOTAL_MORTALITY)]
        for fish in alive:
            fish.age += 1
            if self._random.rand() < 0.05:
                fish.tag = ""
        return alive + [
            self._new_fish(stock[0].species, _FIRST_AGE) for _ in range(int(summer_size * _AGE_SHARES[0]))
        ]

    def _tags_between_years(self, lake: str) -> None:
        """A seine haul each May, of which some fish are tagged. Fishers do not look for these tags."""
        tags: list[str] = []
        for year in range(LAST_YEAR - 4, LAST_YEAR + 1):
            sample = {"lake": lake, "species": CARP, "date": _day(year, 5, 10), "gear": "seine"}
            again = [tag for tag in tags if self._random.rand() < _SEINED]
            new = [str(self._last_tag + n) for n in range(1, _TAGGED_A_YEAR + 1)]
            self._last_tag += len(new)
            for tag in again + new:
                self._add("fish", **sample, tag=tag)
            unmarked = self._random.binomial(self.true_fish[lake, CARP, year] - len(tags), _SEINED)
            self._add("fish", **sample, count=unmarked - len(new))
            tags = [tag for tag in tags + new if self._random.rand() < FABLE_SURVIVAL]

    def _fyke_nets(self, lake: str) -> None:
        for net in range(1, 9):
            sample: dict[str, object] = {
                "lake": lake,
                "date": _day(LAST_YEAR, 9, 24),
                "gear": "fyke net",
                "run": net,
            }
            self._add("samples", **sample, effort=1, effort_unit="net-night")
            for species, per_net in (("bluegill", 8), ("black crappie", 5), ("walleye", 4)):
                for _ in range(self._random.negative_binomial(3, 3 / (3 + per_net))):
                    self._record(sample, self._new_fish(species, 1 + int(self._random.geometric(0.35))))

    def _pond(self) -> None:
        lake, left = "Pretend Pond", POND_CARP
        self.true_fish[lake, CARP, LAST_YEAR] = left
        for visit in range(8):
            hauls, date = self._random.randint(2, 5), _day(LAST_YEAR, 6, 2, 2 * visit)
            caught = self._random.binomial(left, 1 - 0.95**hauls)
            left -= caught
            weight_kg = round(sum(self._new_fish(CARP).weight_kg for _ in range(caught)))
            stock = {"lake": lake, "species": CARP, "date": date}
            self._add(
                "marks",
                **stock,
                caught=caught,
                newly_marked=0,
                mean_weight_kg=round(weight_kg / caught, 2),
                effort=hauls,
            )
            self._add("harvest", **stock, weight_kg=weight_kg, hauls=hauls)

    def files(self) -> dict[str, str]:
        """The text of each file of the example, by name."""
        files = {"about.txt": _ABOUT}
        for table, rows in self.tables.items():
            used = {name for row in rows for name in row}
            text = io.StringIO()
            writer = csv.DictWriter(
                text, [name for name in TABLES[table].columns if name in used], lineterminator="\n"
            )
            writer.writeheader()
            writer.writerows(rows)
            files[f"{table}.csv"] = text.getvalue()
        return files


if __name__ == "__main__":
    FOLDER.mkdir(exist_ok=True)
    for name, content in Simulation().files().items():
        (FOLDER / name).write_text(content, encoding="utf-8", newline="\n")
