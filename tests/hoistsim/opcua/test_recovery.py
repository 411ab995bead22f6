"""No task is made twice or lost, whichever end fails."""

from contextlib import closing

from tests.hoistsim.opcua.bench import Cable


def gives_a_task(request):
    """A Read names every tag, and the Write that gives a task only its id."""
    return b"Task.Id" in request and b"Line.Clock" not in request


def test_it_carries_on_after_the_answer_to_a_task_is_lost_and_after_a_kill(bench):
    bench.emulate()
    with closing(Cable(bench.url, gives_a_task)) as cable:
        first = bench.control("--drive", url=cable.url)
        first.says("alarm: no connection")
        bench.wait_until(lambda line: line.moves >= 2)
        first.kill()
    bench.orders.write_text("load,pro")
    again = bench.control("--drive", "--until-done")
    again.says("alarm: no new orders")
    assert again.popen.wait(180) == 0, "".join(again.rows)
    bench.assert_each_move_was_made_once()


def test_it_carries_on_after_the_plc_restarts_and_halts_if_that_forgot(bench):
    emulator = bench.emulate("--state", "plc.state")
    control = bench.control("--drive")
    bench.wait_until(lambda line: line.moves >= 2)
    emulator.kill()
    emulator = bench.emulate("--state", "plc.state")
    control.says("the PLC has restarted")
    bench.assert_each_move_was_made_once()

    emulator.kill()
    bench.emulate()
    assert "the journal has 12 events, but the line only 0" in control.says("no tasks are given")
    line = bench.wait_until(lambda line: True)
    assert (line.hoists[0].written, line.acknowledged) == (0, 0)
