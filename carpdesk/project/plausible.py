"""What a record can be, for the checks on import and those on the project's data."""

# Fulton's K, 100·g/cm³, is about 0.3 for a gar and up to 3 for a fat carp.
LEAST_CONDITION, MOST_CONDITION = 0.1, 8

LARGEST = {
    ("harvest", "weight_kg"): 2_000_000,
    ("biomass", "biomass_kg_ha"): 5000,
    ("lakes", "area_ha"): 10_000_000,
    ("fish", "length_mm"): 2500,
    ("fish", "weight_kg"): 100,
    ("fish", "age"): 130,
    ("marks", "mean_weight_kg"): 50,
    ("index", "cv"): 3,
}
"""By table and column. Beyond these, a wrong unit is likelier than a real value."""

SHORTEST_USUAL_MM = 40
USUAL_HOURS = (1 / 120, 240)
LEAST_USUAL_CV = 0.01
"""These three are for the median of a file's or a lake's values."""
