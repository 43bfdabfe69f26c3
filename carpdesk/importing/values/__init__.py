"""Numbers, dates and units, however they are written."""
