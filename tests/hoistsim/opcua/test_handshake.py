"""Both ends on a simulated clock, with no network between them."""

from contextlib import closing
from datetime import UTC, datetime
from types import SimpleNamespace

import pytest

import hoistsim
from hoistsim import Order
from hoistsim.model.clock import clock_from
from hoistsim.opcua import plc
from hoistsim.opcua.dispatch import dispatch
from hoistsim.opcua.follower import Disagreement, Follower
from hoistsim.opcua.journal import Journal
from hoistsim.opcua.order_file import OrderFile
from hoistsim.opcua.snapshot import snapshot_of
from hoistsim.opcua.tags import Kind, Task, task_tags
from tests.hoistsim.opcua.bench import LINE


class Rig:
    def __init__(self, monkeypatch, line=LINE, loads=(), state=None):
        self.now, self.line = 0, line
        monkeypatch.setattr(plc, "time", SimpleNamespace(time=lambda: self.now, monotonic=lambda: self.now))
        self.plc = plc.Plc(line, 1.0, state, list(loads))
        self.values = self.plc.first_values()
        self.inputs = {tag: self.values[tag] for tag in self.values.keys() - self.plc.scan({}).keys()}

    def after(self, seconds):
        self.plc.scan(self.inputs)
        self.now += seconds
        return snapshot_of(self.line, self.inputs | self.plc.scan(self.inputs))

    def give(self, number, task):
        self.inputs |= dict(zip(task_tags(1), task, strict=True)) | {"Hoist1.Task.Id": number}

    def follower(self, journal):
        return Follower(hoistsim.Controller(self.line, think=0.05), journal, self.after(0))


def test_a_task_that_is_given_again_is_not_made_again(monkeypatch):
    rig = Rig(monkeypatch, loads=[Order("A", "x", at="T2", step=2)])
    for number in (1, 1, 2):
        rig.give(number, Task("y", "A", 0, 1, 2))
        line = rig.after(20)
    assert (line.moves, line.last_event, line.hoists[0].waiting) == (1, 2, 0)


def test_a_task_waits_for_a_full_tank_and_a_wrong_one_is_refused(monkeypatch):
    rig = Rig(monkeypatch, loads=[Order("A", "x", at="T1", step=1)])
    rig.give(1, Task("y", "A", 0, 1, 2))
    assert rig.after(50).hoists[0].waiting == 1
    rig.give(2, Task("x", "A", 1, 2, 4))
    event = rig.after(50).events[1]
    assert (event.kind, event.task, event.reason) == (Kind.REFUSED, 2, "x goes to T2 next, not to Unload")


def test_a_restart_finishes_the_move_under_way_despite_a_torn_row(monkeypatch, tmp_path):
    state = tmp_path / "state"
    rig = Rig(monkeypatch, state=state)
    rig.give(1, Task("y", "A", 0, 1, 2))
    assert rig.after(1).hoists[0].load == "y"
    state.write_text(state.read_text() + "[10")
    rig.now = 30
    rig.plc = plc.Plc(LINE, 1.0, state, [])
    assert rig.after(0).stations[1].soaked == {"y": 26}


def test_a_load_that_the_journal_lacks_is_a_disagreement_until_it_is_listed(monkeypatch, tmp_path):
    load = Order("A", "x", at="T1", step=1)
    rig = Rig(monkeypatch, loads=[load])
    with closing(Journal(tmp_path / "journal", LINE)) as journal:
        follower, line = rig.follower(journal), rig.after(7)
        follower.follow(line)
        with pytest.raises(Disagreement, match="the journal has x nowhere, but the line has it in T1"):
            follower.check_places(line)
        follower.add(load, line)
        follower.check_places(line)
        assert follower.orders["x"].soaked == 7


def test_times_of_day_are_put_on_the_journals_clock(monkeypatch, tmp_path):
    rig = Rig(monkeypatch)
    with closing(Journal(tmp_path / "journal", LINE)) as journal:
        follower = rig.follower(journal)
        clock = clock_from(datetime.fromtimestamp(follower.began_at - 100, UTC), None)
        OrderFile(LINE, tmp_path, lambda: [Order("A", "x", release=150, due=900)], clock).pass_on(
            follower, rig.after(0)
        )
    assert (follower.orders["x"].release, follower.orders["x"].due) == (50, 800)


@pytest.mark.parametrize("name", ["three-hoists", "u-line"])
def test_several_hoists_make_every_move_within_its_window(name, monkeypatch, tmp_path):
    line = hoistsim.load_line(name)
    rig, part = Rig(monkeypatch, line), line.parts[0]
    with closing(Journal(tmp_path / "journal", line)) as journal:
        follower = rig.follower(journal)
        controller = follower.controller
        follower.add(Order(part.name, "x", 4), rig.after(0))
        while controller.loads or controller.waiting:
            follower.follow(snapshot := rig.after(2))
            follower.check_places(snapshot)
            dispatch(follower, snapshot, controller.moves(follower.now), rig.inputs.update)
            assert not controller.lost and not follower.refusals and rig.now < 10_000
    assert snapshot.moves == 4 * (len(part.route) - 1)
