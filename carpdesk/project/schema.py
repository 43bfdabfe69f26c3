"""The tables of a project. A change here needs a migration and a new format version."""

from dataclasses import dataclass
from typing import Literal

from carpdesk.project.units import AREA, DENSITY, LENGTH, MASS, PLAIN, YEARS, Quantity

Value = str | float | int | None
Kind = Literal["text", "date", "number", "count", "flag"]


@dataclass(frozen=True)
class Field:
    """A column. No value is "" for text and dates, and NULL for the rest; a flag is 0 or 1."""

    name: str
    label: str
    kind: Kind = "text"
    quantity: Quantity = PLAIN
    help: str = ""
    signed: bool = False
    """Whether a negative number makes sense."""
    since: int = 1
    """The format that added it. A table's later columns come last."""

    @property
    def is_text(self) -> bool:
        return self.kind in ("text", "date")


@dataclass(frozen=True)
class TableSpec:
    name: str
    label: str
    help: str
    fields: tuple[Field, ...]

    @property
    def columns(self) -> tuple[str, ...]:
        return tuple(field.name for field in self.fields)

    def field(self, name: str) -> Field:
        return {field.name: field for field in (*self.fields, *SOURCE_FIELDS)}[name]


SOURCE_FIELDS = (
    Field("source_file", "Source file"),
    Field("source_sheet", "Source sheet"),
    Field("source_row", "Source row", "count"),
    Field("source_key", "Source key", help="What the row held when imported, so that it is known again."),
)
"""Where a row came from. Every table has these, and an ``id``."""

_LAKE = Field("lake", "Lake")
_SPECIES = Field("species", "Species")
_DATE = Field("date", "Date", "date", help="A day (2019-04-09), a month (2019-04) or a year (2019).")
_GEAR = Field("gear", "Gear")
_RUN = Field("run", "Run", help="The transect, net or haul: with lake, date and gear it names one sample.")
_NOTES = Field("notes", "Notes")
_CONTRACTOR = Field("contractor", "Contractor")
_MEAN_WEIGHT = Field("mean_weight_kg", "Mean weight", "number", MASS, "The weight of one fish.", since=2)
PSD_CATEGORIES = ("stock", "quality", "preferred", "memorable", "trophy")

