"""The one table of what a column can be: what it is called, and how its heading and values show it.

The keys are concepts. Most are named for the project column that they fill; ``mapping`` decides what the
others (catch, site, amount and so on) mean in each table.
"""

from typing import Literal, NamedTuple

from carpdesk.project.schema import PSD_CATEGORIES, TABLES

Numbers = Literal["numbers", "counts", "lengths", "ages", "years", "days"]
Names = Literal["names", "dates", "species", "gears", "waters", "tags", "marks", "flags"]


class Role(NamedTuple):
    """In ``headings`` and ``hints``, "|" parts the alternatives, and "+" the groups that each need a word."""

    headings: str = ""
    """Whole headings that plainly say it. They have no other words than these and those in brackets."""
    holds: Numbers | Names | None = None
    units: tuple[str, ...] = ()
    """The kinds of unit that its heading may give."""
    hints: str = ""
    """Words that suggest it, whatever else the heading has, except for any of ``unless``."""
    unless: frozenset[str] = frozenset()
    guessed_in: tuple[str, ...] = ()
    """The tables in which a hint is enough, if the values fit. "" is a table of no kind as yet."""
    rivals: tuple[str, ...] = ()
    """Other concepts that leave no room for a guess at it."""
    perhaps: str = ""
    """Words too weak for a hint, for which it is still offered where a sheet's main column is in doubt."""
    proves: str = ""
    """The table that a sheet is known to be, if such a heading has one of the hints."""
    label: str = ""
    """What it is called, unless it is a project column with a label of its own."""


def word_set(text: str) -> frozenset[str]:
    return frozenset(text.split())


# Words that tell against a role

AGED_BY = word_set("spine spines scale scales otolith otoliths structure reader")
DIVISIONS = word_set(
    "zone agency project program state region district watershed drainage basin source stage"
)
"""Of no use in themselves, but they may part one stock's rows from another's."""
ASIDE = (AGED_BY | DIVISIONS) | word_set(
    "temp temperature depth secchi turbidity conductivity cond oxygen salinity ph flow discharge velocity "
    "weather wind cloud ice moon tide wave gauge habitat substrate vegetation veg cover shade "
    "lat latitude lon long longitude utm easting northing gps waypoint elevation grid mile km distance "
    "width height girth mesh volts voltage volt amps amperage watts power duty pulse hz "
    "sex gender maturity ripe gonad gonads ovary liver stomach diet egg eggs fecundity gsi lipid mercury "
    "radius annulus increment envelope vial photo dna genetic genetics disease parasite injury "
    "price dollars euros cost paid revenue payment invoice ticket permit license licence "
    "observer observers recorder initials staff boat vessel buyer target "
    "version qa qc verified color colour condition wr ws psd percent proportion ratio"
)
"""What field sheets record that a project has no place for."""
NUMBERING = word_set("id obs observation row record serial seq sequence key uid objectid line unnamed")
BOOKKEEPING = word_set(
    "entry entered update updated modified edited created upload uploaded processed aged read checked "
    "birth hatch hatched class cohort stocked stocking printed paid invoice received"
)
"""A date or year so headed is not that of the catch."""
STATISTICS = word_set(
    "mean avg average ave median min minimum max maximum sd se stdev std var variance sigma cv lower upper "
    "range quartile log ln sqrt predicted pred fitted expected residual standard relative"
)
NOT_A_CATCH = word_set(
    "price dollars euros quota target goal limit cumulative cum running ytd released gross tare dressed "
    "stocked value"
)
OF_THE_GEAR = word_set(
    "seine net nets transect run station site reach stream shoreline gear trawl tow panel haul"
)
OF_THE_SAMPLE = OF_THE_GEAR | word_set(
    "time hour month days week section page event sample trap area place location loc stratum trip"
)
"""A heading with one of these is about where or when, whatever else it mentions."""

# Words that several roles share

