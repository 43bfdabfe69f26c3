"""From the records of one survey to its abundance, biomass, catch rates, ages or survival."""
