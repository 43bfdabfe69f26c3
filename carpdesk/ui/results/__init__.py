"""An analysis's page: its answer, plots and tables, and their preview."""
