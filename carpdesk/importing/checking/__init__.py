"""The stage that checks an import against itself: its columns before they are read, its records after."""
