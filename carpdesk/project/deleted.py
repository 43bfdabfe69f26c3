"""What is remembered of imported rows that were deleted, so that importing again leaves them out."""

from carpdesk.project.schema import TABLES, Field, TableSpec

DELETED = TableSpec(
    "deleted",
    "Deleted rows",
    "Imported rows that were deleted, each with its source.",
    (
        Field("from_table", "Table", since=2),
        Field("held", "Values", help="The row's values by column, as JSON.", since=2),
    ),
)
STORED_TABLES = TABLES | {DELETED.name: DELETED}
"""The user's tables, and this one, which is never shown or exported."""
