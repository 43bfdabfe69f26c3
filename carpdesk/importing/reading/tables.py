"""Records of one table, held column by column."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self

from carpdesk.project.schema import TABLES


def empty_value(table: str, column: str) -> str | None:
    is_text = column in TABLES[table].columns and TABLES[table].field(column).is_text
    return "" if is_text or column == "effort_unit" else None


@dataclass
class Records:
    """``values`` holds only the columns that the file gives."""

    table: str
    values: dict[str, list[Any]]
    origins: list[tuple[int, int]]
    """Each record's block, by its place among those imported, and its row number."""
    by_area: dict[str, list[bool]] = field(default_factory=dict)
    """The values that are still totals where the table is per area, or the other way about."""
    headers: dict[str, str] = field(default_factory=dict)
    """The heading in the file of each column that has one."""

    def __len__(self) -> int:
        return len(self.origins)

    def column(self, name: str) -> list[Any]:
        return self.values[name] if name in self.values else [empty_value(self.table, name)] * len(self)

    def rows(self, *names: str) -> Iterator[tuple[Any, ...]]:
        return zip(*map(self.column, names), strict=True)

    def source(self, *names: str) -> str:
        """Words for a warning, such as ' (under "TL")'."""
        headers = [f'"{self.headers[name]}"' for name in names if name in self.headers]
        return f" (under {' and '.join(headers)})" if headers else ""

    def only(self, places: Sequence[int]) -> Self:
        def picked(columns: dict[str, list[Any]]) -> dict[str, list[Any]]:
            return {name: list(map(column.__getitem__, places)) for name, column in columns.items()}

        origins = [self.origins[at] for at in places]
        return replace(self, values=picked(self.values), origins=origins, by_area=picked(self.by_area))

    @classmethod
    def joined(cls, table: str, parts: Iterable[Self]) -> Self:
        parts = list(parts)
        if len(parts) == 1:
            return parts[0]
        names = dict.fromkeys(name for part in parts for name in part.values)
        scaled = {name for part in parts for name in part.by_area}
        return cls(
            table,
            {name: [value for part in parts for value in part.column(name)] for name in names},
            [origin for part in parts for origin in part.origins],
            {
                n: [flag for part in parts for flag in part.by_area.get(n, [False] * len(part))]
                for n in scaled
            },
            {name: header for part in reversed(parts) for name, header in part.headers.items()},
        )
