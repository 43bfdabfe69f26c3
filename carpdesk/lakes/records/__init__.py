"""A project's rows made ready for use, and the rules by which one is suspect."""