SEASONS = ("spring", "summer", "fall", "autumn", "winter")
DEVIATION = "sd stdev dev deviation"
FILLERS = word_set("of the in fish name est estimate estimated reported recorded daily")
"""Any whole heading may have these."""
_NUMBER = "number num no nr n count"
_WEIGHT = "weight weights wt wgt wght mass w gewicht poids masse peso"
_HARVEST = "harvest harvested harvests landings landed yield removal removals removed take taken ertrag"
_CATCH = "catch caught captured captures fang fangmenge prises"
_EVENT = f"sample sampling sampled survey capture collection collected haul set landing {_HARVEST} {_CATCH}"
_RECAP = "recap recaps recapture recaptures recaptured recapt"
_AGAIN = f"{_RECAP} recovery recovered resight"
_FOUND = "found present observed seen existing previous prior previously old"
_MARKED = "marked mark marks tagged"
_MARK = f"{_MARKED} clip clips clipped tag punch"
_TAG = "tag tags pit floy transmitter"
_POPULATION = "population pop popn pe nhat"
_LEVEL = "68 75 80 85 90 95 99"
_LIMIT = f"limit bound ci cl confidence interval {_LEVEL} percent biomass density"
_LOWER, _UPPER = "lower low lcl lci ll lwr lo l", "upper high ucl uci ul upr hi u"

_NOT_A_SIZE = ASIDE | STATISTICS | OF_THE_GEAR | word_set("unit units type code error sample lake")
_NOT_A_TAG = ASIDE | OF_THE_SAMPLE | word_set("type length len date count lost loss status position")
_NOT_A_COUNT = ASIDE | STATISTICS | NUMBERING | OF_THE_GEAR | NOT_A_CATCH
_NOT_A_COUNT |= word_set(f"{_MARK} {_AGAIN} {_TAG} missed observed seen per species days aged measured")
_NOT_A_COUNT |= word_set("weighed dead prey food item items ring rings annuli ray rays")
_AMOUNT = ("kg", "kg/ha")
_OF_FISH = ("", "fish", "samples")
RECAPS = ("recap", "recap_same_year")

