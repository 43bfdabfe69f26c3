"""Layouts in which a column stands for an occasion, a pass, an age or a lake, rather than for a field.

Each module proposes its layout from the evidence and, where a row is several records, makes them.
"""
