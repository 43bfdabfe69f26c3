"""A removal contract: its terms and clauses, what it costs, and the ledger that settles it."""
