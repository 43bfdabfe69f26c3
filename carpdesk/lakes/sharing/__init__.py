"""Slow calculations shared among the computer's cores, and kept on disk for next time."""
