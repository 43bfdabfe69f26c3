"""The dated biomass estimates, CPUE and hauls that the models are given, and their gaps."""
