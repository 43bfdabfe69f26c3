"""Minnesota's net catches of carp and Wisconsin's walleye estimates, hindcast as a user would."""

import numpy as np
import pandas as pd

from carpdesk.analyses import catalogue
from tests.helpers import snapshot_with


def survey_tables(shared_data, species, lakes=None):
    """A project's rows, with the errors that the data's notes suggest; for a seeded sample of ``lakes``."""
    rows = pd.read_csv(shared_data / "surveys" / "series.csv").rename(columns={"water": "lake"})
    rows = rows[rows["species"] == species]
    if lakes:
        chosen = np.random.default_rng(1).choice(sorted(set(rows["lake"])), lakes, replace=False)
        rows = rows[rows["lake"].isin(chosen)]
    stock = rows[["lake", "species", "date"]]
    if species == "walleye":
        # Fish per hectare stand for kg/ha, as they would if each weighed 1 kg.
        return {
            "biomass": stock.assign(biomass_kg_ha=rows["value"], sd_kg_ha=0.2 * rows["value"]).to_dict(
                "records"
            )
        }
    cv = np.sqrt(0.3**2 + 1 / rows["fish"].clip(lower=1))
    return {"index": stock.assign(series=rows["source"], value=rows["value"], cv=cv).to_dict("records")}


def survey_scores(shared_data, species, lakes=None):
    """The number of lakes, and the scores of the forecast and of "same as last time"."""
    data = snapshot_with(**survey_tables(shared_data, species, lakes))
    report = catalogue.run("hindcast", data, {"resilience": "low"})
    return len(data.lake_names()), report.table("scores" if species == "walleye" else "cpue_scores").rows
