"""Why the estimates of a chain's lakes give none for the chain."""

from carpdesk.findings import About, Finding
from carpdesk.project.chains.biomass import AT_ONE_TIME_DAYS, Unadded, add_estimates
from carpdesk.project.dates import decimal_year, in_words
from carpdesk.project.phrases import joined
from carpdesk.project.places import to_table
from carpdesk.project.snapshot import Snapshot


def unadded_estimates(data: Snapshot) -> list[Finding]:
    """A finding for each cause, if a chain is in view."""
    if not (lakes := data.lakes_in(data.lake)):
        return []
    causes: dict[tuple[str, tuple[str, ...]], list[Unadded]] = {}
    for each in sorted(add_estimates(data.table, lakes).unadded, key=lambda each: decimal_year(each.date)):
        if each.species == data.species:
            causes.setdefault((each.why, each.lakes), []).append(each)
    found = []
    for (why, lacking), all_of in causes.items():
        which = joined(lacking)
        reason, table = {
            "estimate": (f"there is none for {which} within {AT_ONE_TIME_DAYS} days", "biomass"),
            "area": (f"there is no area for {which}", "lakes"),
            "mean weight": (f"the number of fish in {which} has no mean weight", "biomass"),
            "haul": (f"fish were removed from {which} between the surveys", "harvest"),
        }[why]
        dates = joined(list(dict.fromkeys(in_words(each.date) for each in all_of)))
        found.append(
            Finding(
                "chain-not-covered",
                f"The single lakes' estimates of {dates} are not used for {data.lake}: {reason}.",
                advice=f"Enter what is missing, or an estimate for the whole under the name {data.lake}.",
                deciding=True,
                about=About("biomass", tuple(row for each in all_of for row in each.ids), all_of[-1].date),
                steps=[to_table(table)],
            )
        )
    return found
