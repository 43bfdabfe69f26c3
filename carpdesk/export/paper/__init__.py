"""A document as a PDF, on a printer, or as a Word file."""
