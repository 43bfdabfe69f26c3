"""The passes that weigh a table give one reading, whatever their order."""

import random
from pathlib import Path

import pytest

from carpdesk.importing import formats
from carpdesk.importing.blocks.selection import find_tables, select
from carpdesk.importing.choices import Choices, Findings
from carpdesk.importing.evidence import weighing
from carpdesk.progress import silent

FILES = sorted(p for p in (Path(__file__).parents[1] / "cases").rglob("*") if p.suffix in formats.SUFFIXES)


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.name)
def test_shuffled_passes_give_the_same_reading(path, monkeypatch):
    source = formats.read_file(path)
    blocks, passes = find_tables(source, None, silent), list(weighing.PASSES)

    def reading(order):
        monkeypatch.setattr(weighing, "PASSES", order)
        chosen = select(source, blocks, Choices(), {}, Findings())
        return [(each.tables, each.columns, each.calls) for each in (*chosen.taken, *chosen.skipped)]

    orders = [passes[::-1], *(random.Random(seed).sample(passes, len(passes)) for seed in range(3))]
    assert list(map(reading, orders)) == [reading(passes)] * len(orders)


@pytest.mark.parametrize("first", [0, 1])
def test_rival_proposals_go_to_the_stronger_and_then_to_the_left(first, monkeypatch):
    def proposing(header, concept):
        def propose(evidence):
            return [
                c.read_as(concept)
                for c in evidence.unknown
                if c.header == header and not evidence.having(concept)
            ]

        return propose

    rivals = [
        [
            (weighing.Strength.HINT, proposing("xq", "notes")),
            (weighing.Strength.HINT, proposing("xr", "gear")),
        ],
        [
            (weighing.Strength.LAYOUT, proposing("xq", "run")),
            (weighing.Strength.HINT, proposing("xs", "gear")),
        ],
    ]
    monkeypatch.setattr(weighing, "PASSES", rivals[first] + rivals[1 - first])
    source = formats.read_text("Year\tPounds\txq\txr\txs\n2019\t5\ta\tb\tc\n")
    (table,) = select(source, find_tables(source, None, silent), Choices(), {}, Findings()).taken
    assert [column.heading.concept for column in table.columns[2:]] == ["run", "gear", ""]
