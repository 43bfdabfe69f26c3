"""Work on all lakes gives the same results however they were got."""

import threading

import pytest

from carpdesk.analyses import catalogue
from carpdesk.errors import Cancelled
from carpdesk.lakes.forecast import evidence
from carpdesk.lakes.sharing import _disk, crew
from carpdesk.lakes.sharing.helper import Helper, HelperLost
from carpdesk.models.stock_model import Priors, Record, draw_posterior
from tests.helpers import snapshot_with


def lakes(last_kg_ha=250):
    rows = [
        {
            "lake": f"Lake {at}",
            "species": "common carp",
            "date": "2025-07-01",
            "biomass_kg_ha": kg_ha,
            "sd_kg_ha": 30,
        }
        for at, kg_ha in enumerate((90, 120, 150, 200, last_kg_ha))
    ]
    return snapshot_with(lakes=[{"lake": row["lake"], "area_ha": 100} for row in rows], biomass=rows)


def overview(data, *progress):
    evidence._kept.clear()
    return catalogue.run("overview", data, {}, *progress).tables[0].rows


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("CARPDESK_CACHE", str(tmp_path))
    return tmp_path


@pytest.fixture
def drawn(monkeypatch):
    """The names of the results that were worked out, and not read."""
    names, write = [], _disk.write
    monkeypatch.setattr(_disk, "write", lambda name, result: (names.append(name), write(name, result)))
    return names


def test_only_what_changed_or_is_damaged_is_done_again(cache, drawn, monkeypatch):
    first = overview(lakes())
    assert (overview(lakes()), len(drawn)) == (first, 5)
    flipped, cut, swapped, other, _ = sorted(cache.iterdir())
    flipped.write_bytes(flipped.read_bytes()[:-9] + b"?" + flipped.read_bytes()[-8:])
    cut.write_bytes(cut.read_bytes()[:1000])
    swapped.write_bytes(other.read_bytes())
    assert (overview(lakes()), len(drawn)) == (first, 8)
    assert (overview(lakes(400)) != first, len(drawn)) == (True, 9)
    monkeypatch.setattr(_disk, "_program", lambda: b"another version")
    assert (overview(lakes()), len(drawn)) == (first, 14)


def test_a_cache_that_cannot_be_written_or_is_full_does_no_harm(cache, monkeypatch):
    monkeypatch.setattr(_disk, "_MOST_BYTES", 4_000_000)
    first = overview(lakes())
    assert 0 < sum(file.stat().st_size for file in cache.iterdir()) <= 4_000_000
    monkeypatch.setenv("CARPDESK_CACHE", str(next(cache.iterdir()) / "under a file"))
    assert overview(lakes()) == first


def test_a_helper_draws_exactly_what_this_process_does():
    arguments, helper = (Record([2020.5, 2022.5], [200, 260], [0.2, 0.2]), Priors(), 1), Helper()
    try:
        assert (
            helper.ask(draw_posterior, arguments).last.biomass == draw_posterior(*arguments).last.biomass
        ).all()
        with pytest.raises(HelperLost):
            helper.ask(draw_posterior, (None, None))
    finally:
        helper.close()


def test_several_cores_give_the_same_and_a_lost_helper_or_cancel_leaves_nothing_running(monkeypatch):
    alone, threads = overview(lakes()), threading.active_count()
    monkeypatch.setenv("CARPDESK_CORES", "2")
    assert overview(lakes()) == alone

    def lost(self, function, arguments):
        if function is not callable:
            raise HelperLost

    monkeypatch.setattr(crew.Helper, "ask", lost)
    assert overview(lakes()) == alone

    def cancel(done, message):
        if done:
            raise Cancelled

    with pytest.raises(Cancelled):
        overview(lakes(), cancel)
    assert threading.active_count() == threads
