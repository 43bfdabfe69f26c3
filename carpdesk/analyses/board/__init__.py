"""Reports for a board, on one lake or on all."""
