"""What to remove from a stock, the odds that it is enough, and whether it can be signed."""
