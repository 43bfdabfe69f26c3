"""One budget for many lakes, and what a plan buys."""
