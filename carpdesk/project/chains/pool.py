"""Which lakes are in which chain, and the tables as they are with each chain taken for one lake."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Protocol

if TYPE_CHECKING:
    import pandas as pd

    from carpdesk.project.chains.tags import SharedTag

POOLED_TABLES = ("harvest", "biomass", "index", "marks", "fish", "samples", "left_out")
"""A contract stays with the lake or chain that it names."""


class _Table(Protocol):
    stocks: Counter[tuple[str, str]]
    links: Counter[tuple[str, str]]

    def frame(self) -> pd.DataFrame: ...


class Pool:
    """Each table is pooled when first asked for, and so pandas is loaded no sooner."""

    def __init__(self, tables: Mapping[str, _Table]) -> None:
        self.tables = tables
        links = {lake: chain for lake, chain in sorted(tables["lakes"].links) if lake != chain}
        self.chain_of = {lake: chain for lake, chain in links.items() if chain not in links}
        """A chain cannot be part of another."""
        self._pooled: dict[str, pd.DataFrame] = {}

    def lakes_in(self, chain: str | None) -> tuple[str, ...]:
        return tuple(lake for lake, of in self.chain_of.items() if of == chain)

    def table(self, name: str) -> pd.DataFrame:
        if name not in POOLED_TABLES or not any(
            lake in self.chain_of for lake, _ in self.tables[name].stocks
        ):
            return self.tables[name].frame()
        if name not in self._pooled:
            from carpdesk.project.chains._pooling import pooled

            shared = self.shared_tags if name == "fish" else []
            self._pooled[name] = pooled(name, lambda table: self.tables[table].frame(), self.chain_of, shared)
        return self._pooled[name].copy(deep=False)

    @cached_property
    def shared_tags(self) -> list[SharedTag]:
        """The tag numbers that more than one lake has on record, whether they are in a chain or not."""
        if len({lake for lake, _ in self.tables["fish"].stocks if lake}) < 2:
            return []
        from carpdesk.project.chains.tags import shared_tags

        return shared_tags(self.tables["fish"].frame())
