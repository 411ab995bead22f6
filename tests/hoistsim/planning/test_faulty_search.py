"""A search that offers an invalid answer: an error under test, and for users the best valid one."""

from dataclasses import replace

import pytest

from hoistsim import Order, plan, solve, verify
from hoistsim.planning.cycles.board import Board
from hoistsim.planning.insertion.board import PlanBoard
from hoistsim.planning.notes import SolverFault
from tests.support.samples import sample

LINE = sample("three-tanks")
ORDERS = [Order("A", count=2), Order("B", count=2)]


@pytest.fixture
def hasty_cycles(monkeypatch):
    """Each cycle that a search finds is offered again with a tenth cut off."""
    keep = Board.keep

    def keep_a_hasty_one_too(board, found):
        keep(board, found)
        if found.retimed is not None and found.source != "serial":
            hasty = replace(found.timetable, period=found.timetable.period * 9 // 10)
            keep(board, replace(found, timetable=hasty))

    monkeypatch.setattr(Board, "keep", keep_a_hasty_one_too)


def make_plans_hasty(monkeypatch):
    """Each whole plan is offered again with its last move too early."""
    offer = PlanBoard.offer

    def offer_a_hasty_one_too(board, timing, is_trusted=True):
        score = offer(board, timing, is_trusted)
        if not score.left_out:
            hasty = timing.copy()
            hasty.starts[hasty.starts.argmax()] -= 30 * board.situation.shop.travel.per_second
            offer(board, hasty)
        return score

    monkeypatch.setattr(PlanBoard, "offer", offer_a_hasty_one_too)


@pytest.mark.usefixtures("hasty_cycles")
def test_an_invalid_cycle_is_an_error_under_test():
    with pytest.raises(SolverFault):
        solve(LINE, workers=1)


@pytest.mark.usefixtures("hasty_cycles")
def test_users_get_the_best_valid_cycle_and_no_proof_from_the_search(monkeypatch):
    monkeypatch.delenv("HOISTSIM_STRICT")
    line = sample("phillips-unger")
    result = solve(line, workers=1)
    assert verify(line, result.schedule).valid and "failed its check" in result.notes[0]
    assert result.status == "feasible" and result.lower_bound < 521 == result.cycle_time


@pytest.mark.parametrize("now", [None, 300])
def test_an_invalid_plan_is_an_error_under_test_and_a_note_for_users(monkeypatch, now):
    kept = {"keep": plan(LINE, ORDERS, workers=1), "now": now} if now else {}
    make_plans_hasty(monkeypatch)
    with pytest.raises(SolverFault):
        plan(LINE, ORDERS, 5, 1, **kept)
    monkeypatch.delenv("HOISTSIM_STRICT")
    result = plan(LINE, ORDERS, 5, 1, **kept)
    assert result.valid and verify(LINE, result).valid and "failed its check" in result.notes[0]
    assert result.status == "feasible" and result.lower_bound < result.makespan