_TABLES = (
    TableSpec(
        "lakes",
        "Lakes",
        "Each lake's area, which turns weights into weights per area.",
        (
            _LAKE,
            Field("area_ha", "Area", "number", AREA),
            _NOTES,
            Field("chain", "Chain", help="Connected lakes that share this name are one stock.", since=3),
        ),
    ),
    TableSpec(
        "harvest",
        "Harvest",
        "The weight of each species taken in each haul.",
        (
            _LAKE,
            _SPECIES,
            _DATE,
            Field("weight_kg", "Weight", "number", MASS),
            _CONTRACTOR,
            _NOTES,
            Field("examined", "Fish examined", "count", help="Fish of the haul checked for tags.", since=2),
            Field("recaptured", "Tags found", "count", help="Those of them marked in this study.", since=2),
            Field("gear", "Gear", help="Such as seine or box net. Left empty, it is a large seine.", since=3),
            Field("hauls", "Hauls", "count", help="How many hauls the row totals. Empty for one.", since=3),
            Field(
                "total", "A total", "flag", help="The row totals several hauls, of unknown number.", since=3
            ),
            Field(
                "also_in", "Also in", help="Other files that hold this haul. Importing fills it in.", since=3
            ),
            Field(
                "separate",
                "Not a double",
                "flag",
                help="A haul of its own, although an earlier row from another source is like it.",
                since=3,
            ),
        ),
    ),
    TableSpec(
        "biomass",
        "Biomass",
        "Estimates of biomass per area made elsewhere, with an SD or 95% limits where known.",
        (
            _LAKE,
            _SPECIES,
            _DATE,
            Field("biomass_kg_ha", "Biomass", "number", DENSITY),
            Field("sd_kg_ha", "SD", "number", DENSITY, "The standard error of the estimate."),
            Field("lower_kg_ha", "Lower limit", "number", DENSITY, "The lower 95% limit.", signed=True),
            Field("upper_kg_ha", "Upper limit", "number", DENSITY, "The upper 95% limit."),
            _NOTES,
            Field("population", "Number of fish", "number", help="In the whole lake.", since=2),
            Field("population_se", "SE of number", "number", since=2),
            Field("population_lower", "Lower number", "number", help="Its 95% limit.", signed=True, since=2),
            Field("population_upper", "Upper number", "number", help="Its 95% limit.", since=2),
            _MEAN_WEIGHT,
        ),
    ),
    TableSpec(
        "index",
        "CPUE index",
        "Catch per unit effort, or any other index that rises and falls with biomass.",
        (
            _LAKE,
            _SPECIES,
            _DATE,
            Field("series", "Series", help="Values measured the same way share a name, such as trawl."),
            Field("value", "Value", "number"),
            Field("cv", "CV", "number", help="Standard error over the value, such as 0.1."),
            _NOTES,
            _MEAN_WEIGHT,
        ),
    ),
    TableSpec(
        "marks",
        "Mark–recapture",
        "Tallies for each day of marking or recapture.",
        (
            _LAKE,
            _SPECIES,
            _DATE,
            Field("caught", "Caught", "count", help="All fish caught, marked or not."),
            Field("recaptured", "Recaptured", "count", help="Those of them marked earlier in the study."),
            Field(
                "newly_marked",
                "Newly marked",
                "count",
                help="Fish marked for the first time and released. Empty means every unmarked fish.",
            ),
            Field("removed", "Marked fish removed", "count", help="Recaptured fish that were not released."),
            Field("mean_weight_kg", "Mean weight", "number", MASS),
            Field("sd_weight_kg", "SD of weight", "number", MASS),
            Field("weighed", "Fish weighed", "count"),
            Field("effort", "Effort", "number", help="For removal estimates: hauls, nets or hours that day."),
            _NOTES,
        ),
    ),
    TableSpec(
        "fish",
        "Fish",
        "Individual fish from surveys, tagging and tag returns.",
        (
            _LAKE,
            _SPECIES,
            _DATE,
            _GEAR,
            _RUN,
            Field("count", "Count", "count", help="How many fish the row stands for. Empty means one."),
            Field("length_mm", "Length", "number", LENGTH, "Total length."),
            Field("weight_kg", "Weight", "number", MASS, "The weight of one fish."),
            Field("age", "Age", "number", YEARS),
            Field("tag", "Tag"),
            Field("second_tag", "Second tag", help="Another tag on the same fish."),
            Field("clip", "Clip", help="The fin clip given that day."),
            Field("recap", "Recap", "count", help="Fish in the row that bore a mark of any year."),
            Field(
                "recap_same_year",
                "Recap, same year",
                "count",
                help="Fish in the row known to have been marked earlier in the same year.",
            ),
            Field("tag_lost", "Tag lost", "flag"),
            Field("removed", "Removed", "flag", help="Killed or harvested, not released."),
            Field("removed_by", "Removed by", help="commercial, angler or other, where known."),
            _NOTES,
            Field("occasion", "Occasion", "count", help="1, 2, 3… for samples with no day.", since=2),
        ),
    ),
    TableSpec(
        "samples",
        "Samples",
        "The effort of each run or net, including those that caught nothing.",
        (
            _LAKE,
            _DATE,
            _GEAR,
            _RUN,
            Field("effort", "Effort", "number"),
            Field("effort_unit", "Effort unit", help="h for any time; otherwise a word such as haul."),
            _NOTES,
        ),
    ),
    TableSpec(
        "species",
        "Species",
        "Your own length classes and standard weights. They replace the built-in ones.",
        (
            _SPECIES,
            *(Field(f"{name}_mm", f"{name.title()} length", "number", LENGTH) for name in PSD_CATEGORIES),
            Field(
                "ws_intercept",
                "Ws intercept",
                "number",
                help="a in log10 Ws(g) = a + b·log10 length(mm).",
                signed=True,
            ),
            Field("ws_slope", "Ws slope", "number", help="b in log10 Ws(g) = a + b·log10 length(mm)."),
            Field("ws_min_length_mm", "Ws least length", "number", LENGTH),
            Field("citation", "Citation"),
        ),
    ),
    TableSpec(
        "contracts",
        "Contracts",
        "Removal contracts, made on the Quota tab.",
        (
            _LAKE,
            _SPECIES,
            _CONTRACTOR,
            Field("number", "Contract number"),
            Field("years", "Years"),
            Field("terms", "Terms", help="The terms, as JSON."),
            Field("quota", "Quota", help="The quota as it stood when the contract was saved, as JSON."),
        ),
    ),
    TableSpec(
        "left_out",
        "Left out",
        "Observations that the models do not use, chosen on the Model fit tab.",
        (_LAKE, _SPECIES, Field("observation", "Observation")),
    ),
)
TABLES = {table.name: table for table in _TABLES}
