"""The stage that weighs each heading against the values under it, and decides the kind of table."""
