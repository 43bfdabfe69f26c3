"""Planning a marking study: its size, its worth, the lakes that need one most, and its field sheet."""
