"""The stage that finds which records the project has already, and under what names."""
