"""Which stocks a page on all lakes takes in, and what those that cannot have a plan lack."""

from carpdesk.errors import MissingData, UserError
from carpdesk.lakes.observations import history
from carpdesk.project.phrases import flagless
from carpdesk.project.snapshot import Snapshot

_FEWEST_MARKED = 100
"""Other species get a stray clip, or a number for their scale sample."""


def removable_stocks(data: Snapshot) -> list[tuple[str, str]]:
    """The stocks in view, less species that surveys merely turn up: never harvested, estimated or marked."""
    if data.species is not None:
        return data.stocks()
    fish = data.table("fish")
    managed = {
        species for _, species in data.select(None, None).stocks(["harvest", "biomass", "index", "marks"])
    }
    marked = fish.loc[(fish["tag"] != "") | (fish["clip"] != ""), "species"].value_counts()
    managed |= {str(species) for species in marked.index[marked >= _FEWEST_MARKED]}
    return [stock for stock in data.stocks() if stock[1] in managed] or data.stocks()


def lacks(view: Snapshot, error: UserError) -> str:
    """All that is missing, where the error tells only of the first thing."""
    told = flagless(error.as_finding("lacking"))
    if not isinstance(error, MissingData):
        return told
    areas = (
        view.select(lake, None).rows("lakes")["area_ha"] for lake in view.lakes_in(view.lake) or [view.lake]
    )
    missing = [] if all((area > 0).any() for area in areas) else ["the lake's area"]
    if not view.stocks(["biomass", "marks", "fish"]):
        missing.append("a biomass estimate or tagging data")
    elif not missing or history.observations(view).warnings:
        return told
    return f"Needs {' and '.join(missing)}."
