import shutil
import sqlite3
from contextlib import closing

import pytest

import hoistsim
from hoistsim.opcua.follower import Follower
from hoistsim.opcua.journal import Journal
from tests.hoistsim.opcua.bench import LINE, STORED


@pytest.fixture
def stored(tmp_path):
    return shutil.copy(STORED / "journal.sqlite", tmp_path)


def test_a_journal_of_version_1_opens_whole(stored):
    with closing(Journal(stored, LINE)) as journal:
        follower = Follower(hoistsim.Controller(LINE, think=0.05), journal, first=None)
        assert journal.task(1).load == "first"
    controller = follower.controller
    assert [(own.load, own.station) for own in controller.loads] == [("first", "T2")]
    assert [order.load for order in controller.waiting] == ["second"]
    assert (follower.events_read, follower.stopped) == (4, {"T1"})


def test_a_newer_journal_is_refused(stored):
    with closing(sqlite3.connect(stored)) as database:
        database.execute("PRAGMA user_version = 2")
    with pytest.raises(hoistsim.InputError, match=r"version 2.*upgrade"):
        Journal(stored, LINE)


def test_the_journal_of_another_line_is_refused(stored):
    with pytest.raises(hoistsim.InputError, match="another line, 'Two tanks'"):
        Journal(stored, hoistsim.load_line("three-tanks"))


def test_another_file_is_refused_and_left_alone(tmp_path):
    file = tmp_path / "orders.csv"
    file.write_text("load,product\nfirst,A\n")
    with pytest.raises(hoistsim.HoistsimError, match="cannot be used as a journal"):
        Journal(file, LINE)
    assert file.read_text() == "load,product\nfirst,A\n"
