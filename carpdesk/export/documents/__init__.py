"""What each kind of report prints, as plain blocks that any format can render."""