ROLES = {
    # Where, what and when
    "lake": Role(
        "lake lakes waterbody reservoir pond impoundment wetland lac lago laguna (or per river water body)"
        " | gewasser see | plan + eau (d) | water + body",
        holds="waters",
        hints="lake waterbody reservoir pond pool river stream creek wetland water",
    ),
    "site": Role("site location loc water waters river system place locality (sample sampling)", "waters"),
    "county": Role(f"county dow wbic ({_NUMBER} id) | lake waterbody + id", "names", hints="wbic dow"),
    "species": Role(
        "species spp sp spec taxon taxa spname espece especie art fischart soort"
        " (code common scientific latin abbr id) | common scientific latin",
        holds="species",
        hints="species spp taxon fish",
        unless=word_set("target prey host predator family"),
    ),
    "date": Role(
        f"date dates datetime datum fecha timestamp ({_EVENT} time and per start event fished tagged)"
        " | month + year (per and day)",
        holds="dates",
        hints="date",
    ),
    "year": Role(f"year yr yyyy annee ano jahr ({_EVENT} calendar)", "years", hints="year years yr"),
    "season": Role(f"season saison ({_EVENT} fishing) | fiscal financial fy (year yr)"),
    "month": Role(f"month mo mon monat mois ({_EVENT})"),
    "day": Role(f"day dd ({_EVENT} month)"),
    "day_of_year": Role(
        holds="days",
        hints="doy jday yday julian jdate jd j | day + year",
        guessed_in=("", *TABLES),
        rivals=("date", "month"),
    ),
    "notes": Role(
        "notes note comments comment remarks remark memo (1 2 3 field other additional general per)", "names"
    ),
    "contractor": Role(
        "contractor fisher fisherman fishermen harvester angler crew company operator licensee permittee"
        " vendor (commercial contract)",
        holds="names",
        hints="contractor commercial",
        proves="harvest",
    ),
    # The columns of species, contracts and lakes
    **{f"{name}_mm": Role(f"{name} (length)", "numbers", ("mm",)) for name in PSD_CATEGORIES},
    "ws_intercept": Role("ws + intercept"),
    "ws_slope": Role("ws + slope"),
    "ws_min_length_mm": Role("ws + min least minimum (length)", units=("mm",)),
    "number": Role(f"contract + {_NUMBER}"),
    **{name: Role(name) for name in ("citation", "years", "terms", "quota", "observation")},
    "area_ha": Role(
        "area size flache superficie (lake surface water total)",
        holds="numbers",
        units=("ha",),
        hints="area acres acreage ha hectares",
        unless=word_set(
            "watershed catchment drainage basin littoral wetland vegetated management sampled net"
        )
        | word_set("percent ratio per"),
        proves="lakes",
        label="Area",
    ),
    # Estimates and their errors
    "value": Role("value", "numbers", label="CPUE"),
    "cpue": Role(
        holds="numbers", hints="cpue cpe cpua cpuh index", perhaps="rate mean", proves="index", label="CPUE"
    ),
    "series": Role("series"),
    "sd_weight_kg": Role(f"sd stdev std + {_WEIGHT} (dev mean)", "numbers", ("kg",)),
    "mean_weight_kg": Role(f"mean avg average ave + {_WEIGHT} (individual)", "numbers", ("kg",)),
    "weighed": Role(f"weighed ({_NUMBER})", "numbers"),
    "population_se": Role(f"sd se + {_POPULATION} number abundance"),
    "population_lower": Role(f"lower lcl lci ll + {_POPULATION} number abundance ({_LIMIT})"),
    "population_upper": Role(f"upper ucl uci ul + {_POPULATION} number abundance ({_LIMIT})"),
    "population": Role(
        f"{_POPULATION} ({_NUMBER} size total abundance mr adult) | n + hat",
        holds="numbers",
        hints=f"{_POPULATION} abundance hat",
        proves="biomass",
        label="Number of fish",
    ),
    "sd_kg_ha": Role(
        "sd se stdev stderr sem (biomass density) | standard std + error err deviation dev (biomass density)",
        holds="numbers",
        units=_AMOUNT,
        label="Standard error",
    ),
    "lower_kg_ha": Role(f"{_LOWER} ({_LIMIT})", "numbers", (*_AMOUNT, "%"), _LOWER, label="Lower limit"),
    "upper_kg_ha": Role(f"{_UPPER} ({_LIMIT})", "numbers", (*_AMOUNT, "%"), _UPPER, label="Upper limit"),
    "interval": Role(
        f"ci interval limits ({_LEVEL} confidence biomass density)",
        units=_AMOUNT,
        hints="ci cl percent pct percentile pctl quantile q iqr",
        label="Both 95% limits",
    ),
    "cv": Role("cv rse | coefficient + variation", "numbers", ("%",), label="CV"),
    "biomass_kg_ha": Role(
        "biomass biomasse standing (density stock crop mean total per area)",
        holds="numbers",
        units=_AMOUNT,
        hints="biomass biomasse bm density standing",
        proves="biomass",
        label="Biomass",
    ),
    # Marks
    "recap_same_year": Role(f"{_RECAP} + same this current sameyear ({_NUMBER} year yr season)"),
    "recap": Role(
        f"{_RECAP} ({_NUMBER} {_MARKED} y yes per or total status)",
        holds="marks",
        hints=f"{_AGAIN} | {_MARK} + {_FOUND}",
        unless=_NOT_A_TAG - {"status"} | {"second"},
        guessed_in=_OF_FISH,
        rivals=RECAPS,
    ),
    "recaptured": Role(
        holds="counts",
        hints=_AGAIN,
        unless=STATISTICS | NOT_A_CATCH | {"rate"},
        rivals=RECAPS,
        proves="marks",
    ),
    "tag_lost": Role(
        "tag + loss lost shed scar (y n per) | tagloss",
        holds="flags",
        hints=f"{_TAG} + lost loss shed",
        guessed_in=_OF_FISH,
    ),
    "second_tag": Role(f"tag + 2 second secondary other ({_NUMBER} id)"),
    "recap_tag": Role(
        holds="tags",
        hints=f"{_TAG} + {_AGAIN} {_FOUND}",
        unless=_NOT_A_TAG,
        guessed_in=_OF_FISH,
        label="Tag of a recapture",
    ),
    "tag": Role(
        f"tag tags pit floy tagno tagnum tagid ({_NUMBER} id code 1 first primary anchor)"
        f" | tag pit floy + new old applied given found existing recap recapture ({_NUMBER} id code)",
        holds="tags",
        hints=_TAG,
        unless=_NOT_A_TAG,
        guessed_in=_OF_FISH,
        proves="fish",
    ),
    "tags_found": Role(holds="counts", hints=f"tags {_MARKED} recaps clipped", guessed_in=("harvest",)),
    "tag_colour": Role(hints="tag floy + color colour"),
    "clip": Role(
        "clip finclip (fin applied given type) | fin + clipped | mark + given applied",
        holds="marks",
        hints=_MARK,
        unless=_NOT_A_TAG | word_set(f"{_AGAIN} {_FOUND}"),
        guessed_in=_OF_FISH,
    ),
    "removed_by": Role("removed harvested + by"),
    "removed": Role(
        f"{_MARKED} + removed dead killed ({_NUMBER})"
        f" | fate disposition dead mortality mort mortalities killed ({_NUMBER} y per)",
        holds="flags",
        hints="removed harvested killed euthanized euthanised sacrificed culled kept dead mortality",
        unless=ASIDE,
        guessed_in=_OF_FISH,
    ),
    "newly_marked": Role(
        f"{_MARKED} retmarks ({_NUMBER} new newly released returned and)",
        holds="counts",
        hints="marked tagged clipped marks",
        unless=STATISTICS | word_set(_AGAIN),
    ),
    "unmarked": Role(
        f"unmarked untagged unclipped ({_NUMBER} {_CATCH} new)",
        holds="counts",
        hints="unmarked untagged unclipped",
        unless=STATISTICS,
        proves="marks",
    ),
    # The sample
    "effort_unit": Role("effort + unit units"),
    "unit": Role(f"unit units uom ({_WEIGHT} measure)", label="Unit of weight"),
    "length_unit": Role("length len tl + unit units uom (code)"),
    "effort": Role(
        "effort duration ontime (sampling fishing ef electrofishing total time)"
        " | time + on shock shocking pedal ef electrofishing soak fished run"
        f" | nets hauls sets nights lifts ({_NUMBER} net trap seine effort total made)",
        holds="numbers",
        units=("h",),
        hints="effort shock shocking soak duration dur time ef electrofishing fished pedal set sampled",
        unless=ASIDE | STATISTICS - {"min"} | word_set("start end per cpue"),
        guessed_in=(*_OF_FISH, "marks"),
    ),
    "time": Role("time (sample sampling total)", units=("h",)),
    "gear": Role(
        "gear method (type code sampling capture fishing harvest removal used)", "gears", hints="gear"
    ),
    "run": Role(
        "run transect station net haul set trap pass op operation shot replicate rep"
        " (number num numb no nr n id per or site) | sample + id number no",
        holds="names",
        hints="barcode sample sam event visit serial uid collection activity effort set",
    ),
    "occasion": Role(f"occasion ({_NUMBER})", hints="occasion occ sample session period event run"),
    # The fish
    "age": Role(
        "age otoage edad (years yr yrs otolith spine scale final consensus class group)",
        holds="ages",
        hints="age ages annuli years",
        unless=(ASIDE | STATISTICS | {"length", "weight"}) - AGED_BY,
        guessed_in=_OF_FISH,
        proves="fish",
    ),
    "length_mm": Role(
        "length len tl lgth lngth lange longueur lengte talla (total tot class bin)",
        holds="lengths",
        units=("mm",),
        hints="length len tl size",
        unless=_NOT_A_SIZE - {"lower"} | word_set("fork fl f s"),
        guessed_in=("", "fish", "harvest"),
        proves="fish",
    ),
    "fork_length": Role(
        "fl sl fork standard (length)",
        holds="lengths",
        units=("mm",),
        hints="fork fl | f s + length len",
        unless=_NOT_A_SIZE,
        guessed_in=("", "fish", "harvest"),
        rivals=("length_mm",),
    ),
    "weight_kg": Role(
        f"{_WEIGHT} ({_EVENT} net live round wet whole body individual)",
        holds="numbers",
        units=_AMOUNT,
        hints="weight wt wght mass",
        unless=_NOT_A_SIZE | NOT_A_CATCH,
        guessed_in=("", "fish"),
        rivals=("harvest",),
    ),
    # The catch
    "caught": Role(
        f"{_CATCH} + {_NUMBER} (total examined)",
        holds="counts",
        hints="caught captured catch examined",
        unless=_NOT_A_COUNT,
        rivals=("catch", "unmarked"),
    ),
    "examined": Role(
        f"examined scanned inspected ({_NUMBER} total for tags marks)"
        f" | checked + {_NUMBER} tags marks (total for)"
    ),
    "harvest": Role(
        f"{_WEIGHT} + total tot batch bulk ({_EVENT} commercial)"
        f" | {_HARVEST} (total commercial annual adult amount quantity biomass {_CATCH} {' '.join(SEASONS)})",
        holds="numbers",
        units=_AMOUNT,
        hints=f"{_HARVEST} commercial",
        unless=NOT_A_CATCH | ASIDE | STATISTICS | word_set("biomass bm date far"),
        perhaps="catch kill",
        proves="harvest",
        label="Harvest",
    ),
    "catch": Role(f"{_CATCH} (total commercial annual amount)", "numbers", _AMOUNT, "catch caught kept sold"),
    "count": Role(
        f"{_NUMBER} qty quantity frequency freq tally abundance anzahl aantal"
        " (total sampled clipped per individuals)",
        holds="counts",
        hints="count counts catch caught individuals qty quantity abundance"
        " | number num no n + fish removed collected netted harvested",
        unless=_NOT_A_COUNT | {"sample"},
        guessed_in=_OF_FISH,
        rivals=("caught", "catch"),
    ),
    "is_total": Role("total + a is (row)", label="Row totals several hauls"),
    "total": Role(
        "total totals sum (all rough species grand combined)", "numbers", _AMOUNT, label="Total, as a check"
    ),
    "amount": Role("amount", "numbers", _AMOUNT),
    # Only a layout, or the user, gives these
    "history": Role(hints="ch history histories enchist eh encounter encounters", label="Capture history"),
    "frequency": Role(hints="freq frequency counts", label="Fish with that history"),
    "recap_date": Role(hints=f"{_AGAIN} rec return returned", label="Date of recapture"),
    "recap_length_mm": Role(units=("mm",), label="Length at recapture"),
    "recap_weight_kg": Role(units=("kg",), label="Weight at recapture"),
    "sample_total": Role(label="Catch of the whole sample"),
    "pass": Role(
        hints="pass passes removal sweep depletion durchgang passage", proves="marks", label="Catch of a pass"
    ),
    "pass_effort": Role(hints="effort time seconds sec minutes", label="Effort of a pass"),
    "pass_number": Role(label="Number of the pass"),
}
"""A whole heading is of the first concept that it fits."""

