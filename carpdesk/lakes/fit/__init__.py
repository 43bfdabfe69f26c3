"""The published biomass models, fitted to one lake's observations."""
