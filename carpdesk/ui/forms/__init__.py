"""The form for any settings."""
