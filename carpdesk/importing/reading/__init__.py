"""The stage that turns a block's rows into records, in the project's units."""
