"""What a record can be, for the checks on import and those on the project's data."""

# Fulton's K, 100·g/cm³, is about 0.3 for a gar and up to 3 for a fat carp.
LEAST_CONDITION, MOST_CONDITION = 0.1, 8