MAIN_ROLES = {
    "weight_kg": ROLES["harvest"],
    "biomass_kg_ha": ROLES["biomass_kg_ha"],
    "value": ROLES["cpue"],
    "population": ROLES["population"],
    "area_ha": ROLES["area_ha"],
}
"""The project columns that can each make a table of a sheet."""
LENGTHS = ("length_mm", "fork_length")
WEIGHTS = ("weight_kg", "harvest", "catch", "amount")
COUNTS = ("count", "caught", "catch")
TALLIES = ("recaptured", "unmarked", "newly_marked", "caught")
LIMITS = ("lower_kg_ha", "upper_kg_ha", "interval")
WHEN = ("date", "year", "month", "day")


def role_of(concept: str) -> Role:
    return ROLES.get(concept, Role())


def role_label(table: str, role: str) -> str:
    if role in TABLES[table].columns and role not in ("value", "total"):
        return TABLES[table].field(role).label
    return role_of(role).label or role.replace("_", " ").capitalize()


def alternatives(pattern: str) -> list[tuple[list[frozenset[str]], frozenset[str]]]:
    """For each alternative of a pattern, the groups that it needs a word from, and the words in brackets."""
    parts = (each.partition("(") for each in pattern.split("|") if each)
    return [(list(map(word_set, needed.split("+"))), word_set(rest.strip(") "))) for needed, _, rest in parts]
