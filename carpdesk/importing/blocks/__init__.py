"""The stage that finds a sheet's tables, chooses among them and maps their columns."""
