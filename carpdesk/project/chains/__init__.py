"""Connected lakes, which are one stock although each keeps its own records."""
